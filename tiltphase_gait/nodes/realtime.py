"""Settings of the process, which steady a control loop."""

import contextlib
import gc
import glob
import os
import sys

# Below the 50 of the kernel's interrupt threads, which the USB adapter depends on.
_PRIORITY = 30


def shorten_pauses() -> None:
    """Keep garbage collection and other threads from holding the interpreter for long."""
    # Whatever exists by now stays, so collections need not scan it again.
    gc.collect()
    gc.freeze()
    sys.setswitchinterval(0.0002)  # s; Python's usual 5 ms is half a control period


def take_priority(thread: int = 0) -> None:
    """Give a thread, by default the calling one, real-time priority if the user may have it."""
    with contextlib.suppress(OSError, AttributeError):
        os.sched_setscheduler(thread, os.SCHED_FIFO, os.sched_param(_PRIORITY))


def prepare() -> None:
    """Make this process fit for a control loop. Call it once start-up is over."""
    shorten_pauses()
    # The middleware's threads carry the messages, so they need priority too.
    for thread in glob.glob("/proc/self/task/*"):
        take_priority(int(os.path.basename(thread)))


def has_priority() -> bool:
    """Tell whether the calling thread has real-time priority."""
    return hasattr(os, "sched_getscheduler") and os.sched_getscheduler(0) == os.SCHED_FIFO

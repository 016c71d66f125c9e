"""Process settings that steady a control loop."""

import contextlib
import gc
import os
import sys

# Below the kernel's interrupt threads, which the USB adapter depends on.
_PRIORITY = 30


def prepare() -> None:
    """Call once start-up is over. Takes real-time priority where the user may have it."""
    # Whatever exists by now stays, so collections need not scan it again.
    gc.collect()
    gc.freeze()
    sys.setswitchinterval(0.0005)
    with contextlib.suppress(OSError, AttributeError):
        # The middleware's threads carry the messages, so they need it too.
        for thread in os.listdir("/proc/self/task"):
            os.sched_setscheduler(int(thread), os.SCHED_FIFO, os.sched_param(_PRIORITY))


def has_priority() -> bool:
    return hasattr(os, "sched_getscheduler") and os.sched_getscheduler(0) == os.SCHED_FIFO

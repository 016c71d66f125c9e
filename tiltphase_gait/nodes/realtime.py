"""Process settings that steady a control loop."""

import contextlib
import gc
import glob
import os
import sys

# Below the kernel's interrupt threads, which the USB adapter depends on.
_PRIORITY = 30
_PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")


def avoid_shared_memory() -> None:
    """Call before `rclpy.init`. The user's own middleware settings win.

    Fast DDS checks a newcomer's shared memory port by sleeping for 333 ms, inside `publish`.
    """
    # This loads NumPy, which must wait until the caller has limited its threads.
    from tiltphase_gait.robot.loading import share_folder

    os.environ.setdefault("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    # A discovery range of LOCALHOST brings shared memory back, so we also offer no such port.
    if not any(name in os.environ for name in _PROFILE_VARIABLES):
        os.environ[_PROFILE_VARIABLES[0]] = str(share_folder() / "config" / "fastdds.xml")


def shorten_pauses() -> None:
    """Keep garbage collection and other threads from holding the interpreter for long."""
    # Whatever exists by now stays, so collections need not scan it again.
    gc.collect()
    gc.freeze()
    sys.setswitchinterval(0.0002)


def take_priority(thread: int = 0) -> None:
    """Give a thread, by default the calling one, real-time priority if the user may have it."""
    with contextlib.suppress(OSError, AttributeError):
        os.sched_setscheduler(thread, os.SCHED_FIFO, os.sched_param(_PRIORITY))


def prepare() -> None:
    """Call once start-up is over."""
    shorten_pauses()
    # The middleware's threads carry the messages, so they need priority too.
    for thread in glob.glob("/proc/self/task/*"):
        take_priority(int(os.path.basename(thread)))


def has_priority() -> bool:
    return hasattr(os, "sched_getscheduler") and os.sched_getscheduler(0) == os.SCHED_FIFO

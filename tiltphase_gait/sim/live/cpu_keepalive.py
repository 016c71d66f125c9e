"""Keeps a small virtual machine's cores awake while the twin runs in real time.

A busy host takes milliseconds to wake an idle virtual core, and each cycle has about ten such
wake-ups. Processes of idle priority prevent that, and give way to any real work.
"""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

_MOST_CORES = 4  # a larger machine is left alone
_STEAL_COLUMN = 8  # of /proc/stat: the time that the host gave to other guests
_SPIN = """
import contextlib, os, sys
core, parent = map(int, sys.argv[1:])
os.sched_setaffinity(0, {core})
os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
with contextlib.suppress(OSError), open("/proc/self/autogroup", "w") as session:
    session.write("19")
while os.getppid() == parent:
    pass
"""


def _word(path: str, index: int, default: str) -> str:
    """Return one word of a file, or the default if there is none."""
    try:
        return Path(path).read_text().split()[index]
    except (OSError, IndexError):
        return default


def _cores_to_keep_awake() -> set[int]:
    """Return this process's cores if they are few, virtual and free of a quota."""
    shared_host = _word("/proc/stat", _STEAL_COLUMN, "0") != "0"
    # Spinning would use up a container's processor quota.
    quotas = (
        _word("/sys/fs/cgroup/cpu.max", 0, "max"),
        _word("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", 0, "-1"),
    )
    cores = os.sched_getaffinity(0) if shared_host and quotas == ("max", "-1") else set()
    return cores if len(cores) <= _MOST_CORES else set()


@contextlib.contextmanager
def cores_awake() -> Iterator[None]:
    """While entered, keep a process of idle priority spinning on each core that needs one."""
    with contextlib.ExitStack() as stack:
        for core in _cores_to_keep_awake():
            command = [sys.executable, "-I", "-S", "-c", _SPIN, str(core), str(os.getpid())]
            spinner = subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)
            stack.enter_context(spinner)
            stack.callback(spinner.kill)
        yield

"""Ending a process on Ctrl-C or SIGTERM."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_LEAVING_TIME = 2.0  # s


def on_signal(action: Callable[[], object]) -> None:
    """Call `action` on Ctrl-C, SIGTERM or a hang-up, in place of ending the process."""
    for number in _SIGNALS:
        signal.signal(number, lambda *_: action())


@contextlib.contextmanager
def stop_requests() -> Iterator[threading.Event]:
    """Yield an event that a signal sets.

    Afterwards signals are ignored, since Ctrl-C comes twice under `ros2 launch`, and the second
    would spoil the exit.
    """
    stop = threading.Event()
    # Setting an event takes a lock, which the interrupted code may hold.
    on_signal(lambda: threading.Thread(target=stop.set).start())
    yield stop
    for number in _SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def end_soon() -> None:
    """Have SIGALRM end this process if it does not end by itself. Close its files and ports first.

    On a busy machine, rclpy can hang for ever as it destroys a node. If that happens in C with the
    interpreter's lock held, only the kernel can help.
    """
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, _LEAVING_TIME)

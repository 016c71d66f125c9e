"""Work that goes on in a thread of its own for as long as a `with` block lasts."""

import contextlib
import threading
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def in_background(
    work: Callable[[threading.Event], object],
    patience: float | None = None,
    wake: Callable[[], object] = lambda: None,
) -> Iterator[None]:
    """Run `work` with an event that tells it to return.

    On leaving, this sets the event, calls `wake` to end any wait that the work is in, and waits for
    it to return, for at most `patience` seconds if that is given.
    """
    done = threading.Event()
    thread = threading.Thread(target=work, args=(done,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        wake()
        thread.join(patience)

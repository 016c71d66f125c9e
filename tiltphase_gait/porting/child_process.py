"""Runs another library's reader in a process that can be ended.

A small file can ask for endless work, as a macro that calls itself does, or crash a native library.
"""

import multiprocessing
import resource
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import TypeVar, cast

from tiltphase_gait.errors import RobotError

_T = TypeVar("_T")
_MEMORY = 4 << 30  # bytes


def _answer(work: Callable[[], object], pipe: Connection) -> None:
    """Send whether the work succeeded, with its result or its error."""
    try:
        _, hard_limit = resource.getrlimit(resource.RLIMIT_DATA)
        if hard_limit == resource.RLIM_INFINITY or hard_limit > _MEMORY:
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, hard_limit))
        pipe.send((True, work()))
    except MemoryError:
        pipe.send((False, f"it needs over {_MEMORY >> 30} GB of memory"))
    except BaseException as error:
        # The text of a KeyError or the like says nothing by itself.
        pipe.send(
            (False, (repr(error) if type(error).__module__ == "builtins" else str(error))[:500])
        )


def in_child_process(work: Callable[[], _T], seconds: float) -> _T:
    """Return what `work` returns. If it fails or takes too long, `RobotError` gives the cause."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_answer, args=(work, theirs))
    process.start()
    theirs.close()
    try:
        worked, answer = (
            ours.recv() if ours.poll(seconds) else (False, f"it takes over {seconds:g} s")
        )
    except EOFError:
        worked, answer = False, "its reader crashed"
    finally:
        process.kill()
        process.join()
        ours.close()
    if not worked:
        raise RobotError(answer)
    return cast(_T, answer)

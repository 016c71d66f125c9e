"""Spreads independent trials over all cores."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from tiltphase_gait.progress import progress

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# Workers inherit the task by forking, because compiled classes cannot be pickled.
_task: list[Callable[[int], Any]] = []


def core_count() -> int:
    """Return how many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _perform(index: int) -> Any:
    return _task[-1](index)


def _results(
    function: Callable[[_Item], _Result],
    items: Sequence[_Item],
    workers: int | None,
    isolated: bool,
) -> Iterator[_Result]:
    workers = min(workers or core_count(), len(items))
    if workers <= 1 and not (isolated and items):
        yield from map(function, items)
        return
    _task.append(lambda index: function(items[index]))
    try:
        context = multiprocessing.get_context("fork")
        # The workers leave Ctrl-C to this process.
        ignoring, tasks = (signal.SIGINT, signal.SIG_IGN), 1 if isolated else None
        with context.Pool(workers, signal.signal, ignoring, tasks) as pool:
            yield from pool.imap(_perform, range(len(items)))
    finally:
        _task.pop()


def parallel_map(
    function: Callable[[_Item], _Result],
    items: Sequence[_Item],
    label: str = "",
    workers: int | None = None,
    isolated: bool = False,
) -> Iterable[_Result]:
    """Yield the function's results in order, and show progress if there is a `label` for it.

    A caller that stops taking results ends the work. The function cannot itself call this.
    If `isolated`, each item gets its own copy of this process, and so may change anything.
    """
    results = _results(function, items, workers, isolated)
    return progress(results, label, len(items)) if label else results

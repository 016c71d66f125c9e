"""Shows the libraries' progress and warnings on standard error."""

import logging
import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm

from tiltphase_gait import progress

# Its monitoring thread would not survive the fork of a worker.
tqdm.monitor_interval = 0


class _Warnings(logging.Handler):
    """Prints what the libraries log, between the progress bars. `attach` installs it."""

    def emit(self, record: logging.LogRecord) -> None:
        """Print one record."""
        # Writing through tqdm redraws its bars, which only a terminal can erase again.
        write = tqdm.write if sys.stderr.isatty() else print
        write(f"tiltphase: {record.getMessage()}", file=sys.stderr)


def _bar(items: Iterable[Any], label: str, total: int | None) -> Iterable[Any]:
    """Count the items with a bar on a terminal, and elsewhere with a line every few seconds."""
    live = sys.stderr.isatty()
    layout = "{desc}: {n}/{total} {bar:20} {remaining} left" if total else "{desc}: {n}"
    bar: Iterable[Any] = tqdm(
        items,
        label,
        total,
        leave=False,
        mininterval=0.2 if live else 5.0,
        miniters=1,
        delay=1.0,
        smoothing=0.05,
        bar_format=layout if live else layout.replace("{bar:20} ", "") + "\n",
    )
    return bar


def attach() -> None:
    """Show all later progress and warnings. `main` calls this first."""
    progress.show_with(_bar)
    progress.LOG.handlers[:] = [_Warnings()]
    progress.LOG.setLevel(logging.INFO)
    progress.LOG.propagate = False

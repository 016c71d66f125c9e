"""Writes a replay as CSV rows, as an HTML report, or as both."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import replacing
from tiltphase_gait.logs.output import Replay
from tiltphase_gait.logs.report.page import Report
from tiltphase_gait.progress import progress


def export(
    replay: Replay,
    source: Path,
    table: TextIO | None = None,
    page: Path | None = None,
    detailed: Sequence[float] = (),
) -> int:
    """Read a replay to its end, and return the count of rows.

    They go to `table` as CSV, and a report to `page`, which keeps every sample around the
    `detailed` times, in s. `source` names the input.
    """
    with contextlib.closing(Report(replay)) if page else contextlib.nullcontext() as report:
        if table:
            table.write(",".join(replay.columns) + "\n")
        # Stamps since 1970 need more digits than the other columns.
        layout, count = "%.16g" + ",%.12g" * (len(replay.columns) - 1) + "\n", 0
        for row in progress(replay.rows, "rows", replay.total):
            count += 1
            if table:
                table.write(layout % tuple(row))
            if report:
                report.add(row)
        if not count:
            raise TiltphaseError(f"{source} has no usable samples; was it recorded by these nodes?")
        if page and report:
            with replacing(page) as stream:
                stream.write(report.html(source.resolve().name, detailed))
    return count

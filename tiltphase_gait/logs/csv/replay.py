"""Runs a CSV log through the attitude filter or through the controller."""

import itertools
import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tiltphase_gait.attitude.stamps import StampClock
from tiltphase_gait.attitude.stream import ImuStream, StreamWarning
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs import output
from tiltphase_gait.logs.csv.columns import ACCELERATION, GYRO, TRACE
from tiltphase_gait.logs.csv.reader import Table
from tiltphase_gait.logs.imu_feed import HEAD, ImuFeed, is_plausible, usual_period
from tiltphase_gait.logs.timeline import Timeline
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings
from tiltphase_gait.progress import warn

_SUBDIVISIONS = {"ms": 1e-3, "us": 1e-6, "ns": 1e-9}
# An acceleration from a row of its own serves the gyro's rows for so many seconds.
_LONGEST_HOLD = 0.25


class _Row(NamedTuple):
    line: int
    t: float
    dt: float  # 0 if the log gives none
    cells: list[float]

    @property
    def stamp_ns(self) -> int:
        # To the clock a stamp of zero means none, but a log may well begin at zero.
        return round(self.t * 1e9) + (1 << 62) if abs(self.t) < 4e9 else 0


def replay_table(table: Table, settings: Settings) -> output.Replay:
    """Replay a trace of the controller's inputs, or else an IMU's samples."""
    known, timeline = table.columns.keys(), Timeline()
    if known >= set(TRACE) or (known & set(TRACE) and not known & {*GYRO, *ACCELERATION}):
        table.require(TRACE)
        return output.Replay(output.CONTROL, _control_rows(table, settings, timeline), timeline)
    table.require([*GYRO, *ACCELERATION])
    rows = attitude_rows(table, settings, timeline)
    return output.Replay(output.ATTITUDE, rows, timeline, filters=True)


def _scale(table: Table, name: str, times: Sequence[float]) -> float:
    """A clock without a unit is in seconds, unless it counts smaller ones since 1970."""
    if name in table.columns and not table.columns[name].scale:
        size = next((t for t in times if t > 0), 0.0)
        for scale in _SUBDIVISIONS.values():
            if 9e8 < size * scale < 4e9 and is_plausible((usual_period(times) or 0.0) * scale):
                return scale
    return 1.0


def _timed(table: Table, names: Sequence[str]) -> tuple[float, Iterator[_Row]]:
    """Return the usual period of the rows that have the first of these names, and all rows."""
    read = table.rows(["stamp", "nanoseconds", "t", "dt", *names])
    rows = (
        (table.line, stamp + (part * 1e-9 if part > 0 else 0.0), t, dt, cells)
        for stamp, part, t, dt, *cells in read
    )
    head = list(itertools.islice(rows, 4 * HEAD))
    samples = [row for row in head if not math.isnan(row[4][0])] or head
    # A header's stamp beats the time of receipt, if it runs.
    clocks = {"stamp": [row[1] for row in samples], "t": [row[2] for row in samples]}
    scales = {name: _scale(table, name, times) for name, times in clocks.items()}
    periods = {n: usual_period([t * scales[n] for t in times]) for n, times in clocks.items()}
    name = "stamp" if is_plausible(periods["stamp"]) or "t" not in table.columns else "t"
    if name == "t" and "stamp" in table.columns:
        warn(f"{table.path}: the header's stamps do not run, so the times of receipt stand in")
    given = [row[3] for row in samples if row[3] > 0]
    usual = statistics.median(given) if given else periods[name] or table.period
    if usual and not is_plausible(usual):
        unit = next((u for u, k in _SUBDIVISIONS.items() if is_plausible(usual * k)), "min")
        raise TiltphaseError(
            f"{table.path}: rows are {usual:g} s apart; give t and dt in seconds, or state the "
            f"unit in the title, as in '{'dt' if given else 't'} ({unit})'"
        )
    stated = 0.0 if periods[name] else table.period or 0.0
    return usual or 0.01, (
        _Row(
            line, (t if name == "t" else stamp) * scales[name], dt if 0 < dt < 10 else stated, cells
        )
        for line, stamp, t, dt, cells in itertools.chain(head, rows)
    )


def attitude_rows(
    table: Table, settings: Settings, timeline: Timeline, extra: Sequence[str] = ()
) -> Iterator[list[float]]:
    """Yield an attitude row for each of the log's, followed by its extra columns."""
    usual, rows = _timed(table, [*GYRO, *ACCELERATION, *extra])
    # An owner who states the unit has the last word on it.
    remedy = "" if table.columns[GYRO[0]].unit else "state its unit in each title, as 'gx (deg/s)'"
    feed = ImuFeed(table.path, ImuStream(settings, usual, replaying=True), timeline.doubt, remedy)
    elapsed = unspent = 0.0
    held, held_at, idle = (math.nan, math.nan, math.nan), 0.0, 0
    for row in rows:
        gx, gy, gz, ax, ay, az = row.cells[:6]
        if not (math.isnan(ax) and math.isnan(ay) and math.isnan(az)):
            held, held_at = (ax, ay, az), elapsed
        elif elapsed - held_at > _LONGEST_HOLD:
            held = (ax, ay, az)
        unspent += row.dt
        # Another sensor's row is no sample, and its time belongs to the next that is.
        if math.isnan(gx + gy + gz + sum(held)):
            idle += 1
        else:
            feed.update(row.stamp_ns, (gx, gy, gz), held, dt=unspent)
            elapsed, unspent = elapsed + feed.stream.dt, 0.0
            timeline.advance(feed.stream.dt, row.t if row.stamp_ns else math.nan)
        t = row.t if math.isfinite(row.t) else elapsed + unspent
        yield output.attitude_row(t, feed.filter) + row.cells[6:]
    feed.finish()
    timeline.tell_jumps()
    if idle:
        warn(f"{table.path}: {idle} rows have empty or NaN IMU cells, and repeat the last attitude")


def _control_rows(table: Table, settings: Settings, timeline: Timeline) -> Iterator[list[float]]:
    controller, state = TiltPhaseController(settings), GaitState(settings)
    usual, rows = _timed(table, [*TRACE, "reset"])
    clock, elapsed, guesses = StampClock(usual, replaying=True), 0.0, 0
    for row in rows:
        phase, px, py, vx, vy, vz, reset = row.cells
        for name, value, limit in zip(TRACE, row.cells, (7, 3.2, 3.2, 1e3, 1e3, 1e3), strict=False):
            if not abs(value) <= limit:
                problem = f"{name} is {value:g}; it must be finite, and angles in radians"
                raise table.error(problem, row.line)
        measured = clock.step(row.stamp_ns)
        guesses += clock.guessed and not row.dt
        if reset > 0.0 or clock.rewound:
            controller.reset()
        state.dt, state.phase, state.command = row.dt or measured, phase, (vx, vy, vz)
        elapsed += state.dt
        t = row.t if math.isfinite(row.t) else elapsed
        timeline.advance(state.dt, t)
        controller.update(t, state, (px, py))
        yield output.control_row(t, state, (px, py), controller)
    timeline.tell_jumps()
    if guesses:
        warn(f"{table.path}: {StreamWarning.STAMPS.value} ({guesses} rows)")

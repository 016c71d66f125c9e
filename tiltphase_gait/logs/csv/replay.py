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
from tiltphase_gait.logs.csv.log import Log
from tiltphase_gait.logs.csv.titles import ACCELERATION, GYRO, TRACE
from tiltphase_gait.logs.imu_feed import (
    DEFAULT_PERIOD,
    PREVIEW,
    ImuFeed,
    is_plausible,
    usual_period,
)
from tiltphase_gait.logs.timeline import Timeline
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings
from tiltphase_gait.progress import warn

_SUBDIVISIONS = {"ms": 1e-3, "us": 1e-6, "ns": 1e-9}
# An acceleration from a row of its own serves the gyro's rows for so many seconds.
_LONGEST_HOLD = 0.25
# Seconds since 1970 lie between these, from 1998 to 2096.
_EARLIEST_DATE, _LATEST_DATE = 9e8, 4e9
_LONGEST_DT = 10.0  # s; a longer one in a row is ignored
# The largest size of each of `TRACE`. An angle beyond it was probably given in degrees.
_TRACE_LIMITS = (7, 3.2, 3.2, 1e3, 1e3, 1e3)


class _Row(NamedTuple):
    """A row with its time settled, in seconds, as `_timed_rows` gives it."""

    line: int
    t: float
    dt: float  # 0 if the log gives none
    cells: list[float]

    @property
    def stamp_ns(self) -> int:
        """The time as the filter's clock takes it, or 0 if the row has none."""
        # To the clock a stamp of zero means none, but a log may well begin at zero.
        return round(self.t * 1e9) + (1 << 62) if abs(self.t) < _LATEST_DATE else 0


def replay_table(table: Log, settings: Settings) -> output.Replay:
    """Replay a trace of the controller's inputs, or else an IMU's samples."""
    known, timeline = table.columns.keys(), Timeline()
    if known >= set(TRACE) or (known & set(TRACE) and not known & {*GYRO, *ACCELERATION}):
        table.require(TRACE)
        return output.Replay(output.CONTROL, _control_rows(table, settings, timeline), timeline)
    table.require([*GYRO, *ACCELERATION])
    rows = attitude_rows(table, settings, timeline)
    return output.Replay(output.ATTITUDE, rows, timeline, filters=True)


def _scale(table: Log, name: str, times: Sequence[float]) -> float:
    """A clock without a unit is in seconds, unless it counts smaller ones since 1970."""
    if name in table.columns and not table.columns[name].scale:
        size = next((t for t in times if t > 0), 0.0)
        for scale in _SUBDIVISIONS.values():
            dated = _EARLIEST_DATE < size * scale < _LATEST_DATE
            if dated and is_plausible((usual_period(times) or 0.0) * scale):
                return scale
    return 1.0


def _counted_rows(table: Log, names: Sequence[str], rate: float) -> Iterator[_Row]:
    """Yield rows that are timed by their count. An accelerometer's own rows do not count."""
    count = 0
    for cells in table.rows(names):
        yield _Row(table.line, count / rate, 0.0, cells)
        count += not math.isnan(cells[0]) or math.isnan(cells[3])


def _timed_rows(table: Log, names: Sequence[str]) -> tuple[float, Iterator[_Row]]:
    """Return the usual period of the rows that have the first of these names, and all rows."""
    if table.rate:
        return 1 / table.rate, _counted_rows(table, names, table.rate)
    read = table.rows(["stamp", "nanoseconds", "t", "dt", *names])
    rows = (
        (table.line, stamp + (part * 1e-9 if part > 0 else 0.0), t, dt, cells)
        for stamp, part, t, dt, *cells in read
    )
    # Other sensors may have rows between the samples.
    head = list(itertools.islice(rows, 4 * PREVIEW))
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
        if usual > DEFAULT_PERIOD and not given and table.columns[name].unit:
            raise TiltphaseError(
                f"{table.path}: rows are {usual:g} s apart, which is too slow to follow a tilt; "
                "log 50 or more a second, or give --rate if the times are wrong"
            )
        unit = next((u for u, k in _SUBDIVISIONS.items() if is_plausible(usual * k)), "min")
        raise TiltphaseError(
            f"{table.path}: rows are {usual:g} s apart; give t and dt in seconds, state the "
            f"unit in the title, as in '{'dt' if given else 't'} ({unit})', or give --rate"
        )
    stated = 0.0 if periods[name] else table.period or 0.0

    def timed(line: int, stamp: float, t: float, dt: float, cells: list[float]) -> _Row:
        time = (t if name == "t" else stamp) * scales[name]
        return _Row(line, time, dt if 0 < dt < _LONGEST_DT else stated, cells)

    return usual or DEFAULT_PERIOD, itertools.starmap(timed, itertools.chain(head, rows))


def attitude_rows(
    table: Log, settings: Settings, timeline: Timeline, extra: Sequence[str] = ()
) -> Iterator[list[float]]:
    """Yield an attitude row for each of the log's, followed by its extra columns."""
    usual, rows = _timed_rows(table, [*GYRO, *ACCELERATION, *extra])
    # An owner who states the unit has the last word on it.
    remedy = "give --gyro-unit deg/s, or state its unit in each title, as 'gx (deg/s)'"
    remedy = "" if table.columns[GYRO[0]].unit else remedy
    stream = ImuStream(settings, usual, replaying=True)
    feed = ImuFeed(table.path, stream, timeline.add_warning, remedy)
    elapsed = since_sample = 0.0
    held, held_at, empty = (math.nan, math.nan, math.nan), 0.0, 0
    for row in rows:
        gx, gy, gz, ax, ay, az = row.cells[:6]
        if not (math.isnan(ax) and math.isnan(ay) and math.isnan(az)):
            held, held_at = (ax, ay, az), elapsed
        elif elapsed - held_at > _LONGEST_HOLD:
            held = (ax, ay, az)
        since_sample += row.dt
        # Another sensor's row is no sample, and its time belongs to the next that is.
        if math.isnan(gx + gy + gz + sum(held)):
            empty += 1
        else:
            feed.update(row.stamp_ns, (gx, gy, gz), held, dt=since_sample)
            elapsed, since_sample = elapsed + stream.dt, 0.0
            timeline.advance(stream.dt, row.t if row.stamp_ns else math.nan)
        t = row.t if math.isfinite(row.t) else elapsed + since_sample
        yield output.attitude_row(t, feed.filter) + row.cells[6:]
    feed.finish()
    timeline.warn_of_jumps()
    if empty:
        warn(
            f"{table.path}: {empty} rows have empty or NaN IMU cells, and repeat the last attitude"
        )


def _control_rows(table: Log, settings: Settings, timeline: Timeline) -> Iterator[list[float]]:
    """Yield a control row for each row of a trace."""
    controller, state = TiltPhaseController(settings), GaitState(settings)
    usual, rows = _timed_rows(table, [*TRACE, "reset"])
    clock, elapsed, guesses = StampClock(usual, replaying=True), 0.0, 0
    for row in rows:
        phase, px, py, vx, vy, vz, reset = row.cells
        for name, value, limit in zip(TRACE, row.cells, _TRACE_LIMITS, strict=False):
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
    timeline.warn_of_jumps()
    if guesses:
        warn(f"{table.path}: {StreamWarning.STAMPS.value} ({guesses} rows)")

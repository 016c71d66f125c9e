"""An IMU's log, made of one table or of one for each sensor."""

import itertools
import math
from collections.abc import Iterator, Sequence

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs.csv.cells import value_at
from tiltphase_gait.logs.csv.reader import Table
from tiltphase_gait.logs.csv.titles import ACCELERATION, GRAVITY
from tiltphase_gait.logs.imu_feed import PREVIEW, usual_period

_CLOCK = ("t", "stamp", "nanoseconds")
_REACH = 3  # of its own periods, over which another table's reading serves
_NONE = [math.nan] * 3


def _time(t: float, stamp: float, nanoseconds: float) -> float:
    return stamp + (nanoseconds * 1e-9 if nanoseconds > 0 else 0.0) if math.isnan(t) else t


class _Follower:
    """Gives `Log` another table's reading that is nearest in time to each of the gyro's."""

    def __init__(self, table: Table, by_time: bool) -> None:
        self.table, self._by_time = table, by_time
        self.used = False
        rows = ((_time(*row[:3]), row[3:]) for row in table.rows([*_CLOCK, *ACCELERATION]))
        rows = (row for row in rows if not by_time or math.isfinite(row[0] + sum(row[1])))
        head = list(itertools.islice(rows, PREVIEW))
        self._reach = _REACH * (usual_period([t for t, _ in head]) or 0.0)
        self._rows = itertools.chain(head, rows)
        self._now, self._next = (-math.inf, _NONE), next(self._rows, None)
        self._last_time = -math.inf

    def _advance(self) -> None:
        if self._next:
            self._now, self._next = self._next, next(self._rows, None)

    def at(self, time: float) -> list[float]:
        """Return the reading at this time, or NaNs. Without clocks, return the next."""
        if not self._by_time:
            self._now = (0.0, _NONE)
            self._advance()
        else:
            # Where a clock was set back, each table has that step.
            set_back, self._last_time = time < self._last_time - self._reach, time
            while set_back and self._next and self._now[0] > time + self._reach:
                self._advance()
            while self._next and abs(self._next[0] - time) <= abs(self._now[0] - time):
                self._advance()
            while self._next and self._now[0] < time - self._reach and self._next[0] < time:
                self._advance()
            if not abs(self._now[0] - time) <= self._reach:
                return _NONE
        self.used = True
        return self._now[1]


class Log:
    """The rows of a CSV log, as `open_table` gives them to the replay and to `bench attitude`.

    They are those of `table`. If that has only the gyro, the acceleration is the sum of the
    readings in `others`, times `sign`.
    """

    def __init__(self, table: Table, others: Sequence[Table] = (), sign: float = 1.0) -> None:
        self._table, self._others, self._sign = table, others, sign
        self.path, self.period, self.rate = table.path, table.period, table.rate
        self.error = table.error
        self.columns = dict(table.columns)
        for other in others[:1]:
            self.columns |= {n: column for n, column in other.columns.items() if n in ACCELERATION}

    @property
    def line(self) -> int:
        """The line of the latest row."""
        return self._table.line

    def require(self, names: Sequence[str]) -> None:
        """Refuse a log that lacks these columns or a clock, or has them in raw counts."""
        self._table.require([n for n in names if not (self._others and n in ACCELERATION)])
        for other in self._others:
            other.require(ACCELERATION)

    def rows(self, names: Sequence[str]) -> Iterator[list[float]]:
        """Yield the named cells of each row. An absent column or an empty cell is NaN."""
        if self._others:
            return self._merged(names)
        return self._with_gravity(names) if GRAVITY[0] in self.columns else self._table.rows(names)

    def _with_gravity(self, names: Sequence[str]) -> Iterator[list[float]]:
        axes = [
            (k, ACCELERATION.index(name)) for k, name in enumerate(names) if name in ACCELERATION
        ]
        for row in self._table.rows([*names, *GRAVITY]):
            for k, axis in axes:
                row[k] += row[len(names) + axis]
            yield row[: len(names)]

    def _merged(self, names: Sequence[str]) -> Iterator[list[float]]:
        axes = [
            (k, ACCELERATION.index(name)) for k, name in enumerate(names) if name in ACCELERATION
        ]
        timed = all(t.columns.keys() & set(_CLOCK) for t in (self._table, *self._others))
        followers = [_Follower(other, timed) for other in self._others]
        for row in self._table.rows([*names, *_CLOCK]):
            readings = [follower.at(_time(*row[len(names) :])) for follower in followers]
            for k, axis in axes:
                row[k] = self._sign * sum(reading[axis] for reading in readings)
            yield row[: len(names)]
        for follower in followers:
            if not follower.used:
                raise TiltphaseError(
                    f"the times of {self.path} and {follower.table.path} never meet; are they of "
                    "one recording, and in one unit?"
                )


def mean_acceleration(table: Table) -> float:
    """Return the size of the mean acceleration in a table's first rows."""
    columns = [table.columns[name] for name in ACCELERATION]
    total = [sum(value_at(cells, column) for cells in table.preview) for column in columns]
    return math.hypot(*total) / max(len(table.preview), 1)

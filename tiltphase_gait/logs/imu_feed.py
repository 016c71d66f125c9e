"""Feeds a log's IMU samples to the live node's checks and filter, and tells what they doubt."""

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Callable, Sequence

from tiltphase_gait.attitude.stream import ImuStream, StreamWarning
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.progress import warn

# So many samples are looked at beforehand, to learn the rate.
HEAD = 250
_LONGEST_PERIOD = 0.5
_SHORTEST_PERIOD = 2e-5
# Gravity is more than this in any unit, and an acceleration without it is mostly less.
_LEAST_GRAVITY = 0.5
_UPSIDE_DOWN = 2.5
# The filter cannot follow the sensor across a longer gap, in seconds.
_LONGEST_GAP = 0.1


def usual_period(times: Sequence[float]) -> float | None:
    """Return the mean step of a clock that may repeat itself or jump, if it runs at all."""
    changes = [(k, t) for k, t in enumerate(times) if math.isfinite(t)]
    changes = changes[:1] + [b for a, b in itertools.pairwise(changes) if b[1] != a[1]]
    # The first group of equal stamps may be incomplete.
    if len(changes) > 2 and changes[1][0] > 1:
        del changes[0]
    steps = [(b[1] - a[1], b[0] - a[0]) for a, b in itertools.pairwise(changes) if b[1] > a[1]]
    return statistics.median(gap / count for gap, count in steps) if steps else None


def is_plausible(period: float | None) -> bool:
    """Tell whether any IMU could have this period, in seconds."""
    return period is not None and _SHORTEST_PERIOD < period <= _LONGEST_PERIOD


class ImuFeed:
    """`mark` hears of doubts as they arise.

    `remedy` is for a gyro in degrees, which ends the replay. Without one that is a warning too.
    """

    def __init__(
        self, name: object, stream: ImuStream, mark: Callable[[str], object], remedy: str
    ) -> None:
        self.stream, self.filter = stream, stream.filter
        self._name, self._mark, self._remedy = name, mark, remedy
        self._doubts: Counter[StreamWarning] = Counter()
        self._count = self._used = self._weightless = self._gaps = self._last_ns = 0
        self._upside_down = False

    def update(
        self, stamp_ns: int, gyro: Vec3, acceleration: Vec3, received_ns: int = 0, dt: float = 0.0
    ) -> bool:
        """As `ImuStream.update`."""
        usable = self.stream.update(stamp_ns, gyro, acceleration, received_ns, dt)
        self._count += 1
        self._used += usable
        self._weightless += math.hypot(*acceleration) < _LEAST_GRAVITY
        if usable and self._used == 1:
            self._upside_down = math.hypot(*self.filter.tilt()) > _UPSIDE_DOWN
        if (stamp_ns := stamp_ns or received_ns) != self._last_ns:
            lost = (stamp_ns - self._last_ns) * 1e-9 - self.stream.dt
            steady = self._count > 1 and not self._doubts[StreamWarning.STAMPS]
            self._gaps += steady and _LONGEST_GAP < lost <= 1.0
            self._last_ns = stamp_ns
        for doubt, count in self.stream.take_warnings().items():
            if doubt == StreamWarning.DEGREES and self._remedy:
                raise TiltphaseError(
                    f"{self._name}: the gyro reads as if in degrees per second; {self._remedy}"
                )
            self._doubts[doubt] += count
            if self._doubts[doubt] % 10 == 1:
                self._mark(doubt.value)
        return usable

    def finish(self, required: bool = True) -> None:
        """Warn of all that was doubted. If `required`, refuse a log with no usable sample."""
        if required and not self._used:
            raise TiltphaseError(
                f"every row of {self._name} has an empty, NaN or huge sensor value; check the "
                "IMU's driver, and that the gyro is in rad/s"
            )
        told = [f"{d.value} ({n} of {self._count} samples)" for d, n in self._doubts.items()]
        if self._gaps:
            told.append(f"samples are missing in {self._gaps} gaps, in which any turn is lost")
        if 2 * self._weightless > self._count:
            told.append("the acceleration shows no gravity, so the tilt is unknown; log it with g")
        elif self._upside_down:
            told.append("the IMU starts upside down; if it was upright, set imu.mount_roll: 3.1416")
        for text in told:
            warn(f"{self._name}: {text}")

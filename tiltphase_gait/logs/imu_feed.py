"""Feeds a log's IMU samples to the live node's checks and filter, and tells what they doubt."""

import itertools
import math
import statistics
from collections import Counter
from collections.abc import Callable, Sequence

from tiltphase_gait.attitude.stream import ImuStream, StreamWarning
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs.agreement import LEAST_GRAVITY, AgreementCheck
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.progress import warn

# So many samples are looked at beforehand, to learn the rate.
PREVIEW = 250
# In seconds: the periods that any IMU could have, and the one that is assumed if a log shows none.
_SHORTEST_PERIOD, _LONGEST_PERIOD, DEFAULT_PERIOD = 2e-5, 0.5, 0.01
_UPSIDE_DOWN = 2.5  # rad of tilt
# In seconds. The filter cannot follow the sensor across a gap longer than the first. One longer
# than the second is a jump of the clock, which `Timeline` reports.
_LONGEST_GAP, _CLOCK_JUMP = 0.1, 1.0


def usual_period(times: Sequence[float]) -> float | None:
    """Return the mean step of a clock that may repeat itself or jump, if it runs at all."""
    # The row and the time of each change of the clock.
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
    """Runs a log's samples through an `ImuStream`, for the replays of CSV logs and of bags.

    `name` begins each warning, and `on_doubt` hears of doubts as they arise. A gyro in degrees ends
    the replay with `degrees_remedy`, or is one more warning if that is empty.
    """

    def __init__(
        self,
        name: object,
        stream: ImuStream,
        on_doubt: Callable[[str], object],
        degrees_remedy: str,
    ) -> None:
        self.stream, self.filter = stream, stream.filter
        self._name, self._on_doubt, self._remedy = name, on_doubt, degrees_remedy
        self._doubts: Counter[StreamWarning] = Counter()
        self._count = self._used = self._weightless = self._gaps = self._last_ns = 0
        self._upside_down = False
        self._agreement = AgreementCheck()

    def update(
        self, stamp_ns: int, gyro: Vec3, acceleration: Vec3, received_ns: int = 0, dt: float = 0.0
    ) -> bool:
        """Take a sample as `ImuStream.update` does, and tell whether it was usable."""
        usable = self.stream.update(stamp_ns, gyro, acceleration, received_ns, dt)
        self._count += 1
        self._used += usable
        self._weightless += math.hypot(*acceleration) < LEAST_GRAVITY
        if usable and self._used == 1:
            self._upside_down = math.hypot(*self.filter.tilt()) > _UPSIDE_DOWN
        if (stamp_ns := stamp_ns or received_ns) != self._last_ns:
            lost = (stamp_ns - self._last_ns) * 1e-9 - self.stream.dt
            steady = self._count > 1 and not self._doubts[StreamWarning.STAMPS]
            self._gaps += steady and _LONGEST_GAP < lost <= _CLOCK_JUMP
            self._last_ns = stamp_ns
            if abs(lost) > _LONGEST_GAP:
                self._agreement.restart()
        if usable:
            self._agreement.update(self.stream.dt, gyro, acceleration)
        for doubt, count in self.stream.take_warnings().items():
            if doubt == StreamWarning.DEGREES and self._remedy:
                cause = "the gyro reads as if in degrees per second"
                raise TiltphaseError(f"{self._name}: {cause}; {self._remedy}")
            self._doubts[doubt] += count
            # Every tenth is enough to keep a lasting doubt alive on the timeline.
            if self._doubts[doubt] % 10 == 1:
                self._on_doubt(doubt.value)
        return usable

    def finish(self, required: bool = True) -> None:
        """Warn of all that was doubted. If `required`, refuse a log with no usable sample."""
        if required and not self._used:
            raise TiltphaseError(
                f"every row of {self._name} has an empty, NaN or huge sensor value; check the "
                "IMU's driver, and that the gyro is in rad/s"
            )
        said = [f"{d.value} ({n} of {self._count} samples)" for d, n in self._doubts.items()]
        if self._gaps:
            said.append(f"samples are missing in {self._gaps} gaps, in which any turn is lost")
        weightless = 2 * self._weightless > self._count or self._agreement.weightless
        if not weightless and (disagreement := self._agreement.disagreement()):
            said.append(disagreement)
            self._on_doubt(disagreement)
        if weightless:
            said.append("the acceleration shows no gravity, so the tilt is unknown; log it with g")
        elif self._upside_down:
            remedy = self.filter.mounting_remedy
            said.append(f"the IMU starts upside down; if it was upright, set {remedy}")
        for text in said:
            warn(f"{self._name}: {text}")

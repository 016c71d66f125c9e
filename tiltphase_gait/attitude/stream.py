"""Stamped IMU samples in, attitude out. The live node, bags and CSV logs all go through this."""

from enum import Enum
from typing import Final, final

from tiltphase_gait.attitude.checks import FreezeCheck, UnitCheck
from tiltphase_gait.attitude.complementary import AttitudeFilter
from tiltphase_gait.attitude.stamps import StampClock
from tiltphase_gait.maths.rotations import Vec3, dot, sub
from tiltphase_gait.params import Settings

# In s: 50 Hz, with a margin for jitter. It is judged once the period has had a few samples.
_LONGEST_PERIOD: Final = 0.021
_FEW_SAMPLES: Final = 5
# A sample stands in for dropped ones for at most this many seconds. Chosen by judgement.
_LONGEST_DROP: Final = 0.1


class StreamWarning(Enum):
    """What may be wrong with a stream, the gravest first. The IMU node and replays show it."""

    DEGREES = "the gyro reads as if in degrees per second; have its driver give rad/s"
    UNUSABLE = "IMU samples that are not finite or absurdly large are dropped"
    FROZEN = "the IMU's values do not change; check the sensor, and switch it off and on"
    SLOW = "fewer than 50 IMU samples a second; set the IMU to 100 Hz"
    SPIKES = "lone wrong IMU samples are dropped; check the sensor's wiring and bus speed"
    STAMPS = "IMU stamps are zero, repeated or out of order; using the usual period"


@final
class ImuStream:
    """Runs an `AttitudeFilter` on stamped samples, and checks them, for the IMU node and replays.

    `period` is the expected one, in seconds. With `replaying`, every long jump back in time is a
    rewind, which restarts the filter.
    """

    def __init__(self, settings: Settings, period: float = 0.01, replaying: bool = False) -> None:
        self.filter = AttitudeFilter(settings)
        self.clock = StampClock(period, replaying)
        self._units, self._freeze = UnitCheck(), FreezeCheck()
        self._warnings: dict[StreamWarning, int] = {}
        self._count = 0
        self._dropped_time = 0.0  # the time of dropped samples, which the next one covers
        # The noise of one axis over the last second, for the covariances of `imu/data`.
        self.gyro_variance = self.force_variance = 0.0
        self._last: tuple[Vec3, Vec3] | None = None
        self.dt = period  # s, of the latest sample

    def update(
        self, stamp_ns: int, gyro: Vec3, acceleration: Vec3, received_ns: int = 0, dt: float = 0.0
    ) -> bool:
        """Take a sample in the IMU's frame, in rad/s and m/s², and tell whether it was usable.

        `received_ns` is the receiver's clock, if known. A positive `dt`, in s, overrules the
        stamps.
        """
        clock = self.clock
        step = clock.step(stamp_ns, received_ns)
        self.dt = dt if dt > 0.0 else step
        self._count += 1
        if clock.rewound:
            self.filter.reset()
        self._units.update(self.dt, gyro, acceleration)
        spikes = self.filter.dropped_spikes()
        usable = self.filter.advance(self.dt + self._dropped_time, gyro, acceleration)
        self._dropped_time = 0.0 if usable else min(self._dropped_time + self.dt, _LONGEST_DROP)
        if usable:
            self._freeze.update(self.dt, acceleration)
            self._measure_noise(gyro, acceleration)
        period = dt if dt > 0.0 else clock.period
        self._note(StreamWarning.DEGREES, self._units.degrees)
        self._note(StreamWarning.UNUSABLE, not usable)
        self._note(StreamWarning.FROZEN, self._freeze.stuck_at_rest())
        self._note(StreamWarning.SLOW, self._count > _FEW_SAMPLES and period > _LONGEST_PERIOD)
        self._note(StreamWarning.SPIKES, self.filter.dropped_spikes() > spikes)
        self._note(StreamWarning.STAMPS, clock.guessed and not dt > 0.0)
        return usable

    def _measure_noise(self, gyro: Vec3, acceleration: Vec3) -> None:
        if self._last is not None:
            turn, jolt = sub(gyro, self._last[0]), sub(acceleration, self._last[1])
            share = max(self.dt / (self.dt + 1.0), 1.0 / self._count)
            # The difference of two samples, over three axes, has six times the variance of one.
            self.gyro_variance += share * (dot(turn, turn) / 6.0 - self.gyro_variance)
            self.force_variance += share * (dot(jolt, jolt) / 6.0 - self.force_variance)
        self._last = gyro, acceleration

    def _note(self, warning: StreamWarning, applies: bool) -> None:
        if applies:
            self._warnings[warning] = self._warnings.get(warning, 0) + 1

    def take_warnings(self) -> dict[StreamWarning, int]:
        """Return how many samples raised each warning since the last call, the gravest first."""
        warnings, self._warnings = self._warnings, {}
        return {warning: warnings[warning] for warning in StreamWarning if warning in warnings}

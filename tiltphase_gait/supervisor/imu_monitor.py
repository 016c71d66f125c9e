"""The attitude as the gait receives it, and whether it can be trusted."""

import math
from typing import Final, final

from tiltphase_gait.attitude.checks import FreezeCheck, RateCheck, UnitCheck
from tiltphase_gait.attitude.complementary import mounting_remedy
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec3,
    conjugate,
    dot,
    is_rotation,
    norm,
    norm2,
    normalised,
    sub,
    z_axis,
)
from tiltphase_gait.maths.tilt_phase import fused_yaw, tilt_from_quat
from tiltphase_gait.motion.posture import STILL_TIME, Observation
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import NEVER, Fault, FaultKind
from tiltphase_gait.supervisor.stillness import Stillness

_ABSURD: Final = 1e7  # rad/s and m/s²
_LATE_TIME: Final = 0.025  # s: more than the period of the slowest IMU that is accepted
# The rest were chosen with the twin's IMU. A gyro that changes by less than these rad/s shows only
# the drift of its learnt bias. That counts while the accelerometer is jolted by these g.
_STUCK_RATE: Final = 1e-3
_SHAKEN: Final = 0.05
# Seconds of stepping without a change. A slow sensor repeats a few samples.
_FROZEN_TIME: Final = 0.1
# No robot falls while its accelerometer shows an upright rest for these seconds: jolted by less
# than these g, upright to this cosine (16°), and repeating itself for less than the last seconds.
_CALM_TIME: Final = 0.25
_CALM_JOLT: Final = 0.15
_CALM_COSINE: Final = 0.96
_LIVE_TIME: Final = 0.05
# The check of the gyro's unit needs these seconds, so an unproven gyro's fall waits for it.
_PROOF_TIME: Final = 0.5
# Cosines. Gravity is more than 120° from the trunk's axis, and within 18° of the attitude's.
_UPSIDE_DOWN: Final = -0.5
_SETTLED: Final = 0.95
# A rising robot's attitude is within this cosine (15°) of its smoothed acceleration, even while it
# begins to topple. A jolt parts them too, so the doubt ends after these seconds of agreement.
_AGREEING: Final = 0.966
_DOUBT_TIME: Final = 0.15
# A gyro that tilts at these rad/s while they are this cosine (6°) apart is to blame, and that doubt
# lasts until a rest. One in degrees shows 4 by then, and a sound one about 1.
_WHIRLING: Final = 2.0
_PARTED: Final = 0.995
# A mean acceleration below this lacks gravity, whether it is in g or in m/s².
_LEAST_GRAVITY: Final = 0.5


@final
class ImuMonitor:
    """Keeps the `Observation`, and tells the supervisor of falls and of a faulty IMU.

    `positions` is the driver's list of joint angles. With `real_imu`, a sensor that has never
    varied is frozen too. A simulator's may be ideal.
    """

    def __init__(self, positions: list[float], real_imu: bool) -> None:
        self.observation = Observation(positions)
        self.trunk_to_world: Quat = IDENTITY
        self.yaw = 0.0  # rad, the fused yaw of that
        self.proven = False  # the robot has risen under this IMU, and it made sense
        self.late = False  # the last sample is too old to steer by
        self._real_imu = real_imu
        self._last_rate: Vec3 = ZERO
        self._stillness, self._units, self._freeze = Stillness(), UnitCheck(), FreezeCheck()
        self._sample_rate = RateCheck()
        self._age = NEVER  # s since the last sample
        self._calm_time = self._tilted_time = self._doubt_time = 0.0
        self._accelerometer_stuck = self._gyro_stuck = 0.0  # s of stepping
        self._both_stuck = self._whirled = False

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._stillness.configure(settings)
        self._stale_time = settings.safety.stale_time
        self._fall_angle = settings.safety.fall_angle
        self._mounting_remedy = mounting_remedy(settings)

    def observe(self, trunk_to_world: Quat, rate: Vec3, acceleration: Vec3) -> bool:
        """Take the filter's output, in rad/s and m/s² in the trunk frame. False for nonsense."""
        if not (is_rotation(trunk_to_world) and norm(rate) + norm(acceleration) < _ABSURD):
            return False
        self.trunk_to_world = normalised(trunk_to_world)
        observation = self.observation
        observation.tilt, self.yaw = tilt_from_quat(trunk_to_world), fused_yaw(trunk_to_world)
        observation.up = z_axis(conjugate(self.trunk_to_world))
        observation.rate, observation.acceleration, self._age = rate, acceleration, 0.0
        return True

    def update(self, dt: float, shaking: float) -> Fault | None:
        """Count a cycle of `dt` s, and return `fault()`.

        `shaking` is 1 while the robot steps, and less while its legs move more gently.
        Ages grow by cycles and not by the clock, so a stall of this process blames no other.
        """
        fresh = self._age == 0.0
        self._sample_rate.update(dt, fresh and self._check_sample(dt, shaking))
        self.late = self._age > _LATE_TIME
        self._age += dt
        tilted = norm2(self.observation.tilt) > self._fall_angle
        self._tilted_time = self._tilted_time + dt if tilted else 0.0
        return self.fault()

    def _check_sample(self, dt: float, shaking: float) -> bool:
        """Tell whether the sample differs from the last."""
        rate, acceleration = self.observation.rate, self.observation.acceleration
        self._units.update(dt, rate, acceleration)
        up, still = self._units.up, self.observation.still_time > STILL_TIME
        agreement, size = dot(self.observation.up, up), norm(up)
        self._doubt_time = _DOUBT_TIME if agreement < _AGREEING * size else self._doubt_time - dt
        whirls = agreement < _PARTED * size and norm2((rate[0], rate[1])) > _WHIRLING
        self._whirled = whirls or (self._whirled and not still)
        self._freeze.update(dt, acceleration)
        self._stillness.update(dt, rate, acceleration)
        self.observation.still_time = self._stillness.still_time
        mean = self._stillness.mean_acceleration
        gravity, jolt = norm(mean), norm(sub(acceleration, mean))
        stuck = norm(sub(rate, self._last_rate)) < _STUCK_RATE
        self._last_rate = rate
        self._time_stuck_sensors(shaking * dt, stuck, jolt > _SHAKEN * gravity)
        upright = acceleration[2] > _CALM_COSINE * norm(acceleration)
        calm = upright and jolt < _CALM_JOLT * gravity and self._freeze.duration < _LIVE_TIME
        self._calm_time = self._calm_time + dt if calm else 0.0
        return not stuck or self._freeze.duration == 0.0

    def _time_stuck_sensors(self, shaking_time: float, gyro_stuck: bool, shaken: bool) -> None:
        """A robot whose legs move is never still, so a sensor that shows no change is stuck."""
        repeated = self._freeze.duration > 0.0
        self._both_stuck = repeated and gyro_stuck and self._freeze.was_noisy
        self._accelerometer_stuck = self._accelerometer_stuck + shaking_time if repeated else 0.0
        confirmed_time = shaking_time if shaken else 0.0
        self._gyro_stuck = self._gyro_stuck + confirmed_time if gyro_stuck else 0.0

    def fault(self) -> Fault | None:
        """Return why the attitude cannot be trusted now."""
        if self._age > self._stale_time:
            return Fault(FaultKind.NO_IMU)
        should_vary = self._real_imu or self._freeze.was_noisy
        if should_vary and max(self._accelerometer_stuck, self._gyro_stuck) > _FROZEN_TIME:
            return Fault(FaultKind.IMU_FROZEN)
        if self._freeze.stuck_at_rest():
            return Fault(FaultKind.IMU_FROZEN)
        if self._units.degrees:
            return Fault(FaultKind.GYRO_IN_DEGREES)
        if self._calm_time >= _CALM_TIME and self._tilted_time > 0.0:
            return Fault(FaultKind.IMU_AT_ODDS)
        if self._sample_rate.slow:
            return Fault(FaultKind.IMU_SLOW, value=1.0 / self._sample_rate.period)
        return None

    def doubtful(self) -> bool:
        """Tell whether an unproven gyro has strayed from gravity, as one in degrees soon does."""
        return (self._whirled or self._doubt_time > 0.0) and not self.proven

    def shows_gravity(self) -> bool:
        """Tell whether the acceleration has gravity in it, as the attitude needs."""
        return norm(self._stillness.mean_acceleration) >= _LEAST_GRAVITY

    def fallen(self) -> bool:
        """Tell whether the trunk is past `safety.fall_angle`.

        Cutting torque drops a robot that was still upright, so a doubtful gyro is not believed.
        """
        if self._both_stuck and self._tilted_time < self._freeze.duration:
            return False  # The filter has only integrated a frozen rate.
        gyro_faulty = self._units.degrees or self._gyro_stuck > 0.5 * _FROZEN_TIME
        if gyro_faulty or (not self.proven and self._tilted_time < _PROOF_TIME):
            up = self._units.up  # by the accelerometer alone
            lying = up[2] < math.cos(self._fall_angle) * norm(up)
            return lying and (gyro_faulty or self._tilted_time > 0.0)
        return norm2(self.observation.tilt) > self._fall_angle and self._calm_time < _CALM_TIME

    def preflight_check(self, upright: bool, engaged: bool = False) -> Fault | None:
        """Return why the IMU forbids switching torque on. Standing needs an `upright` robot.

        One that is `engaged` has passed the checks that need rest, and may be moving now.
        """
        acceleration = self.observation.acceleration
        size, tilt = norm(acceleration), norm2(self.observation.tilt)
        if size <= 0.0:
            return Fault(FaultKind.NO_GRAVITY)
        if not self.shows_gravity():
            return Fault(FaultKind.GRAVITY_REMOVED)
        if upright and not engaged and acceleration[2] < _UPSIDE_DOWN * size:
            return Fault(FaultKind.UPSIDE_DOWN, detail=self._mounting_remedy)
        if not engaged and self._stillness.biased():
            return Fault(FaultKind.GYRO_BIAS, value=self._stillness.residual_bias())
        if upright and tilt > self._fall_angle:
            return Fault(FaultKind.TILTED, value=tilt)
        if not engaged and dot(self.observation.up, acceleration) < _SETTLED * size:
            return Fault(FaultKind.NOT_SETTLED)
        return None

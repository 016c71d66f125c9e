"""The attitude as the gait receives it, and whether it can be trusted."""

import math
from typing import Final, final

from tiltphase_gait.attitude.checks import FreezeCheck, UnitCheck
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec3,
    conjugate,
    dot,
    lerp,
    norm,
    norm2,
    normalised,
    rotate,
    sub,
)
from tiltphase_gait.maths.tilt_phase import fused_yaw, tilt_from_quat
from tiltphase_gait.motion.behaviour import Observation
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import Fault, FaultKind

_NEVER: Final = 1e9
_QUICK_TIME: Final = 0.1
_SLOW_TIME: Final = 0.3
# What may remain of the gyro's bias, in rad/s, after this many steady seconds.
_MOST_BIAS: Final = 0.012
_BIAS_TIME: Final = 0.5
# A trunk whose smoothed rate and shaking are less than this, in rad/s and in g, lies still.
_STILL_RATE: Final = 0.06
_STILL_SHAKE: Final = 0.025
# A gyro that changes by less than this, in rad/s, shows only the drift of its learnt bias.
_STUCK_RATE: Final = 1e-3
# Seconds of stepping without a change. A slow sensor repeats a few samples.
_FROZEN_TIME: Final = 0.1
# No robot falls while its accelerometer shows an upright rest, to 0.15 g, for this many seconds.
_CALM_TIME: Final = 0.25
# The check of the gyro's unit needs this long, so an unproven gyro's fall waits for it.
_PROOF_TIME: Final = 0.5


@final
class ImuMonitor:
    """With `physical`, an IMU that has never varied is frozen too. A simulator's may be ideal."""

    def __init__(self, positions: list[float], physical: bool) -> None:
        self.observation = Observation(positions)
        self.trunk_to_world: Quat = IDENTITY
        self.yaw = 0.0
        self.proven = False  # the robot has moved under this IMU, and it made sense
        self._physical = physical
        self._acceleration: Vec3 = ZERO
        self._last_rate: Vec3 = ZERO
        self._quick_rate: Vec3 = ZERO
        self._slow_rate: Vec3 = ZERO
        self._quick_acceleration: Vec3 = ZERO
        self._slow_acceleration: Vec3 = ZERO
        self._units, self._freeze = UnitCheck(), FreezeCheck()
        self._age = _NEVER
        self._watched = self._steady_time = self._calm_time = self._tilted_time = 0.0
        self._accelerometer_stuck = self._gyro_stuck = 0.0  # s of stepping
        self._all_stuck = self._bias_learnt = False

    def configure(self, settings: Settings) -> None:
        self._stale_time = settings.safety.stale_time
        self._fall_angle = settings.safety.fall_angle
        # Without calibration, nothing ever learns the bias about the vertical.
        self._yaw_weight = float(settings.gyro_calibration.enabled)

    def observe(self, trunk_to_world: Quat, rate: Vec3, acceleration: Vec3) -> bool:
        """Take a filtered IMU sample in the trunk frame, unless it is nonsense."""
        w, x, y, z = trunk_to_world
        size = w * w + x * x + y * y + z * z
        if not (0.5 < size < 2.0 and norm(rate) + norm(acceleration) < 1e7):
            return False
        self.trunk_to_world = normalised(trunk_to_world)
        observation = self.observation
        observation.tilt, self.yaw = tilt_from_quat(trunk_to_world), fused_yaw(trunk_to_world)
        observation.up = rotate(conjugate(self.trunk_to_world), (0.0, 0.0, 1.0))
        observation.rate, self._acceleration, self._age = rate, acceleration, 0.0
        return True

    def update(self, dt: float, stepping: bool) -> Fault | None:
        """Count a cycle. Ages grow by cycles, so a stall of this process blames no other."""
        if self._age == 0.0:
            self._digest(dt, stepping)
        self._age += dt
        tilted = norm2(self.observation.tilt) > self._fall_angle
        self._tilted_time = self._tilted_time + dt if tilted else 0.0
        return self.fault()

    def _digest(self, dt: float, stepping: bool) -> None:
        observation, rate, acceleration = (
            self.observation,
            self.observation.rate,
            self._acceleration,
        )
        self._units.update(dt, rate, acceleration)
        self._freeze.update(dt, acceleration)
        self._watched += dt
        quick, slow = dt / min(self._watched, _QUICK_TIME), dt / min(self._watched, _SLOW_TIME)
        self._quick_rate = lerp(self._quick_rate, rate, quick)
        self._slow_rate = lerp(self._slow_rate, rate, slow)
        self._quick_acceleration = lerp(self._quick_acceleration, acceleration, quick)
        self._slow_acceleration = lerp(self._slow_acceleration, acceleration, slow)
        gravity, jolt = (
            norm(self._slow_acceleration),
            norm(sub(acceleration, self._slow_acceleration)),
        )

        quiet = (
            norm(sub(self._quick_acceleration, self._slow_acceleration)) <= _STILL_SHAKE * gravity
        )
        still = quiet and norm(self._quick_rate) < _STILL_RATE
        observation.still_time = observation.still_time + dt if still else 0.0
        steady = quiet and norm(sub(self._quick_rate, self._slow_rate)) < _MOST_BIAS
        self._steady_time = self._steady_time + dt if steady else 0.0
        if self._steady_time > _BIAS_TIME:
            self._bias_learnt = self._bias() < _MOST_BIAS

        repeated = self._freeze.duration > 0.0
        stuck = norm(sub(rate, self._last_rate)) < _STUCK_RATE
        self._last_rate, self._all_stuck = rate, repeated and stuck and self._freeze.was_noisy
        steps = dt if stepping else 0.0
        self._accelerometer_stuck = self._accelerometer_stuck + steps if repeated else 0.0
        shaken = jolt > 0.05 * gravity
        self._gyro_stuck = self._gyro_stuck + (steps if shaken else 0.0) if stuck else 0.0
        calm = jolt < 0.15 * gravity and acceleration[2] > 0.96 * norm(acceleration)
        self._calm_time = self._calm_time + dt if calm and self._freeze.duration < 0.05 else 0.0

    def fault(self) -> Fault | None:
        if self._age > self._stale_time:
            return Fault(FaultKind.NO_IMU)
        judged = self._physical or self._freeze.was_noisy
        if judged and max(self._accelerometer_stuck, self._gyro_stuck) > _FROZEN_TIME:
            return Fault(FaultKind.IMU_FROZEN)
        if self._physical and self._freeze.stuck_at_rest():
            return Fault(FaultKind.IMU_FROZEN)
        if self._units.degrees:
            return Fault(FaultKind.GYRO_IN_DEGREES)
        if self._calm_time >= _CALM_TIME and self._tilted_time > 0.0:
            return Fault(FaultKind.IMU_AT_ODDS)
        return None

    def _bias(self) -> float:
        x, y, z = self._slow_rate
        return norm((x, y, self._yaw_weight * z))

    def fallen(self) -> bool:
        if self._all_stuck and self._tilted_time < self._freeze.duration:
            return False  # The filter has only integrated a frozen rate.
        up = self._units.up
        unsound = self._units.degrees or self._gyro_stuck > 0.5 * _FROZEN_TIME
        if unsound or (not self.proven and self._tilted_time < _PROOF_TIME):
            lying = up[2] < math.cos(self._fall_angle) * norm(up)
            return lying and (unsound or self._tilted_time > 0.0)
        return norm2(self.observation.tilt) > self._fall_angle and self._calm_time < _CALM_TIME

    def objection(self, upright: bool) -> Fault | None:
        """Return why the IMU does not show a robot that is fit to be switched on."""
        size, tilt = norm(self._acceleration), norm2(self.observation.tilt)
        if size <= 0.0:
            return Fault(FaultKind.NO_GRAVITY)
        if upright and self._acceleration[2] < -0.5 * size:
            return Fault(FaultKind.UPSIDE_DOWN)
        # The mean of the first few samples is mostly noise.
        allowed = _MOST_BIAS * (1.0 + 0.1 / math.sqrt(self._watched + 1e-3))
        if not self._bias_learnt and self._bias() > allowed:
            return Fault(FaultKind.GYRO_BIAS, value=self._bias())
        if upright and tilt > self._fall_angle:
            return Fault(FaultKind.TILTED, value=tilt)
        return (
            Fault(FaultKind.NOT_SETTLED)
            if dot(self.observation.up, self._acceleration) < 0.95 * size
            else None
        )

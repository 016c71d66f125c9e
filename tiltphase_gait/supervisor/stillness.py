"""Tells from the IMU whether the trunk is still, and how much gyro bias the filter has left."""

import math
from typing import Final, final

from tiltphase_gait.maths.rotations import ZERO, Vec3, lerp, norm, sub
from tiltphase_gait.params import Settings

# All were chosen with the twin's sensor noise. The time constants of the two means, in seconds.
_QUICK_TIME: Final = 0.1
_SLOW_TIME: Final = 0.3
# A trunk whose smoothed rate and shaking are less than this, in rad/s and in g, lies still.
_STILL_RATE: Final = 0.06
_STILL_SHAKE: Final = 0.025
# What may remain of the gyro's bias, in rad/s, after this many steady seconds.
_MAX_BIAS: Final = 0.012
_BIAS_TIME: Final = 0.5
# The mean of the first samples is mostly noise, so the limit starts wider by this, in √s.
_EARLY_ALLOWANCE: Final = 0.1


@final
class Stillness:
    """Compares a quick and a slow mean of the IMU's samples, for the `ImuMonitor`."""

    def __init__(self) -> None:
        self.still_time = 0.0  # s
        self.mean_acceleration: Vec3 = ZERO  # the slow mean, which is gravity
        self._quick_acceleration: Vec3 = ZERO
        self._mean_rate: Vec3 = ZERO
        self._quick_rate: Vec3 = ZERO
        self._age = self._steady_time = 0.0
        self._bias_learnt = False

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        # Without calibration, nothing ever learns the bias about the vertical.
        self._yaw_weight = float(settings.gyro_calibration.enabled)

    def update(self, dt: float, rate: Vec3, acceleration: Vec3) -> None:
        """Take a sample that covers `dt` s: rad/s less the learnt bias, and m/s²."""
        self._age += dt
        quick, slow = dt / min(self._age, _QUICK_TIME), dt / min(self._age, _SLOW_TIME)
        self._quick_rate = lerp(self._quick_rate, rate, quick)
        self._mean_rate = lerp(self._mean_rate, rate, slow)
        self._quick_acceleration = lerp(self._quick_acceleration, acceleration, quick)
        gravity = self.mean_acceleration = lerp(self.mean_acceleration, acceleration, slow)
        quiet = norm(sub(self._quick_acceleration, gravity)) <= _STILL_SHAKE * norm(gravity)
        still = quiet and norm(self._quick_rate) < _STILL_RATE
        self.still_time = self.still_time + dt if still else 0.0
        # A rate that stays the same while gravity does too is no motion, but bias.
        steady = quiet and norm(sub(self._quick_rate, self._mean_rate)) < _MAX_BIAS
        self._steady_time = self._steady_time + dt if steady else 0.0
        if self._steady_time > _BIAS_TIME:
            self._bias_learnt = self.residual_bias() < _MAX_BIAS

    def residual_bias(self) -> float:
        """Return the mean rate in rad/s, which at rest is the bias that has not been learnt."""
        x, y, z = self._mean_rate
        return norm((x, y, self._yaw_weight * z))

    def biased(self) -> bool:
        """Tell whether the gyro shows a mean rate, and was not sound when it last rested."""
        allowed = _MAX_BIAS * (1.0 + _EARLY_ALLOWANCE / math.sqrt(self._age + 1e-3))
        return not self._bias_learnt and self.residual_bias() > allowed

"""Notices that an IMU is at rest, whatever its gyro's bias and noise."""

import math
from typing import Final, final

from tiltphase_gait.maths.rotations import ZERO, Vec3, dot, lerp, norm, sub

# The thresholds here are chosen by judgement.
# Time constants in s: of the acceleration's low-pass, and of the estimate of the gyro's noise.
_SMOOTHING_TIME: Final = 0.1
_NOISE_TIME: Final = 0.3
# A noisier gyro than this, in rad/s over all three axes, is being shaken.
_MOST_NOISE: Final = 0.06
# How far the smoothed acceleration may stray from its mean, as a share of gravity.
_SWAY: Final = 0.012


@final
class RestDetector:
    """Tells `AttitudeFilter` and its `GyroCalibration` when they can trust the sensors' means.

    `duration` is how many seconds both sensors have been steady, and the means are over that time.
    """

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Forget all samples."""
        self._count = 0  # of the samples in the means
        self._last_gyro: Vec3 = ZERO
        self._smooth_acceleration: Vec3 = ZERO
        self._variance = 0.0
        self._age = 0.0
        self.noise = 0.0  # rad/s: the gyro's standard deviation, over all three axes
        self.duration = 0.0
        self.mean_gyro: Vec3 = ZERO
        self.mean_acceleration: Vec3 = ZERO

    def update(self, dt: float, gyro: Vec3, acceleration: Vec3, tolerance: float) -> None:
        """Take a sample, dt seconds after the last: rad/s, and any unit of acceleration.

        `tolerance` is how far the gyro may vary beyond its noise, in rad/s.
        """
        if self._count == 0:
            self._last_gyro, self._smooth_acceleration = gyro, acceleration
        elif dt > 0.0:
            change = sub(gyro, self._last_gyro)
            self._age += dt
            share = dt / min(self._age, _NOISE_TIME + dt)
            # The difference of two samples has twice their variance. A jolt is no noise.
            squared = min(0.5 * dot(change, change), 4.0 * _MOST_NOISE * _MOST_NOISE)
            self._variance += share * (squared - self._variance)
            self._last_gyro, self.noise = gyro, min(math.sqrt(self._variance), _MOST_NOISE)
            share = dt / min(self._age, _SMOOTHING_TIME + dt)
            self._smooth_acceleration = lerp(self._smooth_acceleration, acceleration, share)
        steady = norm(sub(gyro, self.mean_gyro)) <= tolerance + 2.0 * self.noise
        sway = norm(sub(self._smooth_acceleration, self.mean_acceleration))
        settling = self.duration < _SMOOTHING_TIME  # the low-pass still shows the last movement
        if steady and (settling or sway <= _SWAY * norm(self._smooth_acceleration)):
            self._count += 1
            self.duration += dt
        else:
            self._count, self.duration = 1, 0.0
        share = 1.0 / float(self._count)
        self.mean_gyro = lerp(self.mean_gyro, gyro, share)
        self.mean_acceleration = lerp(self.mean_acceleration, acceleration, share)

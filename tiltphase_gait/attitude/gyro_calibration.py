"""Automatic gyro bias calibration while the robot is still."""

from typing import final

from tiltphase_gait.maths.rotations import ZERO, Vec3, lerp, norm, sub
from tiltphase_gait.maths.shaping import ramp, settling_share
from tiltphase_gait.params import Settings


@final
class GyroCalibration:
    def __init__(self, settings: Settings) -> None:
        self.configure(settings)
        self.reset()

    def configure(self, settings: Settings) -> None:
        self.enabled = settings.flag("gyro_calibration.enabled")
        self._short_time = settings.real("gyro_calibration.short_settling_time")
        self._long_time = settings.real("gyro_calibration.long_settling_time")
        self._threshold = settings.real("gyro_calibration.still_threshold")
        self._max_bias = settings.real("gyro_calibration.max_bias")
        self._wait_time = settings.real("gyro_calibration.wait_time")
        self._fade_time = settings.real("gyro_calibration.fade_time")
        self._initial_time = settings.real("gyro_calibration.initial_settling_time")
        self._final_time = settings.real("gyro_calibration.final_settling_time")

    def reset(self) -> None:
        self._started = False
        self._learning = False
        self._still_time = 0.0
        self._short: Vec3 = ZERO  # ω₁
        self._long: Vec3 = ZERO  # ω₂

    def update(self, dt: float, gyro: Vec3, bias: Vec3) -> Vec3:
        """Return the bias, moved towards the mean rate if the robot has been still long enough."""
        if not self._started:
            self._started, self._short, self._long = True, gyro, gyro
            return bias
        self._short = lerp(self._short, gyro, settling_share(dt, self._short_time))
        self._long = lerp(self._long, gyro, settling_share(dt, self._long_time))
        still = norm(sub(gyro, self._short)) <= self._threshold
        still = still and norm(self._short) <= self._max_bias
        self._still_time = self._still_time + dt if still else 0.0
        elapsed = self._still_time - self._wait_time
        if elapsed < 0.0:
            self._learning = False
            return bias
        if not self._learning:
            self._learning, self._long = True, self._short
        target = lerp(self._short, self._long, min(elapsed / self._long_time, 1.0))
        settling_time = ramp(elapsed, 0.0, self._initial_time, self._fade_time, self._final_time)
        return lerp(bias, target, settling_share(dt, settling_time))

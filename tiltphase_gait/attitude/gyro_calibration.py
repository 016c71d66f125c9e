"""Automatic gyro bias calibration while the robot is still."""

from typing import Final, final

from tiltphase_gait.attitude.rest import RestDetector
from tiltphase_gait.maths.rotations import ZERO, Vec3, lerp, norm, sub
from tiltphase_gait.maths.shaping import ramp, settling_share
from tiltphase_gait.params import Settings

# Seconds of rest after which the mean rate is a first guess at the bias. Chosen by judgement.
_FIRST_GUESS: Final = 0.5


@final
class GyroCalibration:
    """Learns the gyro's bias for `AttitudeFilter`, about the vertical too.

    Until the first long rest, the bias is simply the mean rate of each rest. After that it follows
    a low-pass of the rate whenever the robot has been still for a while, as in the authors' code.
    """

    def __init__(self, settings: Settings) -> None:
        self.configure(settings)
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take the `gyro_calibration` parameters, keeping what has been learnt."""
        self.enabled = settings.gyro_calibration.enabled
        self._short_time = settings.gyro_calibration.short_settling_time
        self._long_time = settings.gyro_calibration.long_settling_time
        self.threshold = settings.gyro_calibration.still_threshold
        self._max_bias = settings.gyro_calibration.max_bias
        self._max_startup_bias = settings.gyro_calibration.max_startup_bias
        self._wait_time = settings.gyro_calibration.wait_time
        self._fade_time = settings.gyro_calibration.fade_time
        self._initial_time = settings.gyro_calibration.initial_settling_time
        self._final_time = settings.gyro_calibration.final_settling_time

    def reset(self) -> None:
        """Begin again as at start-up."""
        self._started = False
        self._has_rested_long = False
        self._learning = False
        self._still_time = 0.0
        self._short: Vec3 = ZERO  # ω₁, the quick low-pass of the rate
        self._long: Vec3 = ZERO  # ω₂, the slow one

    def update(self, dt: float, gyro: Vec3, bias: Vec3, rest: RestDetector) -> Vec3:
        """Return the bias, moved towards the mean rate if the robot has been still long enough.

        Rates are in rad/s in the trunk frame. `rest` has already seen this sample.
        """
        if not self._started:
            self._started, self._short, self._long = True, gyro, gyro
            return bias
        self._short = lerp(self._short, gyro, settling_share(dt, self._short_time))
        self._long = lerp(self._long, gyro, settling_share(dt, self._long_time))
        if rest.duration >= _FIRST_GUESS:
            mean, long_rest = rest.mean_gyro, rest.duration >= self._wait_time + self._fade_time
            # A board that boots may give zeros first, and a robot may be switched on in a turn.
            refuted = long_rest and norm(sub(mean, bias)) > self._max_bias
            plausible = max(abs(mean[0]), abs(mean[1]), abs(mean[2])) <= self._max_startup_bias
            if plausible and (refuted or not self._has_rested_long):
                self._has_rested_long, self._short, self._long = long_rest, mean, mean
                return mean
        return self._refined(dt, gyro, bias, rest.noise)

    def _refined(self, dt: float, gyro: Vec3, bias: Vec3, noise: float) -> Vec3:
        """The authors' calibration. Ours allows for noise, and takes no steady turn for a bias."""
        still = norm(sub(gyro, self._short)) <= max(self.threshold, 3.0 * noise)
        still = still and min(norm(self._short), norm(sub(self._short, bias))) <= self._max_bias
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

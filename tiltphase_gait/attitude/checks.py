"""Checks for common faults of an IMU: a gyro in degrees, frozen values, and a slow rate.

`ImuStream` warns of them, and the supervisor's `ImuMonitor` stops the robot. Thresholds that give
no source are chosen by judgement.
"""

from typing import Final, final

from tiltphase_gait.maths.rotations import ZERO, Vec3, cross, dot, lerp, norm, scale, sub

# Time constants in s: of the sensors' low-pass, of the mean squares, and of the gyro's mean.
_SMOOTHING_TIME: Final = 0.1
_AVERAGING_TIME: Final = 0.5
_BIAS_TIME: Final = 0.5
# Samples beyond these are garbage in any unit.
_ABSURD_RATE: Final = 4e4
_ABSURD_ACCELERATION: Final = 1e9
# One sample adds no more than these, in (rad/s)², to the mean squares of tilt rate and jitter.
_RATE_CAP: Final = 1e4
_JITTER_CAP: Final = 0.1
# rad/s: 2000 °/s on all three axes, the end of a common gyro's range. A glitch may pass it.
_FASTEST_RATE: Final = 61.0
_MOST_GLITCHES: Final = 10.0  # in about a second
# No gyro is this noisy, in rad/s, beside an accelerometer that is this quiet, in g, and whose
# mean square tilt rate is this low, in (rad/s)².
_MOST_NOISE: Final = 0.06
_QUIET: Final = 0.02
_STILL: Final = 0.02
# Degrees make the gyro's mean square 3283 times the accelerometer's. This many times is suspect.
_SUSPECT_RATIO: Final = 60.0
# rad/s. A pendulum's accelerometer shows nothing, so the swing in a tether must stay below this.
_LEAST_RATE: Final = 2.0
# The sensors agree if the gyro's mean square is over this, in (rad/s)², and within this ratio.
_MOVING: Final = 0.01
_AGREEING_RATIO: Final = 4.0
# Seconds of signs that set the verdict, and of none that clear it. Agreement clears it faster.
_SUSPICION_TIME: Final = 0.3
_CLEARING_TIME: Final = 30.0
_AGREEMENT_WEIGHT: Final = 10.0

_STUCK_TIME: Final = 1.0  # s
_FINE_COUNT: Final = 0.004  # g
_ROUNDING: Final = 1e-10  # a squared change that is too small to be a count
# A sensor is noisy if this share of its changes reverse the one before. Each has this weight.
_NOISY_SHARE: Final = 0.06
_CHANGE_WEIGHT: Final = 0.02

# Seconds between new values, from which a sensor is slow and up to which it is sound again. That is
# about 50 Hz, with room for jitter. Longer gaps count as the third, and are no sign of a rate.
_SLOW_PERIOD: Final = 0.0235
_SOUND_PERIOD: Final = 0.022
_LONGEST_GAP: Final = 0.5
# A slow sensor's gaps differ from their mean by less than this share, over so many of them.
_REGULAR: Final = 0.3
_FEWEST_GAPS: Final = 8
_MOST_GAPS: Final = 16


@final
class UnitCheck:
    """Tells a gyro in °/s from one in rad/s, by holding it against the accelerometer.

    `degrees` is the verdict. There are three signs: the gyro tilts far faster than gravity turns,
    it is far too noisy at rest, or it keeps exceeding any gyro's range.
    """

    def __init__(self) -> None:
        self.degrees = False
        self.up: Vec3 = ZERO  # the smoothed direction of the acceleration
        self._age = 0.0
        self._last_gyro: Vec3 = ZERO
        self._last_direction: Vec3 = ZERO
        self._smooth_gyro: Vec3 = ZERO
        self._mean_gyro: Vec3 = ZERO
        # The mean square of the tilt rate by each sensor, and the variance of each one's noise.
        self._by_gyro = self._by_gravity = self._gyro_noise = self._direction_noise = 0.0
        self._glitches = self._suspect_time = self._sound_time = 0.0

    def update(self, dt: float, gyro: Vec3, acceleration: Vec3) -> None:
        """Take a sample, dt seconds after the last. Both vectors are in one frame."""
        size = norm(acceleration)
        if not (dt > 0.0 and 1e-12 < size < _ABSURD_ACCELERATION and norm(gyro) < _ABSURD_RATE):
            return
        direction = scale(acceleration, 1.0 / size)
        if self._age == 0.0:
            self._last_gyro = self._smooth_gyro = self._mean_gyro = gyro
            self._last_direction = self.up = direction
        self._age += dt
        quick, slow = dt / (dt + _SMOOTHING_TIME), dt / min(self._age, dt + _AVERAGING_TIME)
        turning = scale(sub(direction, self.up), quick / dt)
        self.up = lerp(self.up, direction, quick)
        self._smooth_gyro = lerp(self._smooth_gyro, gyro, quick)
        self._mean_gyro = lerp(self._mean_gyro, gyro, dt / (dt + _BIAS_TIME))
        # The cross products drop the turn about the vertical, which gravity cannot confirm.
        tilting = cross(sub(self._smooth_gyro, self._mean_gyro), self.up)
        jitter = cross(sub(gyro, self._last_gyro), self.up)
        shake = sub(direction, self._last_direction)
        self._last_gyro, self._last_direction = gyro, direction
        self._by_gyro += slow * (min(dot(tilting, tilting), _RATE_CAP) - self._by_gyro)
        self._by_gravity += slow * (dot(turning, turning) - self._by_gravity)
        # The difference of two samples, over two axes, has four times the variance of one axis.
        self._gyro_noise += slow * (0.25 * min(dot(jitter, jitter), _JITTER_CAP) - self._gyro_noise)
        self._direction_noise += slow * (0.25 * dot(shake, shake) - self._direction_noise)
        self._glitches += 1.0 if norm(gyro) > _FASTEST_RATE else -self._glitches * dt
        self._judge(dt)

    def _judge(self, dt: float) -> None:
        at_rest = self._direction_noise < _QUIET**2 and self._by_gravity < _STILL
        noisy = self._gyro_noise > max(_MOST_NOISE**2, 2.0 * self._by_gyro)
        too_fast = self._by_gyro > max(_SUSPECT_RATIO * self._by_gravity, _LEAST_RATE**2)
        if (noisy and at_rest) or too_fast or self._glitches > _MOST_GLITCHES:
            self._suspect_time, self._sound_time = self._suspect_time + dt, 0.0
        else:
            agreeing = _MOVING < self._by_gyro < _AGREEING_RATIO * self._by_gravity
            self._suspect_time = 0.0
            self._sound_time += (_AGREEMENT_WEIGHT if agreeing else 1.0) * dt
        remembered = self.degrees and self._sound_time < _CLEARING_TIME
        self.degrees = remembered or self._suspect_time > _SUSPICION_TIME


@final
class FreezeCheck:
    """Notices that an accelerometer's values have stopped changing.

    A real sensor never repeats itself for long, but a simulator's ideal one at rest does. So this
    also tells whether the sensor was noisy before it stopped.
    """

    def __init__(self) -> None:
        self._value: Vec3 = ZERO
        self._change: Vec3 = ZERO
        self._reversal_share = 0.0
        self.duration = 0.0  # s for which the value has been the same
        self.was_noisy = False  # just before that
        self._has_fine_counts = False

    def stuck_at_rest(self) -> bool:
        """Tell whether it has frozen, even if the robot rests.

        Only a sensor whose counts are finer than its noise can be judged so.
        """
        return self._has_fine_counts and self.was_noisy and self.duration > _STUCK_TIME

    def update(self, dt: float, value: Vec3) -> None:
        """Take the acceleration, in any unit, dt seconds after the last."""
        change = sub(value, self._value)
        squared = dot(change, change)
        if squared == 0.0:
            self.duration += dt
            return
        # Noise and walking reverse often, and a smooth test signal does not. A sensor that is
        # slower than the loop may repeat each value twice.
        prompt = squared > _ROUNDING and self.duration < 2.5 * dt
        reversal = float(prompt and dot(change, self._change) < 0.0)
        self._reversal_share += _CHANGE_WEIGHT * (reversal - self._reversal_share)
        self._value, self._change, self.duration = value, change, 0.0
        self.was_noisy = self._reversal_share > _NOISY_SHARE
        if not self._has_fine_counts:
            self._has_fine_counts = _ROUNDING < squared < _FINE_COUNT**2 * dot(value, value)


@final
class RateCheck:
    """Notices a sensor that gives new values too seldom, even if its driver repeats the old ones.

    A coarse sensor at rest seldom changes either, but it does so at random.
    """

    def __init__(self) -> None:
        self.slow = False
        self.period = 0.0  # s, the mean gap between new values
        self._gap = self._deviation = 0.0
        self._count = -1  # of gaps. The first value ends none.

    def update(self, dt: float, new: bool) -> None:
        """Count `dt` seconds, at the end of which a `new` value may have come."""
        self._gap += dt
        if not new:
            return
        gap, self._gap = min(self._gap, _LONGEST_GAP), 0.0
        self._count = min(self._count + 1, _MOST_GAPS)
        if self._count == 0:
            return
        error = gap - self.period
        self.period += error / self._count
        self._deviation += (abs(gap - self.period) - self._deviation) / self._count
        regular = self._count >= _FEWEST_GAPS and self._deviation < _REGULAR * self.period
        if self.period < _SOUND_PERIOD or (regular and self.period > _SLOW_PERIOD):
            self.slow = self.period > _SLOW_PERIOD

"""Drops the lone wrong samples of an IMU, such as a flipped top bit on an I²C bus."""

from typing import Final, final

from tiltphase_gait.maths.rotations import ZERO, Vec3, add, add_scaled, norm, scale, sub

# Chosen in the twin. A gyro is doubted if it jumps by more than these rad/s. That limit grows with
# its usual jumps, and with the accelerometer's jump in g, which confirms an impact.
_LEAST_JUMP: Final = 4.0
_PER_USUAL_JUMP: Final = 4.0
_PER_JOLT: Final = 2.5
_LARGEST_JOLT: Final = 8.0
# An accelerometer is doubted if it jumps by these g while the gyro jumps by less than these rad/s.
_ABSURD_JOLT: Final = 15.0
_CALM_JUMP: Final = 1.0
# A doubted value that lasts for more than so many samples is true.
_LONGEST_BURST: Final = 2
_WEIGHT: Final = 0.05  # of a sample, in the running means


@final
class SpikeFilter:
    """The first stage of the `AttitudeFilter`. The last good value stands in for a doubted one.

    If the jump turns out to be real, the turn that was held back is added to the next sample.
    """

    def __init__(self) -> None:
        self.count = 0  # of the samples that were dropped
        self.reset()

    def reset(self) -> None:
        """Forget the past samples."""
        self.gyro: Vec3 = ZERO  # the last sample, cleaned
        self.acceleration: Vec3 = ZERO
        self._good_gyro: Vec3 = ZERO
        self._owed_turn: Vec3 = ZERO  # rad
        self._gravity = self._usual_jump = 0.0
        self._held = self._held_jolts = 0

    def update(self, dt: float, gyro: Vec3, acceleration: Vec3) -> None:
        """Take a sample that covers `dt` s, in rad/s and any unit of acceleration."""
        if self._gravity <= 0.0:
            self.gyro = self._good_gyro = gyro
            self.acceleration, self._gravity = acceleration, norm(acceleration)
            return
        jump = norm(sub(gyro, self._good_gyro))
        jolt = norm(sub(acceleration, self.acceleration)) / self._gravity
        limit = _LEAST_JUMP + _PER_USUAL_JUMP * self._usual_jump
        self._clean_gyro(dt, gyro, jump > limit + _PER_JOLT * min(jolt, _LARGEST_JOLT))
        if not self._held:
            self._usual_jump += _WEIGHT * (min(jump, limit) - self._usual_jump)
        self._clean_acceleration(acceleration, jolt > _ABSURD_JOLT and jump < _CALM_JUMP)

    def _clean_gyro(self, dt: float, gyro: Vec3, doubted: bool) -> None:
        if doubted and self._held < _LONGEST_BURST:
            self._held += 1
            self._owed_turn = add_scaled(self._owed_turn, sub(gyro, self._good_gyro), dt)
            self.gyro = self._good_gyro
            return
        self.gyro = self._good_gyro = gyro
        if self._held:
            if not doubted:
                self.count += self._held
            elif dt > 0.0:
                self.gyro = add(gyro, scale(self._owed_turn, 1.0 / dt))
            self._held, self._owed_turn = 0, ZERO

    def _clean_acceleration(self, acceleration: Vec3, doubted: bool) -> None:
        if doubted and self._held_jolts < _LONGEST_BURST:
            self._held_jolts += 1
            return
        self.count += 0 if doubted else self._held_jolts
        self.acceleration, self._held_jolts = acceleration, 0
        self._gravity += _WEIGHT * (norm(acceleration) - self._gravity)

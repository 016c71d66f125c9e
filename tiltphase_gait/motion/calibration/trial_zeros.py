"""Lets the robot step on the zeros that the routine has found so far."""

from typing import Final, final

from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.messages.servo_io import Readings, ServoCommand

# Seconds to come in, as a rise takes, and to go again, which a standing robot's trim must follow.
_EASING_TIME: Final = 1.0
_WITHDRAWING_TIME: Final = 8.0
_SLOWEST: Final = 0.001  # rad/s


@final
class TrialZeros:
    """Corrects the joint angles within a cycle, and hides that from the servos' driver.

    A robot with bad zeros might fall as it turns. `enter` is called as a cycle begins, and `leave`
    as it ends. The offsets themselves stay the caller's.
    """

    def __init__(self, readings: Readings, command: ServoCommand) -> None:
        self._positions, self._goals = readings.positions, command.goals
        count = len(self._positions)
        self.angles = [0.0] * count  # rad that are now added to the readings
        self._wanted, self._speeds = [0.0] * count, [0.0] * count
        self._read = [0.0] * count
        self._entered = False

    def try_out(
        self, joints: list[int], errors: list[float], seconds: float = _EASING_TIME
    ) -> None:
        """Ease into these joints' errors in rad, and out of all others'."""
        self._wanted = [0.0] * len(self.angles)
        for k, error in zip(joints, errors, strict=False):
            self._wanted[k] = error
        for k, angle in enumerate(self.angles):
            self._speeds[k] = max(abs(self._wanted[k] - angle) / seconds, _SLOWEST)

    def withdraw(self) -> None:
        """Ease back to the caller's own zeros."""
        if any(self._wanted):
            self.try_out([], [], _WITHDRAWING_TIME)

    def keep(self) -> None:
        """Stay as they are, for a new routine to measure on."""
        self._wanted = list(self.angles)

    def enter(self, dt: float, engaged: bool) -> None:
        """Correct the readings and the last goals. A robot that is not `engaged` has no trial."""
        self._read[:], self._entered = self._positions, True
        for k, wanted in enumerate(self._wanted):
            miss, most = wanted - self.angles[k], self._speeds[k] * dt
            angle = wanted if abs(miss) <= most else self.angles[k] + clip(miss, most)
            self.angles[k] = angle = angle if engaged else 0.0
            self._positions[k] += angle
            self._goals[k] += angle

    def leave(self) -> None:
        """Put the readings back, and give the goals in the caller's zeros."""
        if not self._entered:  # The routine was asked for within the cycle.
            return
        self._positions[:], self._entered = self._read, False
        for k, angle in enumerate(self.angles):
            self._goals[k] -= angle

    def in_force(self) -> bool:
        """Tell whether any joint is corrected."""
        return any(self.angles)

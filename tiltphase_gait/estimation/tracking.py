"""Where each joint should be by the servo model and the delay, against where it is."""

from typing import Final, final

from tiltphase_gait.maths.shaping import clamp, clip
from tiltphase_gait.messages.servo_io import Actuator, ServoCommand

# The model takes a goal two cycles after it was sent. More delay, or less, is learnt within these
# seconds, over the third. The last is the mean square of rad/s below which little is learnt.
_LEAST_LAG: Final = -0.03
_MOST_LAG: Final = 0.08
_LEARNING_TIME: Final = 2.0
_SLOW_SQUARE: Final = 0.3


@final
class TrackedJoint:
    """One servo as it would move with nothing to carry, beside the real one."""

    def __init__(self, model: Actuator, inertia: float) -> None:
        self.max_torque, self._damping = model.max_torque, model.damping
        self.top_speed = model.max_torque / max(model.damping, 1e-9)  # rad/s, with no load
        self._inertia = inertia + model.armature
        self.stiffness = model.stiffness_per_effort  # N·m/rad
        self.torque = 0.0  # N·m that it gives against gravity, friction and whatever it meets
        self.restart(0.0)

    def restart(self, angle: float) -> None:
        """Begin at rest at an angle in rad."""
        self.angle = self._free_angle = angle  # as measured, and as modelled
        self.goal = self._next_goal = self._last_goal = angle  # the first one acts now
        self.speed = self.error = self.torque = 0.0  # rad/s of the model, and rad behind it

    def update(self, dt: float, goal: float, stiffness: float, angle: float, lag: float) -> None:
        """Take the goal that was sent last and the measured angle, in rad. `lag` is in s."""
        self.goal, self._next_goal, self._last_goal = self._next_goal, self._last_goal, goal
        self.angle, self.stiffness = angle, stiffness
        drive = clip(stiffness * (self.goal - self._free_angle), self.max_torque)
        # Implicit in the damping and the stiffness, so that no servo makes the model unstable.
        resistance = self._inertia + dt * (self._damping + 0.5 * dt * stiffness)
        self.speed = (self._inertia * self.speed + dt * drive) / resistance
        self._free_angle += dt * self.speed
        self.error = self._free_angle - angle
        self.torque = clip(stiffness * (self.error - lag * self.speed), self.max_torque)

    def drive(self) -> float:
        """Return the share of its stall torque that the servo asks of its motor, with its sign."""
        return clip(self.stiffness * (self.goal - self.angle) / self.max_torque, 1.0)


@final
class Tracking:
    """A servo gives torque in proportion to its error, so positions alone tell the loads."""

    def __init__(self, models: list[Actuator], inertias: list[float]) -> None:
        self.joints = [TrackedJoint(*pair) for pair in zip(models, inertias, strict=True)]
        self.lag = 0.0  # s by which the readings are later than the model has them
        self.moves = False  # some reading has changed, as a program's stand-in values may never
        self._correlation = self._square = 0.0
        self._engagement = -1

    def update(self, dt: float, command: ServoCommand, angles: list[float]) -> None:
        """Take the last cycle's command, and this cycle's measured angles in rad."""
        if command.strength < 1.0 or command.engagement != self._engagement:
            self._engagement = command.engagement
            for k, joint in enumerate(self.joints):
                joint.restart(angles[k])
            return
        goals, stiffnesses, correlation, square = command.goals, command.stiffnesses, 0.0, 0.0
        for k, joint in enumerate(self.joints):
            angle = angles[k]
            self.moves = self.moves or angle != joint.angle
            joint.update(dt, goals[k], stiffnesses[k], angle, self.lag)
            correlation += joint.error * joint.speed
            square += joint.speed * joint.speed
        share = dt / _LEARNING_TIME
        self._correlation += share * (correlation - self._correlation)
        self._square += share * (square - self._square)
        lag = self._correlation / (self._square + _SLOW_SQUARE)
        self.lag = clamp(lag, _LEAST_LAG, _MOST_LAG)

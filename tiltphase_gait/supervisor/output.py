"""From the targets of whatever moves the joints to the servos' command, without a jump."""

from typing import final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.motion.behaviour import Behaviour
from tiltphase_gait.motion.trajectory_follower import TrajectoryFollower
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.actuator_scheme import ActuatorScheme
from tiltphase_gait.supervisor.servo_io import Actuator, Readings, ServoCommand
from tiltphase_gait.supervisor.smoothing import Transition


@final
class Output:
    def __init__(
        self, body: Body, actuators: list[Actuator], settings: Settings, readings: Readings
    ) -> None:
        count = len(actuators)
        self._readings = readings
        self.command = ServoCommand(count)
        self.command.stiffnesses = [actuator.stiffness_per_effort for actuator in actuators]
        self.transition = Transition(count)
        self.follower = TrajectoryFollower(body)
        self.scheme = ActuatorScheme(body, actuators, settings)
        self.scheme.firm = self.follower.taken
        self.angles = [0.0] * count  # the last targets, with the joints commanded from outside
        self._everything = [True] * count
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.scheme.configure(settings)
        self.stand_speed = settings.safety.stand_speed
        self._joint_speed = min(settings.motion.joint_speed, settings.safety.max_goal_speed)

    def take_over(self, powered: list[bool] | None = None) -> None:
        """Switch the servos on, or only some, where they are."""
        readings, command = self._readings, self.command
        self.follower.drop(self._everything)
        self.angles[:] = self.transition.angles[:] = command.goals[:] = readings.positions
        self.scheme.restart(readings.positions)
        readings.dropouts[:] = [None] * len(readings.dropouts)
        command.powered = list(powered or self._everything)
        command.active, command.strength = True, 1.0
        command.engagement += 1

    def cut(self) -> None:
        """Turn torque off. A new engagement has the driver say so again, even if it has before."""
        self.follower.drop(self._everything)
        self.command.active, self.command.strength = True, 0.0
        self.command.engagement += 1

    def reclaim(self, joints: list[bool] | None = None) -> None:
        """Take some joints, or all, back from the outside at their present targets."""
        for k, wanted in enumerate(joints or self._everything):
            if wanted:
                self.transition.angles[k] = self.angles[k]
        self.follower.drop(joints or self._everything)

    def ease_into(self, targets: list[float], shortest: float) -> None:
        self.transition.begin(targets, self.stand_speed, shortest)

    def perform(self, behaviour: Behaviour | None) -> None:
        """Take the stiffness and the support that an behaviour asks for, or those of the gait."""
        self.scheme.least_effort = 0.0 if behaviour is None else behaviour.effort
        self.scheme.on_feet = behaviour is None or behaviour.on_feet

    def drive(self, dt: float, targets: list[float], left_support: float) -> None:
        self.transition.update(dt, targets)
        self.angles[:] = self.transition.angles
        if self.follower.any_taken:
            self.follower.apply(dt, self._joint_speed, self.angles)
        self.hold(left_support)

    def hold(self, left_support: float) -> None:
        self.scheme.update(self.angles, left_support, self._readings.voltage, self.command)

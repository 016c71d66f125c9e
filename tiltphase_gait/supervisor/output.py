"""From the targets of whatever moves the joints to the servos' command, without a jump."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.messages.servo_io import Actuator, Readings, ServoCommand
from tiltphase_gait.motion.ankle_balance import AnkleBalance
from tiltphase_gait.motion.behaviour import Behaviour
from tiltphase_gait.motion.posture import Observation
from tiltphase_gait.motion.trajectory_follower import TrajectoryFollower
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.actuator_scheme import ActuatorScheme
from tiltphase_gait.supervisor.target_blend import TargetBlend

BLEND_TIME: Final = 0.5  # the least seconds over which a jump in the targets is blended away
RELAX_TIME: Final = 2.0  # s from full torque to none, as in the authors' actuator scheme
# Legs that one joint has held up tip the robot, so they go back at these rad/s and seconds.
_BACKING_SPEED: Final = 3.0
_BACKING_TIME: Final = 0.1
_STEADYING_FADE_TIME: Final = 0.1  # s


@final
class Output:
    """The last stage of the supervisor's cycle, and the only writer of the servos' goals.

    Targets pass through `blend`, then `follower`, which replaces those that another program has
    taken, and then `scheme`, which fills in `command`. Angles are in rad.
    """

    def __init__(
        self, body: Body, actuators: list[Actuator], settings: Settings, readings: Readings
    ) -> None:
        count = len(actuators)
        self._body, self._readings = body, readings
        self.command = ServoCommand(count)
        self.command.stiffnesses = [actuator.stiffness_per_effort for actuator in actuators]
        self.blend = TargetBlend(count)
        self.follower = TrajectoryFollower(body)
        self.scheme = ActuatorScheme(body, actuators, settings)
        self.scheme.tracking = self.follower.held
        self.angles = [0.0] * count  # the last targets that went into `scheme`
        self.left_support = 0.5  # and the left foot's share of the weight
        self._all_joints = [True] * count
        self._held = [0.0] * count
        self._observation = Observation(readings.positions)
        self._steadying = self._wanted_steadying = 0.0
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.scheme.configure(settings)
        self._ankles, self._steadies = AnkleBalance(self._body, settings), settings.standing.enabled
        self._blend_speed = settings.safety.stand_speed
        self._joint_speed = min(settings.motion.joint_speed, settings.safety.max_goal_speed)

    def at_full_strength(self) -> bool:
        """Tell whether the servos are following our goals, with no fade begun."""
        return self.command.active and self.command.strength == 1.0

    def engage(self, powered: list[bool] | None = None) -> None:
        """Switch the servos on, or only the `powered` ones, at the angles where they are."""
        readings, command = self._readings, self.command
        self.follower.drop(self._all_joints)
        self.angles[:] = self.blend.angles[:] = command.goals[:] = readings.positions
        self.scheme.restart(readings.positions)
        self._steadying = 0.0
        readings.dropouts[:] = [None] * len(readings.dropouts)
        command.powered = list(powered or self._all_joints)
        command.active, command.strength = True, 1.0
        command.engagement += 1

    def cut_torque(self) -> None:
        """Turn torque off. A new engagement has the driver say so again, even if it has before."""
        self.follower.drop(self._all_joints)
        self.command.active, self.command.strength = True, 0.0
        self.command.engagement += 1

    def fade_torque(self, dt: float) -> None:
        """Keep the last targets for a cycle of `dt` seconds, with a little less strength."""
        self.command.strength = max(self.command.strength - dt / RELAX_TIME, 0.0)
        self.scheme.update(self.angles, self.left_support, self._readings.voltage, self.command)

    def reclaim(self, joints: list[bool] | None = None) -> None:
        """Take some joints, or all, back from another program at their present targets."""
        for k, wanted in enumerate(joints or self._all_joints):
            if wanted:
                self.blend.angles[k] = self.angles[k]
        self.follower.drop(joints or self._all_joints)

    def blend_into(self, targets: list[float], shortest: float) -> None:
        """Hide the jump to these targets, over `shortest` seconds or as `stand_speed` needs."""
        self.blend.begin(targets, self._blend_speed, shortest)

    def hurry_into(self, targets: list[float]) -> None:
        """Hide the jump to the gait's targets as briefly as balance allows."""
        self.adapt_to(None)
        self.blend.begin(targets, _BACKING_SPEED, _BACKING_TIME)

    def take_all(self, targets: list[float]) -> None:
        """Jump to these targets with every joint. Only the goals' limit on speed still holds."""
        self.follower.drop(self._all_joints)
        self.scheme.yielding = {}
        self.blend.angles[:] = targets
        self.blend_into(targets, BLEND_TIME)

    def hold(self, pose: list[float]) -> None:
        """Blend into a pose that `keep` is to hold."""
        self._held = list(pose)
        self.blend_into(self._held, BLEND_TIME)

    def hold_around(self, pose: list[float], index: int, angle: float) -> None:
        """Hold a pose, but for one joint that is to stay at the angle where it is stuck."""
        self.reclaim([self.follower.is_leg(k) for k in range(len(pose))])
        self.blend.angles[index], self.left_support = angle, 0.5
        self._held = [*pose[:index], angle, *pose[index + 1 :]]
        self.blend.begin(self._held, _BACKING_SPEED, _BACKING_TIME)

    def steady(self, observation: Observation, weight: float) -> None:
        """Have the ankles balance the next cycle's pose, whatever it is, by a weight up to 1."""
        self._observation, self._wanted_steadying = observation, weight * self._steadies

    def keep(self, dt: float) -> None:
        """Hold the pose for a cycle of `dt` seconds."""
        self.drive(dt, self._held, self.left_support)

    def adapt_to(self, behaviour: Behaviour | None) -> None:
        """Take the stiffness and the feedforward that a behaviour asks for, or the gait's."""
        self.scheme.min_effort = 0.0 if behaviour is None else behaviour.min_effort
        self.scheme.on_feet = behaviour is None or behaviour.on_feet
        self.scheme.up = None if behaviour is None else behaviour.up

    def drive(self, dt: float, targets: list[float], left_support: float) -> None:
        """Fill in `command` for a cycle of `dt` seconds."""
        self.blend.update(dt, targets)
        self.angles[:], self.left_support = self.blend.angles, left_support
        self._steadying += clip(self._wanted_steadying - self._steadying, dt / _STEADYING_FADE_TIME)
        self._wanted_steadying = 0.0
        self._ankles.correct(dt, self._observation, left_support, self._steadying, self.angles)
        if self.follower.any_taken:
            self.follower.apply(dt, self._joint_speed, self.angles)
        self.scheme.update(self.angles, left_support, self._readings.voltage, self.command)

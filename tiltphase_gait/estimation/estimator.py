"""All that the joints' positions tell, together with the IMU."""

from enum import IntEnum
from typing import final

from tiltphase_gait.estimation.blockage import Blockage
from tiltphase_gait.estimation.footfalls import Footfall
from tiltphase_gait.estimation.held_back import HeldBack
from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.estimation.support import Support
from tiltphase_gait.estimation.tracking import Tracking
from tiltphase_gait.estimation.uneven_legs import UnevenLegs
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.gravity import LinkLoad
from tiltphase_gait.maths.rotations import PI, Quat, Vec3
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.messages.servo_io import Actuator, Readings, ServoCommand
from tiltphase_gait.params import Settings


class Activity(IntEnum):
    """What the robot means to be doing, against which the estimator holds what it senses."""

    LIMP = 0  # or on its way there
    ON_THE_FLOOR = 1  # in a motion whose weight is not on the soles
    POSING = 2  # upright, in any pose
    RISING = 3
    STANDING = 4
    WALKING = 5  # with the blends into the steps and out of them


@final
class Estimator:
    """The supervisor's one source of what the body meets. It needs no sensor but the encoders.

    `loads` are the torques that gravity should ask of the joints, as their owner updates them.
    """

    def __init__(self, body: Body, actuators: list[Actuator], loads: list[LinkLoad]) -> None:
        self.tracking = Tracking(actuators, [joint.inertia for joint in body.joints])
        self.odometry = Odometry(body)
        self.uneven_legs = UnevenLegs(body)
        self.support = Support(body, self.odometry, self.tracking)
        self.blockage = Blockage(body, self.tracking, loads)
        self._left, self._right = Footfall(self.support.left), Footfall(self.support.right)
        self._stepped = self._reacts = False
        self.held_back = False  # found in this cycle
        self._held_back = HeldBack(body, self.tracking, loads, self.odometry)

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.odometry.configure(settings)
        self.uneven_legs.configure(settings)
        self._reacts = settings.safety.sense_contact
        if not self._reacts:
            self.blockage.reset()

    def update(
        self,
        dt: float,
        activity: Activity,
        readings: Readings,
        command: ServoCommand,
        trunk_to_world: Quat,
    ) -> None:
        """Take this cycle's readings and attitude, and the `command` of `dt` seconds before."""
        walking, support = activity == Activity.WALKING, self.support
        self.held_back = False
        if self._stepped and not walking:
            self._stepped = False
            self._held_back.reset()
            self._left.reset()
            self._right.reset()
        self.tracking.update(dt, command, readings.positions)
        self.odometry.update(dt, readings.positions, trunk_to_world, walking and not support.lifted)
        if activity == Activity.LIMP:
            support.reset()
            self.blockage.reset()
            return
        self.odometry.begun = True
        support.update(dt, walking, self._reacts and activity >= Activity.STANDING)
        if self._reacts:
            self.blockage.update(dt, readings.missed, activity > Activity.ON_THE_FLOOR, walking)

    def watch_steps(self, state: GaitState, velocity: Vec3) -> None:
        """Follow `update` in a cycle of stepping, which asks for m/s forward and left."""
        self._stepped, advance = True, PI * state.frequency * state.dt
        self._left.update(state.phase, advance)
        self._right.update(state.phase + PI, advance)
        if self._reacts and self.tracking.moves:
            self.held_back = self._held_back.update(state.dt, velocity)

    def feels_light(self) -> bool:
        """Tell whether the robot may be in the air, so that a first step should wait."""
        return self._reacts and self.support.in_doubt()

    def keeps_feeling_light(self) -> bool:
        """Tell whether the walk should brake. To stop dead at speed would topple the robot."""
        return self._reacts and self.support.in_lasting_doubt()

    def early(self) -> float:
        """Return the share of the weight that the left foot bears too soon, less the right's."""
        return self._left.early - self._right.early

    def stubbed(self, forward: bool) -> float:
        """Return the legs by which a foot is held back in a swing `forward`, or else backward."""
        left, right = self._left.stubbed, self._right.stubbed
        return max(left, right) if forward else -min(left, right)

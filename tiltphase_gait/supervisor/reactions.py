"""What follows when the estimator finds a joint blocked, or the robot lifted or held back."""

from typing import Final, final

from tiltphase_gait.estimation.estimator import Estimator
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.motion.behaviour import Behaviour
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import TRANSITIONS, Event, State
from tiltphase_gait.supervisor.output import Output
from tiltphase_gait.supervisor.walk_command import WalkCommand

_REMEMBERED: Final = 100  # cycles of a motion's targets
_SIDEWAYS: Final = 0.5  # sine of the roll from which the trunk lies on an arm or a leg
_POSING_STATES: Final = (
    State.HOLDING,
    State.RISING,
    State.POSING,
    State.PLAYING,
    State.CALIBRATING,
)
# Arms and feet can hook into the robot's own legs. Whatever blocks a knee may be a finger.
_HOOKABLE: Final = ("arm", "ankle_pitch", "ankle_roll")
_YIELDS: Final = "and yields; free it"
_HOLDS: Final = "so the robot holds its pose; free it and call gait/stand"
_UNTANGLES: Final = "so the robot spreads its limbs, and tries once more"
_LIMP: Final = "so the robot is limp; give it room"


@final
class Reactions:
    """The supervisor calls `update` after the estimator, and fires the event that it returns."""

    def __init__(
        self,
        body: Body,
        estimator: Estimator,
        walker: Walker,
        walk_command: WalkCommand,
        monitor: FaultMonitor,
        output: Output,
    ) -> None:
        self._names = [joint.name for joint in body.joints]
        self._estimator, self._blockage = estimator, estimator.blockage
        self._walker, self._walk_command = walker, walk_command
        self._monitor, self._output = monitor, output
        self._past: list[list[float]] = []
        roles = list(enumerate(joint_roles(body)))
        self._hip_yaws = [k for k, role in roles if role == "hip_yaw"]
        self._hookable = [k for k, role in roles if role in _HOOKABLE]
        self._may_be_caught = False

    def update(self, state: State, behaviour: Behaviour | None) -> Event | None:
        """Answer what the body meets in this cycle."""
        if state in _POSING_STATES:
            self._past.append(list(self._output.angles))
            del self._past[:-_REMEMBERED]
        elif self._past:
            self._past = []
        if self._estimator.held_back:
            self._walk_command.bar_way(self._walker.command)
            self._walker.brake()
        may_be_caught = self._limbs_may_be_caught(behaviour)
        if self._may_be_caught and not may_be_caught:
            self._blockage.reset()  # Those limbs get a new chance.
        self._may_be_caught = may_be_caught
        self._keep_still_if_lifted()
        if self._estimator.support.lifted and self._monitor.blind():
            return Event.FALL  # Nothing tells a robot that is lifted from one that lies.
        if self._blockage.blocked or self._monitor.blocked:
            return self._answer_blocked_joints(state, behaviour)
        return None

    def _limbs_may_be_caught(self, behaviour: Behaviour | None) -> bool:
        """A robot on its side lies on some limbs, and after a fall they may be tangled."""
        if abs(self._monitor.imu.observation.up[1]) > _SIDEWAYS:
            return True
        if behaviour is None or behaviour.stays_upright:
            return False
        return behaviour.approaching_start()

    def _keep_still_if_lifted(self) -> None:
        monitor = self._monitor
        if self._estimator.support.lifted:
            monitor.contact = Fault(FaultKind.LIFTED)
            # Odometry does not know where the robot is carried to.
            self._walk_command.pilot = None
            self._walker.stop_stepping()
        elif monitor.contact is not None and monitor.contact.kind == FaultKind.LIFTED:
            monitor.contact = None

    def _answer_blocked_joints(self, state: State, behaviour: Behaviour | None) -> Event | None:
        """An arm or the head yields. A leg carries the robot, so it must hold a pose instead.

        On the floor the motion ends, unless the robot itself may be in that limb's way.
        """
        blocked, stalls = self._blockage.blocked, self._blockage.stalls
        self._monitor.blocked = [self._fault(k, _YIELDS) for k in blocked]
        on_floor = behaviour is not None and not behaviour.stays_upright
        legs = [k for k in blocked if stalls[k].in_leg and not on_floor]
        self._output.scheme.yielding = {k: stalls[k].joint.angle for k in blocked if k not in legs}
        needed = [k for k in blocked if k not in self._hip_yaws]
        if behaviour is not None and on_floor and needed and not self._may_be_caught:
            if all(k in self._hookable for k in needed) and behaviour.untangle():
                self._monitor.warn_briefly(self._fault(needed[0], _UNTANGLES))
                return None
            self._monitor.contact = self._fault(needed[0], _LIMP)
            return Event.FALL
        if legs and Event.BLOCK in TRANSITIONS[state]:
            self._monitor.contact = self._fault(legs[0], _HOLDS)
            self._hold_around(legs[0], stalls[legs[0]].joint.angle)
            return Event.BLOCK
        if legs:
            self._blockage.reset(only_legs=True)
        return None

    def _fault(self, index: int, consequence: str) -> Fault:
        return Fault(FaultKind.BLOCKED, self._names[index], detail=consequence)

    def _hold_around(self, index: int, angle: float) -> None:
        """Go back to where the other joints were when this one stuck, or to the halt pose."""
        pose = self._walker.halt_pose
        if self._past:
            misses = [abs(past[index] - angle) for past in self._past]
            pose = self._past[misses.index(min(misses))]
        self._output.hold_around(pose, index, angle)
        self._blockage.reset(only_legs=True)

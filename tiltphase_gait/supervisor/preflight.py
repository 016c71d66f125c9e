"""The one set of checks on every way into torque, and before a held pose moves again."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import cross, lerp, norm, sub
from tiltphase_gait.motion.posture import STILL_TIME, sits_or_lies
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind

# The centre of mass may be this far from above the middle of the soles, in sole lengths plus legs.
_OVERHANG_SOLES: Final = 0.5
_OVERHANG_LEGS: Final = 0.3


@final
class Preflight:
    """Requests, automatic get-ups and further attempts all ask here. None means that all is well.

    A robot that is `engaged` has torque already. It need not be still, since it may just have
    ended a motion.
    """

    def __init__(self, body: Body, monitor: FaultMonitor) -> None:
        self._body, self._monitor = body, monitor
        self._observation = monitor.imu.observation

    def to_rise(self, halt: list[float], engaged: bool = False) -> Fault | None:
        """Return what forbids rising into the pose `halt`, in rad."""
        fault = self._monitor.preflight_check(halt, engaged)
        if fault is None and not self._feet_under_it():
            return Fault(FaultKind.FEET_ASIDE)
        return fault

    def to_play(self, engaged: bool = False) -> Fault | None:
        """Return what forbids a motion from the present pose, which may be on the floor."""
        monitor = self._monitor
        if engaged:
            return monitor.blocking_fault() or monitor.servos.pose_check(None)
        if self.being_moved():
            return Fault(FaultKind.MOVING)
        if monitor.imu.shows_gravity() and not sits_or_lies(self._observation):
            return Fault(FaultKind.HANGING)
        return monitor.preflight_check(None) or monitor.imu.fault()

    def being_moved(self) -> bool:
        """With a faulty IMU that is unknown, and the other checks name that fault instead."""
        sound = self._monitor.feedback is None and self._monitor.imu.shows_gravity()
        return sound and self._observation.still_time < STILL_TIME

    def _feet_under_it(self) -> bool:
        """Straightening legs that lie ahead would throw the trunk backward."""
        body, angles, up = self._body, self._observation.positions, self._observation.up
        gravity = GravityModel(body)
        gravity.update(angles, 0.5, up, 0.0)
        soles = lerp(Leg(body, 0).sole_pose(angles)[0], Leg(body, 1).sole_pose(angles)[0], 0.5)
        overhang = norm(cross(sub(gravity.centre_of_mass, soles), up))
        return overhang < _OVERHANG_SOLES * body.sole_length + _OVERHANG_LEGS * body.leg_scale

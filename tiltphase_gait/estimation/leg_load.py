"""The force along a leg, from the torques of its three pitch joints."""

from typing import Final, final

from tiltphase_gait.estimation.tracking import TrackedJoint
from tiltphase_gait.kinematics.body import Body, joint_roles
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import GRAVITY, cross, dot, norm, sub

# A knee this near to the line from hip to ankle, in legs, shows only half of the force.
_SHORT_LEVER: Final = 0.05
_PITCH_ROLES: Final = ("hip_pitch", "knee", "ankle_pitch")


@final
class LegLoad:
    """Measures one `leg`, once that has been posed at the measured angles.

    A moment at the sole, or a force across the leg, loads the three joints in proportion to their
    places along it. What the knee bears beyond that is the force along the leg, times its lever.
    """

    def __init__(self, body: Body, side: int, leg: Leg, joints: list[TrackedJoint]) -> None:
        indices, roles = body.legs[side].joints, joint_roles(body)
        places = [[roles[k] for k in indices].index(role) for role in _PITCH_ROLES]
        self._hip, self._knee, self._ankle = (leg.chain[place] for place in places)
        self.joints = [joints[indices[place]] for place in places]
        self._weight = GRAVITY * body.mass
        self._leg_scale = body.leg_scale
        self._short_lever = _SHORT_LEVER * body.leg_scale
        self.load = 0.0  # share of the robot's weight; below zero while the leg hangs
        self.clarity = 1.0  # from 1 down to 0, for a straight knee that shows nothing

    def update(self) -> None:
        """Set `load` from the joints' present torques."""
        hip, knee, ankle, axis = self._hip, self._knee, self._ankle, self._knee.axis
        line, shank = sub(hip.origin, ankle.origin), sub(knee.origin, ankle.origin)
        length = norm(line) + 1e-9
        lever = dot(axis, cross(shank, line)) / length
        height = dot(shank, line) / (length * length)  # of the knee: 0 at the ankle, 1 at the hip
        at_hip = dot(hip.axis, axis) * self.joints[0].torque
        at_ankle = dot(ankle.axis, axis) * self.joints[2].torque
        excess = self.joints[1].torque - at_ankle - height * (at_hip - at_ankle)
        square = lever * lever + self._short_lever * self._short_lever
        self.load, self.clarity = excess * lever / (square * self._weight), lever * lever / square

    def forward_lag(self) -> float:
        """Return the legs by which the ankle is behind where the hip and the knee would have it."""
        lag = 0.0
        for link, joint in ((self._hip, self.joints[0]), (self._knee, self.joints[1])):
            forward = cross(link.axis, sub(self._ankle.origin, link.origin))[0]
            lag += forward * joint.torque / joint.stiffness
        return lag / self._leg_scale

"""A robot's joints and masses, and their forward kinematics.

All geometry is given in the trunk frame (x forward, y left, z up) at the zero pose, in which every
joint angle is zero. Units are SI.
"""

from dataclasses import dataclass
from typing import final

from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec3,
    about,
    add,
    dot,
    multiply,
    rotate,
    sub,
)


@dataclass(frozen=True)
class Joint:
    """A revolute joint and the rigid link that it carries. Part of a `Body`."""

    name: str
    parent: int  # index of an earlier joint, or -1 for the trunk
    anchor: Vec3  # a point on the axis
    axis: Vec3  # unit length
    lower: float  # the joint's limits
    upper: float
    rest: float  # its angle while the gait does not move it
    mass: float
    centre_of_mass: Vec3
    inertia: float  # about the axis, of all that the joint carries
    hull: tuple[Vec3, ...]  # the eight corners of a box round each collision shape


@dataclass(frozen=True)
class LegGeometry:
    """The points of a leg that its inverse kinematics needs. Part of a `Body`."""

    joints: tuple[int, ...]  # three at the hip, the knee, and two or one at the ankle
    hip: Vec3  # on the axis that carries the thigh
    ankle: Vec3  # on the axis that the shank carries
    sole: Vec3  # the sole's centre, which the gait calls the leg's tip
    sole_to_trunk: Quat
    length: float  # hip to ankle, with the knee straight
    straight_knee: float  # knee angle at that length
    knee_sign: float  # +1 if the knee's angle grows as it bends, and otherwise −1

    @property
    def has_ankle_roll(self) -> bool:
        """Tell whether the leg has six joints. With five, the sole rolls with the leg."""
        return len(self.joints) == 6


@dataclass(frozen=True)
class Body:
    """All that the core knows of a robot's build. `robot.geometry` makes it from a URDF."""

    joints: tuple[Joint, ...]
    trunk_mass: float
    trunk_centre_of_mass: Vec3
    trunk_hull: tuple[Vec3, ...]
    legs: tuple[LegGeometry, LegGeometry]  # left, right
    arms: tuple[tuple[int, ...], tuple[int, ...]]  # joint indices, from the shoulder outward
    leg_scale: float  # hip to ankle, straight: the unit "leg" of the parameters
    tip_scale: float  # hip to sole, straight: the unit "tip leg"
    sole_length: float
    sole_width: float

    @property
    def mass(self) -> float:
        """The whole robot's kg."""
        return self.trunk_mass + sum([joint.mass for joint in self.joints])


@final
class LinkPose:
    """Where one link is now, in the trunk frame. Set `angle` in rad, and call `follow`."""

    def __init__(self, joint: Joint, parent_anchor: Vec3) -> None:
        self.parent = joint.parent
        self._anchor = joint.anchor
        self._offset = sub(joint.anchor, parent_anchor)
        self._axis = joint.axis
        self.angle = self.rest = joint.rest
        self.rotation: Quat = IDENTITY  # from its orientation at the zero pose
        self.origin: Vec3 = joint.anchor  # where the joint's anchor is now
        self.axis: Vec3 = joint.axis

    def follow(self, parent: "LinkPose | None") -> None:
        """Place this link on its parent, which has been placed already. None is the trunk."""
        turn = about(self._axis, self.angle)
        if parent is None:
            self.rotation = turn
            return
        rotation = parent.rotation
        self.origin = add(parent.origin, rotate(rotation, self._offset))
        self.axis = rotate(rotation, self._axis)
        self.rotation = multiply(rotation, turn)

    def carry(self, point: Vec3) -> Vec3:
        """Return where a point of this link is, given where it was at the zero pose."""
        return add(self.origin, rotate(self.rotation, sub(point, self._anchor)))


def make_links(body: Body) -> list[LinkPose]:
    """Return a link for each joint, at its rest angle and not yet placed."""
    return [
        LinkPose(joint, body.joints[joint.parent].anchor if joint.parent >= 0 else ZERO)
        for joint in body.joints
    ]


def posed_links(body: Body, angles: list[float]) -> list[LinkPose]:
    """Return where every link is in the trunk frame, with the joints at these angles."""
    links = make_links(body)
    for link, angle in zip(links, angles, strict=True):
        link.angle = angle
        link.follow(links[link.parent] if link.parent >= 0 else None)
    return links


def pose_chain(chain: list[LinkPose]) -> None:
    """Place the links of a serial chain that starts at the trunk, each by its `angle`."""
    parent: LinkPose | None = None
    for link in chain:
        link.follow(parent)
        parent = link


def _leg_roles(body: Body, leg: LegGeometry) -> list[str]:
    """Hip and ankle joints come in any order. A pitch axis is the one most like the knee's."""
    axes = [body.joints[index].axis for index in leg.joints]
    like_knee = [abs(dot(axis, axes[3])) for axis in axes]
    roles = ["hip_roll", "hip_roll", "hip_roll", "knee", "ankle_roll", "ankle_roll"]
    pitch = like_knee.index(max(like_knee[:3]))
    upright = [-1.0 if k == pitch else abs(axes[k][2]) for k in range(3)]
    roles[pitch], roles[upright.index(max(upright))] = "hip_pitch", "hip_yaw"
    roles[4 if like_knee[4] >= like_knee[-1] else 5] = "ankle_pitch"
    return roles[: len(axes)]


def joint_roles(body: Body) -> list[str]:
    """Return, for each joint, the name of its `effort.` parameter."""
    roles = ["other"] * len(body.joints)
    for leg, arm in zip(body.legs, body.arms, strict=True):
        for index, role in zip(leg.joints, _leg_roles(body, leg), strict=True):
            roles[index] = role
        for index in arm:
            roles[index] = "arm"
    return roles

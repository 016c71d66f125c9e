"""Forward and inverse kinematics of a leg with six joints, or with five and no ankle roll.

Newton's method from the previous cycle's angles needs two iterations and assumes nothing about
the order of the hip's axes or whether they meet.

A leg without ankle roll is given an idle hinge along the middle of its sole. The sole's centre,
heading and pitch then come out as asked, and the hinge takes up the roll that cannot.
"""

import math
from typing import Final, final

from tiltphase_gait.kinematics.body import (
    Body,
    Joint,
    LegGeometry,
    LinkPose,
    make_links,
    pose_chain,
)
from tiltphase_gait.maths.rotations import (
    ZERO,
    Quat,
    Vec3,
    add_scaled,
    conjugate,
    cross,
    dot,
    multiply,
    norm,
    rotate,
    scale,
    sub,
)
from tiltphase_gait.maths.shaping import clamp, soft_below

_MAX_ITERATIONS: Final = 12
# Newton steps in rad. A longer one is shortened, and after one this short the error is its square.
_MAX_STEP: Final = 0.5
_LAST_STEP: Final = 0.01
# A straight knee is singular, so the reach, in legs, is softly limited just short of it.
MAX_REACH: Final = 0.996
REACH_BUFFER: Final = 0.012
# Knee bends in rad: the range that keeps clear of both singularities, and a first guess.
_MIN_BEND: Final = 0.1
_MAX_BEND: Final = 2.8
_FIRST_BEND: Final = 0.8
# A hip or ankle joint this far from rest, in rad, belongs to a solution that is turned right round.
_FURTHEST_TURN: Final = 2.4
_KNEE: Final = 3  # its place in the leg's chain


def _inverse(a: Vec3, b: Vec3, c: Vec3) -> tuple[Vec3, Vec3, Vec3]:
    """Return the rows of the inverse of the matrix with columns a, b and c."""
    first = cross(b, c)
    volume = dot(a, first)
    k = 1.0 / math.copysign(max(abs(volume), 1e-12), volume)
    return scale(first, k), scale(cross(c, a), k), scale(cross(a, b), k)


def _times(rows: tuple[Vec3, Vec3, Vec3], v: Vec3) -> Vec3:
    """Return the product of a matrix, given by its rows, and a vector."""
    return dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)


def _plus_columns(start: Vec3, a: Vec3, b: Vec3, c: Vec3, k: Vec3) -> Vec3:
    """Return `start` + [a b c] k."""
    x, y, z = k
    return (
        start[0] + x * a[0] + y * b[0] + z * c[0],
        start[1] + x * a[1] + y * b[1] + z * c[1],
        start[2] + x * a[2] + y * b[2] + z * c[2],
    )


def _idle_hinge(geometry: LegGeometry, ankle: Joint) -> LinkPose:
    along = rotate(geometry.sole_to_trunk, (1.0, 0.0, 0.0))
    hinge = Joint("", geometry.joints[-1], geometry.sole, along, 0.0, 0.0, 0.0, 0.0, ZERO, 0.0, ())
    return LinkPose(hinge, ankle.anchor)


@final
class Leg:
    """The kinematics of the left (side 0) or the right (side 1) leg, in metres and radians.

    The gait and the keyframe player solve for joint angles with it, and odometry finds the soles.
    """

    def __init__(self, body: Body, side: int) -> None:
        geometry = body.legs[side]
        links = make_links(body)
        self._indices = list(geometry.joints)
        self.chain = [links[index] for index in geometry.joints]
        self._foot = self.chain[-1]
        if not geometry.has_ankle_roll:
            self.chain.append(_idle_hinge(geometry, body.joints[geometry.joints[-1]]))
        self._hip, self._ankle, self._sole = geometry.hip, geometry.ankle, geometry.sole
        self._sole_to_trunk = geometry.sole_to_trunk
        self._length = geometry.length
        self._straight, self._knee_sign = geometry.straight_knee, geometry.knee_sign
        self.failures = 0  # poses that `solve` did not find
        self._restart()

    def _restart(self) -> None:
        for link in self.chain:
            link.angle = link.rest
        self._bend_knee(_FIRST_BEND)

    def _bend_knee(self, least: float) -> None:
        knee = self.chain[_KNEE]
        bend = clamp((knee.angle - self._straight) * self._knee_sign, least, _MAX_BEND)
        knee.angle = self._straight + self._knee_sign * bend

    def sole_pose(self, angles: list[float]) -> tuple[Vec3, Quat]:
        """Return the tip and the sole's orientation in the trunk frame, for all joints' angles.

        This poses the leg, so that the next `solve` starts from these angles.
        """
        for k, index in enumerate(self._indices):
            self.chain[k].angle = angles[index]
        pose_chain(self.chain)
        foot = self._foot
        return foot.carry(self._sole), multiply(foot.rotation, self._sole_to_trunk)

    def solve(self, tip: Vec3, sole_to_trunk: Quat, angles: list[float]) -> None:
        """Write this leg's entries of `angles`, for a tip and sole orientation in the trunk frame.

        A pose that is out of reach is approached as far as the leg goes.
        """
        rotation = multiply(sole_to_trunk, conjugate(self._sole_to_trunk))
        for _ in range(_MAX_ITERATIONS):
            if self._iterate(tip, rotation) < _LAST_STEP and self._plausible():
                for k, index in enumerate(self._indices):
                    angles[index] = self.chain[k].angle
                return
        # The angles of the last cycle stay, and a lost solution does not mislead the next.
        self.failures += 1
        self._restart()

    def _plausible(self) -> bool:
        """The same sole pose can be reached with the hip or the ankle turned right round."""
        for k, link in enumerate(self.chain):
            if k != _KNEE and not abs(link.angle - link.rest) < _FURTHEST_TURN:
                return False
        return True

    def _iterate(self, tip: Vec3, rotation: Quat) -> float:
        """Take one Newton step towards a tip and a foot's rotation, and return its size in rad."""
        chain = self.chain
        pose_chain(chain)
        # Three hip joints, the knee and two ankle joints.
        h0, h1, h2, knee, a0, a1 = chain[0], chain[1], chain[2], chain[3], chain[4], chain[5]
        # The error: the foot must `turn` by a rotation vector, and its tip must `move`.
        w, x, y, z = multiply(rotation, conjugate(a1.rotation))
        turn = scale((x, y, z), 2.0 if w >= 0.0 else -2.0)
        here = a1.carry(self._sole)
        move = sub(tip, here)

        # If that would take the ankle out of the hip's reach, aim short.
        ankle = a0.carry(self._ankle)
        ankle = add_scaled(add_scaled(ankle, move, 1.0), cross(turn, sub(ankle, here)), 1.0)
        span = sub(ankle, h2.carry(self._hip))
        reach = max(norm(span) / self._length, 1e-6)
        move = add_scaled(move, span, soft_below(reach, MAX_REACH, REACH_BUFFER) / reach - 1.0)

        # The hip's three axes can make any turn. Eliminating them leaves a 3×3 system.
        # m0 to m2 are minus the tip's velocities for unit rates of the hip's joints, and k3 to k5
        # the hip's rates that turn the foot as unit rates of the three lower joints do.
        hip_rates = _inverse(h0.axis, h1.axis, h2.axis)
        m0 = cross(sub(here, h0.origin), h0.axis)
        m1 = cross(sub(here, h1.origin), h1.axis)
        m2 = cross(sub(here, h2.origin), h2.axis)
        k3, k4 = _times(hip_rates, knee.axis), _times(hip_rates, a0.axis)
        k5, hip = _times(hip_rates, a1.axis), _times(hip_rates, turn)
        lower_rates = _inverse(
            _plus_columns(cross(knee.axis, sub(here, knee.origin)), m0, m1, m2, k3),
            _plus_columns(cross(a0.axis, sub(here, a0.origin)), m0, m1, m2, k4),
            _plus_columns(cross(a1.axis, sub(here, a1.origin)), m0, m1, m2, k5),
        )
        lower = _times(lower_rates, _plus_columns(move, m0, m1, m2, hip))
        hip = _plus_columns(hip, k3, k4, k5, scale(lower, -1.0))

        size = math.sqrt(dot(hip, hip) + dot(lower, lower))
        share = _MAX_STEP / size if size > _MAX_STEP else 1.0
        h0.angle += share * hip[0]
        h1.angle += share * hip[1]
        h2.angle += share * hip[2]
        knee.angle += share * lower[0]
        a0.angle += share * lower[1]
        a1.angle += share * lower[2]
        self._bend_knee(_MIN_BEND)
        return size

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
_MAX_STEP: Final = 0.5
# The error left is about the square of the last step.
_LAST_STEP: Final = 0.01
# A straight knee is singular, so the reach is softly limited just short of it.
MAX_REACH: Final = 0.996
REACH_BUFFER: Final = 0.012
_MIN_BEND: Final = 0.1
_MAX_BEND: Final = 2.8
_FURTHEST_TURN: Final = 2.4


def _dual_basis(a: Vec3, b: Vec3, c: Vec3) -> tuple[Vec3, Vec3, Vec3]:
    """Return the rows of the inverse of the matrix with columns a, b and c."""
    first = cross(b, c)
    volume = dot(a, first)
    k = 1.0 / math.copysign(max(abs(volume), 1e-12), volume)
    return scale(first, k), scale(cross(c, a), k), scale(cross(a, b), k)


def _times(rows: tuple[Vec3, Vec3, Vec3], v: Vec3) -> Vec3:
    return dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)


def _plus_columns(start: Vec3, a: Vec3, b: Vec3, c: Vec3, k: Vec3) -> Vec3:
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
    """The left (side 0) or the right (side 1) leg. Lengths are in metres, angles in radians."""

    def __init__(self, body: Body, side: int) -> None:
        geometry = body.legs[side]
        links = make_links(body)
        self._indices = list(geometry.joints)
        self._chain = [links[index] for index in geometry.joints]
        self._count = len(self._chain)
        if self._count == 5:
            self._chain.append(_idle_hinge(geometry, body.joints[geometry.joints[-1]]))
        self._rest = [link.angle for link in self._chain]
        self._hip, self._ankle, self._sole = geometry.hip, geometry.ankle, geometry.sole
        self._sole_to_trunk = geometry.sole_to_trunk
        self._length = geometry.length
        self._straight, self._knee_sign = geometry.straight_knee, geometry.knee_sign
        self.failures = 0  # poses that `solve` did not find
        self._seed()

    def _seed(self) -> None:
        for link, angle in zip(self._chain, self._rest, strict=True):
            link.angle = angle
        self._bend_knee(0.8)

    def _bend_knee(self, least: float) -> None:
        knee = self._chain[3]
        bend = clamp((knee.angle - self._straight) * self._knee_sign, least, _MAX_BEND)
        knee.angle = self._straight + self._knee_sign * bend

    def sole_pose(self, angles: list[float]) -> tuple[Vec3, Quat]:
        """Return the tip and the sole's orientation in the trunk frame, for all joints' angles."""
        for k in range(self._count):
            self._chain[k].angle = angles[self._indices[k]]
        pose_chain(self._chain)
        foot = self._chain[self._count - 1]
        return foot.carry(self._sole), multiply(foot.rotation, self._sole_to_trunk)

    def solve(self, tip: Vec3, sole_to_trunk: Quat, angles: list[float]) -> None:
        """Write this leg's joint angles for a sole pose. One out of reach is approached."""
        rotation = multiply(sole_to_trunk, conjugate(self._sole_to_trunk))
        for _ in range(_MAX_ITERATIONS):
            if self._iterate(tip, rotation) < _LAST_STEP and self._plausible():
                for k in range(self._count):
                    angles[self._indices[k]] = self._chain[k].angle
                return
        # The angles of the last cycle stay, and a lost solution does not mislead the next.
        self.failures += 1
        self._seed()

    def _plausible(self) -> bool:
        """The same sole pose can be reached with the hip or the ankle turned right round."""
        return all(
            k == 3 or abs(self._chain[k].angle - self._rest[k]) < _FURTHEST_TURN for k in range(6)
        )

    def _iterate(self, tip: Vec3, rotation: Quat) -> float:
        """Take one Newton step, and return its size."""
        chain = self._chain
        pose_chain(chain)
        h0, h1, h2, knee, a0, a1 = chain[0], chain[1], chain[2], chain[3], chain[4], chain[5]
        w, x, y, z = multiply(rotation, conjugate(a1.rotation))
        turn = scale((x, y, z), 2.0 if w >= 0.0 else -2.0)
        here = a1.carry(self._sole)
        move = sub(tip, here)

        # Where the ankle would end up, seen from the hip.
        ankle = a0.carry(self._ankle)
        ankle = add_scaled(add_scaled(ankle, move, 1.0), cross(turn, sub(ankle, here)), 1.0)
        span = sub(ankle, h2.carry(self._hip))
        reach = max(norm(span) / self._length, 1e-6)
        move = add_scaled(move, span, soft_below(reach, MAX_REACH, REACH_BUFFER) / reach - 1.0)

        # The hip's three axes can make any turn. Eliminating them leaves a 3×3 system.
        hip_rates = _dual_basis(h0.axis, h1.axis, h2.axis)
        m0 = cross(sub(here, h0.origin), h0.axis)
        m1 = cross(sub(here, h1.origin), h1.axis)
        m2 = cross(sub(here, h2.origin), h2.axis)
        k3, k4 = _times(hip_rates, knee.axis), _times(hip_rates, a0.axis)
        k5, hip = _times(hip_rates, a1.axis), _times(hip_rates, turn)
        lower_rates = _dual_basis(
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

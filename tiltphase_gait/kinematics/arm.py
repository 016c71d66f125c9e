"""Arm swing and arm tilt, as rotations of the direction from the shoulder to the arm's mass."""

import math
from typing import Final, final

from tiltphase_gait.kinematics.body import Body, make_links, pose_chain
from tiltphase_gait.maths.ellipses import soft2
from tiltphase_gait.maths.rotations import (
    PI,
    TAU,
    ZERO,
    Vec2,
    Vec3,
    about,
    add_scaled,
    cross,
    dot,
    norm,
    norm2,
    rotate,
    scale,
    sub,
    wrap,
)
from tiltphase_gait.maths.shaping import soft_above
from tiltphase_gait.maths.tilt_phase import quat_from_tilt

_DOWN: Vec3 = (0.0, 0.0, -1.0)
_FURTHEST_OUT: Final = 1.2
_FURTHEST_BACK: Final = 1.4


def _hanging(tilt: Vec2) -> Vec3:
    """Return straight down, turned by a tilt."""
    angle = norm2(tilt)
    k = math.sin(angle) / angle if angle > 0.0 else 1.0
    return -k * tilt[1], k * tilt[0], -math.cos(angle)


def swing_waveform(phase: float, double_support: float) -> float:
    """Rise from −1 to 1 while the opposite leg swings, then fall at a steady rate."""
    since_lift_off = (phase - double_support) % TAU
    swing = PI - double_support
    if since_lift_off <= swing:
        return -math.cos(PI * since_lift_off / swing)
    return 1.0 - 2.0 * (since_lift_off - swing) / (TAU - swing)


def hanging_direction(side: float, roll: float, pitch: float, tilt: Vec2) -> Vec3:
    """Return the arm's direction relative to the ground, tilted, limited and clear of the trunk."""
    x, y, z = rotate(quat_from_tilt(tilt), _hanging((side * roll, pitch)))
    sideways = math.sqrt(x * x + y * y)
    angle: float = math.atan2(sideways, -z)
    k = angle / sideways if sideways > 1e-12 else 0.0
    out, back = soft2((k * y, -k * x), (_FURTHEST_OUT, _FURTHEST_BACK), 0.15)
    return _hanging((side * soft_above(side * out, 0.0, 0.1), back))


def _turn_between(axis: Vec3, start: Vec3, end: Vec3) -> float:
    along = dot(axis, start) * dot(axis, end)
    return math.atan2(dot(axis, cross(start, end)), dot(start, end) - along)


@final
class Arm:
    """Points an arm with its first two joints, or its only one. The others stay at rest."""

    def __init__(self, body: Body, side: int) -> None:
        self._indices = list(body.arms[side])
        links = make_links(body)
        chain = [links[index] for index in self._indices]
        pose_chain(chain)
        self._rest = [link.angle for link in chain]
        self._first: Vec3 = chain[0].axis if chain else ZERO
        self._second: Vec3 = chain[1].axis if len(chain) > 1 else self._first
        self._normal = cross(self._first, self._second)
        self._steered = min(len(chain), 2 if norm(self._normal) > 0.3 else 1)
        lever = ZERO
        for k in range(max(self._steered - 1, 0), len(chain)):
            joint = body.joints[self._indices[k]]
            offset = sub(chain[k].carry(joint.centre_of_mass), chain[self._steered - 1].origin)
            lever = add_scaled(lever, offset, joint.mass)
        self._direction = scale(lever, 1.0 / norm(lever)) if norm(lever) > 0.0 else _DOWN
        self._branch = math.copysign(1.0, dot(self._direction, self._normal))
        shoulder = chain[self._steered - 1].origin if chain else ZERO
        # Square to the arm and towards the trunk.
        inward = scale(cross(self._direction, (1.0, 0.0, 0.0)), 1.0 - 2.0 * side)
        inset = length = 0.0
        for k in range(min(2, max(len(chain) - 1, 0)), len(chain)):
            for corner in body.joints[self._indices[k]].hull:
                offset = sub(chain[k].carry(corner), shoulder)
                inset, length = max(inset, dot(offset, inward)), max(length, norm(offset))
        self.shoulder, self.inset, self.length = shoulder, inset, length

    def solve(self, direction: Vec3, angles: list[float]) -> None:
        """Write the joint angles that point the arm along a unit vector in the trunk frame."""
        start = self._direction
        if self._steered == 2:
            # The second joint turns the arm to where the two joints' cones meet.
            overlap = dot(self._first, self._second)
            spread = 1.0 - overlap * overlap
            on_first, on_second = dot(self._first, direction), dot(self._second, start)
            a = (on_first - overlap * on_second) / spread
            b = (on_second - overlap * on_first) / spread
            meeting = add_scaled(scale(self._first, a), self._second, b)
            height = math.sqrt(max(1.0 - dot(meeting, meeting), 0.01) / spread)
            meeting = add_scaled(meeting, self._normal, self._branch * height)
            turn = _turn_between(self._second, start, meeting)
            angles[self._indices[1]] = self._rest[1] + turn
            start = rotate(about(self._second, turn), start)
        if self._steered > 0:
            turn = _turn_between(self._first, start, direction)
            angles[self._indices[0]] = self._rest[0] + wrap(turn)

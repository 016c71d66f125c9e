"""Inverse kinematics of an arm, which the gait treats as one direction: shoulder to mass."""

import math
from math import atan2  # mypyc calls it faster by this name
from typing import Final, final

from tiltphase_gait.kinematics.body import Body, make_links, pose_chain
from tiltphase_gait.maths.rotations import (
    ZERO,
    Vec3,
    about,
    add_scaled,
    cross,
    dot,
    norm,
    rotate,
    scale,
    sub,
    wrap,
)

_DOWN: Vec3 = (0.0, 0.0, -1.0)
# Two axes whose angle has a smaller sine than this are too nearly parallel to steer with both.
_MIN_AXES_SINE: Final = 0.3
# Keeps the two joints out of their singular pose, where the arm lies in the plane of their axes.
_MIN_HEIGHT_SQUARED: Final = 0.01


def _turn_between(axis: Vec3, start: Vec3, end: Vec3) -> float:
    """Return the angle about a unit axis that takes `start` closest to `end`."""
    along = dot(axis, start) * dot(axis, end)
    return atan2(dot(axis, cross(start, end)), dot(start, end) - along)


@final
class Arm:
    """Points the left (side 0) or right (side 1) arm where the gait wants it.

    It steers with the first two joints, or with one. The others stay at rest. `links`, `shoulder`
    and `rest_direction` describe the resting arm in the trunk frame.
    """

    def __init__(self, body: Body, side: int) -> None:
        self._indices = list(body.arms[side])
        links = make_links(body)
        self.links = chain = [links[index] for index in self._indices]
        pose_chain(chain)
        self._first: Vec3 = chain[0].axis if chain else ZERO
        self._second: Vec3 = chain[1].axis if len(chain) > 1 else self._first
        self._normal = cross(self._first, self._second)
        self._steered = min(len(chain), 2 if norm(self._normal) > _MIN_AXES_SINE else 1)
        self.shoulder: Vec3 = chain[self._steered - 1].origin if chain else ZERO
        lever = ZERO
        for k in range(max(self._steered - 1, 0), len(chain)):
            joint = body.joints[self._indices[k]]
            offset = sub(chain[k].carry(joint.centre_of_mass), self.shoulder)
            lever = add_scaled(lever, offset, joint.mass)
        self.rest_direction: Vec3 = scale(lever, 1.0 / norm(lever)) if norm(lever) > 0.0 else _DOWN
        # Of the two solutions, the one on the resting arm's side of the axes' plane is taken.
        self._branch = math.copysign(1.0, dot(self.rest_direction, self._normal))

    def solve(self, direction: Vec3, angles: list[float]) -> None:
        """Write the joint angles that point the arm along a unit vector in the trunk frame."""
        start = self.rest_direction
        if self._steered == 2:
            # Each joint sweeps a cone. The second turns the arm to where the two cones meet, and
            # the first takes it from there (Paden and Kahan's second subproblem).
            overlap = dot(self._first, self._second)
            spread = 1.0 - overlap * overlap
            on_first, on_second = dot(self._first, direction), dot(self._second, start)
            a = (on_first - overlap * on_second) / spread
            b = (on_second - overlap * on_first) / spread
            meeting = add_scaled(scale(self._first, a), self._second, b)
            height = math.sqrt(max(1.0 - dot(meeting, meeting), _MIN_HEIGHT_SQUARED) / spread)
            meeting = add_scaled(meeting, self._normal, self._branch * height)
            turn = _turn_between(self._second, start, meeting)
            angles[self._indices[1]] = self.links[1].rest + turn
            start = rotate(about(self._second, turn), start)
        if self._steered > 0:
            turn = _turn_between(self._first, start, direction)
            angles[self._indices[0]] = self.links[0].rest + wrap(turn)

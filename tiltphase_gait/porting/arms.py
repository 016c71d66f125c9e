"""Finds the rest angles at which both arms hang alike. The numbers are rules of thumb."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from tiltphase_gait.kinematics.body import Body, Joint, make_links, pose_chain
from tiltphase_gait.maths.rotations import dot, sub
from tiltphase_gait.params import Value
from tiltphase_gait.porting.shapes import unit

# An arm hangs this far out from the trunk, in radians.
_SPREAD = 0.25
# One minus the cosine of the angle by which an arm may miss that direction, and still swing.
_LARGEST_MISS = 0.2
_GRID = 0.1  # rad between the angles that are tried
_TIE_BREAK = 0.01  # the weight, beside that miss, of small angles and of a forward elbow


class _HangingArm:
    """How well one arm hangs, at given angles of its first two joints."""

    def __init__(self, body: Body, side: int) -> None:
        links = make_links(body)
        self._chain = [links[k] for k in body.arms[side]]
        self._carried = [body.joints[k] for k in body.arms[side]]
        self.joints = self._carried[:2]
        self._wanted = np.array([0.0, (1 - 2 * side) * math.sin(_SPREAD), -math.cos(_SPREAD)])
        # The gait steers an arm whose second joint only repeats the first, an elbow, by the first.
        if len(self.joints) == 2 and abs(dot(self.joints[0].axis, self.joints[1].axis)) > 0.95:
            self.joints.pop()

    def options(self) -> Iterator[tuple[float, ...]]:
        """Yield the angles to try, on a grid between the joints' limits."""

        def steps(joint: Joint) -> list[float]:
            grid = np.arange(math.ceil(joint.lower / _GRID), joint.upper / _GRID + 1e-9) * _GRID
            return sorted({joint.rest, *grid.tolist()})

        return itertools.product(*map(steps, self.joints))

    def miss(self, angles: Sequence[float]) -> float:
        """Return one minus the cosine of the angle from the wanted direction to the arm's mass."""
        for link, joint, angle in zip(self._chain, self.joints, angles, strict=False):
            if not joint.lower - 1e-6 <= angle <= joint.upper + 1e-6:
                return 2.0
            link.angle = angle
        pose_chain(self._chain)
        first, lever = len(angles) - 1, np.zeros(3)
        for link, joint in zip(self._chain[first:], self._carried[first:], strict=True):
            offset = sub(link.carry(joint.centre_of_mass), self._chain[first].origin)
            lever += joint.mass * np.array(offset)
        return 1.0 - float(lever @ self._wanted) / max(float(np.linalg.norm(lever)), 1e-12)

    def elbow_forward(self, angles: Sequence[float]) -> float:
        """Return how far the hand comes forward at mid-range, over the distance that it moves."""
        places = []
        for bent in (True, False):
            for link, joint in zip(self._chain, self._carried, strict=True):
                link.angle = 0.5 * (joint.lower + joint.upper) if bent else joint.rest
            self.miss(angles)
            places.append(self._chain[-1].carry(self._carried[-1].centre_of_mass))
        return float(unit(np.subtract(places[0], places[1]))[0])


def _bend_cost(angles: Sequence[float]) -> float:
    return _TIE_BREAK * sum(angle**2 for angle in angles)


def hanging_arms(body: Body) -> dict[str, Value]:
    """Return rest angles at which the arms hang. Arms that cannot swing from there hold still."""
    if not (body.arms[0] and body.arms[1]):
        return {}
    left, right = _HangingArm(body, 0), _HangingArm(body, 1)
    # An axis mirrored in the robot's middle plane keeps its y and loses its x and z.
    signs = [
        math.copysign(1.0, np.dot(np.multiply(a.axis, (-1, 1, -1)), b.axis))
        for a, b in zip(left.joints, right.joints, strict=False)
    ]

    def mirrored(angles: Sequence[float]) -> tuple[float, ...]:
        return tuple(sign * angle for sign, angle in zip(signs, angles, strict=False))

    def cost(angles: Sequence[float]) -> float:
        # An arm may hang in two ways, of which one has its elbow the wrong way round.
        miss = max(left.miss(angles), right.miss(mirrored(angles)))
        bonus = _TIE_BREAK * round(left.elbow_forward(angles)) if miss < _LARGEST_MISS else 0.0
        return miss + _bend_cost(angles) - bonus

    best = min(left.options(), key=cost)
    poses = [best, mirrored(best)]
    if abs(left.miss(poses[0]) - right.miss(poses[1])) > 0.1:
        # The arms' zero poses are not mirror images.
        poses = [min(h.options(), key=lambda a: h.miss(a) + _bend_cost(a)) for h in (left, right)]
    values: dict[str, Value] = {}
    for hanging, angles, side in zip((left, right), poses, ("left", "right"), strict=True):
        for joint, angle in zip(hanging.joints, angles, strict=False):
            values[f"joints.{joint.name}.rest"] = round(angle, 3) + 0.0
        # Without a hand, the gait leaves an arm alone. A vertical first axis cannot swing it.
        if hanging.miss(angles) > _LARGEST_MISS or abs(hanging.joints[0].axis[2]) > 0.8:
            values[f"robot.{side}_hand"] = ""
    return values

"""Finds the rest angles: arms that hang alike, and knees that bend the way their limits allow."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tiltphase_gait.kinematics.body import Body, Joint, make_links, pose_chain
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import Vec3, about_z, dot, rotate, sub
from tiltphase_gait.maths.tilt_phase import fused_yaw, quat_from_tilt
from tiltphase_gait.params import Value
from tiltphase_gait.porting.anatomy import Anatomy, unit
from tiltphase_gait.robot.loading import Robot, make_robot

# An arm hangs this far out from the trunk, in radians.
_SPREAD = 0.25
# One minus the cosine of the angle by which an arm may miss that direction, and still swing.
_LARGEST_MISS = 0.2
_GRID = 0.1
_BIRD_REST = 0.8


def level_sole(body: Body, side: int) -> Vec3:
    """Return the sole's place under a straight leg whose foot points forward."""
    leg = body.legs[side]
    unturn = about_z(-fused_yaw(leg.sole_to_trunk))
    aside = rotate(unturn, sub(leg.sole, leg.hip))[1]
    return leg.hip[0], leg.hip[1] + aside, leg.hip[2] - body.tip_scale


def walking_poses(
    body: Body, side: int, sinkings: Sequence[float], stride: float, tilt: float = 0.0
) -> Iterator[list[float]]:
    """Yield all joints' angles over one leg's workspace. Lengths are in leg scales.

    The sole rolls by `tilt` radians, and pitches by half as much.
    """
    leg, (x, y, z) = Leg(body, side), level_sole(body, side)
    angles, length = [joint.rest for joint in body.joints], body.leg_scale
    tilts = {(0.0, 0.0), (tilt, 0.0), (-tilt, 0.0), (0.0, 0.5 * tilt), (0.0, -0.5 * tilt)}
    for sunk, ahead, tilted in itertools.product(sinkings, (0.0, -stride, stride), sorted(tilts)):
        for _ in range(2):
            leg.solve((x + ahead * length, y, z + sunk * length), quat_from_tilt(tilted), angles)
        yield list(angles)


def _excess(body: Body) -> float:
    """Return the radians by which ordinary steps would pass the left leg's joint limits."""
    return max(
        max(body.joints[k].lower - pose[k], pose[k] - body.joints[k].upper, 0.0)
        for pose in walking_poses(body, 0, (0.12, 0.2), 0.15)
        for k in body.legs[0].joints
    )


def mend_knee_limits(anatomy: Anatomy) -> list[str]:
    """Where one knee's limits are the reverse of the other's, let both bend forward. Say so."""
    knees, bends = [anatomy.segments[leg[3]] for leg in anatomy.legs], []
    for knee in knees:
        limits = (knee.joint.limits if knee.joint else None) or (0.0, 0.0)
        bends.append(sum(limits) * float(np.sign(knee.axis @ anatomy.trunk_to_root[:, 1])))
    wrong = knees[int(np.argmin(bends))]
    if min(bends) > -1.0 or abs(sum(bends)) > 0.3 or not (wrong.joint and wrong.joint.limits):
        return []
    lower, upper = wrong.joint.limits
    wrong.joint = replace(wrong.joint, limits=(-upper, -lower))
    return [
        f"the limits of '{wrong.name}' are reversed, to match the other knee; if its axis was "
        "wrong instead, so is its direction"
    ]


def bird_knees(robot: Robot) -> dict[str, Value]:
    """Return rest angles that bend the knees backward, if only that suits the joints' limits."""
    rests: dict[str, Value] = {}
    for leg in robot.body.legs:
        name = robot.body.joints[leg.joints[3]].name
        rests[f"joints.{name}.rest"] = round(leg.straight_knee - leg.knee_sign * _BIRD_REST, 3)
    if (forward := _excess(robot.body)) < 0.05:
        return {}
    backward = make_robot(robot.name, robot.urdf, robot.settings.updated(rests))
    return rests if _excess(backward.body) < 0.5 * forward else {}


class _Hanging:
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
        def steps(joint: Joint) -> list[float]:
            grid = np.arange(math.ceil(joint.lower / _GRID), joint.upper / _GRID + 1e-9) * _GRID
            return sorted({joint.rest, *grid.tolist()})

        return itertools.product(*map(steps, self.joints))

    def miss(self, angles: Sequence[float]) -> float:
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


def _effort(angles: Sequence[float]) -> float:
    return 0.01 * sum(angle**2 for angle in angles)


def hanging_arms(body: Body) -> dict[str, Value]:
    """Return rest angles at which the arms hang. Arms that cannot swing from there hold still."""
    if not (body.arms[0] and body.arms[1]):
        return {}
    left, right = _Hanging(body, 0), _Hanging(body, 1)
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
        bonus = 0.01 * round(left.elbow_forward(angles)) if miss < _LARGEST_MISS else 0.0
        return miss + _effort(angles) - bonus

    best = min(left.options(), key=cost)
    poses = [best, mirrored(best)]
    if abs(left.miss(poses[0]) - right.miss(poses[1])) > 0.1:
        # The arms' zero poses are not mirror images.
        poses = [min(h.options(), key=lambda a: h.miss(a) + _effort(a)) for h in (left, right)]
    values: dict[str, Value] = {}
    for hanging, angles, side in zip((left, right), poses, ("left", "right"), strict=True):
        for joint, angle in zip(hanging.joints, angles, strict=False):
            values[f"joints.{joint.name}.rest"] = round(angle, 3) + 0.0
        if hanging.miss(angles) > _LARGEST_MISS or abs(hanging.joints[0].axis[2]) > 0.8:
            values[f"robot.{side}_hand"] = ""
    return values

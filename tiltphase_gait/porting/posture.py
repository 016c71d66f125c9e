"""The poses of a walking leg, and the way that its knee must bend to keep within its limits."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import Vec3, about_z, rotate, sub
from tiltphase_gait.maths.tilt_phase import fused_yaw, quat_from_tilt
from tiltphase_gait.params import Value
from tiltphase_gait.porting.anatomy import Anatomy
from tiltphase_gait.robot.loading import Robot, make_robot

_BIRD_REST = 0.8  # rad behind straight, at which a knee that bends backward rests
_SINKINGS, _STRIDE = (0.12, 0.2), 0.15  # ordinary steps, as `walking_poses` takes them


def level_sole(body: Body, side: int) -> Vec3:
    """Return the sole's place in the trunk frame, under a straight leg with its foot forward."""
    leg = body.legs[side]
    unturn = about_z(-fused_yaw(leg.sole_to_trunk))
    aside = rotate(unturn, sub(leg.sole, leg.hip))[1]
    return leg.hip[0], leg.hip[1] + aside, leg.hip[2] - body.tip_scale


def walking_poses(
    body: Body, side: int, sinkings: Sequence[float], stride: float, tilt: float = 0.0
) -> Iterator[list[float]]:
    """Yield all joints' angles over the workspace of the left (0) or right (1) leg.

    The hip sinks by each of `sinkings`, and the foot goes `stride` ahead and behind, in leg scales.
    The sole rolls by `tilt` radians, and pitches by half as much.
    """
    leg, (x, y, z) = Leg(body, side), level_sole(body, side)
    angles, length = [joint.rest for joint in body.joints], body.leg_scale
    tilts = {(0.0, 0.0), (tilt, 0.0), (-tilt, 0.0), (0.0, 0.5 * tilt), (0.0, -0.5 * tilt)}
    for sunk, ahead, tilted in itertools.product(sinkings, (0.0, -stride, stride), sorted(tilts)):
        for _ in range(2):  # the solver refines the angles that it is given
            leg.solve((x + ahead * length, y, z + sunk * length), quat_from_tilt(tilted), angles)
        yield list(angles)


def turning_poses(body: Body, side: int, yaw: float) -> Iterator[list[float]]:
    """Yield all joints' angles with one foot turned in and out by `yaw` rad, below its hip."""
    leg, (x, y, z) = Leg(body, side), level_sole(body, side)
    angles = [joint.rest for joint in body.joints]
    for turn in (-yaw, yaw):
        for _ in range(2):
            leg.solve((x, y, z + _SINKINGS[0] * body.leg_scale), about_z(turn), angles)
        yield list(angles)


def _beyond_limits(body: Body) -> float:
    """Return the radians by which ordinary steps would pass the left leg's joint limits."""
    return max(
        max(body.joints[k].lower - pose[k], pose[k] - body.joints[k].upper, 0.0)
        for pose in walking_poses(body, 0, _SINKINGS, _STRIDE)
        for k in body.legs[0].joints
    )


def mend_knee_limits(anatomy: Anatomy) -> list[str]:
    """Where one knee's limits are the reverse of the other's, let both bend forward. Say so."""
    knees, bends = [anatomy.segments[leg[3]] for leg in anatomy.legs], []
    for knee in knees:
        limits = (knee.joint.limits if knee.joint else None) or (0.0, 0.0)
        bends.append(sum(limits) * float(np.sign(knee.axis @ anatomy.trunk_to_root[:, 1])))
    wrong = knees[int(np.argmin(bends))]
    # Each of `bends` is twice the middle of a knee's range, in rad forward.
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
    if (forward := _beyond_limits(robot.body)) < 0.05:
        return {}
    backward = make_robot(robot.name, robot.urdf, robot.settings.updated(rests))
    return rests if _beyond_limits(backward.body) < 0.5 * forward else {}

"""Trims coarse shapes near the feet, which would graze the floor where the real parts do not."""

from dataclasses import replace

import numpy as np
from transforms3d.quaternions import quat2mat

from tiltphase_gait.kinematics.body import Body, make_links, pose_chain
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.porting.posture import walking_poses
from tiltphase_gait.porting.shapes import box_around
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import corners
from tiltphase_gait.robot.urdf import Array, Shape, Urdf, pose

# A part must clear the floor by this many leg lengths, since feet sink into a carpet, while the
# sole rocks by this many radians on an edge.
_MARGIN, _ROCKING = 0.025, 0.3
_CUT, _MOST_CUTS = 0.06, 60  # each cut takes this share off one side of a box
# The steps in which it must clear, as `walking_poses` takes them. All these are rules of thumb.
_SINKINGS, _STRIDE, _TILT = (0.06, 0.22), 0.25, 0.35


def _to_sole(body: Body, side: int) -> dict[int, Array]:
    """Return, for each part from the knee to the ankle, its n×4×4 motions as the sole sees them."""
    leg, links, indices = Leg(body, side), make_links(body), body.legs[side].joints
    motions: dict[int, list[Array]] = {index: [] for index in indices[3:-1]}
    for angles in walking_poses(body, side, _SINKINGS, _STRIDE, _TILT):
        for index in indices:
            joint = body.joints[index]
            angles[index] = links[index].angle = min(max(angles[index], joint.lower), joint.upper)
        pose_chain([links[index] for index in indices])
        tip, rotation = leg.sole_pose(angles)
        trunk_to_sole = np.linalg.inv(pose(quat2mat(rotation), np.array(tip)))
        for index, seen in motions.items():
            link = links[index]
            moved = pose(quat2mat(link.rotation), np.array(link.carry((0.0, 0.0, 0.0))))
            seen.append(trunk_to_sole @ moved)
    return {index: np.array(seen) for index, seen in motions.items()}


def _depth(shape: Shape, to_sole: Array, body: Body) -> float:
    """Return how far the corners reach too low, summed over all poses."""
    points = np.einsum("nij,kj->nki", to_sole[:, :3, :3], corners([shape]))
    points += to_sole[:, None, :3, 3]
    overhang = np.abs(points[..., :2]) - (0.5 * body.sole_length, 0.5 * body.sole_width)
    needed = _MARGIN * body.leg_scale + _ROCKING * np.maximum(overhang.max(axis=-1), 0.0)
    return float(np.maximum(needed - points[..., 2], 0.0).sum())


def _trimmed(shape: Shape, to_sole: Array, body: Body) -> Shape | None:
    """Keep moving in whichever face helps most. None if too little is left."""
    box = replace(box_around(corners([shape]), [shape.to_link[:3, :3]]), colour=shape.colour)
    for _ in range(_MOST_CUTS):
        cuts = []
        for axis in np.eye(3):
            cut = _CUT * box.size * axis
            for sign in (-0.5, 0.5):
                moved = box.to_link @ pose(np.eye(3), sign * cut)
                cuts.append(replace(box, size=box.size - cut, to_link=moved))
        box = min(cuts, key=lambda each: _depth(each, to_sole, body))
        if not _depth(box, to_sole, body):
            return box
    return None


def clear_of_floor(robot: Robot) -> tuple[Urdf, list[str]]:
    """Return the URDF with only its feet near the floor, and the links that were trimmed."""
    links, trimmed = dict(robot.urdf.links), []
    for side in (0, 1):
        for index, motions in _to_sole(robot.body, side).items():
            link = links[robot.segments[index + 1].links[0]]
            to_sole = motions @ link.to_root
            low = [_depth(shape, to_sole, robot.body) > 0.0 for shape in link.collisions]
            if any(low):
                shapes = [
                    _trimmed(shape, to_sole, robot.body) if grazes else shape
                    for shape, grazes in zip(link.collisions, low, strict=True)
                ]
                links[link.name] = replace(link, collisions=[shape for shape in shapes if shape])
                trimmed.append(link.name)
    return replace(robot.urdf, links=links), trimmed

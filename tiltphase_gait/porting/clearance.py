"""Trims coarse shapes that would graze the floor or the other leg where the real parts do not."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from transforms3d.quaternions import quat2mat

from tiltphase_gait.kinematics.body import Body, make_links, pose_chain
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.porting.posture import turning_poses, walking_poses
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
# Each foot turns this many radians in and out, as at a start's full turn. Further on, the real
# brackets may meet too.
_FOOT_YAW = 0.2
_Depth = Callable[[Shape], float]  # how far a shape is in the way, or 0


def _motions(body: Body, side: int, angles: list[float]) -> list[Array]:
    """Return the 4×4 motion of each part of a leg from the zero pose. Clips `angles` to limits."""
    links, indices = make_links(body), body.legs[side].joints
    for index in indices:
        joint = body.joints[index]
        angles[index] = links[index].angle = min(max(angles[index], joint.lower), joint.upper)
    chain = [links[index] for index in indices]
    pose_chain(chain)
    return [pose(quat2mat(link.rotation), np.array(link.carry((0.0, 0.0, 0.0)))) for link in chain]


def _to_sole(body: Body, side: int) -> dict[int, Array]:
    """Return, for each part from the knee to the ankle, its n×4×4 motions as the sole sees them."""
    leg, seen = Leg(body, side), []
    for angles in walking_poses(body, side, _SINKINGS, _STRIDE, _TILT):
        motions = _motions(body, side, angles)
        tip, rotation = leg.sole_pose(angles)
        seen.append(np.linalg.inv(pose(quat2mat(rotation), np.array(tip))) @ motions)
    return dict(list(zip(body.legs[side].joints, np.swapaxes(seen, 0, 1), strict=True))[3:-1])


def _placed(shape: Shape, poses: Array) -> Array:
    """Return a shape's corners in each of n×4×4 poses."""
    turned = np.einsum("nij,kj->nki", poses[:, :3, :3], corners([shape]))
    return np.asarray(turned + poses[:, None, :3, 3])


def _depth(shape: Shape, to_sole: Array, body: Body) -> float:
    """Return how far the corners reach too low, summed over all poses."""
    points = _placed(shape, to_sole)
    overhang = np.abs(points[..., :2]) - (0.5 * body.sole_length, 0.5 * body.sole_width)
    needed = _MARGIN * body.leg_scale + _ROCKING * np.maximum(overhang.max(axis=-1), 0.0)
    return float(np.maximum(needed - points[..., 2], 0.0).sum())


def _overreach(shape: Shape, to_trunk: Array, outward: float) -> float:
    """Return how far a box's corners cross the robot's middle, summed over all poses."""
    inward = -outward * _placed(shape, to_trunk)[..., 1]
    return float(np.maximum(inward, 0.0).sum()) if shape.kind == "box" else 0.0


def _trimmed(shape: Shape, depth: _Depth) -> Shape | None:
    """Keep moving in whichever face helps most. None if too little is left."""
    box = replace(box_around(corners([shape]), [shape.to_link[:3, :3]]), colour=shape.colour)
    for _ in range(_MOST_CUTS):
        cuts = []
        for axis in np.eye(3):
            cut = _CUT * box.size * axis
            for sign in (-0.5, 0.5):
                moved = box.to_link @ pose(np.eye(3), sign * cut)
                cuts.append(replace(box, size=box.size - cut, to_link=moved))
        box = min(cuts, key=depth)
        if not depth(box):
            return box
    return None


def _cleared(model: Urdf, depths: dict[str, _Depth]) -> tuple[Urdf, list[str]]:
    links, trimmed = dict(model.links), []
    for name, depth in depths.items():
        if any(map(depth, links[name].collisions)):
            shapes = [_trimmed(s, depth) if depth(s) else s for s in links[name].collisions]
            links[name] = replace(links[name], collisions=[shape for shape in shapes if shape])
            trimmed.append(name)
    return replace(model, links=links), trimmed


def clear_of_floor(robot: Robot) -> tuple[Urdf, list[str]]:
    """Return the URDF with only its feet near the floor, and the links that were trimmed."""
    depths: dict[str, _Depth] = {}
    for side in (0, 1):
        for index, motions in _to_sole(robot.body, side).items():
            link = robot.urdf.links[robot.segments[index + 1].links[0]]
            depths[link.name] = partial(_depth, to_sole=motions @ link.to_root, body=robot.body)
    return _cleared(robot.urdf, depths)


def clear_of_other_leg(robot: Robot) -> tuple[Urdf, list[str]]:
    """Return the URDF with hips that can turn without meeting, and the links that were trimmed.

    Boxes round a hip's rounded brackets jam at once. Lower down the stance decides, and what
    meets there is only named, by `diagnosis.leg_strikes`.
    """
    body, depths = robot.body, dict[str, _Depth]()
    for side, outward in enumerate((1.0, -1.0)):
        poses = np.array([_motions(body, side, a) for a in turning_poses(body, side, _FOOT_YAW)])
        for place, index in enumerate(body.legs[side].joints[:2]):
            link = robot.urdf.links[robot.segments[index + 1].links[0]]
            to_trunk = poses[:, place] @ link.to_root
            depths[link.name] = partial(_overreach, to_trunk=to_trunk, outward=outward)
    return _cleared(robot.urdf, depths)

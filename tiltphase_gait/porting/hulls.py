"""Gives every part a few boxes: from its shapes, or failing those from its inertia and joints."""

from dataclasses import dataclass

import numpy as np

from tiltphase_gait.porting.anatomy import NO_MASS, Anatomy
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.shapes import box_around, unit
from tiltphase_gait.robot.segments import Segment, corners
from tiltphase_gait.robot.urdf import Array, Shape, pose

# More shapes than this slow the twin down, and become one box.
_MOST_SHAPES = 3
_MOST_VISUALS = 8
# In leg lengths: bounds on a part's radius of gyration. Here and below are rules of thumb.
_LEAST_GYRATION, _MOST_GYRATION = 0.01, 0.9
# In leg lengths: half the thickness of a limb, a trunk and a head, after the OP3 and the igus.
_LIMB, _TRUNK, _HEAD = 0.08, 0.22, 0.17


def has_plausible_inertia(segment: Segment, leg_length: float) -> bool:
    """Tell whether some solid of a size that suits the robot has this part's inertia."""
    if segment.mass <= NO_MASS:
        return False
    least, middle, most = np.linalg.eigvalsh(segment.inertia) / segment.mass
    # No solid has one principal moment above the sum of the others. Files round theirs.
    if least <= 0 or most > 1.2 * (least + middle):
        return False
    return bool(_LEAST_GYRATION * leg_length < np.sqrt(most) < _MOST_GYRATION * leg_length)


@dataclass
class Hull:
    """What a part collides with and what it looks like, in the frame of the file's root."""

    collisions: list[Shape]
    visuals: list[Shape]
    estimated: bool = False  # the file has no whole set of shapes for it


def _primitives(shapes: list[Shape], meshes: Meshes, axes: Array) -> list[Shape]:
    """Return the shapes, with a box in place of each mesh that can be read."""
    primitives = []
    for shape in shapes:
        if shape.kind != "mesh":
            primitives.append(shape)
        elif len(points := meshes.points([shape])):
            primitives.append(box_around(points, [shape.to_link[:3, :3], axes]))
            primitives[-1].colour = shape.colour
    return primitives


def _merged_if_many(shapes: list[Shape], axes: Array) -> list[Shape]:
    if len(shapes) <= _MOST_SHAPES:
        return shapes
    return [box_around(corners(shapes), [axes, *(s.to_link[:3, :3] for s in shapes)])]


def _along(bone: Array, axes: Array) -> Array:
    """Turn the nearest of some axes onto a bone, unless it is nearly there."""
    k = int(np.argmax(np.abs(bone @ axes)))
    if abs(unit(bone) @ axes[:, k]) > 0.95 or np.linalg.norm(bone) < 1e-6:
        return axes
    across = unit(np.cross(bone, axes[:, k]))
    return np.asarray(np.c_[unit(bone), across, np.cross(unit(bone), across)])


def _far_end(anatomy: Anatomy, index: int) -> Array:
    """Guess where a limb's last part ends, when nothing but its joint is known."""
    segments, leg = anatomy.segments, anatomy.leg_length
    start = segments[index].anchor
    for arm in anatomy.arms:
        if arm and index == arm[-1]:
            # Arms are about as long as legs.
            upper = start - segments[arm[min(1, max(len(arm) - 2, 0))]].anchor
            way = upper - segments[index].axis * (segments[index].axis @ upper)
            length = np.clip(leg - np.linalg.norm(upper), 0.15 * leg, 0.65 * leg)
            down, clear = -anatomy.trunk_to_root[:, 2], np.linalg.norm(way) > 0.05 * leg
            return np.asarray(start + length * (unit(way) if clear else down))
    return start


def _box_from_inertia(anatomy: Anatomy, part: Segment, joints: list[Segment]) -> Shape:
    """Return the solid box that has a part's inertia, stretched to reach its joints."""
    # A joint's origin may lie anywhere on its axis, so it is slid towards the centre of mass.
    axes, slide = anatomy.trunk_to_root, 0.15 * anatomy.leg_length
    ends = [
        j.anchor + j.axis * np.clip(j.axis @ (part.centre - j.anchor), -slide, slide)
        for j in joints
    ]
    axes = _along(ends[0] - ends[1], axes) if len(ends) == 2 else axes
    # Along each axis, a box of half-size h has a second moment of mass × h² / 3.
    moments = 0.5 * np.trace(part.inertia) * np.eye(3) - part.inertia
    half = np.sqrt(np.maximum(3.0 * np.diag(axes.T @ moments @ axes) / part.mass, 1e-5))
    solid = Shape("box", 2.0 * half, pose(axes, part.centre))
    return box_around(np.vstack([corners([solid]), *ends]), [axes])


def _estimate(anatomy: Anatomy, index: int) -> Shape:
    """Return a box that spans a part's joints, as thick as its inertia says or as is usual."""
    part, axes, leg = anatomy.segments[index], anatomy.trunk_to_root, anatomy.leg_length
    joints = [s for s in anatomy.segments if s.parent == index] + [part] * (index > 0)
    if anatomy.weighed and has_plausible_inertia(part, leg):
        return _box_from_inertia(anatomy, part, joints)
    ends, is_end = [joint.anchor for joint in joints], len(joints) == 1
    in_limb = any(index in limb for limb in (*anatomy.legs, *anatomy.arms))
    if len(joints) > 2 or index == 0:  # a trunk or a chest
        box = box_around(np.array(ends), [axes])
        box.size = np.maximum(box.size, np.array([2.0, 2.0, 0.5]) * _TRUNK * leg)
        return box
    if is_end and not in_limb:  # a head
        size = np.full(3, 2.0 * _HEAD * leg)
        return Shape("box", size, pose(axes, part.anchor + 0.3 * size[0] * axes[:, 2]))
    if is_end:  # a hand or a foot
        offset = part.centre - part.anchor
        placed = anatomy.weighed and part.mass > NO_MASS and np.linalg.norm(offset) > 0.02 * leg
        ends.append(part.anchor + 2.0 * offset if placed else _far_end(anatomy, index))
    box = box_around(np.array(ends), [_along(ends[0] - ends[1], axes)])
    box.size = np.maximum(box.size, 2.0 * _LIMB * leg)
    return box


def find_hulls(anatomy: Anatomy, meshes: Meshes) -> list[Hull]:
    """Return a hull for each segment, made of primitives only."""
    hulls, axes = [], anatomy.trunk_to_root
    for index, part in enumerate(anatomy.segments):
        whole = [s for s in (part.collisions, part.visuals) if s and not meshes.causes(s)]
        if whole:
            collisions = _merged_if_many(_primitives(whole[0], meshes, axes), axes)
            visuals = _primitives(whole[-1], meshes, axes)
            hulls.append(Hull(collisions, visuals if len(visuals) <= _MOST_VISUALS else collisions))
        else:
            known = _primitives(part.collisions or part.visuals, meshes, axes)
            shapes = _merged_if_many([_estimate(anatomy, index), *known], axes)
            hulls.append(Hull(shapes, shapes, estimated=True))
    return hulls

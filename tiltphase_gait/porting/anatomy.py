"""Finds trunk, legs and arms in a URDF, from the tree and its geometry alone.

Names are never used. The thresholds are rules of thumb.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.limbs import Limbs, bulk, find_legs, limb_pairs, mass_centre
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.passive_joints import PassiveJoints, find_passive_joints
from tiltphase_gait.porting.trunk_frame import trunk_axes
from tiltphase_gait.robot.geometry import check_leg, hip_and_ankle
from tiltphase_gait.robot.segments import Segment, chain_to, merge
from tiltphase_gait.robot.urdf import Array, Urdf

MAX_JOINTS = 100
NO_MASS = 1e-5  # kg; exporters give a link that is only a frame this much, or less
_LEAST_ARM_BULK = 0.001  # as a share of a leg's, since ears and antennas are mirrored too


@dataclass
class Anatomy:
    """A robot's driven parts, from which the later steps of `import_urdf` work.

    All is still in the frame of its file's root, at the zero pose. Limbs are indices of segments.
    """

    segments: list[Segment]  # the trunk first
    legs: Limbs  # left, right
    arms: Limbs
    trunk_to_root: Array  # 3×3, with x forward and z up
    origin: Array  # midway between the hips
    passive: PassiveJoints
    weighed: bool  # whether the file's masses mean anything

    @property
    def leg_length(self) -> float:
        """From hip to ankle, in metres."""
        parts = [self.segments[k] for k in self.legs[0]]
        (hip, ankle), knee = hip_and_ankle(parts), parts[3]
        bones = (np.cross(knee.axis, knee.anchor - end) for end in (hip, ankle))
        return sum(float(np.linalg.norm(bone)) for bone in bones)


def _mounts(model: Urdf) -> set[str]:
    """Return the joints that only join a bare `world` to the robot."""
    mounts, link = set(), model.links[model.root]
    while link.mass < 1e-4 and not (link.visuals or link.collisions):
        children = [joint for joint in model.joints if joint.parent == link.name]
        if len(children) != 1:
            break
        mounts.add(children[0].name)
        link = model.links[children[0].child]
    return mounts


def _merged(model: Urdf, welded: Collection[str]) -> list[Segment]:
    """Merge links, taking every moving joint that is not welded for a hinge with its own servo."""
    joints = [
        replace(j, mimic="", kind="fixed" if j.kind == "fixed" or j.name in welded else "revolute")
        for j in model.joints
    ]
    return merge(replace(model, joints=joints))


def _masses_are_real(model: Urdf, segments: list[Segment]) -> bool:
    """Masses mean nothing if most rigid parts have none, or the same, or links all alike."""
    moved = segments[1:]
    links = [{m for k in part.links if (m := model.links[k].mass) > NO_MASS} for part in moved]
    same_total = Counter(round(part.mass, 9) for part in moved)
    # A placeholder on every link gives each part its own multiple of that.
    same_links = Counter(min(masses) for masses in links if len(masses) == 1)
    commonest = max([*same_total.values(), *same_links.values()], default=0)
    return commonest < 0.7 * len(moved) and sum(map(bool, links)) > 0.5 * len(moved)


def _with_rough_masses(segments: list[Segment], meshes: Meshes, weighed: bool) -> list[Segment]:
    """Return copies that all have some mass and centre, which is enough to tell limbs apart."""
    rough = []
    for segment in segments:
        mass, centre = segment.mass, segment.centre
        if not weighed or mass <= NO_MASS:
            points = meshes.points(segment.collisions + segment.visuals)
            points = points if len(points) else segment.anchor[None]
            centre = 0.5 * (points.min(axis=0) + points.max(axis=0))
            mass = NO_MASS if weighed else 1.0
        rough.append(replace(segment, mass=mass, centre=centre))
    return rough


def _rerooted(segments: list[Segment], root: int) -> list[Segment]:
    """Turn the joints above a segment round, so that it becomes the trunk."""
    turned = [replace(segment) for segment in segments]
    for child in chain_to(segments, root):
        old = segments[child]
        turned[old.parent] = replace(
            turned[old.parent], joint=old.joint, parent=child, anchor=old.anchor, axis=-old.axis
        )
    turned[root] = replace(turned[root], joint=None, parent=-1)
    order: list[int] = []  # depth first, so that parents come first again
    pending = [root]
    while pending:
        order.append(pending.pop())
        pending += [k for k in reversed(range(len(turned))) if turned[k].parent == order[-1]]
    return [
        replace(turned[k], parent=-1 if k == root else order.index(turned[k].parent)) for k in order
    ]


def _legs_and_passive(
    model: Urdf, meshes: Meshes, driven: Collection[str]
) -> tuple[list[list[str]], PassiveJoints, bool]:
    """Return the legs' joints by name, what is welded, and whether the masses mean anything."""
    segments = _merged(model, _mounts(model))
    if len(segments) > MAX_JOINTS:
        raise RobotError(
            f"the robot has more than {MAX_JOINTS} moving joints; fix those it does not need"
        )
    weighed = _masses_are_real(model, segments)
    rough = _with_rough_masses(segments, meshes, weighed)
    legs = find_legs(rough)
    passive = find_passive_joints(rough, legs, {j.name: j for j in model.joints}, driven)
    for leg in legs:
        check_leg([rough[k] for k in leg])
    names = [[rough[k].name for k in leg] for leg in legs]
    if len(names[0]) != len(names[1]):
        raise RobotError(
            f"the legs must have the same joints, but one has {', '.join(names[0])} and the "
            f"other {', '.join(names[1])}"
        )
    return names, passive, weighed


def find_anatomy(
    model: Urdf,
    meshes: Meshes,
    flip: bool = False,
    driven: Collection[str] = (),
    undriven: Mapping[str, str] | None = None,
) -> Anatomy:
    """Find a file's limbs and its trunk frame. `flip` turns the guess at forward round.

    Some joints may be known, by name, to be `driven`, or `undriven` for a reason that is given.
    """
    undriven = undriven or {}
    joints = [replace(j, kind="fixed") if j.name in undriven else j for j in model.joints]
    model = replace(model, joints=joints)
    names, passive, weighed = _legs_and_passive(model, meshes, driven)
    segments = _merged(model, {*_mounts(model), *passive.welded})
    passive.welded |= undriven
    # The trunk is whatever carries the legs.
    segments = _rerooted(segments, next(s.parent for s in segments[1:] if s.name == names[0][0]))
    index_of = {segment.name: k for k, segment in enumerate(segments) if k}
    legs = [index_of[name] for name in names[0]], [index_of[name] for name in names[1]]
    rough = _with_rough_masses(segments, meshes, weighed)
    axes = trunk_axes(rough, legs, meshes, flip)
    origin = np.mean([hip_and_ankle([rough[k] for k in leg])[0] for leg in legs], axis=0)

    def leftness(limb: list[int]) -> float:
        return float((mass_centre(rough, limb) - origin) @ axes[:, 1])

    # The arms are the bulkiest other pair that lies about equally far to either side.
    least = _LEAST_ARM_BULK * bulk(rough, legs[0])
    mirrored = [
        (a, b)
        for a, b in limb_pairs(rough, {*legs[0], *legs[1]})
        if abs(leftness(a) + leftness(b)) < 0.3 * abs(leftness(a) - leftness(b))
        and (not weighed or bulk(rough, a) > least)
    ]
    arms = max(mirrored, key=lambda pair: min(bulk(rough, limb) for limb in pair), default=None)

    def left_first(pair: Limbs) -> Limbs:
        return pair if leftness(pair[0]) >= leftness(pair[1]) else (pair[1], pair[0])

    arms = left_first(arms) if arms else ([], [])
    return Anatomy(segments, left_first(legs), arms, axes, origin, passive, weighed)

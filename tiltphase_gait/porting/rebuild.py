"""Rebuilds a robot's URDF: one link for each rigid part, with the frames that we need.

Joints keep their names, axes and zero positions. Meshes become boxes, so the folder stands alone.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tiltphase_gait.porting.anatomy import Anatomy
from tiltphase_gait.porting.hardware import TRAVEL, reachable
from tiltphase_gait.porting.hulls import Hull
from tiltphase_gait.porting.limbs import mass_centre
from tiltphase_gait.porting.notes import unused_name
from tiltphase_gait.porting.soles import Sole
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.segments import Segment, corners
from tiltphase_gait.robot.urdf import Array, Joint, Link, Shape, Urdf, pose

_RESERVED = ("base_link", "l_sole", "r_sole", "l_hand", "r_hand")
_PLATE_THICKNESS = 0.07  # of a sole's length; a rule of thumb


def with_sole(hull: Hull, sole: Sole) -> Hull:
    """Return a foot that stands on its sole: the file's boxes if they are it, or else a plate."""
    to_sole = np.linalg.inv(sole.to_root)
    local = corners(hull.collisions) @ to_sole[:3, :3].T + to_sole[:3, 3]
    bottom = (-0.5 * sole.length, -0.5 * sole.width, 0.0)
    spanned = np.r_[local.min(axis=0), -local.max(axis=0)[:2]]
    exact = np.allclose(spanned, (*bottom, *bottom[:2]), atol=1e-4)
    if exact and not hull.estimated and all(shape.kind == "box" for shape in hull.collisions):
        return hull
    size = np.array([sole.length, sole.width, _PLATE_THICKNESS * sole.length])
    plate = Shape("box", size, sole.to_root @ pose(np.eye(3), size * (0, 0, 0.5)))
    lowest = [(corners([s]) @ to_sole[2, :3]).min() + to_sole[2, 3] for s in hull.visuals]
    above = [shape for shape, z in zip(hull.visuals, lowest, strict=True) if z > -1e-3]
    return Hull([plate], [*above, plate])


def _anchors(anatomy: Anatomy) -> list[Array]:
    """Return the origin of each link: its joint's, except that a shoulder's slides along its axis.

    An arm is steered by the line from its shoulder to its mass, so the two must be abreast.
    """
    segments = anatomy.segments
    anchors = [anatomy.origin, *(segment.anchor for segment in segments[1:])]
    for arm in anatomy.arms:
        for place, index in enumerate(arm[:2]):
            centre = mass_centre(segments, arm[place:])
            axis, last = segments[index].axis, segments[arm[:2][-1]].axis
            if abs(axis @ last) > 0.95:
                anchors[index] = anchors[index] + axis * (axis @ (centre - anchors[index]))
    return anchors


def _link(name: str, segment: Segment, hull: Hull, link_to_root: Array) -> Link:
    axes, to_link = link_to_root[:3, :3], np.linalg.inv(link_to_root)
    centre, inertia = axes.T @ segment.centre + to_link[:3, 3], axes.T @ segment.inertia @ axes
    visuals = [replace(shape, to_link=to_link @ shape.to_link) for shape in hull.visuals]
    collisions = [replace(shape, to_link=to_link @ shape.to_link) for shape in hull.collisions]
    return Link(name, segment.mass, centre, inertia, visuals, collisions)


def rebuild(
    name: str,
    anatomy: Anatomy,
    hulls: list[Hull],
    soles: list[Sole],
    sensors: Mapping[str, tuple[int, Array]],
) -> Urdf:
    """Return the robot. `sensors` gives further frames by name: segment, and pose in the root."""
    segments, axes = anatomy.segments, anatomy.trunk_to_root
    frames = [pose(axes, anchor) for anchor in _anchors(anatomy)]
    links: list[Link] = []
    joints: list[Joint] = []
    for segment, hull, frame in zip(segments, hulls, frames, strict=True):
        taken = [*_RESERVED, *sensors, *(k.name for k in links)]
        child = unused_name(segment.links[0], taken) if links else "base_link"
        links.append(_link(child, segment, hull, frame))
        if segment.joint:
            to_parent = np.linalg.inv(frames[segment.parent]) @ frame
            place = links[segment.parent].name, child, to_parent, segment.axis @ axes
            limits = reachable(segment.joint.limits or (-TRAVEL, TRAVEL), -TRAVEL, TRAVEL)
            joints.append(Joint(segment.name, "revolute", *place, limits))

    extra_frames = dict(sensors)
    for side, leg, arm, sole in zip("lr", anatomy.legs, anatomy.arms, soles, strict=True):
        extra_frames[f"{side}_sole"] = leg[-1], sole.to_root
        if arm:
            extra_frames[f"{side}_hand"] = arm[-1], pose(axes, segments[arm[-1]].centre)
    for link, (index, to_root) in extra_frames.items():
        joint = unused_name(link + "_frame", [joint.name for joint in joints])
        to_parent = np.linalg.inv(frames[index]) @ to_root
        joints.append(Joint(joint, "fixed", links[index].name, link, to_parent, np.eye(3)[0]))
        links.append(Link(link))
    return urdf.assemble(name, links, joints)

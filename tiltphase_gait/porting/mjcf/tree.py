"""Finds the robot in a compiled scene, and turns its bodies into a URDF's links and joints."""

import itertools
from collections.abc import Collection
from dataclasses import replace

import mujoco
import numpy as np
from transforms3d.axangles import axangle2mat
from transforms3d.quaternions import quat2mat

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.mjcf.transmissions import HINGE, SLIDE, Transmissions
from tiltphase_gait.porting.notes import unused_name
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.urdf import Array, Joint, Link, Shape, Urdf, pose

_MOST_IN_A_LIMB = 7  # joints
# Each joint needs a link with some mass. Where a body has several, this share goes between two.
_SHARE_BETWEEN, _RADIUS_BETWEEN = 0.02, 0.002  # and its size, in m
_AXES = [sign * axis for axis in np.eye(3) for sign in (1.0, -1.0)]
_QUARTER_TURNS = [
    np.c_[x, y, np.cross(x, y)] for x, y in itertools.product(_AXES, repeat=2) if x @ y == 0
]


def robot_bodies(model: mujoco.MjModel) -> list[int]:
    """Return the ids of the tree of bodies that has the most hinges, parents first."""
    roots = model.body_rootid[model.jnt_bodyid[model.jnt_type == HINGE]]
    counts = np.bincount(roots, minlength=model.nbody)
    if not counts.any():
        raise RobotError("it has no hinge joints; port the file with the robot, or its scene")
    if counts.max() <= _MOST_IN_A_LIMB and np.count_nonzero(counts) > 1:
        raise RobotError(
            "its limbs hang from the world, so the trunk and its mass are missing; put them in "
            "one <body> with a <freejoint>"
        )
    return [int(body) for body in np.flatnonzero(model.body_rootid == np.argmax(counts))]


def joint_name(model: mujoco.MjModel, joint: int) -> str:
    """Return a joint's name. MJCF does not require one."""
    return str(model.joint(joint).name or f"joint_{joint}")


def body_link(model: mujoco.MjModel, body: int) -> Link:
    """Return a body's mass properties, in its own frame."""
    axes = quat2mat(model.body_iquat[body])
    inertia = axes @ np.diag(model.body_inertia[body]) @ axes.T
    name = model.body(body).name or f"body_{body}"
    return Link(name, float(model.body_mass[body]), np.array(model.body_ipos[body]), inertia)


def _moved(link: Link, to_new: Array) -> Link:
    """Return a link as it is in another frame."""
    axes = to_new[:3, :3]
    return replace(
        link,
        centre=axes @ link.centre + to_new[:3, 3],
        inertia=axes @ link.inertia @ axes.T,
        visuals=[replace(shape, to_link=to_new @ shape.to_link) for shape in link.visuals],
        collisions=[replace(shape, to_link=to_new @ shape.to_link) for shape in link.collisions],
    )


def _share(link: Link, share: float) -> Link:
    return replace(link, mass=share * link.mass, inertia=share * link.inertia)


def _fixed(name: str, parent: str, child: str, to_parent: Array) -> Joint:
    return Joint(name, "fixed", parent, child, to_parent, np.eye(3)[0])


class TreeBuilder:
    """Adds bodies, parents first. A link's origin is on its joint, where a body's need not be."""

    def __init__(self, model: mujoco.MjModel, drives: Transmissions, taken: Collection[str]):
        self._model, self._drives = model, drives
        self._links: list[Link] = []
        self._joints: list[Joint] = []
        self._taken = {*taken, *(joint_name(model, joint) for joint in range(model.njnt))}
        self._placed: dict[int, tuple[str, Array]] = {}  # each body's link, and its pose in that

    def _new_name(self, name: str) -> str:
        self._taken.add(name := unused_name(name, self._taken))
        return name

    def _joint(self, joint: int, parent: str, child: str, to_parent: Array) -> Joint:
        """A body is drawn at its joints' `ref`, and a URDF's link at an angle of zero."""
        model, axis = self._model, np.array(self._model.jnt_axis[joint])
        drawn, kind = model.qpos0[model.jnt_qposadr[joint]], int(model.jnt_type[joint])
        made = Joint(joint_name(model, joint), "ball", parent, child, to_parent, axis)
        if kind == HINGE:
            made.kind, made.to_parent = (
                "continuous",
                to_parent @ pose(axangle2mat(axis, -drawn), np.zeros(3)),
            )
            if model.jnt_limited[joint]:
                lower, upper = model.jnt_range[joint].tolist()
                made.kind, made.limits = "revolute", (lower, upper)
        elif kind == SLIDE:
            made.kind, made.to_parent = "prismatic", to_parent @ pose(np.eye(3), -drawn * axis)
        if joint in self._drives.followers:
            leader, made.multiplier = self._drives.followers[joint]
            made.mimic = joint_name(model, leader)
        return made

    def add_root(self, body: int, link: Link) -> None:
        """Add the first body. Its joints only set the robot free, and its place is the scene's.

        Quarter turns are kept, since they are how owners stand a CAD frame upright.
        """
        placed = quat2mat(self._model.body_quat[body])
        upright = pose(max(_QUARTER_TURNS, key=lambda turn: np.sum(turn * placed)), np.zeros(3))
        self._links.append(_moved(link, upright))
        self._placed[body] = link.name, upright

    def add_body(self, body: int, link: Link) -> None:
        """Add a body that has any number of joints. `link` is in the body's frame."""
        model = self._model
        parent, to_parent = self._placed[model.body_parentid[body]]
        to_parent = to_parent @ pose(quat2mat(model.body_quat[body]), model.body_pos[body])
        joints = np.flatnonzero(model.jnt_bodyid == body).tolist()
        joints = [joint for joint in joints if joint not in self._drives.free_play]
        to_link = np.eye(4)
        if not joints:
            name = self._new_name(f"{link.name}_fixed")
            self._joints.append(_fixed(name, parent, link.name, to_parent))
        for joint in joints:
            child, anchor = link.name, pose(np.eye(3), model.jnt_pos[joint])
            to_link = pose(np.eye(3), -model.jnt_pos[joint])
            if joint != joints[-1]:
                child = self._new_name(f"{joint_name(model, joint)}_link")
                knuckle = [Shape("sphere", np.array([_RADIUS_BETWEEN]), anchor)]
                between = replace(link, name=child, visuals=[], collisions=knuckle)
                self._links.append(_moved(_share(between, _SHARE_BETWEEN), to_link))
            self._joints.append(self._joint(joint, parent, child, to_parent @ anchor))
            parent, to_parent = child, to_link
        rest = 1.0 - _SHARE_BETWEEN * len(joints[1:])
        self._links.append(_moved(_share(link, rest), to_link))
        self._placed[body] = link.name, to_link

    def add_site(self, site: int) -> str:
        """Add a site as a link with no mass, and return that link's name."""
        model = self._model
        parent, to_parent = self._placed[model.site_bodyid[site]]
        to_parent = to_parent @ pose(quat2mat(model.site_quat[site]), model.site_pos[site])
        name = self._new_name(model.site(site).name)
        self._links.append(Link(name))
        self._joints.append(_fixed(self._new_name(f"{name}_fixed"), parent, name, to_parent))
        return name

    def assemble(self, name: str) -> Urdf:
        """Return the robot."""
        return urdf.assemble(name, self._links, self._joints)

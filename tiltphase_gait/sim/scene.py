"""The MuJoCo model (MJCF) of a robot and of what surrounds it.

Segment 0 is the trunk, and segment k + 1 is what joint k carries. MuJoCo counts the world as body
0, so segment k is its body k + 1. A ball comes last.
"""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

import numpy as np
from transforms3d.quaternions import mat2quat

from tiltphase_gait.errors import RobotError
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.segments import Segment
from tiltphase_gait.robot.urdf import Shape
from tiltphase_gait.robot.urdf_writer import add_element
from tiltphase_gait.sim.build import varied_segments
from tiltphase_gait.sim.terrain import Floor, Terrain, floor_named
from tiltphase_gait.sim.variation import Ball, Variation

TIMESTEP = 0.002  # s, the longest step of the physics
SOLE_SITES = ("left_sole", "right_sole")
# m from hip to ankle, and kg. Times and masses that were chosen on the OP3 are scaled from these.
OP3_LEG_SCALE, OP3_MASS = 0.22, 3.15

# Collision bits: a geom's `contype` says what it is, and its `conaffinity` what it meets.
_PART, _FOOT, _LEFT_LEG, _RIGHT_LEG, _BALL = 1, 2, 4, 8, 16
# Display groups. MuJoCo's viewer shows those up to 2.
_GROUND, _SHOWN, _HIDDEN, _SITES = 0, 2, 3, 4
# MuJoCo takes half of each extent where a URDF has the whole, and the same radius.
_SIZE_FACTORS = {"box": [0.5], "cylinder": [1.0, 0.5], "capsule": [1.0, 0.5], "sphere": [1.0]}
# A negative `solref` is a stiffness and a damping. The twin scales them to the robot's weight.
_PILE_CONTACT = {"solref": "-600 -19.2", "solimp": "0.2 0.2 0.001"}
# A loose hinge and a bracket need a little inertia to be stable: for an OP3, these kg·m².
_LOOSE_ARMATURE, _BRACKET_ARMATURE = 0.0005, 0.001
_LOOSE_DAMPING = 20.0  # 1/s, times that inertia
_HARD_STOPS = {"solreflimit": "0.004 1", "solimplimit": "0.99 0.99 0.001"}
_BRACKET_DAMPING = 0.002  # s, times the stiffness; about a twentieth of the critical damping


def forearm(arm: tuple[int, ...]) -> tuple[int, ...]:
    """Return an arm's joints from the elbow on, or its last one if it has no elbow."""
    return arm[2:] or arm[-1:]


_EMPTY_SCENE = f"""
<mujoco>
  <compiler angle="radian" balanceinertia="true"/>
  <option timestep="{TIMESTEP}"/>
  <default><geom solref="0.005 1" friction="0.8"/></default>
  <visual>
    <global offwidth="1280" offheight="960"/>
    <headlight ambient="0.45 0.45 0.45" diffuse="0.5 0.5 0.5"/>
  </visual>
  <asset>
    <texture type="skybox" builtin="gradient" rgb1="0.75 0.85 0.95" rgb2="1 1 1" width="32" height="32"/>
    <texture name="tiles" type="2d" builtin="checker" rgb1="0.86 0.88 0.9" rgb2="0.74 0.77 0.8" width="64" height="64"/>
    <material name="tiles" texture="tiles" texuniform="true" texrepeat="4 4"/>
    <material name="block" rgba="0.8 0.68 0.5 1"/>
  </asset>
  <worldbody>
    <light directional="true" pos="0 0 3" dir="-0.3 0.3 -1" diffuse="0.35 0.35 0.35" castshadow="false"/>
  </worldbody>
  <contact/>
  <actuator/>
  <sensor><gyro site="imu"/><accelerometer site="imu"/></sensor>
</mujoco>
"""  # noqa: E501


def _add_geom(body: Element, segment: Segment, shape: Shape, **attributes: int) -> None:
    size = shape.size * np.array(_SIZE_FACTORS[shape.kind])
    place = {"pos": shape.to_link[:3, 3] - segment.anchor, "quat": mat2quat(shape.to_link[:3, :3])}
    add_element(body, "geom", type=shape.kind, size=size, rgba=shape.colour, **place, **attributes)


def _contact_bits(robot: Robot, joint: int) -> dict[str, int]:
    """Everything meets the ground. The legs meet each other, and the forearms meet the legs."""
    kind, meets = _PART, 0
    left, right = robot.body.legs
    for leg, side, other in ((left, _LEFT_LEG, _RIGHT_LEG), (right, _RIGHT_LEG, _LEFT_LEG)):
        if joint in leg.joints:
            kind, meets = _PART | side | (_FOOT if joint == leg.joints[-1] else 0), other
    if any(joint in forearm(arm) for arm in robot.body.arms):
        meets = _LEFT_LEG | _RIGHT_LEG
    return {"contype": kind, "conaffinity": meets}


def _add_segment(parent: Element, robot: Robot, segments: list[Segment], index: int) -> Element:
    segment = segments[index]
    if segment.mass <= 0 or np.linalg.eigvalsh(segment.inertia)[0] <= 0:
        raise RobotError(f"link '{segment.links[0]}' has no usable inertia; add its <inertial>")
    offset = segment.anchor - (segments[segment.parent].anchor if index else 0)
    body = add_element(parent, "body", name=f"segment{index}", pos=offset)
    centre = segment.centre - segment.anchor
    moments = segment.inertia[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]  # xx, yy, zz, xy, xz, yz
    add_element(body, "inertial", pos=centre, mass=segment.mass, fullinertia=moments)
    contact = _contact_bits(robot, index - 1)
    visuals = [shape for shape in segment.visuals if shape.kind != "mesh"]
    for shape in segment.collisions:
        if shape.kind != "mesh":
            _add_geom(body, segment, shape, group=_HIDDEN if visuals else _SHOWN, **contact)
    for shape in visuals:
        _add_geom(body, segment, shape, group=_SHOWN, contype=0, conaffinity=0)
    return body


def _inertia_scale(robot: Robot) -> float:
    return robot.mass / OP3_MASS * (robot.body.leg_scale / OP3_LEG_SCALE) ** 2


def _add_bracket(hip: Element, robot: Robot, stiffness: float) -> None:
    """Let a leg bend in roll and in pitch where it is fixed to the trunk."""
    spring = {"stiffness": stiffness, "damping": _BRACKET_DAMPING * stiffness}
    for axis in ("1 0 0", "0 1 0"):
        armature = _BRACKET_ARMATURE * _inertia_scale(robot)
        add_element(hip, "joint", axis=axis, armature=armature, **spring)


def _add_loose_hinge(body: Element, robot: Robot, index: int, play: float) -> None:
    armature, axis = _LOOSE_ARMATURE * _inertia_scale(robot), robot.body.joints[index].axis
    hinge = {"armature": armature, "damping": _LOOSE_DAMPING * armature, **_HARD_STOPS}
    add_element(body, "joint", axis=axis, range=(-0.5 * play, 0.5 * play), **hinge)


def _add_robot(world: Element, actuators: Element, robot: Robot, variation: Variation) -> None:
    """Add the free trunk with its IMU, and a servo for each joint."""
    segments, legs = varied_segments(robot, variation), robot.body.legs
    bodies = [_add_segment(world, robot, segments, 0)]
    SubElement(bodies[0], "freejoint")
    imu = robot.segments[0].centre + variation.imu_offset
    add_element(bodies[0], "site", name="imu", pos=imu, group=_SITES)
    for index, (joint, servo) in enumerate(zip(robot.body.joints, robot.actuators, strict=True)):
        bodies.append(_add_segment(bodies[joint.parent + 1], robot, segments, index + 1))
        if variation.hip_stiffness and any(index == leg.joints[0] for leg in legs):
            _add_bracket(bodies[-1], robot, variation.hip_stiffness)
        name, travel = f"joint{index}", (joint.lower, joint.upper)
        motor = {"damping": servo.damping, "armature": servo.armature}
        motor["frictionloss"] = servo.friction
        add_element(bodies[-1], "joint", name=name, axis=joint.axis, range=travel, **motor)
        if variation.free_play and any(index in leg.joints for leg in legs):
            _add_loose_hinge(bodies[-1], robot, index, variation.free_play)
        # `Servos.set_gains` gives the stiffness.
        torques = (-servo.max_torque, servo.max_torque)
        add_element(actuators, "position", joint=name, kp=1, forcerange=torques)
    for name, leg in zip(SOLE_SITES, legs, strict=True):
        offset = np.subtract(leg.sole, robot.body.joints[leg.joints[-1]].anchor)
        add_element(bodies[leg.joints[-1] + 1], "site", name=name, pos=offset, group=_SITES)


def _add_ground(world: Element, floor: Floor, terrain: Terrain) -> None:
    """Add the hard floor and its blocks. A pile is a soft copy of them that lies on top."""
    hard = {"conaffinity": _PART | _BALL, "group": _GROUND, "solref": (floor.time_constant, 1.0)}
    soft = {"conaffinity": _FOOT, "group": _HIDDEN, **_PILE_CONTACT}
    for depth, contact in [(floor.pile, hard), (0.0, soft)] if floor.pile else [(0.0, hard)]:
        # With priority, the ground's friction and softness hold in all its contacts.
        contact |= {"priority": 1, "friction": floor.friction, "contype": 0}
        plane = {"size": "0 0 1", "pos": (0.0, 0.0, terrain.floor_height - depth)}
        add_element(world, "geom", type="plane", material="tiles", **plane, **contact)
        for block in terrain.blocks:
            centre = np.subtract(block.centre, (0.0, 0.0, depth))
            box = {"size": block.half_size, "pos": centre, "quat": block.to_world}
            add_element(world, "geom", type="box", material="block", **box, **contact)


def _add_ball(world: Element, ball: Ball) -> None:
    """The ball lies 2 m ahead, out of the way, until `Twin.place_ball` moves it."""
    radius = 0.5 * ball.diameter
    body = add_element(world, "body", name="ball", pos=(2.0, 0.0, radius))
    SubElement(body, "freejoint")
    shell = [2.0 / 3.0 * ball.mass * radius**2] * 3
    add_element(body, "inertial", pos="0 0 0", mass=ball.mass, diaginertia=shell)
    bits = {"contype": _BALL, "conaffinity": _PART}
    add_element(body, "geom", type="sphere", size=radius, rgba="0.95 0.5 0.1 1", **bits)


def scene_xml(
    robot: Robot, variation: Variation | None = None, excluded: Iterable[tuple[int, int]] = ()
) -> str:
    """Return MJCF whose actuators follow the order of the robot's joints.

    `excluded` are pairs of segments that pass through each other.
    """
    variation = variation or Variation()
    root, floor = fromstring(_EMPTY_SCENE), floor_named(variation.floor)
    world, actuators = root.findall("worldbody")[0], root.findall("actuator")[0]
    _add_ground(world, floor, variation.terrain or Terrain())
    if floor.pile:
        # Otherwise friction would be as soft as the pile.
        root.findall("option")[0].attrib |= {"cone": "elliptic", "impratio": "50"}
    for first, second in excluded:
        pair = {"body1": f"segment{first}", "body2": f"segment{second}"}
        SubElement(root.findall("contact")[0], "exclude", pair)
    _add_robot(world, actuators, robot, variation)
    if variation.ball:
        _add_ball(world, variation.ball)
    return tostring(root, encoding="unicode")

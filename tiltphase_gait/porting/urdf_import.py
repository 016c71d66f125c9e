"""From an owner's file to a robot that can be tuned, with notes on all that was changed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from transforms3d.euler import mat2euler

from tiltphase_gait.params import Settings, Value
from tiltphase_gait.porting import hardware, sensors
from tiltphase_gait.porting.anatomy import Anatomy, study
from tiltphase_gait.porting.clearance import clear_of_floor
from tiltphase_gait.porting.hulls import Hull, find_hulls, pose
from tiltphase_gait.porting.masses import mend_masses
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.porting.posture import bird_knees, hanging_arms, mend_knee_limits
from tiltphase_gait.porting.rebuild import rebuild, shod
from tiltphase_gait.porting.soles import find_sole
from tiltphase_gait.porting.source import read_model
from tiltphase_gait.robot.loading import Robot, make_robot
from tiltphase_gait.robot.urdf import Array, Urdf

IMU_LINK = "imu_link"


@dataclass(frozen=True)
class Brief:
    """What the owner tells us beside the file."""

    servos: Sequence[str]  # `MODEL`, then any `PATTERN=MODEL`
    volts: float | None = None
    mass: float | None = None  # kg
    sole: Sequence[float] | None = None  # length, width, drop and perhaps forward offset, in m
    flip: bool = False
    known: Mapping[str, Value] = field(default_factory=dict)  # wiring, as parameters


@dataclass
class Understanding:
    """A robot that is not yet tuned."""

    robot: Robot
    hardware: dict[str, Value]  # the parameters that describe its wiring
    known: Mapping[str, Value]  # those that the owner gave
    found: list[str]
    estimated: list[str]


def mounting(imu_to_trunk: Array) -> dict[str, Value]:
    """Return the `imu.mount_` parameters of a frame."""
    angles = mat2euler(imu_to_trunk[:3, :3].round(9))
    names = (f"imu.mount_{name}" for name in ("roll", "pitch", "yaw"))
    return {name: round(angle, 4) + 0.0 for name, angle in zip(names, angles, strict=True)}


def _sensor_frames(model: Urdf, anatomy: Anatomy, notes: list[str]) -> dict[str, tuple[int, Array]]:
    frames = {link: (k, model.links[link].to_root) for link, k in sensors.find_cameras(anatomy)}
    frames[IMU_LINK] = 0, pose(anatomy.trunk_to_root, anatomy.segments[0].centre)
    if imu := sensors.find_imu(anatomy):
        link, index = imu
        frames[IMU_LINK] = index, model.links[link].to_root
        notes.append(f"the IMU is at '{link}'" + ", so its waist must hold still" * (index > 0))
    return frames


def _welds(anatomy: Anatomy) -> list[str]:
    groups: dict[str, list[str]] = {}
    for joint, why in anatomy.drives.welded.items():
        groups.setdefault(why, []).append(joint)
    return [f"welded, with no servo ({why}): {listed(n, 'joint')}" for why, n in groups.items()]


def _guessed_shapes(anatomy: Anatomy, hulls: list[Hull], meshes: Meshes) -> list[str]:
    notes = []
    if unread := meshes.unread:
        # A file that is there and cannot be read says more than one that is missing.
        name = min(unread, key=lambda each: (unread[each].endswith("not found"), each))
        notes.append(f"{len(unread)} meshes give no shape, such as '{name}': {unread[name]}")
    guessed = [
        s.links[0] for s, hull in zip(anatomy.segments, hulls, strict=True) if hull.estimated
    ]
    if guessed:
        which = "nearly all links" if len(guessed) > 0.7 * len(hulls) else listed(guessed, "link")
        notes.append(f"shapes, from the joints and inertias, of {which}")
    return notes


def _wiring(
    model: Urdf, anatomy: Anatomy, rebuilt: Urdf, brief: Brief, chosen: Mapping[str, str]
) -> dict[str, Value]:
    driven = {segment.name for segment in anatomy.segments[1:]}
    assumed = {n: v for n, v in mounting(rebuilt.links[IMU_LINK].to_root).items() if v}
    if any(name.startswith("imu.mount_") for name in brief.known):
        assumed = {}
    for joint, ratio in anatomy.drives.gears.items():
        assumed[f"joints.{joint}.gear"] = round(abs(ratio), 5)
        assumed[f"joints.{joint}.direction"] = int(np.sign(ratio))
    joints = [joint.name for joint in model.joints if joint.name in driven]
    choice = hardware.ServoChoice.parse(brief.servos)
    return hardware.wiring(joints, choice, chosen, brief.volts, assumed | dict(brief.known))


def _placeholder_limits(model: Urdf, robot: Robot) -> list[str]:
    stated = {joint.name: joint for joint in model.joints}
    count = sum(
        not (
            0 < stated[servo.joint].effort < 2 * servo.model.stall_torque
            and 0 < stated[servo.joint].velocity < 0.21 * servo.model.no_load_rpm
        )
        for servo in robot.servos
    )
    return [f"placeholder limits of {count} joints became the data sheet's"] * (count > 0)


def understand(path: Path, brief: Brief) -> Understanding:
    """Read a URDF or xacro file as it is. What cannot be driven raises `RobotError`."""
    choice, model, meshes = hardware.ServoChoice.parse(brief.servos), read_model(path), Meshes(path)
    chosen = choice.by_joint([joint.name for joint in model.joints if joint.kind != "fixed"])
    passive = [joint for joint, text in chosen.items() if text == hardware.NO_SERVO]
    named = [*(pattern for pattern, _ in choice.patterns), *Settings(brief.known).joint_names()]
    anatomy = study(model, meshes, brief.flip, named, passive)
    found, hulls = _welds(anatomy), find_hulls(anatomy, meshes)
    soles = []
    for leg in anatomy.legs:
        parts = [anatomy.segments[k] for k in leg]
        soles.append(find_sole(parts, anatomy.trunk_to_root, meshes, brief.sole))
        if hulls[leg[-1]].estimated:
            hulls[leg[-1]] = shod(hulls[leg[-1]], soles[-1])
    estimated = _guessed_shapes(anatomy, hulls, meshes) + mend_masses(anatomy, hulls, brief.mass)
    estimated += mend_knee_limits(anatomy)
    for leg, sole in zip(anatomy.legs, soles, strict=True):
        hulls[leg[-1]] = shod(hulls[leg[-1]], sole)

    name = re.sub(r"[^\w-]+", "_", model.name).strip("_")[:60] or "robot"
    rebuilt = rebuild(name, anatomy, hulls, soles, _sensor_frames(model, anatomy, found))
    wiring = _wiring(model, anatomy, rebuilt, brief, chosen)
    robot = make_robot(name, rebuilt, Settings(wiring))
    robot = make_robot(name, hardware.with_servo_limits(robot), robot.settings)
    if knees := bird_knees(robot):
        found.append("the knees bend backward, since the joints' limits allow nothing else")
    robot = make_robot(name, robot.urdf, robot.settings.updated(knees | hanging_arms(robot.body)))
    cleared, trimmed = clear_of_floor(robot)
    if trimmed:
        estimated.append(f"shapes, trimmed to clear the floor, of {listed(trimmed, 'link')}")
    robot = make_robot(name, cleared, robot.settings)
    if stray := sorted(set(Settings(brief.known).joint_names()) - {s.joint for s in robot.servos}):
        found.append(f"no servo moves {listed(stray, 'joint')}, whose wiring is dropped")
    estimated += _placeholder_limits(model, robot)
    return Understanding(robot, wiring, brief.known, found, estimated)

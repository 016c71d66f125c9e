"""From an owner's file to a robot that can be tuned, with notes on all that was changed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from transforms3d.euler import mat2euler

from tiltphase_gait.params import Settings, Value
from tiltphase_gait.porting import hardware, sensors, servo_hints
from tiltphase_gait.porting.anatomy import Anatomy, find_anatomy
from tiltphase_gait.porting.arms import hanging_arms
from tiltphase_gait.porting.clearance import clear_of_floor, clear_of_other_leg
from tiltphase_gait.porting.description import Description
from tiltphase_gait.porting.hulls import Hull, find_hulls
from tiltphase_gait.porting.masses import mend_masses
from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.porting.posture import bird_knees, mend_knee_limits
from tiltphase_gait.porting.reading import read_description
from tiltphase_gait.porting.rebuild import rebuild, with_sole
from tiltphase_gait.porting.soles import find_sole
from tiltphase_gait.robot.loading import Robot, make_robot
from tiltphase_gait.robot.urdf import Array, Urdf, pose

IMU_LINK = "imu_link"
_TWICE_RPM = 0.21  # rad/s in two rpm


@dataclass(frozen=True)
class PortOptions:
    """What the owner tells `tiltphase port` beside the file."""

    servos: Sequence[str]  # `MODEL`, then any `PATTERN=MODEL`
    volts: float | None = None
    mass: float | None = None  # kg
    sole: Sequence[float] | None = None  # length, width, drop and perhaps forward offset, in m
    flip: bool = False  # forward is the other way from what the shapes suggest
    known: Mapping[str, Value] = field(default_factory=dict)  # wiring, as parameters
    name: str = ""  # the robot's, in place of the file's own


@dataclass
class ImportedRobot:
    """A robot that is not yet tuned, as `import_urdf` gives it to `port`."""

    robot: Robot
    hardware: dict[str, Value]  # the parameters that describe its wiring
    known: Mapping[str, Value]  # those that the owner gave
    found: list[str]  # notes for the owner: what the file showed
    estimated: list[str]  # and what had to be guessed or mended
    warnings: list[str]  # and what may harm the robot


def mounting(imu_to_trunk: Array) -> dict[str, Value]:
    """Return the `imu.mount_` parameters, in rad, of the IMU's 4×4 pose in the trunk frame."""
    angles = mat2euler(imu_to_trunk[:3, :3].round(9))
    names = (f"imu.mount_{name}" for name in ("roll", "pitch", "yaw"))
    return {name: round(angle, 4) + 0.0 for name, angle in zip(names, angles, strict=True)}


def _sensor_frames(
    file: Description, anatomy: Anatomy, notes: list[str]
) -> dict[str, tuple[int, Array]]:
    model = file.model
    frames = {link: (k, model.links[link].to_root) for link, k in sensors.find_cameras(anatomy)}
    frames[IMU_LINK] = 0, pose(anatomy.trunk_to_root, anatomy.segments[0].centre)
    if imu := sensors.find_imu(anatomy, file.imu_links):
        link, index = imu
        frames[IMU_LINK] = index, model.links[link].to_root
        notes.append(f"the IMU is at '{link}'" + ", so its waist must hold still" * (index > 0))
    elif file.imu_links:
        notes.append(f"the IMU at '{file.imu_links[0]}' is off the trunk, where the gait needs one")
    return frames


def _welds(anatomy: Anatomy) -> list[str]:
    groups: dict[str, list[str]] = {}
    for joint, why in anatomy.passive.welded.items():
        groups.setdefault(why, []).append(joint)
    return [f"welded, with no servo ({why}): {listed(n, 'joint')}" for why, n in groups.items()]


def _guessed_shapes(anatomy: Anatomy, hulls: list[Hull], meshes: Meshes) -> list[str]:
    notes = []
    if unread := meshes.unread:
        # A file that is there and cannot be read says more than one that is missing.
        name = min(unread, key=lambda each: (unread[each].endswith("not found"), each))
        notes.append(f"{len(unread)} meshes give no shape, such as '{name}': {unread[name]}")
    guessed = [anatomy.segments[k].links[0] for k, hull in enumerate(hulls) if hull.estimated]
    if guessed:
        which = "nearly all links" if len(guessed) > 0.7 * len(hulls) else listed(guessed, "link")
        notes.append(f"shapes, from the joints and inertias, of {which}")
    return notes


def _wiring(
    file: Description,
    anatomy: Anatomy,
    rebuilt: Urdf,
    options: PortOptions,
    chosen: Mapping[str, str],
) -> dict[str, Value]:
    driven = {segment.name for segment in anatomy.segments[1:]}
    assumed = {n: v for n, v in mounting(rebuilt.links[IMU_LINK].to_root).items() if v}
    if any(name.startswith("imu.mount_") for name in options.known):
        assumed = {}
    for joint, ratio in (anatomy.passive.gears | file.gears).items():
        assumed[f"joints.{joint}.gear"] = round(abs(ratio), 5)
        assumed[f"joints.{joint}.direction"] = int(np.sign(ratio))
    joints = [joint.name for joint in file.model.joints if joint.name in driven]
    choice = hardware.ServoChoice.parse(options.servos)
    hinted = servo_hints.hinted_models(file.servos, choice.default)
    assumed |= {f"joints.{joint}.servo": model for joint, model in hinted.items()}
    return hardware.wiring(joints, choice, chosen, options.volts, assumed | dict(options.known))


def _placeholder_limits(model: Urdf, robot: Robot) -> list[str]:
    """Note the joints whose torque or speed in the file is absent, or over twice the servo's."""
    stated = {joint.name: joint for joint in model.joints}
    count = sum(
        not (
            0 < stated[servo.joint].effort < 2 * servo.model.stall_torque
            and 0 < stated[servo.joint].velocity < _TWICE_RPM * servo.model.no_load_rpm
        )
        for servo in robot.servos
    )
    return [f"placeholder limits of {count} joints became the data sheet's"] * (count > 0)


def _with_clearance(robot: Robot, notes: list[str]) -> Robot:
    """Trim the boxes that would be in the way where the real parts are not, and note which."""
    aims = {"clear the floor": clear_of_floor, "let the hips turn": clear_of_other_leg}
    for aim, clear in aims.items():
        cleared, trimmed = clear(robot)
        if trimmed:
            notes.append(f"shapes, trimmed to {aim}, of {listed(trimmed, 'link')}")
        robot = make_robot(robot.name, cleared, robot.settings)
    return robot


def import_urdf(path: Path, options: PortOptions) -> ImportedRobot:
    """Read a URDF, xacro or MJCF file as it is. What cannot be driven raises `RobotError`."""
    return import_description(read_description(path), options)


def import_description(file: Description, options: PortOptions) -> ImportedRobot:
    """Do the same for a file that has been read."""
    choice = hardware.ServoChoice.parse(options.servos)
    model, meshes = file.model, file.meshes
    chosen = choice.by_joint([joint.name for joint in model.joints if joint.kind != "fixed"])
    wired = Settings(options.known).joint_names()
    named = [*(pattern for pattern, _ in choice.patterns), *wired]
    passive = {joint: why for joint, why in file.passive.items() if joint not in named}
    passive |= {joint: "as asked" for joint, text in chosen.items() if text == hardware.NO_SERVO}
    anatomy = find_anatomy(model, meshes, options.flip, [*named, *file.servos], passive)
    found, hulls = file.notes + _welds(anatomy), find_hulls(anatomy, meshes)

    # A guessed foot gets its sole before its mass is taken from its shape, and others after.
    soles = []
    for leg in anatomy.legs:
        parts = [anatomy.segments[k] for k in leg]
        soles.append(find_sole(parts, anatomy.trunk_to_root, meshes, options.sole))
        if hulls[leg[-1]].estimated:
            hulls[leg[-1]] = with_sole(hulls[leg[-1]], soles[-1])
    estimated = _guessed_shapes(anatomy, hulls, meshes)
    estimated += mend_masses(anatomy, hulls, options.mass) + mend_knee_limits(anatomy)
    for leg, sole in zip(anatomy.legs, soles, strict=True):
        hulls[leg[-1]] = with_sole(hulls[leg[-1]], sole)

    name = re.sub(r"[^\w-]+", "_", options.name or model.name).strip("_")[:60] or "robot"
    rebuilt = rebuild(name, anatomy, hulls, soles, _sensor_frames(file, anatomy, found))
    wiring = _wiring(file, anatomy, rebuilt, options, chosen)

    # Each of these steps needs the kinematics of the robot as the one before has left it.
    robot = make_robot(name, rebuilt, Settings(wiring))
    robot = make_robot(name, hardware.with_servo_limits(robot), robot.settings)
    if knees := bird_knees(robot):
        found.append("the knees bend backward, since the joints' limits allow nothing else")
    robot = make_robot(name, robot.urdf, robot.settings.updated(knees | hanging_arms(robot.body)))
    robot = _with_clearance(robot, estimated)
    if stray := sorted(set(wired) - {s.joint for s in robot.servos}):
        found.append(f"no servo moves {listed(stray, 'joint')}, whose wiring is dropped")
    if file.is_mjcf:
        found += servo_hints.compared_servos(file.servos, robot)
    else:
        estimated += _placeholder_limits(model, robot)
    warnings = hardware.supply_warnings(robot, [choice.default, *chosen.values()])
    return ImportedRobot(robot, wiring, options.known, found, estimated, warnings)

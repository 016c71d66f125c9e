"""`tiltphase calibrate joints`: read zero offsets from a limp robot held in a known pose."""

import argparse
import math

from tiltphase_gait.bringup import joint_offsets
from tiltphase_gait.bringup.joint_offsets import UNCALIBRATED_OFFSET, USUAL_OFFSET
from tiltphase_gait.cli import options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.params import Value
from tiltphase_gait.robot.loading import Robot, load_robot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_robot(parser)
    add = parser.add_argument
    add("--port", required=True, help="serial port of the servos")
    options.add_out(parser, "joint_offsets.yaml", "override file; its other entries are kept")
    add(
        "--pose",
        choices=("zero", "rest"),
        default="zero",
        help="the URDF's zero pose (default), or the joints' `rest` angles",
    )
    options.add_joints(parser, "calibrate only these, for want of hands")
    add_max_offset(parser, "refuse larger offsets")


def add_max_offset(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add `--max-offset`, which gives rad or None."""
    usual = f"{USUAL_OFFSET:g}, or {UNCALIBRATED_OFFSET:g} with bus.needs_calibration"
    options.add_amount(parser, "--max-offset", "RAD", f"{meaning} (default: {usual})")


def check_joints(robot: Robot, chosen: list[str] | None) -> None:
    """Refuse a name in `--joints` that the robot does not have."""
    names = [joint.name for joint in robot.body.joints]
    for name in chosen or ():
        if name not in names:
            raise TiltphaseError(f"the robot has no joint '{name}'; it has {', '.join(names)}")


def run(args: argparse.Namespace) -> None:
    """Measure the offsets, print them and add them to the file."""
    robot = load_robot(args.robot, args.params)
    options.check_writable(args.out)
    pose = {joint.name: joint.rest if args.pose == "rest" else 0.0 for joint in robot.body.joints}
    check_joints(robot, args.joints)
    values: dict[str, Value] = parameter_files.read(args.out) if args.out.exists() else {}
    held = {name: pose[name] for name in args.joints or pose}
    offsets = joint_offsets.measure_offsets(robot, args.port, held)
    for name, offset in offsets.items():
        print(f"{name:<24}{offset:+8.4f} rad {math.degrees(offset):+7.1f}°")
    results = joint_offsets.offset_parameters(robot, offsets, args.max_offset)
    parameter_files.add(args.out, results, f"Zero offsets of one {robot.name}.")
    print(f"Wrote {args.out}; use it with --params.")
    settings = robot.settings.updated(values | results)
    uncalibrated = [name for name in pose if not settings.joint(name).offset]
    if uncalibrated and settings.bus.needs_calibration:
        print(f"Still to calibrate before standing: --joints {','.join(uncalibrated)}")

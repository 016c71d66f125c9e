"""`tiltphase gazebo`: a robot's world for Gazebo, and the settings that join it to the nodes."""

import argparse
import shlex
from pathlib import Path

from tiltphase_gait.cli import options
from tiltphase_gait.files.text import write_with_backup
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim import gazebo


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_robot(parser)
    meaning = "folder for the three files (default: gazebo); earlier ones are kept as .bak"
    parser.add_argument("--out", type=Path, default="gazebo", metavar="DIR", help=meaning)


def run(args: argparse.Namespace) -> None:
    """Write the files, and print the commands that use them."""
    texts = gazebo.files(load_robot(args.robot, args.params))
    for name in texts:
        options.check_writable(args.out / name, args.params)
    args.out.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        write_with_backup(args.out / name, text)
    params = [*args.params, args.out / gazebo.PARAMETERS]
    bridge = ["ros2", "run", "ros_gz_bridge", "parameter_bridge", "--ros-args", "-p"]
    nodes = ["tiltphase", "run", "--robot", args.robot, "--topics", "--use-sim-time"]
    print("Run each of these in a terminal of its own:")
    for command in (
        ["gz", "sim", "-r", str(args.out / gazebo.WORLD)],
        [*bridge, f"config_file:={args.out / gazebo.BRIDGE}"],
        [*nodes, *(word for path in params for word in ("--params", str(path)))],
    ):
        print("  " + shlex.join(command))

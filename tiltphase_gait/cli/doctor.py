"""`tiltphase doctor`: check a robot without moving it."""

import argparse

from tiltphase_gait.bringup.doctor import examine
from tiltphase_gait.cli import options
from tiltphase_gait.drivers.bus.config_check import FAIL
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.robot.loading import load_robot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_robot(parser)
    parser.add_argument("--port", required=True, help="serial port of the servos")
    meaning = "do not even switch the servos' power on to look at them"
    options.add_switch(parser, "--read-only", meaning)
    parser.add_argument(
        "--tilt-check",
        type=options.positive_float,
        nargs="?",
        const=12.0,
        metavar="SECONDS",
        help="find the IMU's axes and its gyro's scale while you tip the robot",
    )


def _say(text: str) -> None:
    print(text, flush=True)


def run(args: argparse.Namespace) -> None:
    """Print each finding as it is made, and raise if any failed."""
    robot, failures = load_robot(args.robot, args.params), 0
    for level, text, remedy in examine(robot, args.port, args.read_only, args.tilt_check, _say):
        _say(f"{level:<5}{text}" + (f"\n     remedy: {remedy}" if remedy else ""))
        failures += level == FAIL
    if failures:
        raise BusError(f"{failures} check(s) failed; apply the remedies above before walking")

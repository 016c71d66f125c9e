"""`tiltphase calibrate robot`: have a running robot calibrate itself, and keep the results."""

import argparse

import rclpy

from tiltphase_gait.cli import options
from tiltphase_gait.client import RobotClient, Status
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.messages.status import RUNNING, SUCCEEDED
from tiltphase_gait.nodes.middleware import new_context
from tiltphase_gait.progress import progress

_USUAL_TIME = 100  # s for an OP3; a larger robot takes longer
_DIGITS = 4  # of a radian, which is far less than an encoder's tick


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_out(parser, "calibration.yaml", "parameter file; its other entries are kept")
    parser.add_argument("--namespace", default="", help="of the robot's nodes")


def _calibrate(robot: RobotClient) -> Status:
    status = robot.calibrate(wait=False)
    try:
        for _ in progress(range(_USUAL_TIME), "calibrating", _USUAL_TIME):
            status = robot.wait_for(status, 1.0)
            if status.outcome != RUNNING:
                break
        return robot.wait_for(status)
    except KeyboardInterrupt:
        robot.halt(wait=False)
        raise


def run(args: argparse.Namespace) -> None:
    """Run the routine, print what it has found, and add that to the file."""
    options.check_writable(args.out)
    namespace = ("/" + args.namespace.strip("/")).rstrip("/")
    if args.out.exists():  # A file that cannot be read is better found before the routine.
        parameter_files.read(args.out, namespace)
    context = new_context()
    try:
        robot = RobotClient(rclpy.create_node("calibrate_robot", context=context), namespace)
        try:
            status = _calibrate(robot)
            if status.outcome != SUCCEEDED:
                raise TiltphaseError(f"{status.outcome}: {robot.message}; nothing was written")
            results, report = robot.calibration, robot.calibration_report
        finally:
            robot.close()
    finally:
        context.try_shutdown()
    print(report)
    # An offset of exactly 0 would pass for none with `bus.needs_calibration`.
    values = {name: round(value, _DIGITS) or value for name, value in results.items()}
    parameter_files.add(args.out, values, "From `tiltphase calibrate robot`.", namespace)
    print(f"Wrote {args.out}. Start the nodes again with it, for the results to count.")

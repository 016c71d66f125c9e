"""The `twin` executable: a virtual robot in a process of its own, as sim.launch.py starts it."""

import argparse
import contextlib
import importlib.util
import math
import sys
import threading
import time
from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.shutdown import stop_requests
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.live.viewer import viewing
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot

_QUIET_TIME = 0.3  # s without a request, after which the gait is taken to have ended
_LONGEST_SHUTDOWN = 8.0  # s


def narrate(robot: VirtualRobot, stop: threading.Event) -> None:
    """Print where the twin truly is, whenever it has moved, until `stop` is set."""
    told, told_state = (0.0, 0.0, 0.0), "upright"
    while not stop.wait(2.0):
        x, y, heading = pose = robot.pose()
        lies = math.hypot(*robot.twin.tilt) > robot.robot.settings.safety.fall_angle
        state = "fallen" if lies else "upright"
        if math.dist(pose, told) > 0.05 or state != told_state:
            told, told_state = pose, state
            print(
                f"twin: {state} at x {x:.2f} m, y {y:.2f} m, heading {heading:.2f} rad", flush=True
            )


def _reset_service(robot: VirtualRobot, namespace: str) -> contextlib.AbstractContextManager[None]:
    """Without ROS the twin is still a robot on a serial port."""
    if importlib.util.find_spec("rclpy") is None:
        return contextlib.nullcontext()
    from tiltphase_gait.sim.live.reset_service import serving_reset

    return serving_reset(robot, namespace)


def main() -> int:
    """Serve until a signal comes. Returns the exit code."""
    parser = argparse.ArgumentParser(description="Serve the twin on a pseudo-terminal.")
    parser.add_argument("--robot", required=True)
    parser.add_argument("--params", action="append", default=[], metavar="FILE")
    parser.add_argument(
        "--folder", type=Path, required=True, help="gets the ports `servos` and `imu`"
    )
    parser.add_argument("--namespace", default="")
    parser.add_argument("--viewer", action="store_true")
    parser.add_argument("--bit-flips", type=float, default=0.0, metavar="SHARE")
    ours = [*sys.argv, "--ros-args"].index("--ros-args")
    args = parser.parse_args(sys.argv[1:ours])
    try:
        args.folder.mkdir(parents=True, exist_ok=True)
        model = load_robot(args.robot, args.params, None, args.namespace)
        robot = VirtualRobot(model, args.folder, bit_flips=args.bit_flips)
    except (TiltphaseError, OSError) as error:
        print(f"twin: {error}", file=sys.stderr)
        return 1
    reset_service = _reset_service(robot, args.namespace)
    with stop_requests() as stop, robot, viewing(robot, args.viewer), reset_service:
        print(f"twin: listening on {robot.terminal.path}", flush=True)
        narrate(robot, stop)
        # The gait got the same signal, and needs its robot until it has stopped.
        limit = time.monotonic() + _LONGEST_SHUTDOWN
        while time.monotonic() < min(robot.last_request + _QUIET_TIME, limit):
            time.sleep(0.05)
    return 0


if __name__ == "__main__":
    sys.exit(main())

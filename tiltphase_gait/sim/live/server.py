"""The `twin` executable: a virtual robot in a process of its own, as sim.launch.py starts it."""

import argparse
import contextlib
import importlib.util
import math
import os
import signal
import sys
import threading
import time
from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.shutdown import stop_requests
from tiltphase_gait.sim.live import unconfigured
from tiltphase_gait.sim.live.viewer import viewing
from tiltphase_gait.sim.live.virtual_bus.hand import COMMANDS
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


def _obey_typing(robot: VirtualRobot) -> None:
    """Give each line of standard input to the hand, until that ends."""
    # Unbuffered, since Python cannot exit while a thread waits in a buffered stream.
    with contextlib.suppress(OSError), os.fdopen(0, "rb", buffering=0, closefd=False) as typed:
        for line in typed:
            try:
                robot.handle(line.decode(errors="replace"))
            except TiltphaseError as error:
                print(f"twin: {error}", file=sys.stderr, flush=True)


def _lend_a_hand(robot: VirtualRobot) -> None:
    print(f"twin: type here to handle it. {COMMANDS}.", flush=True)
    # A shell would otherwise stop the twin for reading, if that runs in the background.
    signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    threading.Thread(target=_obey_typing, args=(robot,), daemon=True).start()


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
    parser.add_argument("--worn", type=int, metavar="SEED", help="as for `tiltphase run`")
    meaning = "as for `tiltphase run`; lines that you type then move the limp robot"
    parser.add_argument("--unconfigured", action="store_true", help=meaning)
    ours = [*sys.argv, "--ros-args"].index("--ros-args")
    args = parser.parse_args(sys.argv[1:ours])
    if args.worn is not None and args.worn < 0:
        parser.error("--worn takes a whole number from zero up")
    try:
        args.folder.mkdir(parents=True, exist_ok=True)
        model, variation = unconfigured.twin_hardware(
            args.robot, args.params, args.namespace, args.worn, args.unconfigured
        )
        robot = VirtualRobot(model, args.folder, variation, bit_flips=args.bit_flips)
    except (TiltphaseError, OSError) as error:
        print(f"twin: {error}", file=sys.stderr)
        return 1
    reset_service = _reset_service(robot, args.namespace)
    with stop_requests() as stop, robot, viewing(robot, args.viewer), reset_service:
        print(f"twin: listening on {robot.terminal.path}", flush=True)
        if args.unconfigured:
            _lend_a_hand(robot)
        narrate(robot, stop)
        # The gait got the same signal, and needs its robot until it has stopped.
        limit = time.monotonic() + _LONGEST_SHUTDOWN
        while time.monotonic() < min(robot.last_request + _QUIET_TIME, limit):
            time.sleep(0.05)
    return 0


if __name__ == "__main__":
    sys.exit(main())

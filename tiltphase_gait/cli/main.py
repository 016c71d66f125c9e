"""The `tiltphase` command: finds the subcommand and turns failures into messages."""

import argparse
import importlib
import os
import signal
import sys
from collections.abc import Sequence

from tiltphase_gait import __version__
from tiltphase_gait._extras import missing
from tiltphase_gait.cli import console
from tiltphase_gait.errors import TiltphaseError

# Each module has `add_arguments(parser)` and `run(args)`, and is imported only when used. A command
# fails by raising, or by returning an exit code if it has already said why.
_COMMANDS = {
    "demo": ("demo", "walk the twin through a course under the three nodes"),
    "run": ("run", "start the three nodes on a robot or on the twin"),
    "replay": ("replay", "run a bag or CSV log through the filter and the controller"),
    "doctor": ("doctor", "check a robot without moving it"),
    "tune": ("tune", "optimise a robot's parameters in the twin"),
    "port": ("port", "make a robot folder from a URDF or an MJCF"),
    "gazebo": ("gazebo", "write a robot's world for Gazebo, and its bridge's settings"),
    "bench push": ("bench_push", "count the pushes withstood"),
    "bench speed": ("bench_speed", "measure the top speeds"),
    "bench load": ("bench_load", "measure the hottest servo's current"),
    "bench margin": ("bench_margin", "try the walk on worn robots"),
    "bench terrain": ("bench_terrain", "walk over slopes, steps and tiles"),
    "bench fall": ("bench_fall", "topple the robot, and measure its head and gears"),
    "bench get-up": ("bench_get_up", "count and time the get-ups"),
    "bench kick": ("bench_kick", "walk to a ball, and measure the aimed kick"),
    "bench actions": ("bench_actions", "run the paper's seven experiments"),
    "bench attitude": ("bench_attitude", "measure the tilt error on recordings"),
    "bench timing": ("bench_timing", "time each stage and the live loop"),
    "calibrate wiring": ("calibrate_wiring", "find ids and directions as you move each limp joint"),
    "calibrate joints": ("calibrate_joints", "read zero offsets from a limp robot"),
    "calibrate robot": ("calibrate_robot", "have a standing robot find its zeros and its IMU"),
    "calibrate twin": ("calibrate_twin", "fit the twin to a recording of `calibrate robot`"),
    "calibrate gait": ("calibrate_gait", "fit the expected tilt and crossing constants to a bag"),
    "motion import": ("motion_import", "convert ROBOTIS's action file or Bit-Bots' animations"),
    "motion record": ("motion_record", "take keyframes from a limp robot posed by hand"),
    "motion check": ("motion_check", "play a motion in the twin, and report on it"),
    "motion find-get-up": ("motion_find_get_up", "search for get-ups in the twin"),
    "motion find-brace": ("motion_find_brace", "search for the poses that soften a fall"),
}
_GROUPS = {
    "bench": "measure walking, attitude and timing",
    "calibrate": "fit a robot's constants",
    "motion": "bring, pose, try and search for motions",
}


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    """Return a parser that lists all commands, but loads only the one that `argv` names."""
    parser = argparse.ArgumentParser(
        prog="tiltphase", description="Tilt phase walking for Dynamixel humanoids."
    )
    parser.add_argument("--version", action="version", version=f"tiltphase {__version__}")
    levels = {"": parser.add_subparsers(metavar="COMMAND", required=True)}
    for words, (module_name, summary) in _COMMANDS.items():
        group, _, name = words.rpartition(" ")
        if group not in levels:
            parent = levels[""].add_parser(group, help=_GROUPS[group], description=_GROUPS[group])
            levels[group] = parent.add_subparsers(metavar="WHAT", required=True)
        command = levels[group].add_parser(name, help=summary, description=summary)
        if list(argv[: len(words.split())]) == words.split():
            module = importlib.import_module(f"tiltphase_gait.cli.{module_name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return the exit code. TILTPHASE_DEBUG=1 lets tracebacks through."""
    arguments = sys.argv[1:] if argv is None else list(argv)
    console.attach()
    try:
        args = _parser(arguments).parse_args(arguments)
        return int(args.run(args) or 0)
    except KeyboardInterrupt:
        print("tiltphase: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT  # as a shell reports a signal
    except BrokenPipeError:
        # As with `| head`. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except Exception as error:
        if os.environ.get("TILTPHASE_DEBUG"):
            raise
        if isinstance(error, ModuleNotFoundError):
            message = missing(error.name)
        elif isinstance(error, TiltphaseError | OSError):
            message = str(error)
        else:
            message = f"internal error: {error!r}; TILTPHASE_DEBUG=1 shows where"
        print(f"tiltphase: {message}", file=sys.stderr)
        return 1

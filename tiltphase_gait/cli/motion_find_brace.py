"""`tiltphase motion find-brace`: search for the poses in which a robot falls best."""

import argparse

from tiltphase_gait.authoring.brace_search import find_brace
from tiltphase_gait.cli import options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.robot.loading import load_robot

_GENERATIONS = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    options.add_robot(parser)
    options.add_out(parser, "brace.yaml", "override file; its other entries are kept")
    parser.add_argument(
        "--generations",
        type=options.positive_int,
        default=_GENERATIONS,
        metavar="N",
        help=f"of the search in each direction (default: {_GENERATIONS})",
    )
    options.add_seed(parser)


def run(args: argparse.Namespace) -> None:
    """Search, and write what was found. Raises if that is no better than going limp."""
    robot = load_robot(args.robot, args.params)
    options.check_writable(args.out)
    found = find_brace(robot, args.generations, args.seed)
    print(f"{robot.name}, in simulation: {found}")
    if not found.parameters["safety.brace"]:
        raise TiltphaseError(
            "found no poses that beat going limp; try more --generations or another --seed, and "
            "check the URDF's joint limits and the head's collision shapes"
        )
    parameter_files.add(args.out, found.parameters, "Poses for a fall, found in simulation.")
    print(f"Wrote {args.out}; use it with --params.")

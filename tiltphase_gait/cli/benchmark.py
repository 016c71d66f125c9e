"""The options that choose a twin, and those that the benchmarks in it share."""

import argparse
from dataclasses import replace

from tiltphase_gait.cli import options
from tiltphase_gait.files.text import number_or_nan
from tiltphase_gait.robot.loading import Robot, load_robot
from tiltphase_gait.sim.lockstep import FEEDBACK
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.wear import read_wear

_LONGEST_DELAY = 0.5  # s; more was probably meant as milliseconds


def _delay(word: str) -> float:
    if not 0.0 <= number_or_nan(word) <= _LONGEST_DELAY:
        raise argparse.ArgumentTypeError(
            f"'{word}' is not a delay from 0 to {_LONGEST_DELAY} seconds"
        )
    return float(word)


def add_twin(parser: argparse.ArgumentParser) -> None:
    """Add `--twin`, `--floor` and `--delay`, which `variation` reads."""
    options.add_fitted_twin(parser)
    meaning = f"seconds from a sample until its goals act (default {Variation.delay}, or --twin's)"
    parser.add_argument("--floor", choices=FLOORS, help=f"default {Variation.floor}, or --twin's")
    parser.add_argument("--delay", type=_delay, metavar="S", help=meaning)


def variation(args: argparse.Namespace, robot: Robot) -> Variation:
    """Return the twin that the options of `add_twin` ask for, and fill in those left out."""
    twin = read_wear(args.twin).variation(robot) if args.twin else Variation()
    if args.floor not in (None, twin.floor):
        twin = replace(twin, floor=args.floor, friction=None)
    if args.delay is not None:
        twin = replace(twin, delay=args.delay)
    args.floor, args.delay = twin.floor, twin.delay
    return twin


def add_feedback(parser: argparse.ArgumentParser) -> None:
    """Add `--feedback`, which names one of `FEEDBACK`."""
    meaning = "none, the paper's nine actions, or those and ours (default)"
    parser.add_argument("--feedback", choices=FEEDBACK, default="full", help=meaning)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the robot, the twin, `--seed`, `--feedback` and `--json`."""
    options.add_robot(parser)
    add_twin(parser)
    options.add_seed(parser)
    add_feedback(parser)
    options.add_json(parser)


def add_trials(parser: argparse.ArgumentParser, default: int, counted: str) -> None:
    """Add `--trials`. `counted` says what they are counted by, as "for each impulse" does."""
    meaning, count = f"{counted} (default: {default})", options.positive_int
    parser.add_argument("--trials", type=count, default=default, metavar="N", help=meaning)


def subject(args: argparse.Namespace) -> tuple[Robot, Variation]:
    """Return the robot and the twin that the options of `add_arguments` ask for."""
    robot = load_robot(args.robot, args.params, FEEDBACK[args.feedback])
    return robot, variation(args, robot)


def heading(robot: str, args: argparse.Namespace) -> str:
    """Return the first line of a benchmark's table."""
    return (
        f"{robot} in simulation, feedback {args.feedback}, seed {args.seed}, {args.floor} floor, "
        f"{1000 * args.delay:g} ms of delay" + (f", fitted as in {args.twin}" if args.twin else "")
    )

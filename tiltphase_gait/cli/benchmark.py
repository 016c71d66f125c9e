"""What the benchmarks in the twin share: the robot that their options name, and their output."""

import argparse
import json
from collections.abc import Iterable, Mapping

from tiltphase_gait.cli import options
from tiltphase_gait.robot.loading import Robot, load_robot
from tiltphase_gait.sim.lockstep import FEEDBACK
from tiltphase_gait.sim.twin import Variation


def subject(args: argparse.Namespace) -> tuple[Robot, Variation]:
    """Return the robot and the twin that the options of `options.add_benchmark` ask for."""
    return load_robot(args.robot, args.params, FEEDBACK[args.feedback]), options.variation(args)


def show(args: argparse.Namespace, figures: Mapping[str, object], table: Iterable[str]) -> int:
    """Print the figures with `--json`, or else the table's lines. Returns the exit code."""
    print(json.dumps(figures) if args.json else "\n".join(table))
    return 0

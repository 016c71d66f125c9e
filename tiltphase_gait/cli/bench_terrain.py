"""`tiltphase bench terrain`: walk the twin blind over slopes, a step and tiles."""

import argparse

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.terrain import obstacles_crossed

_TITLES = {
    "slope_up": "10° slope, up",
    "slope_down": "10° slope, down",
    "step": "20 mm step, up and down",
    "tiles": "15 mm tiles",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    benchmark.add_arguments(parser)
    benchmark.add_trials(parser, 10, "of each obstacle")
    options.add_amount(parser, "--speed", "V", "in m/s", 0.15)


def run(args: argparse.Namespace) -> None:
    robot, twin = benchmark.subject(args)
    crossed = obstacles_crossed(robot, args.speed, args.trials, args.seed, twin)
    table = [f"{benchmark.heading(robot.name, args)}, {args.speed:g} m/s"]
    table += [f"{_TITLES[name]:<25}{n:3} of {args.trials} crossed" for name, n in crossed.items()]
    options.show(args, {**crossed, "trials": args.trials, "speed": args.speed}, table)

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
    options.add_benchmark(parser)
    add = parser.add_argument
    add("--trials", type=options.positive_int, default=10, metavar="N", help="default: 10 of each")
    add("--speed", type=options.positive_float, default=0.15, metavar="V", help="default: 0.15 m/s")


def run(args: argparse.Namespace) -> int:
    robot, twin = benchmark.subject(args)
    crossed = obstacles_crossed(robot, args.speed, args.trials, args.seed, twin)
    table = [f"{options.heading(robot.name, args)}, {args.speed:g} m/s"]
    table += [f"{_TITLES[name]:<25}{n:3} of {args.trials} crossed" for name, n in crossed.items()]
    return benchmark.show(args, {**crossed, "trials": args.trials, "speed": args.speed}, table)

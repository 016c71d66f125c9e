"""`tiltphase bench push`: count the pushes that a robot withstands in the twin."""

import argparse

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.push import pushes_withstood

# The default pushes' sizes, which give the OP3 1.0, 1.4, 1.8 and 2.2 N·s.
_USUAL_PUSHES = (0.635, 0.889, 1.142, 1.396)


def _impulses(text: str) -> list[float]:
    """An argparse type. Zero is allowed, as a control."""
    return [
        0.0 if word.strip() in ("0", "0.0") else options.positive_float(word)
        for word in text.split(",")
    ]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    benchmark.add_arguments(parser)
    parser.add_argument(
        "--impulses",
        type=_impulses,
        metavar="A,B",
        help="in N·s (default: four that suit the robot's size)",
    )
    benchmark.add_trials(parser, 20, "for each impulse")


def run(args: argparse.Namespace) -> None:
    robot, twin = benchmark.subject(args)
    impulses = args.impulses or [float(f"{dynamic_impulse(robot, s):.2g}") for s in _USUAL_PUSHES]
    withstood = [pushes_withstood(robot, each, args.trials, args.seed, twin) for each in impulses]
    table = [benchmark.heading(robot.name, args)]
    for impulse, count in zip(impulses, withstood, strict=True):
        table.append(f"{impulse:6g} N·s  {count:3} of {args.trials} withstood")
    figures = {"impulses": impulses, "withstood": withstood, "trials": args.trials}
    options.show(args, figures, table)

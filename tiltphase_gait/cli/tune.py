"""`tiltphase tune`: optimise a robot's parameters in the twin."""

import argparse
from dataclasses import asdict, fields
from pathlib import Path

from tiltphase_gait.cli import options
from tiltphase_gait.evaluation.parallel import core_count
from tiltphase_gait.files import parameter_files
from tiltphase_gait.robot.loading import load_robot, shipped_robots
from tiltphase_gait.tuning.search import Outcome, tune
from tiltphase_gait.tuning.space import Goals
from tiltphase_gait.tuning.study import begin

_USUAL_TRIALS = 1500


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_robot(parser)
    add = parser.add_argument
    add("--out", type=Path, default=Path("tuned.yaml"), help="override file (default: %(default)s)")
    add(
        "--trials",
        type=options.positive_int,
        help=f"size that the study is to reach (default: {_USUAL_TRIALS}, or as --minutes allows)",
    )
    add(
        "--minutes",
        type=options.positive_float,
        metavar="M",
        help="stop after about this long, with the best so far",
    )
    add(
        "--storage",
        metavar="URL",
        help="Optuna database to share with other machines (default: a file beside --out)",
    )
    add("--study", metavar="NAME", help="name of the study (default: the robot's)")
    add(
        "--workers",
        type=options.positive_int,
        default=core_count(),
        help="processes (default: one for each core)",
    )
    add("--seed", type=options.natural, default=0)
    add(
        "--check-seeds",
        type=options.positive_int,
        default=8,
        metavar="N",
        help="fresh seeds for the before-and-after table (default: %(default)s)",
    )
    goals = parser.add_argument_group(
        "goals",
        "Speeds and step rate default to the present ones, and the rest to the robot's size.",
    )
    for flag, meaning in (
        ("--push", "impulse to withstand, in N·s"),
        ("--paper-push", "impulse to withstand with the nine actions alone"),
        ("--forward", "top speed, in m/s"),
        ("--backward", "top speed, in m/s"),
        ("--sideways", "top speed, in m/s"),
        ("--turn", "top rate, in rad/s"),
        ("--load", "of the hottest servo in place, as a share of its stall current"),
        ("--step-rate", "most steps/s in undisturbed walking"),
        ("--obstacle", "height of a step to cross blind, in m"),
    ):
        goals.add_argument(flag, type=options.positive_float, metavar="X", help=meaning)


def _print_table(outcome: Outcome) -> None:
    scores = [outcome.before, outcome.after] if outcome.after else [outcome.before]
    print(f"{'In simulation, on fresh seeds':<38}{'before':>8}{'after':>8}")
    for name in outcome.before.figures:
        print(f"{name:<38}" + "".join(f"{score.figures[name]:8.3g}" for score in scores))
    print(f"{'total cost':<38}" + "".join(f"{score.total:8.2f}" for score in scores))


def run(args: argparse.Namespace) -> int:
    plain, robot = load_robot(args.robot), load_robot(args.robot, args.params)
    options.check_writable(args.out)
    given = {field.name: getattr(args, field.name) for field in fields(Goals)}
    tuning = begin(
        robot,
        parameter_files.read_all(args.params),
        {goal: value for goal, value in given.items() if value is not None},
        args.storage or str(args.out.with_suffix(".study")),
        args.study or robot.name,
        args.seed,
        shipped=args.robot in shipped_robots(),
    )
    trials = args.trials or (None if args.minutes else _USUAL_TRIALS)
    outcome = tune(tuning, trials, args.minutes, args.check_seeds, args.workers)
    aims = ", ".join(f"{name} {value:g}" for name, value in asdict(tuning.goals).items())
    origin = "tuned in simulation over" if outcome.improved else "as it was: no better set in"
    comment = f"{robot.name}, {origin} {outcome.trials} trials.\nGoals: {aims}."
    parameter_files.write(args.out, outcome.robot.settings.changes_from(plain.settings), comment)
    _print_table(outcome)
    if outcome.improved:
        print(f"Wrote {args.out}; use it with --params.")
    else:
        print(
            f"Nothing beat the start, so {args.out} keeps the start's values. "
            "The same command with more --trials or --minutes searches on."
        )
    return 0

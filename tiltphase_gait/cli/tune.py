"""`tiltphase tune`: optimise a robot's parameters in the twin."""

import argparse
from dataclasses import asdict

from tiltphase_gait.cli import options
from tiltphase_gait.evaluation.parallel import core_count
from tiltphase_gait.files import parameter_files
from tiltphase_gait.progress import LOG
from tiltphase_gait.robot.loading import load_robot, shipped_robots
from tiltphase_gait.sim.wear import read_wear
from tiltphase_gait.tuning.search import Recommendation, search
from tiltphase_gait.tuning.study import begin

_USUAL_TRIALS = 1500
# The fields of `Goals`, each of which is a flag.
_GOALS = {
    "push": "impulse to withstand, in N·s",
    "paper_push": "impulse to withstand with the nine actions alone",
    **dict.fromkeys(("forward", "backward", "sideways"), "top speed, in m/s"),
    "turn": "top rate, in rad/s",
    "load": "of the hottest servo in place, as a share of its stall current",
    "step_rate": "most steps/s in undisturbed walking",
    "obstacle": "height of a step to cross blind, in m",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_robot(parser)
    add, count, amount = parser.add_argument, options.positive_int, options.positive_float
    options.add_out(parser, "tuned.yaml")
    add("--trials", type=count, help=f"in all (default: {_USUAL_TRIALS}, or as --minutes allows)")
    add("--minutes", type=amount, metavar="M", help="stop after about this long, with the best yet")
    add("--storage", metavar="URL", help="Optuna database to share (default: a file beside --out)")
    add("--study", metavar="NAME", help="name of the study (default: the robot's)")
    add("--workers", type=count, default=core_count(), help="processes (default: one a core)")
    options.add_seed(parser)
    options.add_fitted_twin(parser)
    add("--check-seeds", type=count, default=8, metavar="N", help="of the final check (default: 8)")
    goals = parser.add_argument_group(
        "goals",
        "Speeds and step rate default to the present ones, and the rest to the robot's size.",
    )
    for goal, meaning in _GOALS.items():
        goals.add_argument(f"--{goal.replace('_', '-')}", type=amount, metavar="X", help=meaning)


def _print_table(result: Recommendation) -> None:
    scores = [result.before, result.after] if result.after else [result.before]
    print(f"{'In simulation, on fresh seeds':<38}{'before':>8}{'after':>8}")
    for name in result.before.figures:
        print(f"{name:<38}" + "".join(f"{score.figures[name]:8.3g}" for score in scores))
    print(f"{'total cost':<38}" + "".join(f"{score.total:8.2f}" for score in scores))


def run(args: argparse.Namespace) -> None:
    plain, robot = load_robot(args.robot), load_robot(args.robot, args.params)
    options.check_writable(args.out)
    study = begin(
        robot,
        parameter_files.read_all(args.params),
        {goal: getattr(args, goal) for goal in _GOALS if getattr(args, goal)},
        args.storage or str(args.out.with_suffix(".study")),
        args.study or robot.name,
        args.seed,
        shipped=args.robot in shipped_robots(),
        twin=read_wear(args.twin) if args.twin else None,
    )
    trials = args.trials or (None if args.minutes else _USUAL_TRIALS)
    done = f"{len(study.finished())} of {trials}" if trials else len(study.finished())
    LOG.info(f"study '{study.record.study_name}' has {done} trials; Ctrl-C loses none")
    result = search(study, trials, args.minutes, args.check_seeds, args.workers)
    aims = ", ".join(f"{name} {value:g}" for name, value in asdict(study.goals).items())
    origin = "tuned in simulation over" if result.improved else "as it was: no better set in"
    comment = f"{robot.name}, {origin} {len(study.finished())} trials.\nGoals: {aims}."
    parameter_files.write(args.out, result.robot.settings.changes_from(plain.settings), comment)
    _print_table(result)
    if result.improved:
        print(f"Wrote {args.out}; use it with --params.")
    else:
        print(
            f"Nothing beat the start beyond chance, so {args.out} keeps the start's values. "
            "The same command with more --trials or --minutes searches on."
        )

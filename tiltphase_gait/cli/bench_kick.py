"""`tiltphase bench kick`: how soon, how hard and how straight the robot kicks a ball."""

import argparse
import math
import statistics
from typing import Any

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.evaluation.kick import BALL_NOISE, AimedKick, aimed_kicks
from tiltphase_gait.messages.status import SUCCEEDED

_TOLERANCES = (0.15, 0.25)  # rad


def add_arguments(parser: argparse.ArgumentParser) -> None:
    benchmark.add_arguments(parser)
    benchmark.add_trials(parser, 20, "in all")
    noise = f"{100 * BALL_NOISE:g} cm of noise on the ball"
    meaning = f"a worn robot in each trial, with its own floor and delay, and {noise}"
    options.add_switch(parser, "--worn", meaning)
    options.add_switch(parser, "--once", "tell the robot of the ball only at the start")
    options.add_switch(parser, "--anywhere", "the ball on any bearing, to go in any direction")


def _median(values: list[float]) -> float | None:
    """Return None if most are infinite, as the times of kicks that missed are."""
    median = statistics.median(values)
    return round(median, 3) if math.isfinite(median) else None


def _figures(kicks: list[AimedKick]) -> dict[str, Any]:
    return {
        "trials": len(kicks),
        "succeeded": sum(kick.outcome == SUCCEEDED for kick in kicks),
        "median_time": _median([kick.time for kick in kicks]),
        "median_duration": _median([kick.duration for kick in kicks]),
        "median_speed": _median([kick.speed for kick in kicks]),
        "within": {str(rad): sum(abs(kick.error) <= rad for kick in kicks) for rad in _TOLERANCES},
        "touches": sum(kick.touched for kick in kicks),
        "false_alarms": sum(kick.alarmed and not kick.fell for kick in kicks),
        "falls": sum(kick.fell for kick in kicks),
    }


def run(args: argparse.Namespace) -> None:
    robot, twin = benchmark.subject(args)
    seeds = range(args.seed * args.trials, (args.seed + 1) * args.trials)
    kicks = aimed_kicks(robot, seeds, None if args.worn else twin, args.once, args.anywhere)
    figures = _figures(kicks)
    medians = {
        "Median time until the ball is struck, s": figures["median_time"],
        "Median time until the task ends, s": figures["median_duration"],
        "Median speed of the ball, m/s": figures["median_speed"],
    }
    counts = {
        **{f"Within {rad} rad of the direction": n for rad, n in figures["within"].items()},
        "Tasks that succeeded": figures["succeeded"],
        "Balls touched before the kick": figures["touches"],
        "False alarms of contact": figures["false_alarms"],
        "Falls": figures["falls"],
    }
    worn = f"worn {robot.name} in simulation, feedback {args.feedback}, seed {args.seed}"
    table = [worn if args.worn else benchmark.heading(robot.name, args)]
    table += [f"{name:42}{'never' if x is None else f'{x:.2f}'}" for name, x in medians.items()]
    table += [f"{name:42}{count} of {len(kicks)}" for name, count in counts.items()]
    options.show(args, figures, table)

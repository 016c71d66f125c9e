"""`tiltphase bench get-up`: count and time a robot's get-ups in the twin."""

import argparse
import statistics
from typing import Any

from tiltphase_gait.cli import benchmark, options
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.evaluation.get_up import GetUpResult, get_ups
from tiltphase_gait.motion.posture import Posture


def add_arguments(parser: argparse.ArgumentParser) -> None:
    benchmark.add_arguments(parser)
    benchmark.add_trials(parser, 40, "in all")
    meaning = "push the walking robot over, instead of laying it down with random joint angles"
    options.add_switch(parser, "--pushed", meaning)


def _figures(results: list[GetUpResult]) -> dict[str, Any]:
    """Return the counts, and the successes' times in seconds."""
    times = [round(result.time, 3) for result in results if result.success]
    return {
        "trials": len(results),
        "successes": len(times),
        "at_first_attempt": sum(result.success and result.attempts <= 1 for result in results),
        "median_time": round(statistics.median(times), 3) if times else None,
        "longest_time": max(times, default=None),
    }


def run(args: argparse.Namespace) -> None:
    robot, twin = benchmark.subject(args)
    if not any(motion.name.startswith("get_up_") for motion in robot.motions):
        raise TiltphaseError(
            f"{robot.name} has no get-up; `tiltphase motion find-get-up` makes one"
        )
    results = get_ups(robot, args.trials, args.seed, twin, args.pushed)
    groups = {p.value: [result for result in results if result.posture == p] for p in Posture}
    total, postures = _figures(results), {p: _figures(each) for p, each in groups.items() if each}
    refusals = sorted({result.refusal for result in results if result.refusal})
    table = [f"{robot.name} in simulation, {args.floor} floor, seed {args.seed}"]
    table.append(f"{'from':8}{'got up':>10}{'at once':>9}{'median':>9}{'longest':>9}")
    for name, row in {**postures, "all": total}.items():
        count = "{successes} of {trials}".format(**row)
        times = (
            "{median_time:7.2f} s{longest_time:7.2f} s".format(**row) if row["successes"] else ""
        )
        table.append(f"{name:8}{count:>10}{row['at_first_attempt']:9}{times}")
    table += [f"Refused: {refusal}" for refusal in refusals]
    options.show(args, {**total, "postures": postures, "refusals": refusals}, table)

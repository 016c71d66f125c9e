"""Counts and times get-ups in the twin."""

import statistics
from typing import Any

from tiltphase_gait.evaluation.get_up import LYING, Outcome, get_up_trial, lying, toppled
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.motion.behaviour import Posture
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.twin import Variation


def get_ups(
    robot: Robot, trials: int, seed: int, variation: Variation, pushed: bool
) -> list[Outcome]:
    """Lay the robot on each of its four sides in turn, or push it over, and have it get up."""

    def trial(number: int) -> Outcome:
        own, posture = 100_000 * (seed + 1) + number, list(LYING)[number % len(LYING)]
        return get_up_trial(
            toppled(robot, own, variation) if pushed else lying(robot, posture, own, variation)
        )

    return list(progress(parallel_map(trial, range(trials)), "get-ups", trials))


def _figures(outcomes: list[Outcome]) -> dict[str, Any]:
    times = [round(outcome.time, 3) for outcome in outcomes if outcome.success]
    return {
        "trials": len(outcomes),
        "successes": len(times),
        "at_first_attempt": sum(o.success and o.attempts <= 1 for o in outcomes),
        "median_time": round(statistics.median(times), 3) if times else None,
        "longest_time": max(times, default=None),
    }


def summary(outcomes: list[Outcome]) -> dict[str, Any]:
    """Return the counts, and the successes' times in seconds: in all, and by posture."""
    groups = {p.value: [o for o in outcomes if o.posture == p] for p in Posture}
    return {
        **_figures(outcomes),
        "postures": {name: _figures(group) for name, group in groups.items() if group},
        "refusals": sorted({outcome.refusal for outcome in outcomes if outcome.refusal}),
    }

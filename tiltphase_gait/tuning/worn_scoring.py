"""The terms of the score that are measured on worn robots. `scoring.py` weighs them."""

import math

from tiltphase_gait.evaluation.gait_metrics import GaitMetrics
from tiltphase_gait.evaluation.margin import margin_push
from tiltphase_gait.maths.rotations import GRAVITY
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.tuning import series
from tiltphase_gait.tuning.costs import excess, mean, push_cost
from tiltphase_gait.tuning.space import Goals

# A worn robot should reach this share of the top speed.
_WORN_SPEED = 0.74
# What a walk that falls counts as, and what none counts for more than.
_WORST_LOAD, _WORST_SWAY, _WORST_SPEED_ERROR, _WORST_PLACEMENT = 0.6, 0.4, 0.25, 0.03


def _sway(metrics: GaitMetrics | None, robot: Robot) -> float:
    """Return the trunk's angular rate over a pendulum's, which suits robots of any size."""
    pendulum = math.sqrt(GRAVITY / robot.body.tip_scale)
    return min(metrics.steadiness / pendulum, _WORST_SWAY) if metrics else _WORST_SWAY


def assess_worn(
    robot: Robot, goals: Goals, count: int, seed: int
) -> tuple[dict[str, float], dict[str, float]]:
    """Try `count` worn robots, and as many single traits. Returns the terms and the figures."""
    walks = series.worn_walks(robot, count, seed)
    pushed = series.worn_pushes(robot, margin_push(robot), count, seed)
    in_place = [walk.in_place.metrics for walk in walks] + series.traits_in_place(
        robot, count, seed
    )
    calm = in_place + [walk.fair.metrics for walk in walks]
    loads = [min(each.load, _WORST_LOAD) if each else _WORST_LOAD for each in in_place]
    speed_errors = [
        abs(fair.metrics.velocity[0] / fair.asked[0] - 1.0) if fair.metrics else math.inf
        for fair in (walk.fair for walk in walks)
    ]
    top_speeds = [walk.full[0].metrics.velocity[0] for walk in walks if walk.full[0].metrics]
    terms = {
        "worn_falls": mean(each.metrics is None for walk in walks for each in walk.full),
        "worn_load": mean(load + excess(load, goals.load) for load in loads),
        "worn_pushes": mean(push_cost(each, robot) for each in pushed),
        "worn_tracking": mean(min(error, _WORST_SPEED_ERROR) for error in speed_errors),
        "worn_top_speed": mean(max(_WORN_SPEED - top / goals.forward, 0.0) for top in top_speeds),
        "worn_steps": mean(min(each.placement, _WORST_PLACEMENT) for each in calm if each),
        "steadiness": mean(_sway(each, robot) for each in calm),
    }
    figures = {
        "worn: commands without a fall, %": 100 * (1.0 - terms["worn_falls"]),
        "worn: load in place": mean(loads),
        "worn: pushes withstood, %": 100 * mean(each.withstood for each in pushed),
        "worn: speed error, %": 100 * terms["worn_tracking"],
        "worn: top speed, m/s": mean(top_speeds),
        "worn: trunk's rate, rad/s": mean(each.steadiness for each in calm if each),
    }
    return terms, figures

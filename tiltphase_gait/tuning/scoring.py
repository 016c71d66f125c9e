"""Scores a parameter set in varied twins: figures in plain units, and a cost for each aim."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.evaluation.commands import Stretch, walk_commands
from tiltphase_gait.evaluation.push import QUICK_WATCH, Recovery
from tiltphase_gait.evaluation.speed import COURSES
from tiltphase_gait.maths.rotations import ZERO, Vec3, add, dot, norm, scale
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import FEEDBACK
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.twin import Variation
from tiltphase_gait.tuning import trials
from tiltphase_gait.tuning.space import Goals
from tiltphase_gait.tuning.variations import LONGEST_DELAY, random_variation

WEIGHTS = {
    "falls": 8.0,
    "collisions": 2.0,
    "load": 6.0,
    "step_rate": 20.0,
    "pushes": 6.0,
    "paper_pushes": 1.0,
    "terrain": 3.0,
    "tracking": 12.0,
    "odometry": 14.0,
    "top_speed": 6.0,
    "rocking": 10.0,
    "needless_steps": 10.0,
    "shuffling": 3.0,
    "chatter": 10.0,
}
CANNOT_WALK = 30.0
# The load allowed while standing, and at two thirds of top speed, over that allowed in place.
_STANDING_LOAD, _CRUISING_LOAD = 4 / 7, 8 / 7
# Loads are aimed this far below their goals, since real robots differ.
_LOAD_MARGIN = 0.93
_CRUISE: Vec3 = (0.65, 0.0, 0.0)


@dataclass(frozen=True)
class Score:
    """`costs` are weighted, and add up to what the tuner lowers. `figures` are for people."""

    costs: dict[str, float]
    figures: dict[str, float]

    @property
    def total(self) -> float:
        return sum(self.costs.values())


def _mean(values: Iterable[float], otherwise: float = 0.0) -> float:
    listed = list(values)
    return float(np.mean(listed)) if listed else otherwise


def _excess(value: float, limit: float) -> float:
    return max(value / limit - 1.0, 0.0)


def _shares(velocity: Vec3, goals: Goals) -> Vec3:
    forward = goals.forward if velocity[0] > 0.0 else goals.backward
    return velocity[0] / forward, velocity[1] / goals.sideways, velocity[2] / goals.turn


def _speed_error(stretch: Stretch, goals: Goals) -> float:
    """Along the command the error counts in proportion to it, and across it to the limits."""
    if stretch.metrics is None:
        return 0.3
    asked, true = _shares(stretch.asked, goals), _shares(stretch.metrics.velocity, goals)
    along = abs(dot(true, asked) / dot(asked, asked) - 1.0) if any(asked) else 0.0
    return min(max(along, 0.5 * float(np.linalg.norm(np.subtract(true, asked)))), 0.3)


def _odometry_error(stretch: Stretch, goals: Goals) -> float:
    """As a share of the speed. A creep in place counts as it would at a crawl."""
    if stretch.metrics is None:
        return 0.1
    speed = norm((*stretch.asked[:2], 0.0)) + 0.06 * goals.forward
    return min(stretch.metrics.odometry_error / speed, 0.1)


def _push_cost(recovery: Recovery, robot: Robot) -> float:
    """A fall costs about 1, and less the later it comes. Near misses give the search a slope."""
    tilts, dt = recovery.deviations, robot.settings.gait.nominal_dt
    if not recovery.withstood:
        return 1.0 - 0.2 * len(tilts) * dt / QUICK_WATCH
    return min(0.4 * max(tilts) + 0.6 * sum(tilts) * dt, 0.8)


def _on_each_floor(robot: Robot, seed: int) -> list[Stretch]:
    """The robot as modelled. The floors take turns at the commands."""
    side = 1.0 if seed % 2 else -1.0
    courses: list[list[Vec3]] = [
        [ZERO, (0.11, 0.0, 0.0), (0.0, 0.0, side)],
        [ZERO, (-0.14, 0.0, 0.0), (-1.0, 0.0, 0.0)],
        [(0.0, 0.18 * side, 0.0), (0.0, side, 0.0), (1.0, 0.0, 0.0)],
    ]
    return [
        stretch
        for k, floor in enumerate(FLOORS)
        for stretch in walk_commands(robot, courses[(seed + k) % 3], seed, Variation(floor=floor))
    ]


def _blend(first: Vec3, second: Vec3) -> Vec3:
    """Return a full command between two. Forward and backward have none, so they turn as well."""
    x, y, z = add(first, second)
    return scale((x, y, z) if x or y or z else (first[0], 0.0, -1.0), 0.5**0.5)


def _under_strain(robot: Robot, seed: int) -> list[Stretch]:
    """Full commands, one straight after another: with the longest delay, and on an odd robot."""
    random, stretches = np.random.default_rng(seed), []
    late = Variation(delay=LONGEST_DELAY)
    for variation in (late, replace(late, floor="turf"), random_variation(robot, random)):
        first, second, third, fourth = (COURSES[w].command for w in random.permutation([*COURSES]))
        # Each blend lies between its neighbours, which saves the time of long ramps.
        commands = [first, _blend(first, second), second, _blend(third, fourth)]
        commands += [third] if variation is late else []
        stretches += walk_commands(robot, commands, seed, variation, settling=1.0)
    return stretches


def assess(robot: Robot, goals: Goals, seed: int) -> Score:
    """Try a parameter set for about two minutes of simulated time."""
    paper = robot.tuned(FEEDBACK["paper"])
    usual = walk_commands(robot, [ZERO, _CRUISE, (1.0, 0.0, 0.0)], seed, Variation())
    modelled, strained = usual + _on_each_floor(robot, seed), _under_strain(robot, seed)
    walked = modelled + strained + walk_commands(paper, [(0.8, 0.0, 0.0)], seed, Variation(), 0.0)
    pushed = trials.pushes(robot, goals.push, 16, seed)
    paper_pushed = trials.pushes(paper, goals.paper_push, 4, seed + 1)
    crossed = trials.obstacles(robot, goals.obstacle, seed)

    calm = [each.metrics for each in modelled if each.metrics and norm(each.command) < 0.7]
    standing, stood = trials.standing(robot, 0.8 * goals.push, seed)
    in_place, cruising = (each.metrics.load if each.metrics else 1.0 for each in usual[:2])
    allowed = _LOAD_MARGIN * goals.load
    step_rate = max((each.step_rate for each in calm), default=0.0)
    lift = _mean(each.metrics.lift for each in usual[:2] if each.metrics)
    collisions = [each.collided for each in walked if each.metrics]
    arm_strikes = [each.arm_touched_leg for each in pushed if each.withstood]
    reached = [
        dot(_shares(each.metrics.velocity, goals), each.command) if each.metrics else 0.0
        for each in modelled
        if norm(each.command) > 0.99
    ]
    terms = {
        "falls": _mean(each.metrics is None for each in walked),
        "collisions": _mean(collisions) + _mean(arm_strikes),
        "load": _excess(standing, _STANDING_LOAD * allowed)
        + _excess(in_place, allowed)
        + _excess(cruising, _CRUISING_LOAD * allowed)
        + 0.1 * (in_place + cruising),
        "step_rate": _excess(step_rate, goals.step_rate),
        "pushes": _mean(_push_cost(each, robot) for each in pushed) + 0.1 * (not stood),
        "paper_pushes": _mean(_push_cost(each, robot) for each in paper_pushed),
        "terrain": _mean(0.0 if share == 1.0 else 1.0 - 0.5 * share for share in crossed),
        "tracking": _mean(_speed_error(each, goals) for each in modelled),
        "odometry": _mean(_odometry_error(each, goals) for each in modelled),
        "top_speed": _mean(max(0.98 - share, 0.0) for share in reached),
        "rocking": _mean(each.metrics.deviation if each.metrics else 0.2 for each in walked),
        "needless_steps": min(_mean((each.placement for each in calm), 0.1), 0.1),
        "shuffling": max(1.0 - lift / (1.3 * goals.obstacle), 0.0),
        "chatter": _mean((each.chatter for each in calm), 0.1),
    }
    figures = {
        "commands walked without a fall, %": 100 * (1.0 - terms["falls"]),
        "runs with a collision, %": 100 * _mean(collisions + arm_strikes),
        "load standing": standing,
        "load in place": in_place,
        "load at two thirds of top speed": cruising,
        "steps/s": step_rate,
        "pushes withstood, %": 100 * _mean(each.withstood for each in pushed),
        "obstacles crossed, %": 100 * _mean(share == 1.0 for share in crossed),
        "speed error, %": 100 * terms["tracking"],
        "odometry error, %": 100 * terms["odometry"],
        "top speeds reached, % of the goals": 100 * _mean(reached),
    }
    return Score({name: WEIGHTS[name] * value for name, value in terms.items()}, figures)

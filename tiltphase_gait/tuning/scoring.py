"""The score of a parameter set: a cost for each aim, and figures in plain units.

To add an aim, give it a weight in `WEIGHTS` and a term in `assess` or `assess_worn`. The weights,
and the caps and costs of a fall in the terms, were chosen in the twin.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from tiltphase_gait.evaluation.commands import Stretch, walk_commands
from tiltphase_gait.maths.rotations import ZERO, Vec3, dot, norm, sub
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import FEEDBACK
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.tuning import series
from tiltphase_gait.tuning.costs import excess, mean, push_cost
from tiltphase_gait.tuning.space import Goals
from tiltphase_gait.tuning.worn_scoring import assess_worn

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
    "worn_falls": 12.0,
    "worn_load": 7.0,
    "worn_pushes": 8.0,
    "worn_tracking": 3.0,
    "worn_top_speed": 3.0,
    "worn_steps": 30.0,
    "steadiness": 9.0,
}
# The load allowed while standing, and at two thirds of top speed, over that allowed in place.
_STANDING_LOAD, _CRUISING_LOAD = 4 / 7, 8 / 7
# Loads are aimed this far below their goals, since real robots differ.
_LOAD_MARGIN = 0.93
# In place, at two thirds of top speed, and at top speed.
_FORWARD = (ZERO, (0.65, 0.0, 0.0), (1.0, 0.0, 0.0))


@dataclass(frozen=True)
class Coverage:
    """How many trials of each kind `assess` makes. An aim without a trial costs nothing."""

    floors: int = 3
    harsh_twins: int = 3
    pushes: int = 16
    paper_pushes: int = 4  # with the paper's nine actions alone, which also walk once
    obstacles: int = 4
    worn_robots: int = 2  # each walks, and is pushed four times
    twin: Variation | None = None  # an owner's, in place of the model and its mild variations


# About 220 s of simulated time for `tune`, and 65 s for `port`.
FULL = Coverage()
BRIEF = Coverage(floors=0, harsh_twins=0, pushes=4, paper_pushes=0, obstacles=0, worn_robots=1)


@dataclass(frozen=True)
class Score:
    """`costs` are weighted, and add up to what the search lowers. `figures` are for people."""

    costs: dict[str, float]
    figures: dict[str, float]

    @property
    def total(self) -> float:
        """The sum of the costs. Lower is better."""
        return sum(self.costs.values())


# Of a candidate that is ruled out untried. One that falls in every trial costs about 95.
CANNOT_WALK = Score({"cannot_walk": 150.0}, {})


def mean_score(scores: Sequence[Score]) -> Score:
    """Return the mean of each cost and of each figure."""
    costs = {name: mean(score.costs[name] for score in scores) for name in scores[0].costs}
    figures = {name: mean(score.figures[name] for score in scores) for name in scores[0].figures}
    return Score(costs, figures)


def _shares(velocity: Vec3, goals: Goals) -> Vec3:
    """Return a velocity as shares of the top speeds."""
    forward = goals.forward if velocity[0] > 0.0 else goals.backward
    return velocity[0] / forward, velocity[1] / goals.sideways, velocity[2] / goals.turn


def _speed_error(stretch: Stretch, goals: Goals) -> float:
    """Along the command the error counts in proportion to it, and across it to the limits."""
    if stretch.metrics is None:
        return 0.3
    asked, true = _shares(stretch.asked, goals), _shares(stretch.metrics.velocity, goals)
    along = abs(dot(true, asked) / dot(asked, asked) - 1.0) if any(asked) else 0.0
    return min(max(along, 0.5 * norm(sub(true, asked))), 0.3)


def _odometry_error(stretch: Stretch, goals: Goals) -> float:
    """As a share of the speed. A creep in place counts as it would at a crawl."""
    if stretch.metrics is None:
        return 0.1
    speed = norm((*stretch.asked[:2], 0.0)) + 0.06 * goals.forward
    return min(stretch.metrics.odometry_error / speed, 0.1)


def assess(robot: Robot, goals: Goals, seed: int, coverage: Coverage = FULL) -> Score:
    """Put a parameter set through the trials, and weigh what it did against the goals."""
    paper, paper_walk = robot.tuned(FEEDBACK["paper"]), [(0.8, 0.0, 0.0)][: coverage.paper_pushes]
    twin = coverage.twin or Variation()
    usual = walk_commands(robot, _FORWARD, seed, twin)
    # Speeds and calm are judged on the robot as modelled, and falls on every twin.
    modelled = usual + series.on_floors(robot, coverage.floors, seed, twin)
    walked = modelled + series.full_commands(robot, coverage.harsh_twins, seed)
    walked += walk_commands(paper, paper_walk, seed, twin, settling=0.0)
    pushed = series.pushes(robot, goals.push, coverage.pushes, seed, coverage.twin)
    paper_pushed = series.pushes(
        paper, goals.paper_push, coverage.paper_pushes, seed + 1, coverage.twin
    )
    crossed = series.obstacles(robot, goals.obstacle, coverage.obstacles, seed)
    standing, stood = series.standing(robot, 0.8 * goals.push, seed, twin)

    calm = [each.metrics for each in modelled if each.metrics and norm(each.command) < 0.7]
    in_place, cruising = (each.metrics.load if each.metrics else 1.0 for each in usual[:2])
    allowed = _LOAD_MARGIN * goals.load
    step_rate = max((each.step_rate for each in calm), default=0.0)
    lift = mean(each.metrics.lift for each in usual[:2] if each.metrics)
    collisions = [each.collided for each in walked if each.metrics]
    arm_strikes = [each.arm_touched_leg for each in pushed if each.withstood]
    # The share of each full command that is truly walked.
    reached = [
        dot(_shares(each.metrics.velocity, goals), each.command) if each.metrics else 0.0
        for each in modelled
        if norm(each.command) > 0.99
    ]
    terms = {
        "falls": mean(each.metrics is None for each in walked),
        "collisions": mean(collisions) + mean(arm_strikes),
        # Below its goal, a lower load still counts for a little.
        "load": excess(standing, _STANDING_LOAD * allowed)
        + excess(in_place, allowed)
        + excess(cruising, _CRUISING_LOAD * allowed)
        + 0.1 * (in_place + cruising),
        "step_rate": excess(step_rate, goals.step_rate),
        "pushes": mean(push_cost(each, robot) for each in pushed) + 0.1 * (not stood),
        "paper_pushes": mean(push_cost(each, robot) for each in paper_pushed),
        "terrain": mean(0.0 if share == 1.0 else 1.0 - 0.5 * share for share in crossed),
        "tracking": mean(_speed_error(each, goals) for each in modelled),
        "odometry": mean(_odometry_error(each, goals) for each in modelled),
        "top_speed": mean(max(0.98 - share, 0.0) for share in reached),
        "rocking": mean(each.metrics.deviation if each.metrics else 0.2 for each in walked),
        "needless_steps": min(mean((each.placement for each in calm), 0.1), 0.1),
        # The feet should clear the obstacle by 30 %.
        "shuffling": max(1.0 - lift / (1.3 * goals.obstacle), 0.0),
        "chatter": mean((each.chatter for each in calm), 0.1),
    }
    figures = {
        "commands walked without a fall, %": 100 * (1.0 - terms["falls"]),
        "runs with a collision, %": 100 * mean(collisions + arm_strikes),
        "load standing": standing,
        "load in place": in_place,
        "load at two thirds of top speed": cruising,
        "steps/s": step_rate,
        "pushes withstood, %": 100 * mean(each.withstood for each in pushed),
        "obstacles crossed, %": 100 * mean(share == 1.0 for share in crossed),
        "speed error, %": 100 * terms["tracking"],
        "odometry error, %": 100 * terms["odometry"],
        "top speeds reached, % of the goals": 100 * mean(reached),
    }
    if coverage.worn_robots:
        worn_terms, worn_figures = assess_worn(robot, goals, coverage.worn_robots, seed)
        terms, figures = terms | worn_terms, figures | worn_figures
    return Score({name: WEIGHTS[name] * value for name, value in terms.items()}, figures)

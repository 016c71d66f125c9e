"""Searches for a robot's get-ups: first any that work, then the best of them in varied twins.

The optimiser is CMA-ES, on a `GetUpProblem`. The constants were chosen in the twin.
"""

import itertools
import math
from collections.abc import Collection
from dataclasses import dataclass
from operator import itemgetter

import numpy as np
from cmaes import CMA
from numpy.random import Generator

from tiltphase_gait.authoring.budget import Budget
from tiltphase_gait.authoring.get_up_cost import FAILURE
from tiltphase_gait.authoring.get_up_problem import GetUpProblem, Limits, Scenario
from tiltphase_gait.authoring.planar_model import PlanarModel
from tiltphase_gait.authoring.rolling import find_rolls
from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.get_up import LYING, GetUpResult, get_up_trial, lying
from tiltphase_gait.motion.keyframes import Motion, get_up_name
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.variation import Variation

EFFORT = 2.0  # the servos' stiffness in a get-up, on the scale of the `effort.` parameters
_POPULATION, _GUESSES = 16, 60  # vectors in a generation, and random ones to start from
_EXPLORING_STEP, _REFINING_STEP = 0.15, 0.07  # CMA-ES's first standard deviation
_KEYFRAMES = (2, 3, 3, 3, 4)  # before the halt pose
_PATIENCE, _LEAST_GAIN = 10, 0.05  # a start is given up after so many generations without that gain
_POLISHING = 4  # generations after the first success
_MOST_RIVALS = 4
_EXPLORING_SHARE, _GIVING_UP_SHARE = 0.3, 0.85  # of the budget: with a success, and without any
_FIRST_SPREAD, _WIDENING_GENERATIONS = 0.2, 30  # of the scenarios' variation
# Shares of the time. The back is the harder side, and rolling takes little.
_WEIGHTS, _ROLLING_WEIGHT = {Posture.BACK: 1.2, Posture.FRONT: 1.0}, 0.25
_ARMLESS_SHARE = 0.1  # few robots can get up without arms, so those get only a brief try
_Start = tuple[float, Array]  # a cost, and its vector
_COST = itemgetter(0)
_SIDES = (Posture.LEFT, Posture.RIGHT)


@dataclass(frozen=True)
class FoundGetUps:
    """What `find_get_ups` gives to `motion find-get-up` and to `port`.

    `motions` are those that worked in at least half of their `trials` in the whole twin.
    """

    motions: tuple[Motion, ...]
    trials: dict[Posture, list[GetUpResult]]

    @property
    def postures(self) -> list[Posture]:
        """Those from which the robot now gets up."""
        return [motion.starts_from[0] for motion in self.motions]

    def __str__(self) -> str:
        parts = []
        for posture, outcomes in self.trials.items():
            times = [outcome.time for outcome in outcomes if outcome.success]
            found = f"{len(times)} of {len(outcomes)} in {np.median(times or [0.0]):.1f} s"
            parts.append(f"{posture.value} {found if posture in self.postures else 'none found'}")
        return ", ".join(parts)


def _mean_cost(problem: GetUpProblem, x: Array, cases: list[Scenario], budget: Budget) -> float:
    """Return the mean cost of the vector `x` over some scenarios, and pay for simulating them."""
    costs, simulated = np.array([problem.cost(x, scenario) for scenario in cases]).T
    budget.spend(float(simulated.sum()))
    return float(costs.mean())


def _generation(problem: GetUpProblem, cma: CMA, cases: list[Scenario], budget: Budget) -> _Start:
    """Run one generation, and return its lowest cost with that vector."""
    vectors = [cma.ask() for _ in range(cma.population_size)]
    scored = [(_mean_cost(problem, vector, cases, budget), vector) for vector in vectors]
    cma.tell([(vector, cost) for cost, vector in scored])
    return min(scored, key=_COST)


def _optimiser(vector: Array, step: float, random: Generator) -> CMA:
    seed = int(random.integers(1 << 31))
    return CMA(np.clip(vector, 0.0, 1.0), step, seed=seed, population_size=_POPULATION)


def _explore(problem: GetUpProblem, random: Generator, budget: Budget) -> _Start | None:
    """Climb from the best of some guesses to a vector that stands the nominal robot up."""
    nominal, keyframes = [problem.nominal_scenario()], int(random.choice(_KEYFRAMES))
    guesses = [problem.guess(random, keyframes) for _ in range(_GUESSES)]
    best = min(((_mean_cost(problem, g, nominal, budget), g) for g in guesses), key=_COST)
    cma, stale = _optimiser(best[1], _EXPLORING_STEP, random), 0
    while best[0] >= FAILURE and stale < _PATIENCE and budget.share < 1.0:
        latest = _generation(problem, cma, nominal, budget)
        stale = 0 if latest[0] < best[0] - _LEAST_GAIN else stale + 1
        best = min(best, latest, key=_COST)
    if best[0] >= FAILURE:
        return None
    # A first success says little about how good its kind can become.
    polished = [_generation(problem, cma, nominal, budget) for _ in range(_POLISHING)]
    return min(best, *polished, key=_COST)


def _refine(problem: GetUpProblem, cma: CMA, count: int, random: Generator, budget: Budget) -> None:
    """Spend the budget on generations that each face `count` new scenarios.

    Those vary more as the generations pass, so that a fragile start is not lost at once.
    """
    while budget.share < 1.0:
        spread = min(1.0, _FIRST_SPREAD + cma.generation / _WIDENING_GENERATIONS)
        _generation(problem, cma, problem.scenarios(random, count, spread), budget)


def _race(problem: GetUpProblem, starts: list[Array], random: Generator, budget: Budget) -> CMA:
    """Refine the starts in rounds, after each of which the worse half drops out."""
    rivals = [_optimiser(start, _REFINING_STEP, random) for start in starts]
    rounds = math.ceil(math.log2(len(rivals)))
    for left in range(rounds, 0, -1):
        heat = budget.part(1.0 / (left + 2))  # two rounds' worth is kept for the winner
        for place, cma in enumerate(rivals):
            _refine(problem, cma, 2, random, heat.part(1.0 / (len(rivals) - place)))
        cases = problem.scenarios(random, count=16, spread=0.5 if left == rounds else 1.0)
        rivals.sort(key=lambda cma: _mean_cost(problem, cma.mean, cases, budget))
        del rivals[(len(rivals) + 1) // 2 :]
    return rivals[0]


def _find(problem: GetUpProblem, random: Generator, budget: Budget) -> Motion | None:
    """Explore for starts, race them, and refine the winner. Returns None if nothing stands."""
    if not problem.draw_lying_poses(random):
        return None
    exploring, scored = budget.part(_EXPLORING_SHARE), list[_Start]()
    while budget.share < _GIVING_UP_SHARE and (exploring.share < 1.0 or not scored):
        found = _explore(problem, random, exploring if scored else budget)
        scored += [] if found is None else [found]
    starts = [vector for _, vector in sorted(scored, key=_COST)[:_MOST_RIVALS]]
    if not starts:
        return None
    winner = _race(problem, starts, random, budget)
    # First many generations on few scenarios, and then few on many.
    _refine(problem, winner, count=2, random=random, budget=budget.part(0.3))
    _refine(problem, winner, count=6, random=random, budget=budget.part(0.95))
    cases = problem.scenarios(random, count=24, spread=1.0)
    best = min([winner.mean, *starts[:3]], key=lambda v: _mean_cost(problem, v, cases, budget))
    return problem.motion(best, cases)


def _try(robot: Robot, posture: Posture, seed: int, count: int) -> list[GetUpResult]:
    """Try to get up in the whole twin, on each floor in turn. No trials if it cannot lie so."""
    floors = zip(range(seed, seed + count), itertools.cycle(FLOORS))
    try:
        return [get_up_trial(lying(robot, posture, k, Variation(floor=f))) for k, f in floors]
    except RobotError:
        return []


def find_get_ups(
    robot: Robot,
    seconds: float = 40.0,
    seed: int = 0,
    postures: Collection[Posture] = tuple(LYING),
    limits: Limits | None = None,
    trials: int = 3,
    within: float = math.inf,
) -> FoundGetUps:
    """Search for about `seconds` of one core, and then make some `trials` from each posture.

    `limits` narrow the range of joints on the left side, in radians; the right ones follow.
    `within` is the time in seconds to aim for, from the front or the back in any pose.
    Finding nothing is no error. A trial needs a robot that walks, as it ends with a few steps.
    """
    seconds *= 1.0 if all(robot.body.arms) else _ARMLESS_SHARE
    limits, budget, found = limits or {}, Budget(seconds), list[Motion]()
    weights = {posture: weight for posture, weight in _WEIGHTS.items() if posture in postures}
    rolls = any(side in postures for side in _SIDES)
    left = sum(weights.values()) + _ROLLING_WEIGHT * rolls
    for posture, weight in weights.items():
        random = np.random.default_rng([seed, list(Posture).index(posture)])
        problem = GetUpProblem(PlanarModel(robot, posture, EFFORT), limits, within)
        motion = _find(problem, random, budget.part(weight / left))
        found += [motion] if motion else []
        left -= weight
    names = [motion.name for motion in robot.with_motions(found).motions]
    ends = [p for p in (Posture.FRONT, Posture.BACK) if get_up_name(p) in names]
    if rolls and ends:
        model = PlanarModel(robot, ends[0], EFFORT)
        both = find_rolls(model, ends, limits, np.random.default_rng(seed), budget.part(1.0))
        found += [motion for motion in both if motion.starts_from[0] in postures]
    budget.close()
    able, outcomes = robot.with_motions(found), {p: list[GetUpResult]() for p in postures}
    for motion in progress(found, "trials", len(found)):
        outcomes[motion.starts_from[0]] = _try(able, motion.starts_from[0], seed, trials)
    successes = {posture: sum(o.success for o in tried) for posture, tried in outcomes.items()}
    passed = {p for p, count in successes.items() if 2 * count >= max(len(outcomes[p]), 1)}
    return FoundGetUps(tuple(m for m in found if m.starts_from[0] in passed), outcomes)

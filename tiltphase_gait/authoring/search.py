"""Searches for a robot's get-ups: first any that work, then the best of them in varied twins."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from cmaes import CMA

from tiltphase_gait.authoring.budget import Budget
from tiltphase_gait.authoring.planar_model import Profile
from tiltphase_gait.authoring.rising import EFFORT, FAILURE, Limits, Rising, Trial
from tiltphase_gait.authoring.rolling import find_rolls
from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.get_up import LYING, GetUpResult, get_up_trial, lying
from tiltphase_gait.files import motion_files
from tiltphase_gait.motion.behaviour import Posture
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.twin import Variation

_POPULATION = 16
_GUESSES = 60
_KEYFRAMES = (2, 3, 3, 3, 4)  # before the halt pose
_PATIENCE = 10  # generations without gain, after which a start is given up
_POLISHING = 4  # generations after the first success
_MOST_RIVALS = 4
_Start = tuple[float, Array]  # a cost, and its vector
_SIDES = (Posture.LEFT, Posture.RIGHT)


@dataclass(frozen=True)
class Findings:
    """`motions` are those that worked in at least half of their `trials` in the whole twin."""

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


def _mean_cost(rising: Rising, vector: Array, trials: list[Trial], budget: Budget) -> float:
    costs, simulated = np.array([rising.cost(vector, trial) for trial in trials]).T
    budget.spend(float(simulated.sum()))
    return float(costs.mean())


def _generation(
    rising: Rising, strategy: CMA, trials: list[Trial], budget: Budget
) -> tuple[Array, float]:
    """Run one generation, and return its best vector with its cost."""
    vectors = [strategy.ask() for _ in range(strategy.population_size)]
    scored = [(vector, _mean_cost(rising, vector, trials, budget)) for vector in vectors]
    strategy.tell(scored)
    return min(scored, key=lambda pair: pair[1])


def _strategy(vector: Array, spread: float, random: np.random.Generator) -> CMA:
    seed = int(random.integers(1 << 31))
    return CMA(np.clip(vector, 0.0, 1.0), spread, seed=seed, population_size=_POPULATION)


def _explore(rising: Rising, random: np.random.Generator, budget: Budget) -> _Start | None:
    """Climb from the best of some guesses to a vector that stands the plain robot up."""
    plain = [rising.plain_trial()]
    keyframes = int(random.choice(_KEYFRAMES))
    guesses = [rising.guess(random, keyframes) for _ in range(_GUESSES)]
    best, vector = min(
        ((_mean_cost(rising, g, plain, budget), g) for g in guesses), key=lambda pair: pair[0]
    )
    strategy, stale = _strategy(vector, 0.15, random), 0
    while best >= FAILURE and stale < _PATIENCE and budget.share < 1.0:
        candidate, cost = _generation(rising, strategy, plain, budget)
        stale = 0 if cost < best - 0.05 else stale + 1
        if cost < best:
            best, vector = cost, candidate
    # A first success says little about how good its kind can become.
    for _ in range(_POLISHING if best < FAILURE else 0):
        candidate, cost = _generation(rising, strategy, plain, budget)
        if cost < best:
            best, vector = cost, candidate
    return (best, vector) if best < FAILURE else None


def _refine(
    rising: Rising, strategy: CMA, count: int, random: np.random.Generator, budget: Budget
) -> None:
    """The twins vary more as the generations pass, so that a fragile start is not lost at once."""
    while budget.share < 1.0:
        spread = min(1.0, 0.2 + strategy.generation / 30)
        _generation(rising, strategy, rising.trials(random, count, spread), budget)


def _find(rising: Rising, random: np.random.Generator, budget: Budget) -> Motion | None:
    if not rising.scatter(random):
        return None
    exploring, scored = budget.part(0.3), list[_Start]()
    while budget.share < 0.85 and (exploring.share < 1.0 or not scored):
        found = _explore(rising, random, exploring if scored else budget)
        scored += [] if found is None else [found]
    starts = [vector for _, vector in sorted(scored, key=lambda start: start[0])[:_MOST_RIVALS]]
    if not starts:
        return None
    # The starts race, and the slower half drops out after each round.
    field = [_strategy(start, 0.07, random) for start in starts]
    rounds = math.ceil(math.log2(len(field)))
    for left in range(rounds, 0, -1):
        heat = budget.part(1.0 / (left + 2))
        for place, strategy in enumerate(field):
            _refine(rising, strategy, 2, random, heat.part(1.0 / (len(field) - place)))
        trials = rising.trials(random, 16, 0.5 if left == rounds else 1.0)
        field.sort(key=lambda strategy: _mean_cost(rising, strategy.mean, trials, budget))
        del field[(len(field) + 1) // 2 :]
    _refine(rising, field[0], 2, random, budget.part(0.3))
    _refine(rising, field[0], 6, random, budget.part(0.95))
    trials = rising.trials(random, 24)
    best = min([field[0].mean, *starts[:3]], key=lambda v: _mean_cost(rising, v, trials, budget))
    return rising.motion(best, trials)


def _try(robot: Robot, posture: Posture, seed: int, count: int) -> list[GetUpResult]:
    floors = ("hard", "carpet", "turf")
    try:
        return [
            get_up_trial(lying(robot, posture, seed + k, Variation(floor=floors[k % 3])))
            for k in range(count)
        ]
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
) -> Findings:
    """Search for about `seconds` of one core, and then make some `trials` from each posture.

    `limits` narrow the range of joints on the left side, in radians; the right ones follow.
    `within` is the time in seconds to aim for, from the front or the back in any pose.
    Finding nothing is no error. A trial needs a robot that walks, as it ends with a few steps.
    """
    # Few robots can get up without arms, so those get only a brief try.
    limits, budget = limits or {}, Budget(seconds if all(robot.body.arms) else 0.1 * seconds)
    found: list[Motion] = []
    # The back is the harder side, and rolling takes little.
    weights = {Posture.BACK: 1.2, Posture.FRONT: 1.0}
    weights = {posture: weight for posture, weight in weights.items() if posture in postures}
    rolls = any(side in postures for side in _SIDES)
    left = sum(weights.values()) + 0.25 * rolls
    for posture, weight in weights.items():
        random = np.random.default_rng([seed, list(Posture).index(posture)])
        rising = Rising(Profile(robot, posture, EFFORT), limits, within)
        motion = _find(rising, random, budget.part(weight / left))
        found += [motion] if motion else []
        left -= weight
    names = [motion.name for motion in robot.with_motions(found).motions]
    ends = [p for p in (Posture.FRONT, Posture.BACK) if f"get_up_{p.value}" in names]
    if rolls and ends:
        profile = Profile(robot, ends[0], EFFORT)
        both = find_rolls(profile, ends, limits, np.random.default_rng(seed), budget.part(1.0))
        found += [motion for motion in both if motion.starts_from[0] in postures]
    budget.close()
    able, outcomes = (
        robot.with_motions(found),
        {posture: list[GetUpResult]() for posture in postures},
    )
    for motion in progress(found, "trials", len(found)):
        outcomes[motion.starts_from[0]] = _try(able, motion.starts_from[0], seed, trials)
    passed = {
        p
        for p, tried in outcomes.items()
        if 2 * sum(o.success for o in tried) >= max(len(tried), 1)
    }
    return Findings(tuple(m for m in found if m.starts_from[0] in passed), outcomes)


def write_motions(folder: Path, robot: Robot, motions: Iterable[Motion]) -> list[Path]:
    """Write a file for each motion: into `motions/` if this is a robot folder, with its URDF."""
    return motion_files.write_all(folder, list(motions), robot.body)

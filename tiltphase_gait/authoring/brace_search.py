"""Searches in the twin for the poses that spare a robot's head and gears in a fall.

The optimiser is CMA-ES, on one direction of falling at a time. The constants were chosen in the
twin, on the igus and on ported robots.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from cmaes import CMA

from tiltphase_gait.evaluation.fall import Fall, measure_fall
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.maths.rotations import GRAVITY, norm2
from tiltphase_gait.params import DECLARED, Value, within_range
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.tuning.costs import mean

# The rad from straight ahead of the pushes for each pose. The other side's are mirror images.
_HEADINGS = {"front": (-0.1, 0.7), "back": (2.4, 3.2), "side": (0.8, 2.3)}
_PUSHES = (1.9, 2.8)  # the range of their sizes, as in evaluation/froude.py
# Poses are tried from this share of the fall angle, which is short of where bracing begins.
_TIPPING = 0.48
_TOPPLING_TIME, _FALLING_TIME = 2.0, 1.0  # s
_FIRST_STEP, _POPULATION, _FALLS = 0.55, 12, 4  # rad, and candidates and falls in a generation
_CHECKS = 8  # falls in each direction, by which poses are compared in the end
# Of a fall's cost: the force on the head that counts 1, in weights, and the most that counts; the
# rad/s of a gear that are harmless; and the legs of room under the head that are worth having.
_HEAD_FORCE, _MOST_FORCE, _GEAR_SPEED, _ROOM = 15.0, 50.0, 8.0, 0.06
# The twin's arms pass through its trunk, and legs that meet at full speed would hurt the gears. So
# no arm points further inward than these rad, and the legs close by no more than those.
_INWARD, _CLOSING = 0.3, 0.3
# A robot that rolls onto its back must not trap an arm, so that points outward, or these rad ahead.
_AHEAD = 0.5


@dataclass(frozen=True)
class FoundBrace:
    """Parameters, and the same falls with them and going limp, which no search has seen."""

    parameters: dict[str, Value]  # `safety.brace`, and the poses that differ from the robot's
    bracing: list[Fall]
    limp: list[Fall]

    def __str__(self) -> str:
        def summary(falls: list[Fall]) -> str:
            hits = sum(fall.head_force > 0.0 for fall in falls)
            force = max((fall.head_force for fall in falls), default=0.0)
            speed = max((fall.gear_speed for fall in falls), default=0.0)
            return f"{hits} times, with up to {force:.0f} N, and gears turn at {speed:.0f} rad/s"

        return (
            f"in {len(self.limp)} falls, bracing, the head hits {summary(self.bracing)}; "
            f"going limp, {summary(self.limp)}"
        )


def _cost(robot: Robot, falls: Sequence[Fall]) -> float:
    def cost(fall: Fall) -> float:
        force = min(fall.head_force / (GRAVITY * robot.mass), _MOST_FORCE)
        room = min(max(fall.head_height / (_ROOM * robot.body.leg_scale), 0.0), 1.0)
        gears = max(fall.gear_speed / _GEAR_SPEED - 1.0, 0.0)
        return 0.3 * (force > 0.0) + force / _HEAD_FORCE + 0.35 * (1.0 - room) + 1.2 * gears

    return mean(map(cost, falls))


def _tipping(robot: Robot, way: str, count: int, random: np.random.Generator) -> list[Lockstep]:
    """Push so many robots that step in place, and return those that are about to fall."""
    (first, last), tilt, found = _HEADINGS[way], _TIPPING * robot.settings.safety.fall_angle, []
    for k in range(count):
        walk = Lockstep(robot, int(random.integers(1 << 31)))
        walk.march(random.uniform(0.8, 1.5))
        heading = first + (last - first) * (k + random.random()) / count
        walk.twin.push(dynamic_impulse(robot, random.uniform(*_PUSHES)), heading)
        for _ in range(round(_TOPPLING_TIME / walk.dt)):
            walk.cycle()
            if norm2(walk.supervisor.observation.tilt) > tilt:
                found.append(walk)
                break
    return found


def _trials(candidates: Sequence[Robot], tipping: Sequence[Lockstep]) -> list[list[Fall]]:
    """Let the same robots fall with each candidate's parameters, each in a copy of this process."""

    def trial(robot: Robot) -> list[Fall]:
        for walk in tipping:
            walk.supervisor.falls.configure(robot.settings)
        caught = [walk.run(_TOPPLING_TIME) for walk in tipping]
        fallen = [walk for walk, stands in zip(tipping, caught, strict=True) if not stands]
        return [measure_fall(walk, _FALLING_TIME) for walk in fallen]

    return list(parallel_map(trial, candidates, isolated=True))


def _pose(names: list[str], values: Sequence[float]) -> dict[str, Value]:
    pose = {name: round(value, 2) for name, value in zip(names, values, strict=True)}
    spreads = [name for name in names if name.endswith(".spread")]
    excess = max(-_CLOSING - sum(pose[name] for name in spreads), 0.0)
    pose |= {name: pose[name] + 0.5 * excess for name in spreads}
    for name in (name for name in names if name.endswith(".arm_outward")):
        clear = ".front." in name or pose[name.replace("outward", "forward")] > _AHEAD
        pose[name] = max(pose[name], -_INWARD if clear else _INWARD)
    return within_range(pose)


def _search(robot: Robot, way: str, generations: int, seed: int) -> dict[str, Value]:
    names = [name for name in DECLARED if name.startswith(f"brace.{way}.")]
    bounds = np.array([(DECLARED[name].low, DECLARED[name].high) for name in names])
    start = np.clip([robot.settings.real(name) for name in names], *(0.9 * bounds.T))
    cma = CMA(start, _FIRST_STEP, bounds, seed=seed, population_size=_POPULATION)
    random = np.random.default_rng([seed, 1])
    sets = [_tipping(robot, way, _FALLS, random) for _ in range(math.ceil(generations / 6))]
    for generation in progress(range(generations), f"bracing, {way}", generations):
        vectors = [cma.ask() for _ in range(_POPULATION)]
        candidates = [robot.tuned(_pose(names, vector.tolist())) for vector in vectors]
        trials = _trials(candidates, sets[generation % len(sets)])
        cma.tell([(x, _cost(robot, falls)) for x, falls in zip(vectors, trials, strict=True)])
    return _pose(names, cma.mean.tolist())


def find_brace(robot: Robot, generations: int, seed: int = 0, enough: float = 0.0) -> FoundBrace:
    """Search for so many generations in each direction, and keep a pose only if it is better.

    A direction is left alone if the robot's own pose cuts the harm to the share `enough` of that of
    going limp. If bracing does no good in the end, `safety.brace` is false.
    """
    robot = robot.tuned({"safety.brace": True, "motion.auto_get_up": False})
    limp, random = robot.tuned({"safety.brace": False}), np.random.default_rng([seed, 0])
    poses: dict[str, Value] = {}
    for way in _HEADINGS:
        tipping = _tipping(robot, way, _CHECKS, random)
        own, slack = (_cost(robot, falls) for falls in _trials([robot, limp], tipping))
        if generations and own > enough * slack:
            pose = _search(robot, way, generations, seed)
            if _cost(robot, _trials([robot.tuned(pose)], tipping)[0]) < own:
                poses, robot = poses | pose, robot.tuned(pose)
    fresh = [walk for way in _HEADINGS for walk in _tipping(robot, way, _CHECKS, random)]
    bracing, going_limp = _trials([robot, limp], fresh)
    gains = _cost(robot, bracing) < _cost(robot, going_limp)
    return FoundBrace({"safety.brace": gains, **poses}, bracing, going_limp)

"""What the score puts a candidate through: short series of the trials in evaluation/.

Their durations and sizes were chosen in the twin, to tell candidates apart in little time.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.evaluation.commands import Stretch, walk_commands
from tiltphase_gait.evaluation.froude import dynamic_speed
from tiltphase_gait.evaluation.gait_metrics import GaitMetrics, measure_gait
from tiltphase_gait.evaluation.margin import FAIR_SPEED, FULL_COMMANDS
from tiltphase_gait.evaluation.push import Recovery, push, wait_for_phase
from tiltphase_gait.evaluation.speed import COURSES, RISING_TIME
from tiltphase_gait.evaluation.terrain import crossed_share
from tiltphase_gait.maths.rotations import ZERO, Vec3, add, scale
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import single_traits
from tiltphase_gait.tuning.variations import badly_worn, harsh_variations, mild_variation

_PUSHES_PER_TWIN = 4
# The traits that may each make a robot run hot.
_HOT_TRAITS = ("stiff servos", "free play", "bending hips", "zero errors", "load on the trunk")


@dataclass(frozen=True)
class WornWalk:
    """What one worn robot did in `worn_walks`."""

    in_place: Stretch
    fair: Stretch  # at the margin protocol's fair speed
    full: list[Stretch]  # at full commands, of which the first is forward


def on_floors(robot: Robot, count: int, seed: int, twin: Variation) -> list[Stretch]:
    """Walk slow and full commands on `count` floors, which take turns at them by the seed."""
    side, stretches = 1.0 if seed % 2 else -1.0, []
    commands = [
        [ZERO, (0.11, 0.0, 0.0), (0.0, 0.0, side)],
        [ZERO, (-0.14, 0.0, 0.0), (-1.0, 0.0, 0.0)],
        [(0.0, 0.18 * side, 0.0), (0.0, side, 0.0), (1.0, 0.0, 0.0)],
    ]
    for turn, floor in enumerate(list(terrain.FLOORS)[:count], start=seed):
        stretches += walk_commands(robot, commands[turn % 3], seed, replace(twin, floor=floor))
    return stretches


def _blend(first: Vec3, second: Vec3) -> Vec3:
    """Return a full command between two. Forward and backward have none, so they turn as well."""
    x, y, z = add(first, second)
    return scale((x, y, z) if x or y or z else (first[0], 0.0, -1.0), 0.5**0.5)


def full_commands(robot: Robot, count: int, seed: int) -> list[Stretch]:
    """Walk full commands in a random order, on the first `count` of the harsh twins."""
    random, stretches = np.random.default_rng(seed), []
    for index, variation in enumerate(harsh_variations(robot, random)[:count]):
        first, second, third, fourth = (COURSES[w].command for w in random.permutation([*COURSES]))
        # Each blend lies between its neighbours, which saves the time of long ramps.
        commands = [first, _blend(first, second), second, _blend(third, fourth), third]
        stretches += walk_commands(robot, commands[: 4 if index else 5], seed, variation, 1.0)
    return stretches


def standing(robot: Robot, impulse: float, seed: int, twin: Variation) -> tuple[float, bool]:
    """Return the load of standing, and whether the robot then withstands an impulse in N·s."""
    walk = Lockstep(robot, seed, twin)
    metrics = measure_gait(walk, 0.3) if walk.run(1.4) else None
    heading = np.random.default_rng(seed).uniform(0.0, math.tau)
    return metrics.load if metrics else 1.0, push(walk, impulse, heading, quick=True).withstood


def pushes(
    robot: Robot, impulse: float, count: int, seed: int, own: Variation | None = None
) -> list[Recovery]:
    """Push mildly varied twins, or an `own` one, from all round with 75 to 105 % of some N·s."""
    walk, recoveries = None, []
    first = np.random.default_rng(seed).uniform(0.0, math.tau)
    for index in range(count):
        twin, taken = divmod(index, _PUSHES_PER_TWIN)
        if walk is None or walk.fallen or not taken:
            variation = own or mild_variation(robot, np.random.default_rng([seed, twin, 1]))
            walk = Lockstep(robot, seed + index, variation)
            walk.march(0.9)
        random, heading = np.random.default_rng([seed, index]), first + math.tau * index / count
        wait_for_phase(walk, random.uniform(-math.pi, math.pi))
        recoveries.append(push(walk, impulse * random.uniform(0.75, 1.05), heading, quick=True))
    return recoveries


def obstacles(robot: Robot, height: float, count: int, seed: int) -> list[float]:
    """Return how much is crossed of the first `count` obstacles. `height` is the step's, in m."""
    random, leg = np.random.default_rng(seed), robot.body.leg_scale
    # Shorter than the benchmark's, and the slopes a little steeper.
    grounds = (
        terrain.slope(math.radians(10.5), 1.3 * leg),
        terrain.slope(math.radians(-10.5), 1.3 * leg),
        terrain.step(height, 1.2 * leg),
        terrain.tiles(0.8 * height, seed, 0.6),
    )
    speed, shares = round(dynamic_speed(robot, 0.3), 2), []  # the benchmark's 0.15 m/s for an OP3
    for ground in grounds[:count]:
        # The walk up to the obstacle teaches nothing.
        run_up = robot.body.sole_length + random.uniform(0.0, 0.2) * leg
        start = max(terrain.APPROACH - run_up, 0.0)
        shares.append(crossed_share(robot, start, speed, seed, Variation(terrain=ground)))
    return shares


def worn_walks(robot: Robot, count: int, seed: int) -> list[WornWalk]:
    """Walk worn robots in place, at a fair speed, at full speed, and at two other full commands."""
    fair, walks = dynamic_speed(robot, FAIR_SPEED) / robot.velocity((1.0, 0.0, 0.0))[0], []
    forward, *others = FULL_COMMANDS.values()
    for index in range(count):
        random = np.random.default_rng([seed, index, 2])
        twin, side = badly_worn(robot, random), float(random.choice([-1.0, 1.0]))
        drawn = [others[k] for k in random.permutation(len(others))[:2]]
        commands = [ZERO, (min(fair, 1.0), 0.0, 0.0), forward]
        commands += [(x, side * y, side * z) for x, y, z in drawn]
        in_place, at_fair, *full = walk_commands(robot, commands, seed + index, twin, settling=5.0)
        walks.append(WornWalk(in_place, at_fair, full))
    return walks


def traits_in_place(robot: Robot, count: int, seed: int) -> list[GaitMetrics | None]:
    """Step in place with one trait at a time. The traits take turns, by the seed."""
    traits = single_traits(robot, seed)
    twins = [traits[_HOT_TRAITS[(count * seed + k) % len(_HOT_TRAITS)]] for k in range(count)]
    return [walk_commands(robot, [ZERO], seed, twin, settling=6.0)[0].metrics for twin in twins]


def worn_pushes(robot: Robot, impulse: float, count: int, seed: int) -> list[Recovery]:
    """Push each worn robot three times in place, with up to 125 % of an impulse in N·s.

    A fourth, lighter push comes against it as it sets off. Falls at full commands are rare, and
    this shows how near they are.
    """
    recoveries = []
    for index in range(count):
        random = np.random.default_rng([seed, index, 3])
        twin, first, walk = badly_worn(robot, random), random.uniform(0.0, math.tau), None
        for third in range(3):
            if walk is None or walk.fallen:
                walk = Lockstep(robot, seed + index, twin)
                walk.march(1.2)
            wait_for_phase(walk, random.uniform(-math.pi, math.pi))
            hardness, heading = random.uniform(1.0, 1.25), first + math.tau * third / 3
            recoveries.append(push(walk, hardness * impulse, heading, quick=True))
        walk, forward = Lockstep(robot, seed + index, twin), (seed + index) % 3 == 0
        walk.run(RISING_TIME)
        left, turn = random.uniform(-0.5, 0.5, 2).tolist()
        walk.velocity = robot.velocity((1.0 if forward else -1.0, left, turn))
        if walk.run(random.uniform(0.9, 1.9)):
            heading = random.normal(math.pi * forward, 0.9)
            recoveries.append(push(walk, random.uniform(0.4, 0.7) * impulse, heading, quick=True))
        else:
            recoveries.append(Recovery(withstood=False, deviations=[], arm_touched_leg=False))
    return recoveries

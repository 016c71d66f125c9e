"""The tuner's own series of pushes and obstacles, which are quicker than the benchmarks'."""

import math

import numpy as np

from tiltphase_gait.evaluation.froude import dynamic_speed
from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.evaluation.push import Recovery, push, wait_for_phase
from tiltphase_gait.evaluation.terrain import crossed_share
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Variation
from tiltphase_gait.tuning.variations import mild_variation


def standing(robot: Robot, impulse: float, seed: int) -> tuple[float, bool]:
    """Return the load of standing, and whether the robot then withstands an impulse in N·s."""
    walk = Lockstep(robot, seed)
    metrics = measure_gait(walk, 0.3) if walk.run(1.4) else None
    heading = np.random.default_rng(seed).uniform(0.0, math.tau)
    return metrics.load if metrics else 1.0, push(walk, impulse, heading, quick=True).withstood


def pushes(robot: Robot, impulse: float, count: int, seed: int) -> list[Recovery]:
    """Push from all round with about this impulse in N·s. One twin takes up to four pushes."""
    walk, recoveries = None, []
    first = np.random.default_rng(seed).uniform(0.0, math.tau)
    for index in range(count):
        if walk is None or walk.fallen or index % 4 == 0:
            variation = mild_variation(robot, np.random.default_rng([seed, index // 4, 1]))
            walk = Lockstep(robot, seed + index, variation)
            walk.march(0.9)
        random, heading = np.random.default_rng([seed, index]), first + math.tau * index / count
        wait_for_phase(walk, random.uniform(-math.pi, math.pi))
        recoveries.append(push(walk, impulse * random.uniform(0.75, 1.05), heading, quick=True))
    return recoveries


def obstacles(robot: Robot, height: float, seed: int) -> list[float]:
    """Return how much of a short slope, a step of this height in m, and tiles is crossed."""
    random, leg = np.random.default_rng(seed), robot.body.leg_scale
    grounds = (
        terrain.slope(math.radians(10.5), 1.3 * leg),
        terrain.slope(math.radians(-10.5), 1.3 * leg),
        terrain.step(height, 1.2 * leg),
        terrain.tiles(0.8 * height, seed, 0.6),
    )
    speed, shares = round(dynamic_speed(robot, 0.3), 2), []
    for ground in grounds:
        # The walk up to the obstacle teaches nothing.
        run_up = robot.body.sole_length + random.uniform(0.0, 0.2) * leg
        start = max(terrain.APPROACH - run_up, 0.0)
        shares.append(crossed_share(robot, start, speed, seed, Variation(terrain=ground)))
    return shares

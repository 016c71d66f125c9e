"""The terrain trial: walking blind over slopes, a step and tiles."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation

# The protocol's obstacles, each made from a seed.
OBSTACLES: dict[str, Callable[[int], terrain.Terrain]] = {
    "slope_up": lambda _: terrain.slope(math.radians(10.0)),
    "slope_down": lambda _: terrain.slope(math.radians(-10.0)),
    "step": lambda _: terrain.step(0.02),
    "tiles": lambda seed: terrain.tiles(0.015, seed),
}


def crossed_share(
    robot: Robot, start: float, speed: float, seed: int, variation: Variation
) -> float:
    """Walk along the world's x over the variation's terrain, from `start` m at `speed` m/s.

    Returns 1 if both feet get past the end in twice the time that this should take, and the robot
    walks on for a second. Otherwise it returns the share of the way that it came, below 1.
    """
    assert variation.terrain, "the variation has no terrain"
    walk, end = Lockstep(robot, seed, variation), variation.terrain.end + robot.body.sole_length
    walk.twin.data.qpos[0] = start
    walk.march(0.0)
    walk.velocity, deadline = (speed, 0.0, 0.0), walk.time + 1.0 + 2.0 * (end - start) / speed
    while walk.twin.position[0] < end and walk.time < deadline and not walk.fallen:
        walk.cycle()
    share = min(max((walk.twin.position[0] - start) / (end - start), 0.0), 1.0)
    return 1.0 if share == 1.0 and walk.run(1.0) else 0.99 * share


def obstacle_trial(
    robot: Robot, obstacle: str, speed: float, seed: int, variation: Variation
) -> bool:
    """Tell whether the robot crosses one of `OBSTACLES` at a speed in m/s."""
    # Starting up to a stride further back, it meets the obstacle at a random gait phase.
    stride = 2.0 * speed / robot.settings.gait.frequency
    start = -np.random.default_rng(seed).uniform(0.0, min(stride, 0.5))
    ground = replace(variation, terrain=OBSTACLES[obstacle](seed))
    return crossed_share(robot, start, speed, seed, ground) == 1.0


def obstacles_crossed(
    robot: Robot, speed: float, trials: int, seed: int, variation: Variation
) -> dict[str, int]:
    """Return how many of the trials cross each obstacle, on all cores."""
    seeds = range(trials * seed, trials * (seed + 1))
    trial = partial(obstacle_trial, robot, variation=variation)
    return {name: sum(parallel_map(partial(trial, name, speed), seeds, name)) for name in OBSTACLES}

"""The push, speed, load and terrain benchmarks of docs/benchmarks.md, on all cores."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.gait_metrics import watch
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.protocols import (
    COURSES,
    crossed_share,
    dynamic_impulse,
    push_trial,
    top_speed,
)
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Variation

# As mass × this × √(leg length).
_USUAL_PUSHES = (0.635, 0.889, 1.142, 1.396)
_LOAD_TIME = 4.0

# Each takes a seed.
OBSTACLES: dict[str, Callable[[int], terrain.Terrain]] = {
    "slope_up": lambda _: terrain.slope(math.radians(10.0)),
    "slope_down": lambda _: terrain.slope(math.radians(-10.0)),
    "step": lambda _: terrain.step(0.02),
    "tiles": lambda seed: terrain.tiles(0.015, seed),
}


@dataclass(frozen=True)
class Load:
    """The hottest servo's RMS current as a share of its stall current, and how it came about."""

    load: float
    joint: str
    speed: float  # m/s, truly
    step_rate: float  # steps/s


def usual_impulses(robot: Robot) -> list[float]:
    """Return four impulses in N·s that suit the robot's size."""
    return [float(f"{dynamic_impulse(robot, size):.2g}") for size in _USUAL_PUSHES]


def _counts(outcomes: Sequence[bool], each: int) -> list[int]:
    return [sum(outcomes[k : k + each]) for k in range(0, len(outcomes), each)]


def pushes_withstood(
    robot: Robot, impulses: Sequence[float], trials: int, seed: int, twin: Variation
) -> list[int]:
    """Return how many of the trials are withstood at each impulse in N·s."""
    tasks = [(impulse, trial) for impulse in impulses for trial in range(trials)]
    results = parallel_map(lambda task: push_trial(robot, task[0], seed, task[1], twin), tasks)
    return _counts(list(progress(results, "pushes", len(tasks))), trials)


def top_speeds(robot: Robot, seed: int, twin: Variation) -> dict[str, float]:
    """Return the top speed of each course, in m/s or rad/s."""
    results = parallel_map(lambda way: top_speed(robot, COURSES[way], seed, twin), list(COURSES))
    return dict(zip(COURSES, progress(results, "directions", len(COURSES)), strict=True))


def cruising_speed(robot: Robot) -> float:
    """Return 0.3 m/s, or less for a robot whose limit is near that."""
    return min(0.3, round(0.7 * speed_limits(robot)[0], 2))


def servo_load(robot: Robot, speed: float | None, seed: int, twin: Variation) -> Load:
    """Measure 4 s of steady walking at a forward speed in m/s, or of standing if that is None."""
    walk = Lockstep(robot, seed, twin)
    if speed is not None:
        walk.march(0.0)
        walk.velocity = (speed, 0.0, 0.0)
    steady = watch(walk, _LOAD_TIME) if walk.run(4.0) else None
    if steady is None:
        doing = "standing" if speed is None else f"walking at {speed:g} m/s"
        raise RobotError(f"{robot.name} falls while {doing}, so it has no load; tune it first")
    hottest = int(np.argmax(steady.loads))
    name = robot.body.joints[hottest].name
    return Load(steady.loads[hottest], name, steady.velocity[0], steady.step_rate)


def obstacle_trial(robot: Robot, obstacle: str, speed: float, seed: int, twin: Variation) -> bool:
    """Tell whether the robot crosses an obstacle blind, which it meets at a random gait phase."""
    walk = Lockstep(robot, seed, replace(twin, terrain=OBSTACLES[obstacle](seed)))
    stride = 2.0 * speed / robot.settings.gait.frequency
    walk.twin.data.qpos[0] = -np.random.default_rng(seed).uniform(0.0, min(stride, 0.5))
    return crossed_share(walk, speed) == 1.0


def obstacles_crossed(
    robot: Robot, speed: float, trials: int, seed: int, twin: Variation
) -> dict[str, int]:
    """Return how many of the trials cross each obstacle at a speed in m/s."""
    tasks = [(name, trials * seed + trial) for name in OBSTACLES for trial in range(trials)]
    results = parallel_map(lambda task: obstacle_trial(robot, task[0], speed, task[1], twin), tasks)
    counts = _counts(list(progress(results, "runs", len(tasks))), trials)
    return dict(zip(OBSTACLES, counts, strict=True))

"""The speed trial: the true mean speed over a measured course."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.maths.rotations import Vec3, scale
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation

_RUNS = 5
# s in which a robot rises from its first goals, and comes to rest.
RISING_TIME = 1.5


@dataclass(frozen=True)
class Course:
    """One direction of the speed protocol. Lengths are in m, or in rad for a turn."""

    command: Vec3  # the full one
    run_up: float
    distance: float  # that is timed


COURSES = {
    "forward": Course((1.0, 0.0, 0.0), 1.0, 4.0),
    "backward": Course((-1.0, 0.0, 0.0), 1.0, 4.0),
    "sideways": Course((0.0, 1.0, 0.0), 0.3, 1.0),
    "turn": Course((0.0, 0.0, 1.0), math.pi, 4 * math.pi),
}


def speed_run(
    robot: Robot, course: Course, share: float, seed: int, variation: Variation | None = None
) -> float | None:
    """Walk a course from standing, at a `share` of its full command.

    Returns the true mean speed along the intended line in m/s or rad/s. It is None if the robot
    falls, or takes 5 s more than four times as long as it should.
    """
    walk = Lockstep(robot, seed, variation)
    if not walk.run(RISING_TIME):
        return None
    twin, length = walk.twin, course.run_up + course.distance
    walk.velocity = walk.walker.velocity_map.velocity(scale(course.command, share))
    start = np.array([*twin.position[:2], twin.yaw])
    deadline, times = walk.time + 5.0 + 4.0 * length / max(map(abs, walk.velocity)), []
    for mark in (course.run_up, length):
        while (np.array([*twin.position[:2], twin.yaw]) - start) @ course.command < mark:
            walk.cycle()
            if walk.fallen or walk.time > deadline:
                return None
        times.append(walk.time)
    return course.distance / (times[1] - times[0])


def mean_speed(
    robot: Robot, course: Course, share: float, seed: int, variation: Variation | None = None
) -> float:
    """Return the mean of five runs, made on all cores, or 0 unless every one is completed."""
    speeds, run = [], partial(speed_run, robot, course, share, variation=variation)
    for speed in parallel_map(run, range(_RUNS * seed, _RUNS * (seed + 1)), "measuring speed"):
        if speed is None:
            return 0.0
        speeds.append(speed)
    return float(np.mean(speeds))


def top_speed(robot: Robot, course: Course, seed: int, variation: Variation | None = None) -> float:
    """Return the mean speed at the highest command, in steps of 5 %, that five runs complete."""
    speeds = (mean_speed(robot, course, k / 20, seed, variation) for k in range(20, 0, -1))
    return next(filter(None, speeds), 0.0)

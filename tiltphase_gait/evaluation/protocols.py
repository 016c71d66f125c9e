"""The push and speed protocols of docs/benchmarks.md."""

import math
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.maths.rotations import Vec3, scale, wrap
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Variation
from tiltphase_gait.supervisor.modes import Mode

SPEED_RUNS = 5
# A sole this many leg lengths above the floor has been lifted.
_LIFTED = 0.01


@dataclass(frozen=True)
class Course:
    command: Vec3
    run_up: float  # m, or rad
    distance: float


COURSES = {
    "forward": Course((1.0, 0.0, 0.0), 1.0, 4.0),
    "backward": Course((-1.0, 0.0, 0.0), 1.0, 4.0),
    "sideways": Course((0.0, 1.0, 0.0), 0.3, 1.0),
    "turn": Course((0.0, 0.0, 1.0), math.pi, 4 * math.pi),
}


def wait_for_phase(walk: Lockstep, phase: float) -> None:
    """Walk on until the gait phase passes a value."""
    state = walk.walker.state
    for _ in range(round(5.0 / walk.dt)):
        before = state.phase
        walk.cycle()
        if walk.fallen or 0.0 <= wrap(phase - before) < wrap(state.phase - before):
            return


def pushed(
    robot: Robot, impulse: float, seed: int, trial: int, variation: Variation | None = None
) -> Lockstep | None:
    """Push a robot that walks in place by so many N·s. Returns it 4 s later, unless it fell."""
    random = np.random.default_rng([seed, trial, round(1000 * impulse)])
    walk = Lockstep(robot, int(random.integers(1 << 31)), variation)
    if not walk.march(2.0):
        return None
    wait_for_phase(walk, random.uniform(-math.pi, math.pi))
    walk.twin.push(impulse, random.uniform(-math.pi, math.pi))
    if not walk.run(3.0):
        return None
    highest = np.zeros(2)
    for _ in range(round(1.0 / walk.dt)):
        walk.cycle()
        highest = np.maximum(highest, walk.twin.sole_heights)
    stepping = walk.mode == Mode.WALKING and highest.min() > _LIFTED * robot.body.leg_scale
    return walk if stepping and not walk.fallen else None


def push_trial(
    robot: Robot, impulse: float, seed: int, trial: int, variation: Variation | None = None
) -> bool:
    """Tell whether the robot withstands one push of the protocol."""
    return pushed(robot, impulse, seed, trial, variation) is not None


def speed_run(
    robot: Robot, course: Course, share: float, seed: int, variation: Variation | None = None
) -> float | None:
    """Return the true mean speed along the intended line, or None if the run is not completed."""
    walk = Lockstep(robot, seed, variation)
    if not walk.run(1.5):
        return None
    twin = walk.twin
    walk.velocity = walk.walker.velocity_map.velocity(scale(course.command, share))
    start = np.array([*twin.position[:2], twin.yaw])
    deadline = (
        walk.time + 5.0 + 4.0 * (course.run_up + course.distance) / max(map(abs, walk.velocity))
    )
    times = []
    for mark in (course.run_up, course.run_up + course.distance):
        while (np.array([*twin.position[:2], twin.yaw]) - start) @ course.command < mark:
            walk.cycle()
            if walk.fallen or walk.time > deadline:
                return None
        times.append(walk.time)
    return course.distance / (times[1] - times[0])


def top_speed(robot: Robot, course: Course, seed: int, variation: Variation | None = None) -> float:
    """Return the mean speed at the highest command, in steps of 5 %, that five runs complete."""
    for twentieths in range(20, 0, -1):
        speeds = []
        for run in range(SPEED_RUNS):
            speed = speed_run(robot, course, twentieths / 20, SPEED_RUNS * seed + run, variation)
            if speed is None:
                break
            speeds.append(speed)
        else:
            return float(np.mean(speeds))
    return 0.0


def dynamic_impulse(robot: Robot, froude: float) -> float:
    """Return mass × froude × √(leg length), a push that is equally hard at any size."""
    return robot.mass * froude * math.sqrt(robot.body.tip_scale)


def obstacle_speed(robot: Robot) -> float:
    """Return the speed in m/s at which obstacles are met: 0.15 for an OP3, and alike by size."""
    return round(0.3 * math.sqrt(robot.body.tip_scale), 2)


def crossed_share(walk: Lockstep, speed: float) -> float:
    """Walk blind along x over the twin's terrain. Returns 1, or else how far it came.

    It has crossed if both feet get past the end in twice the time that this should take, and
    it walks on for a second.
    """
    twin, ground = walk.twin, walk.twin.variation.terrain
    assert ground, "the twin has no terrain"
    start, end = twin.position[0], ground.end + walk.robot.body.sole_length
    walk.march(0.0)
    walk.velocity, deadline = (speed, 0.0, 0.0), walk.time + 1.0 + 2.0 * (end - start) / speed
    while twin.position[0] < end and walk.time < deadline and not walk.fallen:
        walk.cycle()
    share = min(max((twin.position[0] - start) / (end - start), 0.0), 1.0)
    return 1.0 if share == 1.0 and walk.run(1.0) else 0.99 * share

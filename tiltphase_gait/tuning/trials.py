"""The walks, pushes and obstacles by which a parameter set is judged."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.evaluation.gait_metrics import Steady, watch
from tiltphase_gait.evaluation.protocols import crossed_share, obstacle_speed, wait_for_phase
from tiltphase_gait.maths.rotations import Vec3, norm2
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Variation
from tiltphase_gait.tuning.variations import mild_variation

_LONGEST_RECOVERY = 2.5  # s
_CALM_TILT = 0.07  # rad


@dataclass(frozen=True)
class Stretch:
    """One command of a course."""

    command: Vec3
    asked: Vec3  # m/s and rad/s
    steady: Steady | None  # none after a fall
    collided: bool


@dataclass(frozen=True)
class Recovery:
    """What one push did."""

    withstood: bool
    cost: float  # 1 for a fall. Near misses cost too, to give the search a slope
    arm_collided: bool


def _marching(robot: Robot, seed: int, variation: Variation, seconds: float) -> Lockstep:
    walk = Lockstep(robot, seed, variation)
    walk.march(seconds)
    return walk


def course(
    robot: Robot, commands: list[Vec3], variation: Variation, seed: int, settling: float = 3.0
) -> list[Stretch]:
    """Walk dimensionless commands in turn. Each is watched after `settling` steps at it."""
    walk, stretches = None, []
    for wish in commands:
        if walk is None or walk.fallen:
            walk = _marching(robot, seed, variation, 0.4)
        walker, twin = walk.walker, walk.twin
        twin.arm_touched_leg = twin.legs_touched = False
        # A mixed command may be beyond the limits.
        command = walker.velocity_map.command(walker.velocity_map.velocity(wish))
        walk.velocity = walker.velocity_map.velocity(command)
        deadline = walk.time + 10.0
        while (
            not walk.fallen and walk.time < deadline and math.dist(walker.command, command) > 0.01
        ):
            walk.cycle()
        step = 1.0 / (robot.settings.gait.frequency + walker.state.pace_frequency)
        # Slow commands need longer, for the same error in proportion.
        steps = 4.0 if max(map(abs, command)) > 0.2 else 6.0
        steady = watch(walk, steps * step) if walk.run(settling * step) else None
        collided = twin.arm_touched_leg or twin.legs_touched or bool(twin.excused)
        stretches.append(Stretch(command, walk.velocity, steady, collided))
    return stretches


def standing(robot: Robot, impulse: float, seed: int) -> tuple[float, bool]:
    """Return the hottest servo's load in the halt pose, and whether it then withstands a push."""
    walk = Lockstep(robot, seed)
    walk.run(1.4)
    walk.twin.start_meter()
    load = max(walk.twin.read_meter()) if walk.run(0.3) else 1.0
    walk.twin.push(impulse, np.random.default_rng(seed).uniform(0.0, math.tau))
    return load, walk.run(1.6)


def pushes(robot: Robot, impulse: float, count: int, seed: int) -> list[Recovery]:
    """Push from all round with about this impulse in N·s. One twin takes up to four pushes."""
    walk, recoveries = None, []
    first = np.random.default_rng(seed).uniform(0.0, math.tau)
    for index in range(count):
        random = np.random.default_rng([seed, index])
        heading, phase = first + math.tau * index / count, random.uniform(-math.pi, math.pi)
        if walk is None or walk.fallen or index % 4 == 0:
            variation = mild_variation(robot, np.random.default_rng([seed, index // 4, 1]))
            walk = _marching(robot, seed + index, variation, 0.9)
        wait_for_phase(walk, phase)
        walk.twin.arm_touched_leg = False
        walk.twin.push(impulse * random.uniform(0.75, 1.05), heading)
        tilts: list[float] = []
        while not walk.fallen and len(tilts) * walk.dt < _LONGEST_RECOVERY:
            walk.cycle()
            tilts.append(norm2(walk.controller.deviation.tilt))
            if len(tilts) * walk.dt > 0.7 and max(tilts[-round(0.4 / walk.dt) :]) < _CALM_TILT:
                break
        if walk.fallen:
            cost = 1.0 - 0.2 * len(tilts) * walk.dt / _LONGEST_RECOVERY
        else:
            cost = min(0.4 * max(tilts) + 0.6 * sum(tilts) * walk.dt, 0.8)
        recoveries.append(Recovery(not walk.fallen, cost, walk.twin.arm_touched_leg))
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
    shares = []
    for ground in grounds:
        walk = Lockstep(robot, seed, replace(Variation(), terrain=ground))
        # The walk up to the obstacle teaches nothing.
        run_up = robot.body.sole_length + random.uniform(0.0, 0.2) * leg
        walk.twin.data.qpos[0] = max(terrain.APPROACH - run_up, 0.0)
        shares.append(crossed_share(walk, obstacle_speed(robot)))
    return shares

"""The trial of commands: one straight after another, each measured once it has settled."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tiltphase_gait.evaluation.gait_metrics import GaitMetrics, measure_gait
from tiltphase_gait.evaluation.speed import RISING_TIME
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation

# The gait ramps to a command, or to as much of it as the governor finds safe. It has arrived within
# `_ARRIVED`, or after `_LONGEST_RAMP` s.
_ARRIVED, _LONGEST_RAMP = 0.01, 10.0


@dataclass(frozen=True)
class Stretch:
    """What the robot did at one of the commands of `walk_commands`."""

    command: Vec3  # within the robot's limits
    asked: Vec3  # the same in m/s forward, m/s left and rad/s
    metrics: GaitMetrics | None  # none after a fall
    collided: bool  # a limb touched a leg


def _walk_at(walk: Lockstep, wish: Vec3, settling: float) -> Stretch:
    walker, twin = walk.walker, walk.twin
    twin.arm_touched_leg = twin.legs_touched = False
    # A mixed command may be beyond the limits.
    command = walker.velocity_map.command(walker.velocity_map.velocity(wish))
    walk.velocity, deadline = walker.velocity_map.velocity(command), walk.time + _LONGEST_RAMP
    aim, governor = command, walk.supervisor.walk_command.governor
    while math.dist(walker.command, aim) > _ARRIVED and walk.time < deadline:
        if not walk.run(walk.dt):
            break
        aim = walker.state.target_command if governor.holding_back else command
    step_time = 1.0 / (walk.robot.settings.gait.frequency + walker.state.pace_frequency)
    # Slow commands need more steps, for the same error in proportion.
    steps = 4.0 if max(map(abs, command)) > 0.2 else 6.0
    metrics = measure_gait(walk, steps * step_time) if walk.run(settling * step_time) else None
    collided = twin.arm_touched_leg or twin.legs_touched or bool(twin.excused)
    return Stretch(command, walk.velocity, metrics, collided)


def walk_commands(
    robot: Robot,
    commands: Iterable[Vec3],
    seed: int,
    variation: Variation,
    settling: float = 3.0,
    from_standing: bool = False,
) -> list[Stretch]:
    """Walk the commands in turn, measuring each after `settling` steps. A fall starts a new twin.

    The robot begins by walking in place, and does so at a zero command. With `from_standing` it
    begins at rest, and a zero command stops it.
    """
    walk, stretches = None, []
    for command in commands:
        if walk is None or walk.fallen:
            walk = Lockstep(robot, seed, variation)
            walk.run(RISING_TIME) if from_standing else walk.march(0.4)
        stretches.append(_walk_at(walk, command, settling))
    return stretches

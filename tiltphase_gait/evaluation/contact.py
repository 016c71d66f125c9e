"""The trials of what the body meets: walking at a wall, and stopping on a slope."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

# The robot starts up to so many m further from the wall, and is sent at it for these s after it
# should have arrived.
_RUN_UP, _PRESSING_TIME = 0.4, 8.0
# It walks these m up a long ramp at these m/s, and turns there at these rad/s.
_RAMP, _WAY_UP, _CLIMBING_SPEED, _TURNING_RATE = 2.0, 0.5, 0.15, 0.7
# It has these seconds to stop, and must then keep standing for the second.
_STOPPING_TIME, _RESTING_TIME = 6.0, 3.0


@dataclass(frozen=True)
class WallRun:
    """What `wall_trial` saw at its end."""

    stayed_up: bool
    said_so: bool  # it stood, and reported that it is held back
    odometry_gain: float  # m by which odometry is further than the robot


def wall_trial(
    robot: Robot, speed: float, seed: int, variation: Variation, height: float = 2.0
) -> WallRun:
    """Keep sending the robot at a wall, or a kerb of some metres' height, with m/s."""
    start = -np.random.default_rng(seed).uniform(0.0, _RUN_UP)
    walk = Lockstep(robot, seed, replace(variation, terrain=terrain.wall(height)))
    walk.twin.data.qpos[0], walk.velocity = start, (speed, 0.0, 0.0)
    # The twin's `fallen` would count a touch of the wall.
    for _ in range(round(((terrain.APPROACH - start) / speed + _PRESSING_TIME) / walk.dt)):
        walk.cycle()
        if walk.mode == Mode.FALLEN:
            break
    held_back = any(fault.kind == FaultKind.HELD_BACK for fault in walk.biped.faults)
    gain = walk.biped.pose[0] - (walk.twin.position[0] - start)
    return WallRun(walk.mode != Mode.FALLEN, held_back and walk.mode == Mode.STANDING, gain)


def rests_on_slope(
    robot: Robot, angle: float, heading: float, seed: int, variation: Variation
) -> bool:
    """Walk onto a slope of some rad, turn to a heading from uphill, and stop there for good."""
    walk = Lockstep(robot, seed, replace(variation, terrain=terrain.slope(angle, _RAMP)))
    walk.march(0.0)
    walk.velocity = (_CLIMBING_SPEED, 0.0, 0.0)
    walk.run((terrain.APPROACH + _WAY_UP) / _CLIMBING_SPEED)
    walk.velocity = (0.0, 0.0, math.copysign(_TURNING_RATE, heading))
    walk.run(abs(heading) / _TURNING_RATE)
    walk.velocity = (0.0, 0.0, 0.0)
    walk.biped.halt()
    if walk.fallen or not walk.run(_STOPPING_TIME) or walk.mode != Mode.STANDING:
        return False
    walks = walk.walker.state.walk_count
    return walk.run(_RESTING_TIME) and walk.walker.state.walk_count == walks

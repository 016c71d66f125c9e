"""Speeds and pushes that are equally hard for robots of any size.

Walkers move alike at the same Froude number, speed / √(g × leg length). Gravity is the same for
all, so a `size` here is a speed in m/s over √(leg length in m).
"""

import math

from tiltphase_gait.robot.loading import Robot


def dynamic_speed(robot: Robot, size: float) -> float:
    """Return `size` × √(leg length), in m/s."""
    return size * math.sqrt(robot.body.tip_scale)


def dynamic_impulse(robot: Robot, size: float) -> float:
    """Return the impulse in N·s that sets the robot moving at that speed."""
    return robot.mass * size * math.sqrt(robot.body.tip_scale)

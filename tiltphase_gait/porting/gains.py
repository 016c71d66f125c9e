"""Keeps a port's P gains to those at which owners really walk on each servo.

The twin's servos never tremble, and real ones do. docs/porting.md names the robots.
"""

import math

from tiltphase_gait.kinematics.body import joint_roles
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.servos import Servo

# As efforts: a gain of 1884 on the X series, and of 1200 on an MX with Protocol 2.0. All others
# keep to the factory's gain.
_HIGHEST_EFFORT = {"x": 3.0, "mx": 1.365}
_SOFTEST_SLOPE = -2  # of an AX, as the power of two of its effort


def highest_effort(servo: Servo) -> float:
    """Return the most that a port asks of this servo."""
    if top_gain := servo.model.sheet.top_gain:
        return servo.stiffness(top_gain) / servo.actuator.stiffness_per_effort
    return _HIGHEST_EFFORT.get(servo.model.family, 1.0)


def with_real_efforts(robot: Robot) -> Robot:
    """Return the robot with efforts that its servos have, and that owners run."""
    by_role: dict[str, list[Servo]] = {}
    for role, servo in zip(joint_roles(robot.body), robot.servos, strict=True):
        by_role.setdefault(f"effort.{role}", []).append(servo)
    efforts = {}
    for name, servos in by_role.items():
        effort = robot.settings.real(name)
        if all(servo.model.family == "ax" for servo in servos):
            # An AX has five stiffnesses, and would round an effort down.
            effort = 2.0 ** max(round(math.log2(effort)), _SOFTEST_SLOPE)
        efforts[name] = min(effort, *map(highest_effort, servos))
    return robot.tuned(efforts)

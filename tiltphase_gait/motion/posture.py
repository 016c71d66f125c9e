"""What the sensors show of the robot, and what that says of how it lies."""

from enum import Enum
from typing import Final, final

from tiltphase_gait.maths.rotations import ZERO, Vec2, Vec3

# Seconds for which a robot must lie still before it gets up, lest it is in someone's hands.
STILL_TIME: Final = 0.5
# Cosines of the trunk's tilt. It is upright within 37°, and a robot on the floor lies between 52°
# and 134°, since a backpack or an arm may prop it up.
_UPRIGHT: Final = 0.8
_HIGHEST_LYING: Final = 0.62
_LOWEST_LYING: Final = -0.7


class Posture(Enum):
    """Where a motion may start from. The last four name the side that is on the floor."""

    STANDING = "standing"  # in the halt pose
    UPRIGHT = "upright"  # in any other pose, such as sitting
    FRONT = "front"
    BACK = "back"
    LEFT = "left"
    RIGHT = "right"


@final
class Observation:
    """All that a behaviour may know of the robot. The supervisor's `ImuMonitor` keeps it fresh."""

    def __init__(self, positions: list[float]) -> None:
        self.positions = positions  # rad, the joint angles as measured
        self.tilt: Vec2 = (0.0, 0.0)  # rad, the trunk's tilt phase: (right, forward)
        self.up: Vec3 = (0.0, 0.0, 1.0)  # the vertical, in the trunk frame
        self.rate: Vec3 = ZERO  # rad/s, in the trunk frame
        self.acceleration: Vec3 = ZERO  # m/s², in the trunk frame, with gravity
        self.still_time = 0.0  # s for which the trunk has not moved


def posture_of(observation: Observation) -> Posture:
    """Tell how a robot lies that is not standing."""
    x, y, z = observation.up
    if z > _UPRIGHT:
        return Posture.UPRIGHT
    if abs(y) > abs(x):
        return Posture.RIGHT if y > 0.0 else Posture.LEFT
    return Posture.BACK if x > 0.0 else Posture.FRONT


def sits_or_lies(observation: Observation) -> bool:
    """Tell whether the floor can hold the trunk at its angle. If not, a tether or hands do."""
    height = observation.up[2]
    return height > _UPRIGHT or _LOWEST_LYING < height < _HIGHEST_LYING

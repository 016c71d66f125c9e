"""What the supervisor needs of anything that takes the joints over from the gait for a while."""

from enum import Enum
from typing import final

from tiltphase_gait.maths.rotations import ZERO, Vec2, Vec3


class Posture(Enum):
    STANDING = "standing"  # in the halt pose
    UPRIGHT = "upright"  # in any other pose, such as sitting
    FRONT = "front"
    BACK = "back"
    LEFT = "left"
    RIGHT = "right"


class Ending(Enum):
    STANDING = "standing"
    HOLDING = "holding"  # the last pose, with torque
    LIMP = "limp"
    FAILED = "failed"


@final
class Observation:
    """All that an act may know of the robot. Vectors are in the trunk frame."""

    def __init__(self, positions: list[float]) -> None:
        self.positions = positions  # rad, as measured
        self.tilt: Vec2 = (0.0, 0.0)
        self.up: Vec3 = (0.0, 0.0, 1.0)
        self.rate: Vec3 = ZERO  # rad/s
        self.still_time = 0.0  # s for which the trunk has not moved


def posture_of(observation: Observation) -> Posture:
    """Tell how a robot lies that is not standing."""
    x, y, z = observation.up
    if z > 0.8:
        return Posture.UPRIGHT
    if abs(y) > abs(x):
        return Posture.RIGHT if y > 0.0 else Posture.LEFT
    return Posture.BACK if x > 0.0 else Posture.FRONT


class Behaviour:
    """The supervisor reads these fields after each `update`, and applies its limits to them."""

    def __init__(self, name: str, start: list[float], ending: Ending) -> None:
        self.name, self.planned = name, ending
        self.targets = list(start)  # rad
        self.uses = [True] * len(start)  # the others stay with whoever commands them
        self.effort = 0.0  # the least for every joint
        self.on_feet = True  # the soles carry the robot, so gravity is fed forward
        self.left_support = 0.5
        self.guarded = True  # a tilt past the fall angle cuts torque
        self.limp = False  # no torque for now; it returns at the measured pose
        self.outcome: Ending | None = None  # set once it is over

    def wind_down(self) -> bool:
        """Asked to abort, an act may first put a lifted foot down. Tell whether it does."""
        return False

    def sorting_limbs(self) -> bool:
        """Tell whether the joints are still on their way from wherever they were."""
        return False

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle."""
        raise NotImplementedError

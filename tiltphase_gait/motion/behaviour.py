"""What the supervisor needs of anything that takes the joints over from the gait for a while."""

from enum import Enum

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.motion.posture import Observation


class Ending(Enum):
    """How a behaviour leaves the robot."""

    STANDING = "standing"
    HOLDING = "holding"  # the last pose, with torque
    LIMP = "limp"
    FAILED = "failed"


class Behaviour:
    """The base of `KeyframePlayer` and `GetUp`, which start at the joint angles `start`.

    While the state is PLAYING, the supervisor calls `update` in each cycle and reads these fields.
    Its own limits on angles and speeds still apply.
    """

    def __init__(self, name: str, start: list[float], planned_ending: Ending) -> None:
        self.name, self.planned_ending = name, planned_ending
        self.targets = list(start)  # rad
        self.used_joints = [True] * len(start)  # the others stay with whoever commands them
        self.min_effort = 0.0  # no joint is to be softer than this
        self.on_feet = True  # the soles carry the robot, so gravity is fed forward
        # The vertical in the trunk frame, if it is known and each sole is to be pressed along it.
        self.up: Vec3 | None = None
        self.left_support = 0.5  # the left foot's share of the weight
        self.stays_upright = True  # so a tilt past the fall angle is a fall, and cuts torque
        self.limp = False  # no torque for now; it returns at the measured pose
        self.may_engage = True  # the supervisor's checks allow that now
        self.ending: Ending | None = None  # set once it is over

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        raise NotImplementedError

    def land_early(self) -> bool:
        """Asked to abort, a behaviour may first put a lifted foot down. Tell whether it does."""
        return False

    def untangle(self) -> bool:
        """Told of a blocked joint, a behaviour may try to free it. Tell whether it does."""
        return False

    def approaching_start(self) -> bool:
        """Tell whether the joints are still on their way from wherever they were."""
        return False

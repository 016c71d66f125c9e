"""What the supervisor needs of anything that steers the walk until a task is done."""

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.messages.status import Reason


class Pilot:
    """The base of `GoalFollower` and `BallKicker`. `WalkCommand` updates it until `finished`."""

    def __init__(self) -> None:
        self.stepping = False  # it wants steps, even at zero velocity
        self.finished = False
        self.missed = False  # it has finished without doing what it was for
        self.reason, self.explanation = Reason.MISSED, ""  # for that, in a word and in full

    def update(self, dt: float, pose: Vec3, standing: bool) -> Vec3:
        """Count `dt` s, and return the velocity to walk with: m/s forward and left, and rad/s.

        `pose` is odometry's (x, y, yaw) in m and rad, and `standing` is true while at rest.
        """
        raise NotImplementedError

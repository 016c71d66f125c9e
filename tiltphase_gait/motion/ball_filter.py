"""Takes the noise out of the sightings of a ball."""

import math
from typing import Final, final

from tiltphase_gait.maths.rotations import Vec3, norm2, wrap

# Sightings are averaged over about these seconds. For longer, odometry would drift by more than a
# camera errs.
_MEMORY: Final = 0.3
# A sighting that is further than these legs from the estimate is of a ball that has moved.
_JUMP: Final = 0.5


@final
class BallFilter:
    """`BallKicker`'s estimate of a ball: x and y in m, and the direction to kick it in rad.

    It is the mean of the sightings, of which old ones count less, so any rate of them will do.
    """

    def __init__(self, ball: Vec3, leg_scale: float) -> None:
        self.estimate = ball
        self._jump = _JUMP * leg_scale
        self._weight = 1.0  # of the estimate, in sightings

    def wait(self, dt: float) -> None:
        """Let `dt` seconds pass."""
        self._weight *= math.exp(-dt / _MEMORY)

    def see(self, ball: Vec3) -> None:
        """Take a sighting."""
        x, y, direction = self.estimate
        dx, dy = ball[0] - x, ball[1] - y
        self._weight = 1.0 if norm2((dx, dy)) > self._jump else self._weight + 1.0
        k = 1.0 / self._weight
        self.estimate = (x + k * dx, y + k * dy, wrap(direction + k * wrap(ball[2] - direction)))

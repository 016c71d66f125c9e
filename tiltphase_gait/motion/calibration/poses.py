"""The poses of the routine. Each wrong zero shows in some of them, and in no other's way."""

import math
from typing import Final

from tiltphase_gait.maths.rotations import ZERO, Vec3

# The trunk's roll, pitch and yaw in rad, and a shift in legs: of the centre of mass forward and
# left, and of the hips upward. All are from the standing pose.
Pose = tuple[Vec3, Vec3]
NEUTRAL: Final[Pose] = (ZERO, ZERO)

_COUNT: Final = 18  # in each stance
# Each of the six follows a sine from pose to pose: its size, and the rad that it advances with each
# pose and each stance. No two advance alike, so the poses fill the space, and each is near the
# last.
_WAVES: Final = (
    (0.2, 1.45, 0.9),
    (0.3, 0.97, 2.1),
    (0.45, 1.21, 0.3),
    (0.04, 2.3, 1.3),
    (0.04, 1.83, 2.9),
    (0.125, 0.66, 1.7),
)
# The first and the last pose have this share of the size, and it grows by the second from there.
_FIRST_SHARE: Final = 0.6
_GROWTH: Final = 0.2


def poses_of(stance: int) -> list[Pose]:
    """Return the poses for the stance of this number."""
    poses: list[Pose] = []
    for k in range(_COUNT):
        share = min(_FIRST_SHARE + _GROWTH * min(k, _COUNT - 1 - k), 1.0)
        values: list[float] = []
        for size, by_pose, by_stance in _WAVES:
            # The root favours the extremes, which tell the most.
            wave = math.sin(by_pose * k + by_stance * (stance + 1))
            values.append(share * size * math.copysign(math.sqrt(abs(wave)), wave))
        roll, pitch, yaw, forward, left, up = values
        poses.append(((roll, pitch, yaw), (forward, left, up - share * _WAVES[5][0])))
    return poses

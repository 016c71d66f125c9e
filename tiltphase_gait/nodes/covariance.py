"""Standard deviations of the estimates, as measured against the twin's ground truth."""

import math

from tiltphase_gait.maths.rotations import Vec3

TILT_ERROR = 0.01  # rad
# No magnetometer: the filter's heading means nothing in itself.
HEADING_ERROR = math.pi
_PATH_SHARE = 0.02
_CREEP = 0.003  # legs/s while stepping
_YAW = 0.003  # rad
_YAW_DRIFT = 0.0003  # rad/s while stepping
_HEIGHT = 0.02  # legs
_SPEED = 0.1  # legs/s
_TURN_RATE = 0.1  # rad/s
# Entries that odometry does not measure get a variance that no filter will heed.
_UNKNOWN = 1e3
_AT_REST = 0.05
_STRIDE_TIME = 1.0


class OdometryErrors:
    """Those of the pose grow with the way walked and the time spent stepping."""

    def __init__(self, leg_scale: float) -> None:
        self._leg = leg_scale
        self._last_time = self._mark_time = self._path = self._stepping_time = 0.0
        self._mark = (0.0, 0.0)
        self._stepping = False

    def update(self, time: float, pose: Vec3, stepping: bool) -> None:
        self._stepping_time += (time - self._last_time) * stepping
        self._last_time, self._stepping = time, stepping
        # Sampled so seldom, the trunk's sway adds nothing to the path.
        if time - self._mark_time >= _STRIDE_TIME:
            self._path += math.dist(pose[:2], self._mark)
            self._mark_time, self._mark = time, pose[:2]

    def pose(self) -> tuple[float, ...]:
        """Return x, y, z in metres, and roll, pitch, yaw in radians."""
        height, yaw = _HEIGHT * self._leg, _YAW + _YAW_DRIFT * self._stepping_time
        along = _PATH_SHARE * self._path + _CREEP * self._leg * self._stepping_time
        return height + along, height + along, height, TILT_ERROR, TILT_ERROR, yaw

    def twist(self) -> tuple[float, ...]:
        share = 1.0 if self._stepping else _AT_REST
        speed = share * _SPEED * self._leg
        return speed, speed, _UNKNOWN, _UNKNOWN, _UNKNOWN, share * _TURN_RATE

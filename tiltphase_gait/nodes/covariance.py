"""Standard deviations of the estimates, as measured against the twin's ground truth."""

import math

from tiltphase_gait.maths.rotations import Vec3

TILT_ERROR = 0.01  # rad, about that of the recordings in docs/replay.md
# No magnetometer: the filter's heading means nothing in itself.
HEADING_ERROR = math.pi
# Odometry's errors, chosen in the twin. A leg is the length from hip to ankle.
_PATH_SHARE = 0.02  # of the distance walked
_CREEP = 0.003  # legs/s while stepping
_YAW = 0.003  # rad
_YAW_DRIFT = 0.0003  # rad/s while stepping
_HEIGHT = 0.02  # legs
_SPEED = 0.1  # legs/s while stepping
_TURN_RATE = 0.1  # rad/s while stepping
_SHARE_AT_REST = 0.05  # of those two
# Entries that odometry does not measure get a variance that no filter will heed.
_UNKNOWN = 1e3
# Seconds between the points of the path. Sampled so seldom, the trunk's sway adds nothing to it.
_WAYPOINT_INTERVAL = 1.0


class OdometryErrors:
    """The standard deviations from which `FramePublisher` fills the covariances of `odom`.

    Those of the pose grow with the distance walked and the time spent stepping. `leg_scale` is the
    length from hip to ankle, in m.
    """

    def __init__(self, leg_scale: float) -> None:
        self._leg = leg_scale
        self._last_time = self._waypoint_time = self._path = self._stepping_time = 0.0
        self._waypoint = (0.0, 0.0)
        self._stepping = False

    def update(self, time: float, pose: Vec3, stepping: bool) -> None:
        """Take the time in s, and the pose (x, y, yaw) in `odom`, in m and rad."""
        self._stepping_time += (time - self._last_time) * stepping
        self._last_time, self._stepping = time, stepping
        if time - self._waypoint_time >= _WAYPOINT_INTERVAL:
            self._path += math.dist(pose[:2], self._waypoint)
            self._waypoint_time, self._waypoint = time, pose[:2]

    def pose(self) -> tuple[float, ...]:
        """Return x, y, z in metres, and roll, pitch, yaw in radians."""
        height, yaw = _HEIGHT * self._leg, _YAW + _YAW_DRIFT * self._stepping_time
        along = _PATH_SHARE * self._path + _CREEP * self._leg * self._stepping_time
        return height + along, height + along, height, TILT_ERROR, TILT_ERROR, yaw

    def twist(self) -> tuple[float, ...]:
        """Return those of the velocity along x, y, z in m/s, and about them in rad/s."""
        share = 1.0 if self._stepping else _SHARE_AT_REST
        speed = share * _SPEED * self._leg
        return speed, speed, _UNKNOWN, _UNKNOWN, _UNKNOWN, share * _TURN_RATE

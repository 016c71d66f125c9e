"""Conversions of the poses and trajectories that command the robot."""

import math
from typing import Any

from tiltphase_gait.maths.rotations import Quat, Vec3, about_z, normalised
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.cdr import stamp_of

Pose = tuple[Vec3, Quat]  # a position in m, and a rotation

# A lone point that is stamped within these seconds of now is meant for now, as in a stream.
_CLOCKS_AGREE = 0.1


def seconds_of(duration: Any) -> float:
    """Return a builtin_interfaces/Duration in s."""
    return float(duration.sec + 1e-9 * duration.nanosec)


def set_seconds(duration: Any, seconds: float) -> None:
    """Fill a builtin_interfaces/Duration."""
    duration.sec, duration.nanosec = divmod(round(seconds * 1e9), 1_000_000_000)


def pose_of(position: Any, rotation: Any) -> Pose:
    """Return the parts of a Pose or a Transform. A rotation that is all zeros means none."""
    quaternion = (rotation.w, rotation.x, rotation.y, rotation.z)
    place = (position.x, position.y, position.z)
    # What is not finite stays so, and is refused later.
    return place, normalised(quaternion) if all(map(math.isfinite, quaternion)) else quaternion


def set_level_pose(message: Any, frame: str, pose: Vec3) -> Any:
    """Fill a PoseStamped with x and y in m and a yaw in rad, and return it."""
    message.header.frame_id = frame
    messages.set_vector(message.pose.position, (pose[0], pose[1], 0.0))
    messages.set_quaternion(message.pose.orientation, about_z(pose[2]))
    return message


def trajectory_of(
    message: Any, now_ns: int
) -> tuple[list[str], list[float], list[list[float]], float]:
    """Return a JointTrajectory as the arguments of `Requests.follow`. A stamp of zero means now."""
    times = [seconds_of(point.time_from_start) for point in message.points]
    rows = [list(point.positions) for point in message.points]
    stamp = stamp_of(message)
    delay = (stamp - now_ns) * 1e-9 if stamp else 0.0
    if len(times) == 1 and abs(delay) <= _CLOCKS_AGREE:
        delay = 0.0
    return list(message.joint_names), times, rows, delay

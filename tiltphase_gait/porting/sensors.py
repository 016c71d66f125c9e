"""Finds the IMU's and the cameras' frames, which in a URDF only their names give away."""

import re
from collections.abc import Sequence

from tiltphase_gait.porting.anatomy import Anatomy
from tiltphase_gait.robot.segments import chain_to

# The whole word, so that `minimum` is no IMU.
_IMU = re.compile(r"(?<![a-z])(imu|gyro|gyroscope|mpu|bno)(?![a-z])")
_CAMERA = re.compile(r"(?<![a-z])(cam|camera|webcam)(?![a-z])")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


def _has_word(pattern: re.Pattern[str], name: str) -> bool:
    return bool(pattern.search(_CAMEL_HUMP.sub("_", name).lower()))


def names_an_imu(name: str) -> bool:
    """Tell whether a link's or a site's name says that it is an IMU."""
    return _has_word(_IMU, name)


def _named(anatomy: Anatomy, pattern: re.Pattern[str]) -> list[tuple[str, int]]:
    links = [(link, k) for k, segment in enumerate(anatomy.segments) for link in segment.links]
    return [(link, k) for link, k in links if _has_word(pattern, link)]


def find_imu(anatomy: Anatomy, stated: Sequence[str] = ()) -> tuple[str, int] | None:
    """Return the link and segment of an IMU on the trunk or the chest. One in the head turns.

    `stated` are links that the file declares to be IMUs, which go before any name.
    """
    segments = anatomy.segments
    chest = segments[anatomy.arms[0][0]].parent if anatomy.arms[0] else 0
    torso = [0, *chain_to(segments, chest)]
    if declared := [(link, k) for link in stated for k in torso if link in segments[k].links]:
        return declared[0]
    found = [(link, index) for link, index in _named(anatomy, _IMU) if index in torso]
    # A frame is often the child of a link that draws the board, and so comes later.
    found.reverse()
    return min(found, key=lambda each: ("imu" not in each[0].lower(), each[1]), default=None)


def find_cameras(anatomy: Anatomy) -> list[tuple[str, int]]:
    """Return the link and segment of each camera frame."""
    return _named(anatomy, _CAMERA)

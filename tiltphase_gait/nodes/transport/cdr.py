"""Packs and unpacks the messages of each cycle as CDR bytes, which rclpy can send as they are.

Building rclpy's message objects would cost several times as much as the whole control cycle. CDR is
DDS's wire format: four bytes name the encoding, and then each field follows, aligned to its own
size. A string or a list begins with its length.

`unpack` returns None for a layout that it does not know. Decode that in full, and use `contents`.
"""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

from tiltphase_gait.maths.rotations import IDENTITY, Quat, Vec3
from tiltphase_gait.messages.schema import by_name
from tiltphase_gait.nodes.transport.publisher_lock import publisher_id_of

_LITTLE_ENDIAN = b"\x00\x01\x00\x00"
_STAMP = struct.Struct("<iI")  # seconds and nanoseconds
COUNT = struct.Struct("<I")
BODY = len(_LITTLE_ENDIAN) + _STAMP.size  # where the header's frame_id begins
# Orientation, the first two entries of its covariance, rate and acceleration.
_IMU = struct.Struct("<6d56x3d72x3d72x")
_WHOLE_IMU = struct.Struct("<4d72s3d72s3d72s")
# The publisher id rides in the covariance of roll and pitch, far too small to matter.
_ID_UNIT = 2.0**-80


class ImuSample(NamedTuple):
    """A sensor_msgs/Imu as plain values: (w, x, y, z), rad/s and m/s², in the message's frame."""

    stamp_ns: int
    orientation: Quat
    gyro: Vec3
    acceleration: Vec3
    source: int = 0  # the publisher id; see publisher_lock.py


def _padding(position: int, alignment: int) -> int:
    """Return how many bytes bring a position to a multiple of `alignment`, after the first four."""
    return (len(_LITTLE_ENDIAN) - position) % alignment


def _with_count(data: bytes, count: int) -> bytes:
    return data + bytes(_padding(len(data), 4)) + COUNT.pack(count)


def _with_text(data: bytes, text: str) -> bytes:
    encoded = text.encode() + b"\x00"
    return _with_count(data, len(encoded)) + encoded


def _aligned(data: bytes) -> bytes:
    return data + bytes(_padding(len(data), 8))


def _head(stamp_ns: int) -> bytes:
    return _LITTLE_ENDIAN + _STAMP.pack(*divmod(stamp_ns, 1_000_000_000))


def is_little_endian(data: bytes) -> bool:
    """Tell whether a message's bytes have the one encoding that is unpacked here."""
    return data[:2] == _LITTLE_ENDIAN[:2]


def packed_stamp(data: bytes) -> int:
    """Return the stamp in the header of a message's bytes, in ns."""
    seconds, nanoseconds = _STAMP.unpack_from(data, len(_LITTLE_ENDIAN))
    return int(seconds * 1_000_000_000 + nanoseconds)


def stamp_of(message: Any) -> int:
    """Return the stamp in a decoded message's header, in ns."""
    return int(message.header.stamp.sec) * 1_000_000_000 + int(message.header.stamp.nanosec)


def _covariance(x: float, y: float, z: float, xy: float = 0.0) -> bytes:
    return struct.pack("<9d", x, xy, 0.0, xy, y, 0.0, 0.0, 0.0, z)


class ImuFormat:
    """Packs and unpacks sensor_msgs/Imu, for the nodes and for replays of bags.

    Messages are packed with this frame and publisher id, and unpacked with any.
    """

    def __init__(self, frame: str = "", publisher_id: int = 0) -> None:
        self._frame = _aligned(_with_text(_head(0), frame))[BODY:]
        self._tag = publisher_id * _ID_UNIT
        # REP 145 flags an absent orientation with a covariance of −1.
        self._absent = _covariance(-1.0, 0.0, 0.0, self._tag)
        self.set_variances((0.0, 0.0, 0.0), 0.0, 0.0)

    def set_variances(self, orientation: Vec3, gyro: float, acceleration: float) -> None:
        """Set the variances to send: of roll, pitch and yaw, and of each sensor, in SI units."""
        self._present = _covariance(*orientation, self._tag)
        self._gyro = _covariance(gyro, gyro, gyro)
        self._acceleration = _covariance(acceleration, acceleration, acceleration)

    def pack(
        self, stamp_ns: int, orientation: Quat | None, gyro: Vec3, acceleration: Vec3
    ) -> bytes:
        """Return a message's bytes. The units are those of `ImuSample`."""
        w, x, y, z = orientation or IDENTITY
        covariance = self._present if orientation else self._absent
        values = _WHOLE_IMU.pack(
            x, y, z, w, covariance, *gyro, self._gyro, *acceleration, self._acceleration
        )
        return _head(stamp_ns) + self._frame + values

    def unpack(self, data: bytes) -> ImuSample | None:
        """Return the sample in these bytes, or None if their layout is unknown."""
        if not is_little_endian(data) or len(data) < _IMU.size:
            return None
        end = BODY + COUNT.size + COUNT.unpack_from(data, BODY)[0]
        start = end + _padding(end, 8)
        if start + _IMU.size > len(data):
            return None
        x, y, z, w, _, tag, gx, gy, gz, ax, ay, az = _IMU.unpack_from(data, start)
        source = publisher_id_of(tag / _ID_UNIT, bytes(data[BODY + COUNT.size : end - 1]))
        return ImuSample(packed_stamp(data), (w, x, y, z), (gx, gy, gz), (ax, ay, az), source)

    def contents(self, message: Any) -> ImuSample:
        """Return the sample in a message that was decoded in full."""
        q, g, a = message.orientation, message.angular_velocity, message.linear_acceleration
        tag = float(message.orientation_covariance[1])
        source = publisher_id_of(tag / _ID_UNIT, message.header.frame_id.encode())
        gyro, acceleration = (g.x, g.y, g.z), (a.x, a.y, a.z)
        return ImuSample(stamp_of(message), (q.w, q.x, q.y, q.z), gyro, acceleration, source)


class NamedValuesFormat:
    """Packs and unpacks a sensor_msgs/JointState with fixed names, for the nodes."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = list(names)
        data = _with_count(_with_text(_head(0), ""), len(names))
        for name in names:
            data = _with_text(data, name)
        self._labels = _aligned(_with_count(data, len(names)))[BODY:]
        self._values = struct.Struct(f"<{len(names)}d")

    def pack(
        self,
        stamp_ns: int,
        position: Sequence[float],
        velocity: Sequence[float] = (),
        effort: Sequence[float] = (),
    ) -> bytes:
        """Return a message's bytes. Each sequence follows our names, or is empty."""
        data = _head(stamp_ns) + self._labels + self._values.pack(*position)
        for values in (velocity, effort):
            data = _with_count(data, len(values))
            if values:
                data = _aligned(data) + self._values.pack(*values)
        return data

    def unpack(self, data: bytes) -> tuple[int, list[float]] | None:
        """Return the stamp and the positions in the order of our names."""
        start = BODY + len(self._labels)
        ours = is_little_endian(data) and data[BODY:start] == self._labels
        if ours and len(data) >= start + self._values.size:
            return packed_stamp(data), list(self._values.unpack_from(data, start))
        return None

    def contents(self, message: Any) -> tuple[int, list[float]]:
        """Return the same as `unpack`, from a decoded message with its names in any order."""
        return stamp_of(message), by_name(message.name, message.position.tolist(), self._names)


Format = ImuFormat | NamedValuesFormat

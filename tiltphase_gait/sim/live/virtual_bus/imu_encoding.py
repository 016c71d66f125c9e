"""What a serial IMU sends."""

import math
import struct

from tiltphase_gait.maths.rotations import GRAVITY, Vec3, scale
from tiltphase_gait.params import Settings


def witmotion_frames(gyro: Vec3, acceleration: Vec3) -> bytes:
    """Return a WitMotion's three frames for a sample in rad/s and m/s².

    Each is 0x55, its kind, four signed words and a checksum. The third has angles, left at zero.
    """
    frames = b""
    for kind, vector, full_scale in (
        (0x51, acceleration, 16 * GRAVITY),
        (0x52, gyro, math.radians(2000)),
        (0x53, (0.0, 0.0, 0.0), math.pi),
    ):
        counts = [min(max(round(32768 * part / full_scale), -32768), 32767) for part in vector]
        frame = struct.pack("<BB4h", 0x55, kind, *counts, 0)
        frames += frame + bytes([sum(frame) & 0xFF])
    return frames


def encode(settings: Settings, gyro: Vec3, acceleration: Vec3) -> bytes:
    """Return one sample, given in rad/s and m/s², in the format that the `imu.` parameters name."""
    if settings.imu.source == "witmotion":
        return witmotion_frames(gyro, acceleration)
    rates = scale(gyro, 1 / settings.imu.gyro_scale)
    forces = scale(acceleration, 1 / settings.imu.acceleration_scale)
    values = dict(zip(("gx", "gy", "gz", "ax", "ay", "az"), (*rates, *forces), strict=True))
    columns = settings.imu.columns.replace(",", " ").lower().split()
    line = "\t".join(f"{values.get(name, 0):.6g}" for name in columns)
    return f"a/g:\t{line}\r\n".encode()

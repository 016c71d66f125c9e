"""What a serial IMU sends."""

import math
import struct

from tiltphase_gait.maths.rotations import GRAVITY, Vec3, scale
from tiltphase_gait.params import Settings


def witmotion_frames(gyro: Vec3, acceleration: Vec3) -> bytes:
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
    """Return one sample in the format that the robot's parameters describe."""
    if settings.imu.source == "witmotion":
        return witmotion_frames(gyro, acceleration)
    numbers = (
        *scale(gyro, 1 / settings.imu.gyro_scale),
        *scale(acceleration, 1 / settings.imu.acceleration_scale),
    )
    values = dict(zip(("gx", "gy", "gz", "ax", "ay", "az"), numbers, strict=True))
    columns = settings.imu.columns.replace(",", " ").lower().split()
    return (
        "a/g:\t" + "\t".join(f"{values.get(name, 0):.6g}" for name in columns) + "\r\n"
    ).encode()

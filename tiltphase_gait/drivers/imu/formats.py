"""Parsers for serial IMUs. Each takes bytes as they come, and resynchronises after noise."""

import math
import re
import struct
from typing import Protocol

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.maths.rotations import GRAVITY, Vec3, scale
from tiltphase_gait.params import Settings

Sample = tuple[Vec3, Vec3]  # rad/s and m/s²


class Parser(Protocol):
    """One format of serial IMU, as `SerialImu` reads it."""

    def feed(self, data: bytes) -> list[Sample]:
        """Take the bytes that have come, and return the samples that they complete."""


# WitMotion's standard protocol. Every type of frame has 5 as its upper hex digit.
_FRAME_SIZE, _START, _ACCELERATION, _RATE = 11, 0x55, 0x51, 0x52
_ACCELERATION_PER_COUNT, _RATE_PER_COUNT = 16 * GRAVITY / 32768, math.radians(2000) / 32768


class WitMotionParser:
    """WitMotion's frames of 11 bytes: 0x55, a type, four int16 and a sum.

    A frame of acceleration and the frame of rate that follows it make a sample.
    """

    def __init__(self) -> None:
        self._pending = b""
        self._acceleration: Vec3 | None = None

    def feed(self, data: bytes) -> list[Sample]:
        """Return the samples that these bytes complete."""
        pending, at, samples = self._pending + data, 0, []
        while at + _FRAME_SIZE <= len(pending):
            frame = pending[at : at + _FRAME_SIZE]
            if frame[0] != _START or frame[1] >> 4 != 5 or sum(frame[:-1]) & 0xFF != frame[-1]:
                at += 1
                continue
            at += _FRAME_SIZE
            x, y, z = map(float, struct.unpack_from("<3h", frame, 2))
            if frame[1] == _ACCELERATION:
                self._acceleration = scale((x, y, z), _ACCELERATION_PER_COUNT)
            elif frame[1] == _RATE and self._acceleration is not None:
                samples.append((scale((x, y, z), _RATE_PER_COUNT), self._acceleration))
                self._acceleration = None
        self._pending = pending[at:]
        return samples


class TextParser:
    """Lines of numbers, after an optional label. Any other line, such as a banner, is skipped.

    `columns` is as `imu.columns`. The scales are rad/s and m/s² for one unit of the text.
    """

    _NAMES = ("gx", "gy", "gz", "ax", "ay", "az")
    _LONGEST_LINE = 512
    _SEPARATORS = re.compile(rb"[\s,;:=|]+")
    # The few digits keep every number finite.
    _NUMBER = re.compile(rb"[-+]?(\d{1,12}(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?")

    def __init__(self, columns: str, gyro_scale: float, acceleration_scale: float) -> None:
        names = columns.replace(",", " ").lower().split()
        if sorted(name for name in names if name != "_") != sorted(self._NAMES):
            raise ParameterError(
                f"imu.columns must name gx, gy, gz, ax, ay and az once each, with _ for a number "
                f"to skip, not '{columns}'"
            )
        self._count, self._indices = len(names), [names.index(name) for name in self._NAMES]
        self._gyro_scale, self._acceleration_scale = gyro_scale, acceleration_scale
        # The port opens in the middle of a line, whose first number may be cut short.
        self._pending, self._whole = b"", False

    def feed(self, data: bytes) -> list[Sample]:
        """Return the samples of the lines that these bytes complete."""
        *lines, self._pending = re.split(rb"[\r\n]", self._pending + data)
        if lines and not self._whole:
            lines, self._whole = lines[1:], True
        if len(self._pending) > self._LONGEST_LINE:
            self._pending, self._whole = b"", False
        return [sample for sample in map(self._parse, lines) if sample]

    def _parse(self, line: bytes) -> Sample | None:
        if not line.isascii() or len(line) > self._LONGEST_LINE:
            return None
        words = self._SEPARATORS.split(line)
        numbers = [float(word) for word in words if self._NUMBER.fullmatch(word)]
        if len(numbers) != self._count:
            return None
        gx, gy, gz, ax, ay, az = (numbers[index] for index in self._indices)
        return scale((gx, gy, gz), self._gyro_scale), scale((ax, ay, az), self._acceleration_scale)


def make_parser(settings: Settings) -> Parser:
    """Return a fresh parser for the serial IMU that `imu.source` names."""
    imu = settings.imu
    if imu.source == "witmotion":
        return WitMotionParser()
    return TextParser(imu.columns, imu.gyro_scale, imu.acceleration_scale)

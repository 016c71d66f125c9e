"""Finds the IMU sample that a gait state names, so that a replay pairs them as the live run did."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Quat, Vec2
from tiltphase_gait.maths.tilt_phase import tilt_from_quat

# An age of years, from an IMU with a clock of its own, is rounded on its way through a float.
_TOLERANCE_NS: Final = 1000


@final
class TiltHistory:
    def __init__(self, length: int) -> None:
        self._length = length
        self._tilts: dict[int, Vec2] = {}

    def add(self, stamp_ns: int, trunk_to_world: Quat) -> None:
        w, x, y, z = trunk_to_world
        if 0.5 < w * w + x * x + y * y + z * z < 2.0:
            self._tilts.pop(stamp_ns, None)
            self._tilts[stamp_ns] = tilt_from_quat(trunk_to_world)
            if len(self._tilts) > self._length:
                del self._tilts[next(iter(self._tilts))]

    def at(self, stamp_ns: int, age_ns: int) -> Vec2 | None:
        wanted = stamp_ns - age_ns
        if wanted in self._tilts or abs(age_ns) < 1 << 53:
            return self._tilts.get(wanted)
        for stamp, tilt in self._tilts.items():
            if abs(stamp - wanted) <= _TOLERANCE_NS:
                return tilt
        return None

"""Finds the IMU sample that a gait state names, so that a replay pairs them as the live run did."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Quat, Vec2
from tiltphase_gait.maths.tilt_phase import tilt_from_quat

# An age of years, from an IMU with a clock of its own, is rounded on its way through a float.
_TOLERANCE_NS: Final = 1000
_MOST_SOURCES: Final = 8


@final
class TiltHistory:
    """Samples are kept by their source's mark, so that no second publisher can stand in."""

    def __init__(self, length: int) -> None:
        self._length = length
        self._sources: dict[int, dict[int, Vec2]] = {}

    def add(self, stamp_ns: int, trunk_to_world: Quat, source: int = 0) -> None:
        w, x, y, z = trunk_to_world
        if not 0.5 < w * w + x * x + y * y + z * z < 2.0:
            return
        tilts = self._sources.pop(source, {})
        self._sources[source] = tilts
        if len(self._sources) > _MOST_SOURCES:
            del self._sources[next(iter(self._sources))]
        tilts.pop(stamp_ns, None)
        tilts[stamp_ns] = tilt_from_quat(trunk_to_world)
        if len(tilts) > self._length:
            del tilts[next(iter(tilts))]

    def at(self, stamp_ns: int, age_ns: int, source: int = 0) -> Vec2 | None:
        """A source that has never been heard is a recorded one, and the latest stands in."""
        if not self._sources:
            return None
        tilts = self._sources[source if source in self._sources else list(self._sources)[-1]]
        wanted = stamp_ns - age_ns
        if wanted in tilts or abs(age_ns) < 1 << 53:
            return tilts.get(wanted)
        for stamp, tilt in tilts.items():
            if abs(stamp - wanted) <= _TOLERANCE_NS:
                return tilt
        return None

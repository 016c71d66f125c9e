"""Finds the IMU sample that a gait state names, so that a replay pairs them as the live run did."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Quat, Vec2, Vec3, is_rotation
from tiltphase_gait.maths.tilt_phase import tilt_from_quat

# An age of years, from an IMU with a clock of its own, is rounded on its way through a float.
_TOLERANCE_NS: Final = 1000
_MAX_EXACT_NS: Final = 1 << 53  # the largest integer that a float holds exactly
_MAX_PUBLISHERS: Final = 8  # bounds the memory; the one heard least recently is forgotten

# The body tilt in rad, and the acceleration in m/s² in the trunk frame.
Sample = tuple[Vec2, Vec3]


@final
class TiltHistory:
    """The latest `length` body tilts by their stamps, for the controller's node and for a replay.

    They are kept by `source`, their publisher's id, so that no second publisher can stand in.
    """

    def __init__(self, length: int) -> None:
        self._length = length
        self._sources: dict[int, dict[int, Sample]] = {}

    def add(self, stamp_ns: int, trunk_to_world: Quat, acceleration: Vec3, source: int = 0) -> None:
        """Keep an attitude's tilt and its acceleration, unless the quaternion is nonsense."""
        if not is_rotation(trunk_to_world):
            return
        tilts = self._sources.pop(source, {})
        self._sources[source] = tilts
        if len(self._sources) > _MAX_PUBLISHERS:
            del self._sources[next(iter(self._sources))]
        tilts.pop(stamp_ns, None)
        tilts[stamp_ns] = (tilt_from_quat(trunk_to_world), acceleration)
        if len(tilts) > self._length:
            del tilts[next(iter(tilts))]

    def at(self, stamp_ns: int, age_ns: int, source: int = 0) -> Sample | None:
        """Return the sample that was stamped `age_ns` before `stamp_ns`, if it has come.

        A source that has never been heard is a recorded one, and the latest stands in.
        """
        if not self._sources:
            return None
        tilts = self._sources[source if source in self._sources else list(self._sources)[-1]]
        wanted = stamp_ns - age_ns
        if wanted in tilts or abs(age_ns) < _MAX_EXACT_NS:
            return tilts.get(wanted)
        for stamp, sample in tilts.items():
            if abs(stamp - wanted) <= _TOLERANCE_NS:
                return sample
        return None

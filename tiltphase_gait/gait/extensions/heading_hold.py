"""Feet slip and pushes turn the robot. This steers it back to the commanded heading."""

from typing import Final, final

from tiltphase_gait.maths.rotations import wrap
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# The largest turning command that it adds, so that a stuck robot is not wrenched round.
_MAX_CORRECTION: Final = 0.3


@final
class HeadingHold:
    """A proportional loop on the heading, which `ExtendedGait` adds to the turning command."""

    def __init__(self) -> None:
        self.reset(0.0)

    def configure(self, settings: Settings, full_turn_rate: float) -> None:
        """Take new parameters, and the rad/s that a full turning command gives."""
        self._gain = settings.heading.gain if settings.heading.enabled else 0.0
        self._max_error = settings.heading.max_error
        self._full_turn_rate = full_turn_rate

    def reset(self, yaw: float) -> None:
        """Hold this heading, in rad."""
        self._yaw = yaw
        self._error = 0.0

    def update(self, dt: float, wanted_rate: float, yaw: float) -> float:
        """Return the command to add, after `dt` s at `wanted_rate` rad/s have ended at `yaw`."""
        self._error = clip(self._error + dt * wanted_rate - wrap(yaw - self._yaw), self._max_error)
        self._yaw = yaw
        return clip(self._gain * self._error / self._full_turn_rate, _MAX_CORRECTION)

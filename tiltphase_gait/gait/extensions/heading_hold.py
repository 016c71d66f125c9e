"""Feet slip and pushes turn the robot. This steers it back to the commanded heading."""

from typing import Final, final

from tiltphase_gait.maths.rotations import wrap
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# The largest turning command that it adds, so that a stuck robot is not wrenched round.
_MAX_CORRECTION: Final = 0.3
# Only so much of that may be learnt as a veer, since it takes a while to unlearn.
_MAX_TRIM: Final = 0.15


@final
class HeadingHold:
    """A loop on the heading, which `ExtendedGait` adds to the turning command.

    Bent legs veer in every step. The integral term takes that out, and so leaves no lasting error.
    """

    def __init__(self) -> None:
        self.reset(0.0)

    def configure(self, settings: Settings, full_turn_rate: float) -> None:
        """Take new parameters, and the rad/s that a full turning command gives."""
        self._gain = settings.heading.gain if settings.heading.enabled else 0.0
        self._integral_time = settings.heading.integral_time
        self._max_error = settings.heading.max_error
        self._max_twist = max(settings.heading.max_twist, self._max_error)
        self._full_turn_rate = full_turn_rate

    def reset(self, yaw: float) -> None:
        """Hold this heading, in rad."""
        self._yaw = yaw
        self._error = self._trim = 0.0

    def update(self, dt: float, wanted_rate: float, yaw: float) -> float:
        """Return the command to add, after `dt` s at `wanted_rate` rad/s have ended at `yaw`."""
        # A foot that catches on an edge twists the robot far. A turn that lags is not made up for.
        limit = self._max_twist if wanted_rate == 0.0 else self._max_error
        self._error = clip(self._error + dt * wanted_rate - wrap(yaw - self._yaw), limit)
        self._yaw = yaw
        correction = self._gain * self._error / self._full_turn_rate
        if self._gain > 0.0 and self._integral_time > 0.0:
            self._trim = clip(self._trim + correction * dt / self._integral_time, _MAX_TRIM)
        else:
            self._trim = 0.0
        return clip(correction + self._trim, _MAX_CORRECTION)

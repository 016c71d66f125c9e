"""Extrapolates the deviation over the delay, for the two actions that have no rate term."""

from typing import final

from tiltphase_gait.maths.rotations import Vec2, scale2
from tiltphase_gait.params import Settings


@final
class DelayCompensation:
    """Gives the controller a lead for the swing ground plane and one for timing, in rad."""

    def __init__(self, settings: Settings) -> None:
        self._swing_plane_time = settings.swing_plane.lookahead
        self._timing_time = settings.timing.lookahead

    def swing_plane_lead(self, rate: Vec2) -> Vec2:
        """Return how far the deviation will move on, at its `rate` in rad/s."""
        return scale2(rate, self._swing_plane_time)

    def timing_lead(self, rate: Vec2) -> float:
        """The same, for the lateral deviation alone."""
        return self._timing_time * rate[0]

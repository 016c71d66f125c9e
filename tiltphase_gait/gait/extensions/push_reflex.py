"""Notices that a standing robot has been pushed."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2, Vec3, norm2
from tiltphase_gait.params import Settings

# Whatever tilt lasts this long, in seconds, is the way the robot stands.
_ADAPTING_TIME: Final = 0.5


@final
class PushReflex:
    """Tells the supervisor when a standing robot must start stepping to keep its balance."""

    def __init__(self) -> None:
        self.disarm()

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._enabled = settings.reflex.enabled
        self._threshold = settings.reflex.threshold
        self._lookahead = settings.reflex.lookahead

    def disarm(self) -> None:
        """Ignore everything until the robot has stood quietly, so its own stop is no push."""
        self._quiet_time = 0.0
        self._standing_tilt: Vec2 = (0.0, 0.0)
        self.tipping_right = False  # as last predicted

    def pushed(self, dt: float, tilt: Vec2, rate: Vec3) -> bool:
        """Count `dt` s at this tilt in rad and rate in rad/s, and tell whether to step."""
        armed = self._quiet_time >= _ADAPTING_TIME
        if self._quiet_time == 0.0:
            self._standing_tilt = tilt
        x, y = tilt[0] - self._standing_tilt[0], tilt[1] - self._standing_tilt[1]
        share = dt / (dt + _ADAPTING_TIME)
        self._standing_tilt = (
            self._standing_tilt[0] + share * x,
            self._standing_tilt[1] + share * y,
        )
        # In the tilt phase space, extrapolating a tilt along its rate is a vector sum.
        predicted = (x + self._lookahead * rate[0], y + self._lookahead * rate[1])
        disturbed = norm2(predicted) > self._threshold
        self._quiet_time = 0.0 if disturbed else self._quiet_time + dt
        self.tipping_right = predicted[0] > 0.0
        return self._enabled and armed and disturbed

"""Notices that a standing robot has been pushed."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2, Vec3, norm2
from tiltphase_gait.params import Settings

# Whatever tilt lasts this long, in seconds, is the way the robot stands.
_ADAPTING_TIME: Final = 0.5
# Chosen in the twin. Until then, a robot that has just stopped still rocks sideways, so that counts
# by this share. The rate must carry it outward by the second share of the threshold.
_ROCKING_SHARE: Final = 0.5
_OUTWARD_SHARE: Final = 0.25
# A robot that has not come to rest after so many more tries is swinging in a tether, or
# can hardly stand. It has as many again, each for a tilt of this many times the threshold.
_MOST_RESTARTS: Final = 3
_LAST_RESORT: Final = 2.0


@final
class PushReflex:
    """Tells the supervisor when a standing robot must start stepping to keep its balance."""

    def __init__(self) -> None:
        self._restarts = 0  # since it last stood quietly
        self.disarm()

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._enabled = settings.reflex.enabled
        self._threshold = settings.reflex.threshold
        self._lookahead = settings.reflex.lookahead
        self._from_first_cycle = settings.reflex.enabled and settings.standing.enabled
        self._upright = settings.gait.nominal_pitch

    def disarm(self) -> None:
        """Forget how the robot stood, so that its own stop is no push."""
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
        if armed:
            self._restarts = 0
            return self._enabled and disturbed
        return self.toppling(tilt, rate)

    def toppling(self, tilt: Vec2, rate: Vec3) -> bool:
        """Tell whether to step before the robot has come to rest.

        With `standing.enabled` it stands upright on any floor, so that is known in advance.
        """
        if not self._from_first_cycle or self._restarts >= 2 * _MOST_RESTARTS:
            return False
        threshold = self._threshold * (1.0 if self._restarts < _MOST_RESTARTS else _LAST_RESORT)
        dx, dy = _ROCKING_SHARE * self._lookahead * rate[0], self._lookahead * rate[1]
        x, y = _ROCKING_SHARE * tilt[0] + dx, tilt[1] - self._upright + dy
        size = norm2((x, y))
        if size <= threshold or x * dx + y * dy <= _OUTWARD_SHARE * threshold * size:
            return False
        self._restarts += 1
        self.tipping_right = x > 0.0
        return True

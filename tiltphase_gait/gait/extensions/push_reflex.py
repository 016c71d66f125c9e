"""Notices that a standing robot has been pushed."""

from typing import Final, final

from tiltphase_gait.maths.level_velocity import LevelVelocity
from tiltphase_gait.maths.rotations import Vec2, Vec3, norm2
from tiltphase_gait.params import Settings

# Whatever tilt lasts this long, in seconds, is the way the robot stands.
_ADAPTING_TIME: Final = 0.5
# Chosen in the twin. Until then, a robot that has just stopped still rocks sideways, so that counts
# by this share. The rate must carry it outward by the second share of the threshold.
_ROCKING_SHARE: Final = 0.5
_OUTWARD_SHARE: Final = 0.25
# The last step jolts the trunk, too. So the accelerometer must show the toppling as well, with a
# memory of these seconds. By itself, the gyro must show so many times the threshold.
_VELOCITY_MEMORY: Final = 0.1
_BEYOND_DOUBT: Final = 2.0
# A robot that has not come to rest after so many more tries is swinging in a tether, or
# can hardly stand. It has as many again, each for a tilt of this many times the threshold.
_MOST_RESTARTS: Final = 3
_LAST_RESORT: Final = 2.0


@final
class PushReflex:
    """Tells the supervisor when a standing robot must start stepping to keep its balance."""

    def __init__(self) -> None:
        self._restarts = 0  # since it last stood quietly
        self._velocity = LevelVelocity()
        self.disarm()

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._enabled = settings.reflex.enabled
        self._threshold = settings.reflex.threshold
        self._lookahead = settings.reflex.lookahead
        self._from_first_cycle = settings.reflex.enabled and settings.standing.enabled
        self._upright = settings.gait.nominal_pitch
        self._leg_length = settings.robot.leg_length

    def disarm(self) -> None:
        """Forget how the robot stood, so that its own stop is no push."""
        self._quiet_time = 0.0
        self._standing_tilt: Vec2 = (0.0, 0.0)
        self.tipping_right = False  # as last predicted

    def feel(self, dt: float, tilt: Vec2, acceleration: Vec3) -> None:
        """Take `dt` s of the trunk's tilt in rad and its m/s², whether the robot steps or not."""
        self._velocity.update(dt, _VELOCITY_MEMORY, tilt, acceleration)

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
        velocity, leg = self._velocity, self._leg_length
        moving = self._ahead(tilt, (velocity.right / leg, velocity.forward / leg))
        if norm2(moving) <= threshold:
            threshold *= _BEYOND_DOUBT
        x, y = self._ahead(tilt, (rate[0], rate[1]))
        size, (now_x, now_y) = norm2((x, y)), self._ahead(tilt, (0.0, 0.0))
        outward = x * (x - now_x) + y * (y - now_y)
        if size <= threshold or outward <= _OUTWARD_SHARE * threshold * size:
            return False
        self._restarts += 1
        self.tipping_right = x > 0.0
        return True

    def _ahead(self, tilt: Vec2, rate: Vec2) -> Vec2:
        """Return the rad from upright to which a tilt and its rate lead, as far as they count."""
        return (
            _ROCKING_SHARE * (tilt[0] + self._lookahead * rate[0]),
            tilt[1] - self._upright + self._lookahead * rate[1],
        )

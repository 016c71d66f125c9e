"""The path of one joint that another program commands, by a trajectory or a stream of points."""

from typing import Final, final

from tiltphase_gait.maths.interpolation import hermite, monotone_slope
from tiltphase_gait.maths.shaping import clamp, clip, ease

# All were chosen in the twin, and are in seconds and rad/s.
# A joint that is handed back takes at least this time, at no more than this mean speed.
_RELEASE_TIME: Final = 0.6
_RELEASE_SPEED: Final = 1.5
# A leg carries the robot, and no feedback balances it here, so it never moves faster than this.
_LEG_SPEED: Final = 1.0
# The time constant that rounds off the corners between one path and the next.
_SMOOTHING_TIME: Final = 0.012
# Single points closer together than this are a stream.
STREAM_GAP: Final = 0.15
_SHORTEST_PERIOD: Final = 0.005
_PERIOD_AVERAGING: Final = 0.15  # the weight of the latest gap, since arrival times jitter
# A stream is extrapolated over the lag of the servo and the bus, and until its next point is due:
# for this many of its periods, but no longer than the time below.
_LAG: Final = 0.032
_LEAD_PERIODS: Final = 1.5
_LONGEST_LEAD: Final = 0.05
# A jump in a stream is a new target, not a speed. So the speed that is believed is at most this
# many times the last one, plus the speed below.
_SPEED_GROWTH: Final = 1.5
_SLOW: Final = 0.3


@final
class _Stream:
    """Estimates the period and the speed of a stream of points, for a `JointPath`."""

    def __init__(self) -> None:
        self.period = 0.0  # s; 0 until a second point has come
        self._last_speed = self._speed = 0.0

    def add(self, gap: float, change: float) -> None:
        """Take a point that is `gap` seconds and `change` rad from the one before."""
        self.period += (_PERIOD_AVERAGING if self.period > 0.0 else 1.0) * (gap - self.period)
        speed, last = change / max(self.period, _SHORTEST_PERIOD), self._last_speed
        growth = _SPEED_GROWTH * abs(last) if speed * last >= 0.0 else 0.0
        self._speed, self._last_speed = clip(speed, growth + _SLOW), speed

    def lead(self, elapsed: float, due: float) -> float:
        """Return the rad to add to a point that came `elapsed` s ago, and was `due` s later."""
        ahead = min(elapsed, _LEAD_PERIODS * self.period, _LONGEST_LEAD) + _LAG - due
        # Two missed points end the stream, which leaves the joint at its last one.
        ended = ease((elapsed - 2.0 * self.period) / STREAM_GAP)
        return (1.0 - ended) * self._speed * ahead


@final
class JointPath:
    """One joint of the `TrajectoryFollower`, with its limits. Angles are in rad, times in s."""

    def __init__(self, lower: float, upper: float, is_leg: bool) -> None:
        self._lower, self._upper, self.is_leg = lower, upper, is_leg
        self.held = False  # by the other program
        self.active = False  # held, or on its way back
        self.angle = 0.0
        self.own_target = 0.0  # of the gait or the motion, which it is handed back to
        self._times: list[float] = []
        self._angles: list[float] = []
        self._slopes: list[float] = []
        self._stream = _Stream()
        self._elapsed = 0.0  # since the last `follow` or `release`
        self._release_offset = self._release_time = 0.0

    def follow(self, start: float, times: list[float], angles: list[float], delay: float) -> None:
        """Wait for `delay`, then pass `angles` at `times`. A free joint begins at `start`."""
        angles = [clamp(angle, self._lower, self._upper) for angle in angles]
        single = len(times) == 1 and times[0] < STREAM_GAP and not delay and not self.is_leg
        if single and self.held and len(self._times) == 2 and self._elapsed < STREAM_GAP:
            self._stream.add(self._elapsed, angles[0] - self._angles[-1])
        else:
            self._stream = _Stream()
        if not self.active:
            self.angle = self.own_target = start
        self.held = self.active = True
        self._times = [delay + time for time in [0.0, *times]]
        self._angles, self._elapsed = [self.angle, *angles], 0.0
        self._slopes = [self._slope(k) for k in range(len(self._times))]

    def release(self) -> None:
        """Begin to blend back into `own_target`."""
        if self.held:
            self.held, self._elapsed = False, 0.0
            self._release_offset = self.angle - self.own_target
            speed = _LEG_SPEED if self.is_leg else _RELEASE_SPEED
            self._release_time = max(_RELEASE_TIME, abs(self._release_offset) / speed)

    def update(self, dt: float, own_target: float, max_speed: float) -> float:
        """Return the angle after a cycle of `dt`, at no more than `max_speed` in rad/s."""
        self._elapsed += dt
        self.own_target = own_target
        if self.held:
            wanted = clamp(self._sample(), self._lower, self._upper)
            step = (wanted - self.angle) * dt / (dt + _SMOOTHING_TIME)
            self.angle += clip(
                step, dt * (min(max_speed, _LEG_SPEED) if self.is_leg else max_speed)
            )
        else:
            left = 1.0 - ease(self._elapsed / self._release_time)
            self.angle = own_target + left * self._release_offset
            self.active = self._elapsed < self._release_time
        return self.angle

    def _slope(self, k: int) -> float:
        """A path starts and ends at rest."""
        t, q = self._times, self._angles
        if k == 0 or k == len(t) - 1 or t[k] <= t[k - 1]:
            return 0.0
        before = (q[k] - q[k - 1]) / (t[k] - t[k - 1])
        return monotone_slope(before, (q[k + 1] - q[k]) / (t[k + 1] - t[k]))

    def _sample(self) -> float:
        t, q, slopes, now = self._times, self._angles, self._slopes, self._elapsed
        if now < t[0]:
            return q[0]
        if self._stream.period > 0.0:
            return q[-1] + self._stream.lead(now, t[-1])
        while len(t) > 2 and t[1] <= now:
            del t[0], q[0], slopes[0]
        if now >= t[1]:
            return q[1]
        span = t[1] - t[0]
        return hermite(q[0], slopes[0], q[1], slopes[1], span, (now - t[0]) / span)

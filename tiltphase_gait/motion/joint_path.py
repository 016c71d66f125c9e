"""The path of one joint that another program commands, by a trajectory or a stream of points."""

from bisect import bisect_left
from typing import Final, final

from tiltphase_gait.maths.shaping import clamp, clip, ease
from tiltphase_gait.motion.spline import Spline

# All were chosen in the twin, and are in seconds and rad/s.
# A joint that is handed back takes at least this time, at no more than this mean speed.
_RELEASE_TIME: Final = 0.6
_RELEASE_SPEED: Final = 1.5
# A leg carries the robot, and no feedback balances it here, so it never moves faster than this.
_LEG_SPEED: Final = 1.0
# The time constant that rounds off the corners between one path and the next.
_SMOOTHING_TIME: Final = 0.012
# Single points closer together than this are a stream.
_STREAM_GAP: Final = 0.15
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
        ended = ease((elapsed - 2.0 * self.period) / _STREAM_GAP)
        return (1.0 - ended) * self._speed * ahead


@final
class JointPath:
    """One joint of the `TrajectoryFollower`, with its limits. Angles are in rad, times in s."""

    def __init__(self, lower: float, upper: float, is_leg: bool) -> None:
        self._lower, self._upper, self.is_leg = lower, upper, is_leg
        self.held = False  # by the other program
        self.active = False  # held, or on its way back
        self.number = 0  # counts the paths
        self.angle = self._speed = 0.0
        self.own_target = 0.0  # of the gait or the motion, which it is handed back to
        self._spline = Spline(0.0, 0.0, 0.0)
        self._on_spline = False  # neither a limit nor a stream has led the joint off it
        self._stream = _Stream()
        self._one_point = False  # the last path had no more
        self._due = 0.0  # when its last point is, from its arrival
        self._clock = 0.0  # the spline's
        self._elapsed = 0.0  # since the last `follow` or `release`
        self._release_offset = self._release_time = 0.0

    def follow(self, start: float, times: list[float], angles: list[float], delay: float) -> None:
        """Pass `angles` at `times` after `delay`. A free joint begins at rest, at `start`.

        The last path goes on until then. With a negative `delay`, the points that are past are left
        out, but for the last.
        """
        angles = [clamp(angle, self._lower, self._upper) for angle in angles]
        if delay < 0.0:
            first = min(bisect_left(times, -delay), len(times) - 1)
            times, angles = [max(time + delay, 0.0) for time in times[first:]], angles[first:]
            delay = 0.0
        single = len(times) == 1 and times[0] < _STREAM_GAP and not delay and not self.is_leg
        if single and self.held and self._one_point and self._elapsed < _STREAM_GAP:
            self._stream.add(self._elapsed, angles[0] - self._spline.last_angle())
        else:
            self._stream = _Stream()
        if not self.active:
            self.angle = self.own_target = start
        if not self.held:
            self.stop()
        elif not (self._on_spline or delay > 0.0):
            # The rounding of corners keeps the joint this far behind its aim.
            aim = self.angle + _SMOOTHING_TIME * self._speed
            self._spline = Spline(self._clock, aim, self._speed)
        self._spline.splice(self._clock + delay, times, angles)
        self.held, self.active, self._on_spline = True, True, False
        self.number += 1
        self._one_point, self._due, self._elapsed = len(times) == 1, times[-1], 0.0

    def stop(self) -> None:
        """End the path at the present angle."""
        self._spline, self._stream = Spline(self._clock, self.angle, 0.0), _Stream()
        self._one_point, self._speed = False, 0.0
        self.number += 1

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
        self._clock += dt
        self.own_target, before = own_target, self.angle
        if self.held:
            aim, streaming = self._spline.advance(self._clock), self._stream.period > 0.0
            if streaming:
                aim = self._spline.last_angle() + self._stream.lead(self._elapsed, self._due)
            step = (clamp(aim, self._lower, self._upper) - before) * dt / (dt + _SMOOTHING_TIME)
            longest = dt * (min(max_speed, _LEG_SPEED) if self.is_leg else max_speed)
            self.angle += clip(step, longest)
            self._on_spline = abs(step) <= longest and not streaming
        else:
            left = 1.0 - ease(self._elapsed / self._release_time)
            self.angle = own_target + left * self._release_offset
            self.active = self._elapsed < self._release_time
        self._speed = (self.angle - before) / dt
        return self.angle

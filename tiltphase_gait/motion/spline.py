"""Cubics through timed points, into which newer points can be spliced."""

from bisect import bisect_right
from typing import Final, final

from tiltphase_gait.maths.interpolation import hermite, monotone_slope

# A joint that moves away from its next point, or would pass it, brakes by at least these rad/s².
_DECELERATION: Final = 20.0
# A cubic overshoots if it starts at over this many times its mean speed (Fritsch and Carlson).
_STEEPEST_START: Final = 3.0
# Of older paths, so many points are kept. Only a sender whose clock is far ahead piles up more.
_MOST_WAITING: Final = 10_000


@final
class Spline:
    """The aim of a `JointPath`, which begins at a time in s, an angle in rad and a speed in rad/s.

    It passes each point without overshoot, and rests at the last.
    """

    def __init__(self, time: float, angle: float, speed: float) -> None:
        self._times, self._angles, self._slopes = [time], [angle], [speed]

    def last_angle(self) -> float:
        """Return the angle at which it ends."""
        return self._angles[-1]

    def advance(self, time: float) -> float:
        """Return the angle at a time, and forget what came before."""
        t = self._times
        while len(t) > 1 and t[1] <= time:
            del t[0], self._angles[0], self._slopes[0]
        return self._state(0, time)[0]

    def splice(self, start: float, times: list[float], angles: list[float]) -> None:
        """Replace all from `start` on with points that are due `times` after it.

        The new part begins with the angle and the speed that the old one has then.
        """
        t, q, slopes = self._times, self._angles, self._slopes
        if len(t) > _MOST_WAITING and start > t[_MOST_WAITING]:
            del t[_MOST_WAITING:], q[_MOST_WAITING:], slopes[_MOST_WAITING:]
            slopes[-1] = 0.0
        kept = max(bisect_right(t, start), 1)
        angle, speed = self._state(kept - 1, start)
        del t[kept:], q[kept:], slopes[kept:]
        if t[-1] < start:
            self._add(start, angle, speed)
        first = 0
        if times[0] == 0.0:
            self._add(start, angles[0], speed)  # a jump, which `JointPath` rounds off
            first = 1
        if first == len(times):
            slopes[-1] = 0.0
            return
        self._brake_if_needed(times[first], angles[first])
        for k in range(first, len(times)):
            slope = 0.0
            if k + 1 < len(times):
                before = (angles[k] - q[-1]) / max(start + times[k] - t[-1], 1e-9)
                after = (angles[k + 1] - angles[k]) / (times[k + 1] - times[k])
                slope = monotone_slope(before, after)
            self._add(start + times[k], angles[k], slope)

    def _add(self, time: float, angle: float, slope: float) -> None:
        self._times.append(time)
        self._angles.append(angle)
        self._slopes.append(slope)

    def _brake_if_needed(self, span: float, target: float) -> None:
        """One cubic that lasts `span` s would swing far out, if the speed does not suit it."""
        angle, speed = self._angles[-1], self._slopes[-1]
        if speed == 0.0:
            return
        way, now = target - angle, self._times[-1]
        if way * speed >= 0.0:
            fitting = _STEEPEST_START * way / span
            if abs(speed) > abs(fitting):
                braking = min(abs(speed - fitting) / _DECELERATION, way / speed)
                angle += 0.5 * (speed + fitting) * braking
                self._add(now + braking, angle, _STEEPEST_START * (target - angle) / span)
        # The left side is the deceleration with which the cubic itself would begin.
        elif (4.0 * abs(speed) + 6.0 * abs(way) / span) / span < _DECELERATION:
            braking = abs(speed) / _DECELERATION
            self._add(now + braking, angle + 0.5 * speed * braking, 0.0)

    def _state(self, k: int, time: float) -> tuple[float, float]:
        """Return the angle and the speed at a time between point `k` and the next."""
        t, q, slopes = self._times, self._angles, self._slopes
        if k + 1 == len(t):
            return q[k], slopes[k] if time <= t[k] else 0.0
        span = t[k + 1] - t[k]
        u = (time - t[k]) / span
        speed = (
            6.0 * u * (1.0 - u) * (q[k + 1] - q[k]) / span
            + (1.0 - u) * (1.0 - 3.0 * u) * slopes[k]
            + u * (3.0 * u - 2.0) * slopes[k + 1]
        )
        return hermite(q[k], slopes[k], q[k + 1], slopes[k + 1], span, u), speed

"""Joints that another program commands, from streamed points or timed trajectories."""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.shaping import clamp, clip, ease

_RELEASE_TIME: Final = 0.6
_RELEASE_SPEED: Final = 1.5
_LEG_SPEED: Final = 1.0
_FOLLOWING_TIME: Final = 0.012
# Single points closer together than this, in seconds, are a stream.
_STREAM_GAP: Final = 0.15
# A stream is extrapolated over its own period, and over this lag of the servo and the bus.
_LAG: Final = 0.032
_LONGEST_LEAD: Final = 0.05
_SLOW: Final = 0.3  # rad/s


@final
class _Track:
    """One joint's path, as times since the last request and angles."""

    def __init__(self, lower: float, upper: float, is_leg: bool) -> None:
        self._lower, self._upper, self.is_leg = lower, upper, is_leg
        self.held = False  # by the other program
        self.active = False  # held, or on its way back
        self.angle = 0.0
        self._times: list[float] = []
        self._angles: list[float] = []
        self._slopes: list[float] = []
        self._elapsed = self._period = self._drift = self._speed = self._offset = (
            self._release_time
        ) = 0.0

    def follow(self, now_at: float, times: list[float], angles: list[float], delay: float) -> None:
        angles = [clamp(angle, self._lower, self._upper) for angle in angles]
        single = len(times) == 1 and times[0] < _STREAM_GAP and not delay and not self.is_leg
        if single and self.held and len(self._times) == 2 and self._elapsed < _STREAM_GAP:
            # Arrival times jitter, so the stream's period is averaged.
            gap, known = self._elapsed, self._period > 0.0
            self._period += (0.15 if known else 1.0) * (gap - self._period)
            speed = (angles[0] - self._angles[-1]) / max(self._period, 0.005)
            # One step in a stream is a new target. Only a speed that has lasted is believed.
            believed = 1.5 * abs(self._speed) + _SLOW
            self._drift = (
                clip(speed, believed) if speed * self._speed >= 0.0 else clip(speed, _SLOW)
            )
            self._speed = speed
        else:
            self._period = self._drift = self._speed = 0.0
        if not self.active:
            self.angle = now_at
        self.held = self.active = True
        self._times = [delay + time for time in [0.0, *times]]
        self._angles, self._elapsed = [self.angle, *angles], 0.0
        self._slopes = [self._slope(k) for k in range(len(self._times))]

    def _slope(self, k: int) -> float:
        """The harmonic mean of the two chords, with which a cubic never overshoots."""
        t, q = self._times, self._angles
        if k == 0 or k == len(t) - 1 or t[k] <= t[k - 1]:
            return 0.0
        before, after = (q[k] - q[k - 1]) / (t[k] - t[k - 1]), (q[k + 1] - q[k]) / (t[k + 1] - t[k])
        return 2.0 * before * after / (before + after) if before * after > 0.0 else 0.0

    def release(self, target: float) -> None:
        if self.held:
            self.held, self._offset, self._elapsed = False, self.angle - target, 0.0
            speed = _LEG_SPEED if self.is_leg else _RELEASE_SPEED
            self._release_time = max(_RELEASE_TIME, abs(self._offset) / speed)

    def _wanted(self) -> float:
        t, q, now = self._times, self._angles, self._elapsed
        if now < t[0]:
            return q[0]
        if self._period > 0.0:
            # A stream that has ended leaves the joint at its last point.
            ended = ease((now - 2.0 * self._period) / _STREAM_GAP)
            ahead = min(now, 1.5 * self._period, _LONGEST_LEAD) + _LAG - t[-1]
            return q[-1] + (1.0 - ended) * self._drift * ahead
        while len(t) > 2 and t[1] <= now:
            del t[0], q[0], self._slopes[0]
        if now >= t[1]:
            return q[1]
        span = t[1] - t[0]
        u = (now - t[0]) / span
        bend = span * u * (1.0 - u) * (self._slopes[0] * (1.0 - u) - self._slopes[1] * u)
        return q[0] + (q[1] - q[0]) * u * u * (3.0 - 2.0 * u) + bend

    def update(self, dt: float, target: float, speed: float) -> float:
        self._elapsed += dt
        if self.held:
            wanted = clamp(self._wanted(), self._lower, self._upper)
            step = (wanted - self.angle) * dt / (dt + _FOLLOWING_TIME)
            self.angle += clip(step, dt * (min(speed, _LEG_SPEED) if self.is_leg else speed))
        else:
            self.angle = target + self._offset * (1.0 - ease(self._elapsed / self._release_time))
            self.active = self._elapsed < self._release_time
        return self.angle


@final
class TrajectoryFollower:
    """Replaces the targets of the joints that are taken, and blends them back on release."""

    def __init__(self, body: Body) -> None:
        legs = body.legs[0].joints + body.legs[1].joints
        self._tracks = [_Track(j.lower, j.upper, k in legs) for k, j in enumerate(body.joints)]
        self._beneath = [0.0] * len(self._tracks)
        self.taken = [False] * len(self._tracks)
        self.any_taken = False
        self.legs_taken = False

    def is_leg(self, index: int) -> bool:
        return self._tracks[index].is_leg

    def follow(
        self, index: int, now_at: float, times: list[float], angles: list[float], delay: float
    ) -> None:
        """Start one joint on a path. `times` ascend, in seconds from the end of `delay`."""
        track = self._tracks[index]
        if not track.active:
            self._beneath[index] = now_at
        track.follow(now_at, times, angles, delay)
        self.any_taken = True
        self.legs_taken = self.legs_taken or track.is_leg

    def freeze(self, only_legs: bool) -> None:
        """Have the joints that are held stay where they are."""
        for track in self._tracks:
            if track.held and (track.is_leg or not only_legs):
                track.follow(track.angle, [_STREAM_GAP], [track.angle], 0.0)

    def release(self) -> None:
        for k in range(len(self._tracks)):
            self._tracks[k].release(self._beneath[k])

    def drop(self, joints: list[bool]) -> None:
        """Forget these joints at once. Whoever takes them must start from where they are."""
        for k in range(len(self._tracks)):
            if joints[k]:
                self._tracks[k].held = self._tracks[k].active = self.taken[k] = False
        self.legs_taken = any(track.active and track.is_leg for track in self._tracks)

    def apply(self, dt: float, speed: float, angles: list[float]) -> None:
        self.any_taken = self.legs_taken = False
        for k in range(len(self._tracks)):
            track = self._tracks[k]
            if track.active:
                self._beneath[k] = angles[k]
                angles[k] = track.update(dt, angles[k], speed)
                self.any_taken = True
                self.legs_taken = self.legs_taken or track.is_leg
            self.taken[k] = track.held

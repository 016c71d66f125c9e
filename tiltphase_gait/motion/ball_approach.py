"""Steers the robot to the place from which it can kick a ball, without touching that.

The work is done in the *ball's frame*, whose origin is the ball and whose x is the direction of the
kick. For the right foot it is mirrored. The robot spirals in: it faces the ball, sidesteps round it
on an *orbit* that keeps the feet clear, and closes in only as it gets lined up.
"""

import math
from typing import Final, final

from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.maths.rotations import (
    PI,
    ZERO,
    Vec3,
    about_z,
    add_scaled,
    lerp,
    norm2,
    rotate,
    scale,
    wrap,
)
from tiltphase_gait.maths.shaping import clamp, clip, ramp

# All were chosen in the twin. The shares of the speed limits to travel at, and of the braking that
# the command's ramps allow.
_CRUISE: Final = 0.7
_BRAKING_SHARE: Final = 0.6
# Speed for each metre to go, and turning rate for each radian, in 1/s.
_GAIN: Final = 1.7
_TURN_GAIN: Final = 2.5
_MARGIN: Final = 0.35  # legs between the feet and the ball, on the orbit
_SMOOTHING_STEPS: Final = 1.0  # over which the trunk's sway is smoothed out of the pose
_OTHER_FOOT: Final = 0.25  # legs beyond the kick's line, from which the other foot takes over
# While the rad of bearing and heading sum to more than the second, it keeps to the orbit. Below the
# first, it closes in fully.
_LINED_UP: Final = 0.25
_ASKEW: Final = 0.7
# It turns towards the kick's direction while that keeps the ball within these rad of straight
# ahead. From the first to the second number of orbits away, that shrinks to the last share.
_VIEW: Final = 0.6
_NEAR_ORBITS: Final = 2.0
_FAR_ORBITS: Final = 4.0
_FAR_VIEW: Final = 0.2
# Outside the orbit it walks only within these rad of its heading, and at full speed 1 rad closer.
_MAX_HEADING_ERROR: Final = 1.8


def _closing(error: float, gain: float, braking: float) -> float:
    """Return the speed that closes an error, and from which so much braking stops in time."""
    return clip(gain * error, math.sqrt(2.0 * abs(braking * error)))


@final
class BallApproach:
    """`BallKicker`'s way to the ball. It also chooses the foot: the one that is nearer the line."""

    def __init__(self, leg_scale: float, walker: Walker) -> None:
        self._walker, self._leg = walker, leg_scale
        strike = walker.gait.kick.strike
        (self._ahead, self._aside), self._foot_room = strike.best_place, strike.foot_room
        self._orbit = max(self._foot_room, self._ahead) + _MARGIN * leg_scale
        self.sign = 0.0  # 1 for the left foot and −1 for the right, from the first update on
        self.near = False  # it is closing in
        self._pose: Vec3 = ZERO  # smoothed
        self._error: Vec3 = ZERO

    def longest_time(self, distance: float) -> float:
        """Return the seconds to turn round, sidestep so many metres, and go round the ball."""
        _, sideways, turn = self._walker.velocity_map.velocity((0.0, _CRUISE, _CRUISE))
        return (distance + PI * self._orbit) / sideways + PI / turn

    def error_after(self, seconds: float) -> Vec3:
        """Return the m and rad by which it will then be ahead, left and turned left of its goal."""
        return add_scaled(self._error, self._walker.gait.velocity, seconds)

    def update(self, dt: float, pose: Vec3, ball: Vec3, keep_foot: bool) -> Vec3:
        """Count `dt` s, and return m/s forward and left, and rad/s. The rest is `BallKicker`'s."""
        x, y, yaw = self._pose = self._smoothed(dt, pose)
        x, y, _ = rotate(about_z(-ball[2]), (x - ball[0], y - ball[1], 0.0))
        yaw = wrap(yaw - ball[2])
        if self.sign == 0.0 or (self.sign * y > _OTHER_FOOT * self._leg and not keep_foot):
            self.sign = 1.0 if y < 0.0 else -1.0
        sign = self.sign
        self._error = (x + self._ahead, y + sign * self._aside, yaw)
        forward, left, turn = self._steer(x, sign * y, sign * yaw)
        return forward, sign * left, sign * turn

    def _smoothed(self, dt: float, pose: Vec3) -> Vec3:
        """The commanded velocity carries the last pose on, so that smoothing adds no lag."""
        last, walker = self._pose, self._walker
        if self.sign == 0.0 or not walker.state.stepping:
            return pose
        x, y, yaw = add_scaled(last, rotate(about_z(last[2]), walker.gait.velocity), dt)
        share = dt / (dt + _SMOOTHING_STEPS / walker.state.frequency)
        return lerp((x, y, yaw), (pose[0], pose[1], yaw + wrap(pose[2] - yaw)), share)

    def _steer(self, x: float, y: float, yaw: float) -> Vec3:
        """The orbit's centre lies beside the ball, straight ahead of the place to kick from."""
        distance, bearing = norm2((x, y + self._aside)), math.atan2(-y - self._aside, -x)
        if bearing < -0.5 * PI:
            bearing += 2.0 * PI  # It goes round on the side of that centre.
        askew = ramp(abs(bearing) + abs(yaw), _LINED_UP, 0.0, _ASKEW, 1.0)
        self.near = askew < 1.0 and distance < self._orbit
        radius = self._ahead + askew * (self._orbit - self._ahead)
        arc = bearing * min(distance, _NEAR_ORBITS * radius)
        way = rotate(about_z(bearing - yaw), (distance - radius, arc, 0.0))
        view = _VIEW * ramp(distance / self._orbit, _NEAR_ORBITS, 1.0, _FAR_ORBITS, _FAR_VIEW)
        view *= ramp(bearing, 0.5 * PI, 1.0, PI, 0.0)
        turn = wrap(bearing - clip(bearing, view) - yaw)
        if distance > self._orbit:
            way = scale(way, clamp(_MAX_HEADING_ERROR - abs(turn), 0.0, 1.0))
        # With the ball at its feet, it first steps straight away from that.
        gap, margin = max(norm2((x, y)), 1e-6), _MARGIN * self._leg
        crowded = askew * ramp(gap - self._foot_room, 0.0, 1.0, 0.5 * margin, 0.0)
        away = rotate(about_z(-yaw), (margin * x / gap, margin * y / gap, 0.0))
        return self._velocity(lerp(way, away, crowded), (1.0 - crowded) * turn)

    def _velocity(self, way: Vec3, turn: float) -> Vec3:
        """Return the velocity for so many metres forward and left, and rad, that are left to go."""
        state, limits = self._walker.state, self._walker.velocity_map
        forward = way[0] > 0.0
        most = limits.velocity((1.0 if forward else -1.0, 1.0, 1.0))
        along = state.ramp_forward if forward else state.ramp_backward
        braking = _BRAKING_SHARE * state.braking_factor
        x = _closing(way[0], _GAIN, braking * along * most[0])
        y = _closing(way[1], _GAIN, braking * state.ramp_sideways * most[1])
        turning = _closing(turn, _TURN_GAIN, braking * state.ramp_turn * most[2])
        # Travel is limited first, or a long way would leave nothing of the limits for turning.
        x, y, _ = self._cruising((x, y, 0.0), most)
        return self._cruising((x, y, turning), most)

    def _cruising(self, velocity: Vec3, most: Vec3) -> Vec3:
        shares = (velocity[0] / most[0], velocity[1] / most[1], velocity[2] / most[2])
        return scale(velocity, _CRUISE / max(self._walker.velocity_map.size(shares), _CRUISE))

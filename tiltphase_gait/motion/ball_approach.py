"""Steers the robot to the place from which it can kick a ball, without touching that."""

import math
from typing import Final, final

from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.interpolation import smoothstep
from tiltphase_gait.maths.rotations import PI, ZERO, Vec3, about_y, about_z, add_scaled, lerp, norm2, rotate, scale, wrap
from tiltphase_gait.maths.shaping import clamp, clip, ramp

_CRUISE: Final = 0.7
_GAIN: Final = 2.2
_TURN_GAIN: Final = 2.5
_BRAKING_SHARE: Final = 0.7
_MARGIN: Final = 0.35
_SMOOTHING_STEPS: Final = 1.0
_OTHER_FOOT: Final = 0.25
_LINED_UP: Final = 0.25
_ASKEW: Final = 0.7
_VIEW: Final = 0.6


@final
class BallApproach:
    def __init__(self, body: Body, walker: Walker) -> None:
        self._walker, self._leg = walker, body.leg_scale
        kick = walker.gait.kick
        self._ahead, self._aside = kick.best_place()
        hips = rotate(about_y(walker.state.nominal_pitch), walker.generator.hip_centre)
        self._hips_ahead = hips[0]
        self._feet = norm2((0.5 * body.sole_length, kick._width + 0.5 * body.sole_width)) + kick.ball_radius
        self._orbit = max(self._feet + _MARGIN * self._leg, self._ahead)
        self.sign = 0.0
        self.lined_up = False
        self._pose: Vec3 | None = None
        self._error: Vec3 = ZERO

    def error_in(self, seconds: float) -> Vec3:
        return add_scaled(self._error, self._walker.gait.velocity, seconds)

    def update(self, dt: float, pose: Vec3, ball: Vec3, committed: bool) -> Vec3:
        x, y, yaw = self._smoothed(dt, pose)
        x, y, _ = rotate(about_z(-ball[2]), (x - ball[0], y - ball[1], 0.0))
        yaw = wrap(yaw - ball[2])
        x, y = x + self._hips_ahead * math.cos(yaw), y + self._hips_ahead * math.sin(yaw)
        if self.sign == 0.0 or (self.sign * y > _OTHER_FOOT * self._leg and not committed):
            self.sign = 1.0 if y < 0.0 else -1.0
        self._error = (x + self._ahead, y + self.sign * self._aside, yaw)
        # Mirror
        m = self.sign
        forward, left, turn = self._steer(x, m * y, m * yaw)
        return forward, m * left, m * turn

    def _smoothed(self, dt: float, pose: Vec3) -> Vec3:
        last, walker = self._pose, self._walker
        if last is None or not walker.state.stepping:
            self._pose = pose
            return pose
        x, y, yaw = add_scaled(last, rotate(about_z(last[2]), walker.gait.velocity), dt)
        share = dt / (dt + _SMOOTHING_STEPS / walker.state.frequency)
        smoothed = lerp((x, y, yaw), (pose[0], pose[1], yaw + wrap(pose[2] - yaw)), share)
        self._pose = smoothed
        return smoothed

    def _steer(self, x: float, y: float, yaw: float) -> Vec3:
        distance = norm2((x, y + self._aside))
        bearing = math.atan2(-y - self._aside, -x)
        if bearing < -0.5 * PI:
            bearing += 2.0 * PI
        askew = ramp(abs(bearing) + abs(yaw), _LINED_UP, 0.0, _ASKEW, 1.0)
        self.lined_up = askew < 1.0 and distance < self._orbit
        radius = self._ahead + askew * (self._orbit - self._ahead)
        view = _VIEW * ramp(distance / self._orbit, 2.0, 1.0, 4.0, 0.2) * ramp(bearing, 0.5 * PI, 1.0, PI, 0.0)
        heading_error = wrap(bearing - clip(bearing, view) - yaw)
        way = rotate(about_z(bearing - yaw), (distance - radius, bearing * min(distance, 2 * radius), 0.0))
        crowded = askew * ramp(norm2((x, y)) - self._feet, 0.0, 1.0, 0.5 * _MARGIN * self._leg, 0.0)
        if crowded > 0.0:
            away = rotate(about_z(-yaw), (x, y, 0.0))
            way = lerp(way, scale(away, _MARGIN * self._leg / max(norm2((x, y)), 1e-6)), crowded)
            heading_error *= 1.0 - crowded
        if distance > self._orbit:
            way = scale(way, clamp(1.8 - abs(heading_error), 0.0, 1.0))
        return self._velocity(way, heading_error)

    def _velocity(self, way: Vec3, turn: float) -> Vec3:
        state, limits = self._walker.state, self._walker.velocity_map
        forward = state.ramp_forward if way[0] > 0.0 else -state.ramp_backward
        most = limits.velocity((math.copysign(1.0, forward), 1.0, 1.0))
        k = _BRAKING_SHARE * state.braking_factor
        velocity = (
            _closing(way[0], _GAIN, k * forward * most[0]),
            _closing(way[1], _GAIN, k * state.ramp_sideways * most[1]),
            _closing(turn, _TURN_GAIN, k * state.ramp_turn * most[2]),
        )
        size = limits.size((velocity[0] / most[0], velocity[1] / most[1], velocity[2] / most[2]))
        return scale(velocity, _CRUISE / max(size, _CRUISE))


def _closing(error: float, gain: float, braking: float) -> float:
    """Return the speed that closes an error, and from which so much braking stops in time."""
    return clip(gain * error, math.sqrt(2.0 * braking * abs(error)))

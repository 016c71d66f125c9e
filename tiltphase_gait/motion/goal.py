"""Steers the robot to a pose in the odometry frame."""

import math
from typing import Final, final

from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.maths.rotations import PI, ZERO, Vec3, lerp, norm2, wrap
from tiltphase_gait.maths.shaping import clamp, clip
from tiltphase_gait.motion.pilot import Pilot

# All were chosen in the twin. The tolerances are in legs and radians. Stepping ends within the
# first pair. Stopping shifts the robot, and it tries again unless it stands within the second.
# After the last approach, the third pair decides whether the goal was missed.
_STOP_DISTANCE: Final = 0.035
_STOP_YAW: Final = 0.015
_ACCEPTED_DISTANCE: Final = 0.06
_ACCEPTED_YAW: Final = 0.03
_MISSED_DISTANCE: Final = 0.3
_MISSED_YAW: Final = 0.09
_MAX_APPROACHES: Final = 3
# Within these legs it takes the goal's heading, and fights the trunk's sway for only these seconds.
_NEAR: Final = 1.2
_LONGEST_TIME_NEAR: Final = 8.0
# Speed for each metre to go, and turning rate for each radian, in 1/s.
_GAIN: Final = 1.1
_TURN_GAIN: Final = 1.5
# The share of the speed limits to travel at.
CRUISE: Final = 0.7
# It walks only while facing within these rad of its way, and at full speed 1 rad further in.
_MAX_HEADING_ERROR: Final = 1.5
# Seconds over which the sway is smoothed out of the error. A stop is judged after twice that.
_SMOOTHING_TIME: Final = 0.3


@final
class GoalFollower(Pilot):
    """One walk from `pose` to `goal`. Poses are (x, y, yaw) in m and rad, in the odometry frame."""

    def __init__(self, goal: Vec3, pose: Vec3, leg_scale: float, limits: VelocityMap) -> None:
        super().__init__()
        self._goal, self._leg_scale = goal, leg_scale
        self._forward = CRUISE * limits.velocity((1.0, 0.0, 0.0))[0]
        self._backward = -CRUISE * limits.velocity((-1.0, 0.0, 0.0))[0]
        self._sideways = CRUISE * limits.velocity((0.0, 1.0, 0.0))[1]
        self._turn = CRUISE * limits.velocity((0.0, 0.0, 1.0))[2]
        self._heading = self._quickest_heading(pose)
        x, y, _ = self._smoothed_error = self._error(pose)
        # It gives up after twice the time of the slowest way there, and every approach's.
        slowest = norm2((x, y)) / min(self._backward, self._sideways) + PI / self._turn
        self._time_left = _MAX_APPROACHES * _LONGEST_TIME_NEAR + 2.0 * slowest
        self._approaches = 0
        self._time_near = self._time_standing = 0.0

    def update(self, dt: float, pose: Vec3, standing: bool) -> Vec3:
        """Count `dt` s, and return the velocity to walk with: m/s forward and left, and rad/s."""
        error = self._error(pose)
        self._smoothed_error = lerp(self._smoothed_error, error, dt / (dt + _SMOOTHING_TIME))
        self._time_left -= dt
        if self._time_left < 0.0:
            self.stepping, self.finished, self.missed = False, True, True
        elif not self.stepping:
            self._judge_stop(dt, standing)
        if not self.stepping:
            return ZERO
        near = norm2((error[0], error[1])) < _NEAR * self._leg_scale
        self._time_near = self._time_near + dt if near else 0.0
        if self._within(_STOP_DISTANCE, _STOP_YAW) or self._time_near > _LONGEST_TIME_NEAR:
            self.stepping = False
            return ZERO
        return self._steer(error, pose[2], near)

    def _judge_stop(self, dt: float, standing: bool) -> None:
        """Once the robot stands, either finish or begin another approach."""
        self._time_standing = self._time_standing + dt if standing else 0.0
        if self._approaches and self._time_standing < 2.0 * _SMOOTHING_TIME:
            return
        there = standing and self._within(_ACCEPTED_DISTANCE, _ACCEPTED_YAW)
        if there or self._approaches == _MAX_APPROACHES:
            self.finished, self.missed = True, not self._within(_MISSED_DISTANCE, _MISSED_YAW)
        else:
            self.stepping, self._approaches = True, self._approaches + 1
            self._time_near = self._time_standing = 0.0

    def _steer(self, error: Vec3, yaw: float, near: bool) -> Vec3:
        """Proportional control of position and heading. From afar, it turns before it walks."""
        dx, dy, _ = error
        if near:
            self._heading = self._goal[2]
        heading_error, direction = wrap(self._heading - yaw), math.atan2(dy, dx) - yaw
        speed = min(_GAIN * norm2((dx, dy)), self._cruising_speed(direction))
        speed *= 1.0 if near else clamp(_MAX_HEADING_ERROR - abs(heading_error), 0.0, 1.0)
        turn = clip(_TURN_GAIN * heading_error, self._turn)
        return speed * math.cos(direction), speed * math.sin(direction), turn

    def _error(self, pose: Vec3) -> Vec3:
        goal = self._goal
        return goal[0] - pose[0], goal[1] - pose[1], wrap(goal[2] - pose[2])

    def _within(self, legs: float, angle: float) -> bool:
        x, y, yaw = self._smoothed_error
        return norm2((x, y)) < legs * self._leg_scale and abs(yaw) < angle

    def _cruising_speed(self, direction: float) -> float:
        """Return the m/s along a direction in the robot's frame, on the ellipse of its limits."""
        x, y = math.cos(direction), math.sin(direction)
        return 1.0 / norm2((x / (self._forward if x > 0.0 else self._backward), y / self._sideways))

    def _quickest_heading(self, pose: Vec3) -> float:
        """Return the heading to travel with: the goal's, or towards it, or away from it."""
        dx, dy, _ = self._error(pose)
        distance, bearing = norm2((dx, dy)), math.atan2(dy, dx)
        best, least = self._goal[2], math.inf
        for heading in (self._goal[2], bearing, bearing + PI):
            turns = abs(wrap(heading - pose[2])) + abs(wrap(self._goal[2] - heading))
            time = distance / self._cruising_speed(bearing - heading) + turns / self._turn
            if time < least:
                best, least = heading, time
        return best

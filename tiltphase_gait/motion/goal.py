"""Steers the robot to a pose in the odometry frame."""

import math
from typing import Final, final

from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.maths.rotations import PI, ZERO, Vec3, wrap
from tiltphase_gait.maths.shaping import clamp, clip

# Lengths are in legs.
_NEAR: Final = 1.2
_ARRIVED: Final = 0.035
_CLOSE_ENOUGH: Final = 0.06
_ARRIVED_YAW: Final = 0.015
_CLOSE_ENOUGH_YAW: Final = 0.03
_MOST_APPROACHES: Final = 3
# Seconds near the goal after which the sway of the trunk is not fought any longer.
_PATIENCE: Final = 8.0
_GAIN: Final = 1.1
_TURN_GAIN: Final = 1.5
_CRUISE: Final = 0.7
_SMOOTHING_TIME: Final = 0.3


@final
class GoalFollower:
    """One walk to a goal (x, y, yaw). `over` turns true once the robot stands there."""

    def __init__(self, goal: Vec3, pose: Vec3, leg_scale: float, limits: VelocityMap) -> None:
        self._goal, self._leg = goal, leg_scale
        self._forward = _CRUISE * limits.velocity((1.0, 0.0, 0.0))[0]
        self._backward = -_CRUISE * limits.velocity((-1.0, 0.0, 0.0))[0]
        self._sideways = _CRUISE * limits.velocity((0.0, 1.0, 0.0))[1]
        self._turn = _CRUISE * limits.velocity((0.0, 0.0, 1.0))[2]
        self._facing = self._quickest_facing(pose)
        x, y, _ = self._error = self._miss(pose)
        slowest = math.sqrt(x * x + y * y) / min(self._backward, self._sideways)
        self._time_left = _MOST_APPROACHES * _PATIENCE + 2.0 * (slowest + PI / self._turn)
        self._approaches = 0
        self._time_near = self._time_standing = 0.0
        self.stepping = False
        self.over = self.missed = False

    def _miss(self, pose: Vec3) -> Vec3:
        goal = self._goal
        return goal[0] - pose[0], goal[1] - pose[1], wrap(goal[2] - pose[2])

    def _speed(self, direction: float) -> float:
        """Return the cruising speed along a direction in the robot's frame."""
        x, y = math.cos(direction), math.sin(direction)
        x, y = x / (self._forward if x > 0.0 else self._backward), y / self._sideways
        return 1.0 / math.sqrt(x * x + y * y)

    def _quickest_facing(self, pose: Vec3) -> float:
        """Return the heading to travel with: the goal's, or towards it, or away from it."""
        dx, dy, _ = self._miss(pose)
        distance, bearing = math.sqrt(dx * dx + dy * dy), math.atan2(dy, dx)
        best, least = self._goal[2], math.inf
        for facing in (self._goal[2], bearing, bearing + PI):
            turns = abs(wrap(facing - pose[2])) + abs(wrap(self._goal[2] - facing))
            time = distance / self._speed(bearing - facing) + turns / self._turn
            if time < least:
                best, least = facing, time
        return best

    def _within(self, distance: float, angle: float) -> bool:
        x, y, yaw = self._error
        return math.sqrt(x * x + y * y) < distance * self._leg and abs(yaw) < angle

    def update(self, dt: float, pose: Vec3, standing: bool) -> Vec3:
        """Return the velocity to walk with, and set `stepping`."""
        dx, dy, dyaw = self._miss(pose)
        share, (x, y, yaw) = dt / (dt + _SMOOTHING_TIME), self._error
        self._error = (x + share * (dx - x), y + share * (dy - y), yaw + share * (dyaw - yaw))
        self._time_left -= dt
        if self._time_left < 0.0:
            self.stepping, self.over, self.missed = False, True, True
            return ZERO
        if not self.stepping:
            # Stopping shifts the robot a little, so it looks again once it stands.
            self._time_standing = self._time_standing + dt if standing else 0.0
            if self._approaches and self._time_standing < 2.0 * _SMOOTHING_TIME:
                return ZERO
            there = standing and self._within(_CLOSE_ENOUGH, _CLOSE_ENOUGH_YAW)
            if there or self._approaches == _MOST_APPROACHES:
                self.over = True
                self.missed = not self._within(5.0 * _CLOSE_ENOUGH, 3.0 * _CLOSE_ENOUGH_YAW)
                return ZERO
            self.stepping, self._approaches = True, self._approaches + 1
            self._time_near = self._time_standing = 0.0
        distance = math.sqrt(dx * dx + dy * dy)
        near = distance < _NEAR * self._leg
        self._time_near = self._time_near + dt if near else 0.0
        if self._within(_ARRIVED, _ARRIVED_YAW) or self._time_near > _PATIENCE:
            self.stepping = False
            return ZERO
        if near:
            self._facing = self._goal[2]
        to_turn, direction = wrap(self._facing - pose[2]), math.atan2(dy, dx) - pose[2]
        speed = min(_GAIN * distance, self._speed(direction))
        speed *= 1.0 if near else clamp(1.5 - abs(to_turn), 0.0, 1.0)
        turn = clip(_TURN_GAIN * to_turn, self._turn)
        return speed * math.cos(direction), speed * math.sin(direction), turn

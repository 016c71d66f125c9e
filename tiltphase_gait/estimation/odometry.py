"""Leg odometry: the support foot stays where it is, and the IMU gives the trunk's orientation."""

import math
from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec2,
    Vec3,
    about_z,
    lerp,
    multiply,
    rotate,
    sub,
    wrap,
)
from tiltphase_gait.maths.tilt_phase import fused_pitch, fused_roll, fused_yaw
from tiltphase_gait.params import Settings

# Seconds over which the velocity is smoothed: a stride or so, which hides the sway.
_SMOOTHING_TIME: Final = 0.4
# Chosen in the twin. Both feet skid while their heights differ by less than this share of
# `odometry.handover`, for at most these seconds. The speed before it is smoothed over the last.
_SKIDDING_SHARE: Final = 0.4
_LONGEST_SKID: Final = 0.035
_SWAY_SMOOTHING_TIME: Final = 0.007
# From this speed on, in m/s over √(leg in m), a swinging foot clearly moves the way of the walk.
_CLEAR_SPEED: Final = 0.21
# At rest, a turn is real once it sums up to these rad, with a leak over these seconds. It goes on
# until it has been slower than these rad/s for the last seconds.
_CLEAR_TURN: Final = 0.03
_DRIFTING_TIME: Final = 2.0
_SLOW_TURN: Final = 0.05
_TURNING_TIME: Final = 0.5
# No common gyro measures more rad/s. A quicker turn is a filter that has begun anew.
_FASTEST_TURN: Final = 35.0


@final
class Odometry:
    """The trunk's pose in the odometry frame, and its motion along its own heading.

    The supervisor updates it in each cycle, for `odom`, for goals and for the gait's speed loop.
    """

    def __init__(self, body: Body) -> None:
        self.left_leg, self.right_leg = Leg(body, 0), Leg(body, 1)  # posed as measured
        self._leg_scale = body.leg_scale
        self._clear_speed = _CLEAR_SPEED * math.sqrt(body.leg_scale)
        self._handover, self._overlap, self._scale, self._creep = 0.0, 0.0, 1.0, 0.0
        self._left_supports, self._by_load = True, False
        self._skid_time = 0.0
        self._sway_speed = 0.0
        self._imu_yaw = 0.0
        self._yaw = self._unproven_turn = self._turning_time = 0.0
        self._left_to_trunk: Quat = IDENTITY  # the soles' orientations
        self._right_to_trunk: Quat = IDENTITY
        self.begun = False  # Until it is, only steps turn it, so that it starts at zero yaw.
        self.level_height = 0.0  # m by which the left sole seems higher while both are down
        self.left_bears: bool | None = None  # set while the loads overrule the soles' heights
        self.left_sole: Vec3 = ZERO  # from the trunk, along the odometry frame's axes
        self.right_sole: Vec3 = ZERO
        self.trunk_to_odom: Quat = IDENTITY
        self.position: Vec3 = ZERO  # m; z is the height above the lower sole
        self.moved: Vec2 = (0.0, 0.0)  # m forward and left, in the last update
        self.travel: Vec2 = (0.0, 0.0)  # the same, along the odometry frame's axes
        self.velocity: Vec3 = ZERO  # m/s forward and left, smoothed
        self.turn_rate = 0.0  # rad/s

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the pose."""
        self._handover = settings.odometry.handover * self._leg_scale
        self._overlap = settings.odometry.overlap * self._leg_scale
        self._creep = settings.odometry.creep * self._leg_scale * settings.gait.frequency  # m/s
        self._scale, self._by_load = settings.odometry.scale, settings.odometry.by_load

    def update(self, dt: float, angles: list[float], trunk_to_world: Quat, stepping: bool) -> None:
        """Take the joint angles in rad and the attitude, both measured `dt` s after the last ones.

        A robot that is not `stepping` goes nowhere, but it may be turned.
        """
        imu_yaw = fused_yaw(trunk_to_world)
        turned = self._turn(dt, wrap(imu_yaw - self._imu_yaw), stepping)
        self._imu_yaw, self._yaw = imu_yaw, wrap(self._yaw + turned)
        self.trunk_to_odom = multiply(about_z(self._yaw - imu_yaw), trunk_to_world)
        left, self._left_to_trunk = self.left_leg.sole_pose(angles)
        right, self._right_to_trunk = self.right_leg.sole_pose(angles)
        left, right = rotate(self.trunk_to_odom, left), rotate(self.trunk_to_odom, right)
        above = left[2] - right[2] - self.level_height
        # A landing foot skids until it bears weight, and trusting it too soon makes a creep.
        self._left_supports = above < (self._handover if self._left_supports else -self._handover)
        if self._by_load and self.left_bears is not None:
            self._left_supports = self.left_bears
        by_left, by_right = sub(self.left_sole, left), sub(self.right_sole, right)
        (x, y, _), other = (by_left, by_right) if self._left_supports else (by_right, by_left)
        self.left_sole, self.right_sole = left, right
        cos, sin = math.cos(self._yaw), math.sin(self._yaw)
        forward, sideways = cos * x + sin * y, self._sway(dt, cos * y - sin * x, above)
        if abs(above) < self._overlap:
            forward = self._further(forward, cos * other[0] + sin * other[1])
        scale = self._scale if stepping else 0.0
        forward, sideways = scale * (forward + self._creep * dt), scale * sideways
        self.moved = (forward, sideways)
        x, y = self.travel = (cos * forward - sin * sideways, sin * forward + cos * sideways)
        self.position = (self.position[0] + x, self.position[1] + y, -min(left[2], right[2]))
        share = dt / (dt + _SMOOTHING_TIME)
        self.velocity = lerp(self.velocity, (forward / dt, sideways / dt, 0.0), share)
        self.turn_rate += share * (turned / dt - self.turn_rate)

    def reset(self) -> None:
        """Put the robot at the origin again, facing along x."""
        self.position, self.velocity, self.begun = (0.0, 0.0, self.position[2]), ZERO, False
        self._yaw = self._unproven_turn = self._turning_time = self.turn_rate = 0.0

    def take_back(self, travel: Vec2) -> None:
        """The robot turns out to have stood. Undo some metres of slip, in the odometry frame."""
        x, y, z = self.position
        self.position, self.velocity = (x - travel[0], y - travel[1], z), ZERO

    def pose(self) -> Vec3:
        """Return x and y in metres, and yaw in radians, in the odometry frame."""
        return self.position[0], self.position[1], fused_yaw(self.trunk_to_odom)

    def stance(self) -> Vec2:
        """Return the metres by which the left sole is ahead of the right one, and to its left."""
        x, y, _ = sub(self.left_sole, self.right_sole)
        cos, sin = math.cos(self._yaw), math.sin(self._yaw)
        return cos * x + sin * y, cos * y - sin * x

    def sole_pitches(self) -> Vec2:
        """Return the rad by which the left and the right sole's toes point down."""
        left, right = self._soles_to_odom()
        return fused_pitch(left), fused_pitch(right)

    def soles(self) -> Vec3:
        """Return the soles' mean roll and pitch in rad, and the left one's m above the right."""
        left, right = self._soles_to_odom()
        roll, pitch = fused_roll(left) + fused_roll(right), fused_pitch(left) + fused_pitch(right)
        return 0.5 * roll, 0.5 * pitch, self.left_sole[2] - self.right_sole[2]

    def _soles_to_odom(self) -> tuple[Quat, Quat]:
        to_odom = self.trunk_to_odom
        return multiply(to_odom, self._left_to_trunk), multiply(to_odom, self._right_to_trunk)

    def _turn(self, dt: float, turned: float, stepping: bool) -> float:
        """Return the rad that count, of those by which the gyro has turned.

        At rest the gyro drifts, so a turn counts only once it is too large and too quick for that.
        """
        if not stepping and (not self.begun or abs(turned) > _FASTEST_TURN * dt):
            return 0.0
        if stepping or self._turning_time > 0.0:
            quick = not stepping and abs(turned) > _SLOW_TURN * dt
            self._turning_time = _TURNING_TIME if quick else self._turning_time - dt
            self._unproven_turn = 0.0
            return turned
        self._unproven_turn += turned - self._unproven_turn * dt / _DRIFTING_TIME
        if abs(self._unproven_turn) < _CLEAR_TURN:
            return 0.0
        self._turning_time = _TURNING_TIME
        return self._unproven_turn

    def _further(self, by_support: float, by_other: float) -> float:
        """Return the metres forward, of the two that the feet show while they are about level.

        Bent or rocking soles hide which one stands. But a foot that swings moves along with the
        trunk, and so shows less travel. At a crawl that would only sum up the noise.
        """
        speed = self.velocity[0]
        further = max(by_support, by_other) if speed > 0.0 else min(by_support, by_other)
        trust = min(abs(speed) / self._clear_speed, 1.0)
        return by_support + trust * (further - by_support)

    def _sway(self, dt: float, sideways: float, height_difference: float) -> float:
        """Between the feet nothing pushes the trunk sideways, so it coasts while they skid."""
        level = abs(height_difference) < _SKIDDING_SHARE * self._handover
        self._skid_time = self._skid_time + dt if level else 0.0
        if 0.0 < self._skid_time < _LONGEST_SKID:
            return self._sway_speed * dt
        self._sway_speed += dt / (dt + _SWAY_SMOOTHING_TIME) * (sideways / dt - self._sway_speed)
        return sideways

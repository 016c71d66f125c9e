"""Takes the trunk through a series of poses while both feet stay where they are."""

import math
from typing import Final, final

from tiltphase_gait.kinematics.arm import Arm
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.maths.interpolation import smoothstep
from tiltphase_gait.maths.rotations import (
    ZERO,
    Quat,
    Vec3,
    add,
    add_scaled,
    conjugate,
    cross,
    from_roll_pitch_yaw,
    lerp,
    multiply,
    norm2,
    rotate,
    scale,
    sub,
)
from tiltphase_gait.maths.shaping import clip, dead
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.calibration.stance import Stance, small_rotation
from tiltphase_gait.motion.posture import Observation
from tiltphase_gait.params import Settings

# A pose is the trunk's roll, pitch and yaw in rad, and a shift in legs: of the centre of mass
# forward and left, and of the hips upward.
Pose = tuple[Vec3, Vec3]
NEUTRAL: Final[Pose] = (ZERO, ZERO)

# Chosen in the twin. Times are in seconds for each √m of leg.
_MOVING_TIME = 1.6
_HOLDING_TIME = 0.6
_RELAXING_TIME = 0.3  # of the forces between the feet
_FLATTENING_TIME = 0.08  # and of the moments
_LONGEST_FLATTENING = 8.0
_FLAT_RATE = 0.01
_ARM_ANGLE = 0.85
_TRIMMING_TIME = 2.0  # of a tilt that the pose does not explain
_LAG = 0.1  # of the joints behind their targets
_SMOOTHING_TIME = 0.05
# In rad: the most that the soles are trimmed, and the rad/s that the ankles leave alone.
_LARGEST_TRIM: Final = 0.2
_RATE_DEADBAND: Final = 0.1
# The soles go no further from where they began than these legs and radians.
_LARGEST_SHIFT: Final = 0.2
_LARGEST_TURN: Final = 0.45


def _towards(now: Vec3, wanted: Vec3, share: float, start: Vec3, limit: float) -> Vec3:
    x, y, z = sub(lerp(now, wanted, share), start)
    return add(start, (clip(x, limit), clip(y, limit), clip(z, limit)))


@final
class Sweep(Behaviour):
    """Moves from the joint angles `start`, in rad, through some poses, and holds each briefly.

    Legs with wrong zeros would fight each other through the floor, and lift a sole's edge. So the
    soles are asked to lie to each other as the encoders find them, which leaves both flat.
    """

    def __init__(
        self, body: Body, settings: Settings, poses: list[Pose], start: list[float], up: Vec3
    ) -> None:
        super().__init__("calibrate", start, Ending.STANDING)
        self.up = up
        self._poses = [NEUTRAL, NEUTRAL, *poses, NEUTRAL]
        self._arms_down, self._arms_out = list(start), list(start)
        self._arm_joints = [*body.arms[0], *body.arms[1]]
        for side, sign in enumerate((1.0, -1.0)):
            outward = (0.0, sign * math.sin(_ARM_ANGLE), -math.cos(_ARM_ANGLE))
            Arm(body, side).solve(outward, self._arms_out)
        self._leg_scale, self._time_scale = body.leg_scale, math.sqrt(body.leg_scale)
        self._shifts_sideways = body.legs[0].has_ankle_roll
        self._gain, self._damping = settings.standing.gain, settings.standing.damping
        self._lookahead = settings.reflex.lookahead
        self._gravity = GravityModel(body)
        self._wanted, self._measured = Stance(body), Stance(body)
        self._wanted.measure(start)
        self._first_apart, self._first_turned = self._wanted.apart, self._wanted.turned
        # All that follows is in the floor frame, but for the hips' place in the trunk.
        self._trunk_to_floor: Quat = conjugate(self._wanted.floor_to_trunk)
        self._hips_in_trunk = lerp(body.legs[0].hip, body.legs[1].hip, 0.5)
        self._hip_height = self._in_floor(self._hips_in_trunk)[2]
        self._centre = self._in_floor(self._centre_of_mass())
        self._up = rotate(self._trunk_to_floor, up)
        self._expected_up = up  # in the trunk frame
        self._trim: Vec3 = ZERO  # a rotation vector, of the whole robot about its feet
        self._rate: Vec3 = ZERO  # rad/s that the poses do not explain
        self._press = self._time = self._rolling = 0.0
        self.index = 0  # of the pose that it holds or goes to
        self.held = 0.0  # the share of the hold that has passed
        self.tipping = 0.0  # rad by which the trunk is about to be off its pose
        self.tipping_right = False

    def _in_floor(self, point: Vec3) -> Vec3:
        return rotate(self._trunk_to_floor, sub(point, self._wanted.floor_in_trunk))

    def _centre_of_mass(self) -> Vec3:
        self._gravity.update(self.targets, 0.5, (0.0, 0.0, 1.0), 0.0)
        return self._gravity.centre_of_mass

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        step = dt / self._time_scale
        self._time += step
        flattening = self.index == 0 and abs(self._rolling) > _FLAT_RATE
        if self._time > (_LONGEST_FLATTENING if flattening else _MOVING_TIME + _HOLDING_TIME):
            self._time, self.index = 0.0, self.index + 1
        self.held = max(self._time - _MOVING_TIME, 0.0) / _HOLDING_TIME
        if self.index + 1 == len(self._poses):
            self.ending = Ending.STANDING
            return
        before, after = self._poses[self.index], self._poses[self.index + 1]
        share = smoothstep(self._time / _MOVING_TIME)
        roll, pitch, yaw = lerp(before[0], after[0], share)
        trunk_to_floor = multiply(self._trunk_to_floor, from_roll_pitch_yaw(roll, pitch, yaw))
        out = share if self.index == 0 else 1.0 - share * (self.index + 2 == len(self._poses))
        for k in self._arm_joints:
            self.targets[k] = self._arms_down[k] + out * (self._arms_out[k] - self._arms_down[k])
        self._relax(step, observation.positions)
        self._balance(dt, step, observation, trunk_to_floor)
        self._place(trunk_to_floor, scale(lerp(before[1], after[1], share), self._leg_scale))

    def _relax(self, step: float, positions: list[float]) -> None:
        wanted, measured, share = self._wanted, self._measured, step / _RELAXING_TIME
        measured.measure(positions)
        reach = _LARGEST_SHIFT * self._leg_scale
        wanted.apart = _towards(wanted.apart, measured.apart, share, self._first_apart, reach)
        share, before = step / (step + _FLATTENING_TIME), wanted.turned[0]
        wanted.turned = _towards(
            wanted.turned, measured.turned, share, self._first_turned, _LARGEST_TURN
        )

        self._rolling += step / _HOLDING_TIME * ((wanted.turned[0] - before) / step - self._rolling)

    def _balance(self, dt: float, step: float, observation: Observation, pose: Quat) -> None:
        """Turn the robot about its feet, against any tilt that the pose does not explain."""
        before = self._expected_up
        expected = lerp(before, rotate(conjugate(pose), self._up), step / (step + _LAG))
        self._expected_up = self.up = expected
        error = rotate(pose, cross(observation.up, expected))
        rate = rotate(pose, add_scaled(observation.rate, cross(expected, before), -1.0 / dt))
        self._rate = lerp(self._rate, rate, step / (step + _SMOOTHING_TIME))
        trim = sub(self._trim, error)
        self._trim = _towards(self._trim, trim, step / _TRIMMING_TIME, ZERO, _LARGEST_TRIM)
        press = self._gain * error[1] + self._damping * dead(self._rate[1], _RATE_DEADBAND)
        self._press = clip(press, _LARGEST_TRIM)
        x, y, _ = add_scaled(error, self._rate, self._lookahead)
        self.tipping, self.tipping_right = norm2((x, y)), x > 0.0

    def _place(self, trunk_to_floor: Quat, shift: Vec3) -> None:
        """Solve for the legs, with the hips wherever they keep the centre of mass in its place."""
        x, y, _ = rotate(trunk_to_floor, sub(self._centre_of_mass(), self._hips_in_trunk))
        sideways = self._centre[1] + shift[1] - y if self._shifts_sideways else 0.0
        hips = (self._centre[0] + shift[0] - x, sideways, self._hip_height + shift[2])
        if self._shifts_sideways:
            self.left_support = 0.5 + shift[1] / self._first_apart[1]
        origin = sub(hips, rotate(trunk_to_floor, self._hips_in_trunk))
        trim = small_rotation((self._trim[0], self._trim[1] - self._press, 0.0))
        self._wanted.floor_to_trunk = conjugate(multiply(trim, trunk_to_floor))
        self._wanted.floor_in_trunk = rotate(conjugate(trunk_to_floor), scale(origin, -1.0))
        self._wanted.solve(self.targets)

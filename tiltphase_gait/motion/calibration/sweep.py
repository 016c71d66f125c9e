"""Takes the trunk through a series of poses while both feet stay where they are."""

import math
from typing import Final, final

from tiltphase_gait.estimation.tracking import Tracking
from tiltphase_gait.kinematics.arm import Arm
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.interpolation import smoothstep
from tiltphase_gait.maths.rotations import (
    ZERO,
    Quat,
    Vec3,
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
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.motion.calibration.ankles import YieldingAnkles
from tiltphase_gait.motion.calibration.poses import Pose
from tiltphase_gait.motion.calibration.stance import Stance, small_rotation
from tiltphase_gait.motion.posture import Observation

# All were chosen in the twin. Times are in seconds for each √m of leg.
_MOVING_TIME: Final = 2.0
_HOLDING_TIME: Final = 0.6
_LONGEST_LEAD_IN: Final = 8.0
_MEETING_TIME: Final = 0.3  # in which the targets go to where the feet are
_FOLLOWING_TIME: Final = 1.0  # the same in the poses, where wrong zeros shift the feet anew
_CENTRING_TIME: Final = 4.0  # of the centre of pressure
_TRIMMING_TIME: Final = 2.0  # of a tilt that the pose does not explain
_LAG: Final = 0.1  # of the joints behind their targets
_SMOOTHING_TIME: Final = 0.05
_LOOKAHEAD: Final = 0.3
# The ankles press by this share of that tilt, and by its rate over this time. Stiff servos with a
# long delay rock with more.
_GAIN: Final = 0.15
_DAMPING: Final = 0.12
# A leg that is nearly straight would chatter on a firm floor, so the poses smooth that rate more.
_FIRM_SMOOTHING_TIME: Final = 0.15
# A soft floor needs more. It shows by a sway of over these rad, for this time in all.
_SOFT_GAIN: Final = 0.6
_SOFT_DAMPING: Final = 0.3
_SWAYING: Final = 0.06
_SOFTENING_TIME: Final = 0.5
# Following a foot that slides would turn it ever further, so that ends after these rad.
_MOST_TWIST: Final = 0.35
_LARGEST_TRIM: Final = 0.2  # rad
# Beyond these rad of that tilt, as foreseen, the robot was pushed. It then has this time to get
# back to its first pose.
_PUSHED: Final = 0.25
_WITHDRAWING_TIME: Final = 0.45
_ON_EDGE: Final = 0.04  # rad by which an ankle gives way if its sole did not lie flat
_HICCUP: Final = 0.08  # s for which late goals or samples may look the same
# In legs: how far off centre the pressure may be at the first pose, and the most that counts.
_CENTRED: Final = 0.06
_OFF_CENTRE: Final = 0.1
_ARM_ANGLE: Final = 0.85  # rad outward, which clears the legs


@final
class Sweep(Behaviour):
    """Moves from the joint angles `start`, in rad, through some poses, and holds each briefly.

    In a lead-in it raises the arms, and lets the soles come to lie flat. After a push it ends as
    FAILED, and the robot must step. `up` is the vertical in the trunk frame at the start.
    """

    def __init__(
        self,
        body: Body,
        tracking: Tracking,
        poses: list[Pose],
        start: list[float],
        up: Vec3,
        softness: float = 0.0,
    ) -> None:
        super().__init__("calibrate", start, Ending.STANDING)
        neutral: Pose = (ZERO, ZERO)
        self._poses = [neutral, neutral, *poses, neutral]
        self._leg_scale, self._time_scale = body.leg_scale, math.sqrt(body.leg_scale)
        self._shifts_sideways = body.legs[0].has_ankle_roll
        self._arm_joints = [*body.arms[0], *body.arms[1]]
        self._start, self._arms_out, self._plan = list(start), list(start), list(start)
        for side, sign in enumerate((1.0, -1.0)):
            outward = (0.0, sign * math.sin(_ARM_ANGLE), -math.cos(_ARM_ANGLE))
            Arm(body, side).solve(outward, self._arms_out)
        self._ankles = YieldingAnkles(body, tracking)
        self._wanted, self._measured = Stance(body), Stance(body)
        self._wanted.measure(start)
        self._first_yaw = self._wanted.turned[2]  # rad between the feet
        self._hips_in_trunk = lerp(body.legs[0].hip, body.legs[1].hip, 0.5)
        self.up = self._up_in_trunk = up
        # These are in the floor frame. The centre is that of mass.
        self._trunk_to_floor: Quat = conjugate(self._wanted.floor_to_trunk)
        self._up = rotate(self._trunk_to_floor, up)
        self._hip_height = self._in_floor(self._hips_in_trunk)[2]
        self._centre = self._in_floor(self._ankles.centre_of_mass(start, 0.5, up))
        self._trim: Vec3 = ZERO  # a rotation vector, of the whole robot about its feet
        self._rate: Vec3 = ZERO  # rad/s that the poses do not explain
        self._sway = 0.0  # the same in pitch, as smoothed for the ankles
        self._press = self._time = self._tipping_time = self._off_centre = 0.0
        self._index = 0  # of the pose that it comes from
        self._pose: Pose = neutral
        self.softness = softness  # from 0 to 1, as far as the floor has let the robot sway
        self.begun = self.pushed = False
        self.tipped_early = False  # it lost its balance in the lead-in, before any sample
        self.posed = self.released = False  # it is back in its first pose, and may end there

    def _in_floor(self, point: Vec3) -> Vec3:
        return rotate(self._trunk_to_floor, sub(point, self._wanted.floor_in_trunk))

    def held(self) -> float:
        """Return the share that has passed of the hold of a given pose, or else 0."""
        given = 0 < self._index < len(self._poses) - 2
        return max(self._time - _MOVING_TIME, 0.0) / _HOLDING_TIME if given else 0.0

    def feel_jolt(self) -> None:
        """Withdraw. In the lead-in, a sole that comes down from its edge may be the cause."""
        if self._index == 0 and max([abs(give) for give in self._ankles.give]) > _ON_EDGE:
            self.tipped_early = True
        self.withdraw()

    def withdraw(self) -> None:
        """Go back to the first pose quickly. The gait would take any other for a fall."""
        if not self.pushed:
            neutral = self._poses[0]
            self._poses, self._index = [neutral, self._pose, neutral], 1
            self._time, self.pushed = 0.0, True

    def update(self, dt: float, observation: Observation) -> None:
        """Advance by one cycle of `dt` seconds."""
        step, last = dt / self._time_scale, len(self._poses) - 2
        self._time, self.begun = self._time + step, True
        if self._time > self._duration():
            if self._index < last:
                self._time, self._index = 0.0, self._index + 1
            elif self.pushed or self.released:
                self.ending = Ending.FAILED if self.pushed else Ending.STANDING
                return
            else:
                self.posed = True
        before, after = self._poses[self._index], self._poses[self._index + 1]
        share = smoothstep(self._time / (_WITHDRAWING_TIME if self.pushed else _MOVING_TIME))
        self._pose = (lerp(before[0], after[0], share), lerp(before[1], after[1], share))
        roll, pitch, yaw = self._pose[0]
        trunk_to_floor = multiply(self._trunk_to_floor, from_roll_pitch_yaw(roll, pitch, yaw))
        if self._index == 0 or not self.pushed:
            meeting_time = _MEETING_TIME if self._index == 0 else _FOLLOWING_TIME
            self._meet_feet(step / meeting_time, observation.positions)
        if self._index == 0:
            self._raise_arms(share)
        elif self._index == last and not self.pushed:
            self._raise_arms(1.0 - share)
        if not self.pushed:  # Then the ankles must resist.
            self._ankles.update(step)
            self._centre_pressure(step)
        self._balance(dt, step, observation, trunk_to_floor)
        self._place(trunk_to_floor, scale(self._pose[1], self._leg_scale))

    def _duration(self) -> float:
        """Return the time of the present move and its hold."""
        if self.pushed:
            return _WITHDRAWING_TIME
        ready = self._ankles.flat() and abs(self._off_centre) < _CENTRED * self._leg_scale
        return _MOVING_TIME + _HOLDING_TIME if ready or self._index > 0 else _LONGEST_LEAD_IN

    def _raise_arms(self, share: float) -> None:
        for k in self._arm_joints:
            self._plan[k] = self._start[k] + share * (self._arms_out[k] - self._start[k])

    def _meet_feet(self, share: float, positions: list[float]) -> None:
        """Ask for the feet where they stand, lest the legs push them about."""
        wanted, measured, give = self._wanted, self._measured, self._ankles.give
        measured.measure([angle - give[k] for k, angle in enumerate(positions)])
        x, y, _ = lerp(wanted.apart, measured.apart, share)
        yaw = lerp(wanted.turned, measured.turned, share)[2]
        yaw = self._first_yaw + clip(yaw - self._first_yaw, _MOST_TWIST)
        wanted.apart = (x, y, wanted.apart[2])
        wanted.turned = (wanted.turned[0], wanted.turned[1], yaw)

    def _centre_pressure(self, step: float) -> None:
        """Shift the weight to the middle of the soles, wherever the zeros and the IMU put it."""
        x, y, height = self._centre
        self._off_centre = x - height * self._up[0] + self._ankles.pressure_ahead
        x -= step / _CENTRING_TIME * clip(self._off_centre, _OFF_CENTRE * self._leg_scale)
        self._centre = (x, y, height)

    def _balance(self, dt: float, step: float, observation: Observation, pose: Quat) -> None:
        """Turn the robot about its feet, against any tilt that the pose does not explain."""
        before = self._up_in_trunk
        expected = lerp(before, rotate(conjugate(pose), self._up), step / (step + _LAG))
        self.up = self._up_in_trunk = expected
        error = rotate(pose, cross(observation.up, expected))
        rate = rotate(pose, add_scaled(observation.rate, cross(expected, before), -1.0 / dt))
        self._rate = lerp(self._rate, rate, step / (step + _SMOOTHING_TIME))
        x, y, _ = add_scaled(self._trim, error, -step / _TRIMMING_TIME)
        self._trim = (clip(x, _LARGEST_TRIM), clip(y, _LARGEST_TRIM), 0.0)
        if abs(error[1]) > _SWAYING and self._index > 0:
            self.softness = min(self.softness + step / _SOFTENING_TIME, 1.0)
        gain = _GAIN + self.softness * (_SOFT_GAIN - _GAIN)
        damping = (_DAMPING + self.softness * (_SOFT_DAMPING - _DAMPING)) * self._time_scale
        firmness = 1.0 - self.softness if self._index > 0 and not self.pushed else 0.0
        smoothing = _SMOOTHING_TIME + firmness * (_FIRM_SMOOTHING_TIME - _SMOOTHING_TIME)
        self._sway += step / (step + smoothing) * (rate[1] - self._sway)
        self._press = clip(gain * error[1] + damping * self._sway, _LARGEST_TRIM)
        x, y, _ = add_scaled(error, self._rate, _LOOKAHEAD * self._time_scale)
        self._tipping_time = self._tipping_time + dt if norm2((x, y)) > _PUSHED else 0.0
        if self._tipping_time > _HICCUP and not self.pushed:
            self.tipped_early = self._index == 0
            self.withdraw()

    def _place(self, trunk_to_floor: Quat, shift: Vec3) -> None:
        """Solve for the legs, with the hips wherever they keep the centre of mass in its place."""
        centre = self._ankles.centre_of_mass(self._plan, self.left_support, self._up_in_trunk)
        x, y, _ = rotate(trunk_to_floor, sub(centre, self._hips_in_trunk))
        left = 0.0  # Legs without ankle roll must stay upright, for their soles to lie flat.
        if self._shifts_sideways:
            left = self._centre[1] + shift[1] - y
            self.left_support = 0.5 + shift[1] / self._wanted.apart[1]
        hips = (self._centre[0] + shift[0] - x, left, self._hip_height + shift[2])
        origin = sub(hips, rotate(trunk_to_floor, self._hips_in_trunk))
        trim = small_rotation((self._trim[0], self._trim[1] - self._press, 0.0))
        self._wanted.floor_to_trunk = conjugate(multiply(trim, trunk_to_floor))
        self._wanted.floor_in_trunk = rotate(conjugate(trunk_to_floor), scale(origin, -1.0))
        self._wanted.solve(self._plan)
        for k, give in enumerate(self._ankles.give):
            self.targets[k] = self._plan[k] + give

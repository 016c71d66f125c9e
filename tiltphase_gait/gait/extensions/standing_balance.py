"""Keeps a robot upright that is not stepping. The paper's controller rests then.

Soft servos, a soft floor or a slope tip a robot that only holds the halt pose.
"""

from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import (
    ZERO,
    Quat,
    Vec2,
    Vec3,
    about_y,
    add,
    conjugate,
    lerp,
    multiply,
    norm2,
    rotate,
    scale,
    sub,
)
from tiltphase_gait.maths.shaping import clamp, clip, dead
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# Chosen in the twin. Times are in steps. A lasting tilt is trimmed out over the first, and in the
# walk the controller's integral feedback takes that trim over within the second.
_TRIMMING_STEPS: Final = 5.0
_HANDOVER_STEPS: Final = 8.0
_SMOOTHING_STEPS: Final = 0.1
# In rad: the tilt that is left alone, lest loose joints hunt; the most that is integrated; and the
# limits of the trim and of the quick feedback.
_DEADBAND: Final = 0.004
_LARGEST_ERROR: Final = 0.08
_LARGEST_TRIM: Final = 0.25
_LARGEST_PRESS: Final = 0.2
# That ignores these rad/s. A robot on studs would otherwise keep rocking from edge to edge.
_RATE_DEADBAND: Final = 0.1
# The controller's integral is slow, so no more than these rad of trim fade at a time.
_HANDED_OVER: Final = 0.04
# While it rises, the soles' tilt is averaged over these steps, and counts beyond these rad. So
# does a twist between them, at any time.
_FLOOR_STEPS: Final = 4.0
_FLOOR_DEADBAND: Final = 0.02
# Feet on the floor cannot slide, so the pose goes to meet them over these steps. In legs: the miss
# that is left alone, and the most by which the soles are staggered or further apart. They come no
# closer than their own width.
_MEETING_STEPS: Final = 0.4
_STANCE_DEADBAND: Final = 0.02
_LARGEST_STAGGER: Final = 0.3
_LARGEST_SPREAD: Final = 0.1


@final
class _Foot:
    """One leg, and where its sole is in the halt pose, in the ground frame."""

    def __init__(self, body: Body, side: int, halt: list[float], ground_to_trunk: Quat) -> None:
        self._leg, self._ground_to_trunk = Leg(body, side), ground_to_trunk
        tip, sole_to_trunk = self._leg.sole_pose(halt)
        self.tip: Vec3 = rotate(conjugate(ground_to_trunk), tip)
        self._sole_to_ground: Quat = multiply(conjugate(ground_to_trunk), sole_to_trunk)

    def place(self, shift: Vec3, tilt: Vec2, angles: list[float]) -> None:
        """Write the leg's angles, with the sole moved by some metres and tilted by some rad."""
        tip = rotate(self._ground_to_trunk, add(self.tip, shift))
        sole_to_ground = multiply(quat_from_tilt(tilt), self._sole_to_ground)
        self._leg.solve(tip, multiply(self._ground_to_trunk, sole_to_ground), angles)


@final
class StandingBalance:
    """Gives the `Walker` the pose to stand in: the halt pose, with the soles set against the tilt.

    Fore and aft the ankles press, by PD feedback. A slow trim fits both soles to the floor, and
    the robot stands where its feet are.
    """

    def __init__(self, body: Body) -> None:
        self._body = body
        self.pose: list[float] = []  # rad
        self.trim: Vec2 = (0.0, 0.0)  # rad of both soles' tilt, like the continuous foot tilt
        self._height = 0.0  # m by which the left sole is above the right
        self._press = 0.0  # rad by which the toes press down
        self._shift: Vec2 = (0.0, 0.0)  # m of the left sole, forward and left, against the right
        self._stance: Vec2 | None = None
        self._twist = self._felt_twist = 0.0  # rad by which the left toes point further down
        self._floor: Vec3 = ZERO  # the mean of what `feel_floor` is told
        self._fitted: Vec3 = ZERO  # and the part of it that is in the trim
        self._floor_steps = 0.0

    def configure(self, settings: Settings, halt: list[float]) -> None:
        """Take new parameters, and the halt pose that follows from them."""
        standing, self._upright = settings.standing, settings.gait.nominal_pitch
        self._enabled, self._gain, self._damping = standing.enabled, standing.gain, standing.damping
        self._left = _Foot(self._body, 0, halt, about_y(-self._upright))
        self._right = _Foot(self._body, 1, halt, about_y(-self._upright))
        self._spacing = self._left.tip[1] - self._right.tip[1]
        self._halt, self.pose = halt, list(halt)
        if self._enabled:
            self._solve()
        else:
            self.reset()

    def reset(self) -> None:
        """Go back to the plain halt pose."""
        self.trim, self._height, self._press = (0.0, 0.0), 0.0, 0.0
        self._shift, self._stance = (0.0, 0.0), None
        self._floor, self._fitted, self._floor_steps = ZERO, ZERO, 0.0
        self._twist = self._felt_twist = 0.0
        self.pose[:] = self._halt

    def feel_stance(self, stance: Vec2, progress: float = 1.0) -> None:
        """Take the metres by which the left sole is ahead of the right, and to its left.

        The pose moves the feet only by the `progress` of a rise, so that much is met.
        """
        self._stance = (
            progress * stance[0],
            self._spacing + progress * (stance[1] - self._spacing),
        )

    def feel_twist(self, twist: float) -> None:
        """Take the rad by which the left toes point further down than the right, by the encoders.

        Wrong zeros would otherwise stand one foot on its toes, and the other on its heel.
        """
        self._felt_twist = twist

    def feel_floor(self, steps: float, soles: Vec3, progress: float) -> None:
        """While the robot rises, fit the soles to where they lie, for so many steps' time.

        Wrong zeros would topple it before the trim had made up for them. `soles` has their roll
        and pitch in rad, and the left one's metres above the right, by the encoders and the IMU.
        The errors of the zeros come in with the `progress` of the rise, and so does their cure.
        """
        if not self._enabled or norm2((soles[0], soles[1])) > _LARGEST_TRIM:
            return
        self._floor_steps += steps
        self._floor = lerp(self._floor, soles, steps / min(self._floor_steps, _FLOOR_STEPS))
        roll, pitch, height = self._floor
        roll, pitch = dead(roll, _FLOOR_DEADBAND), dead(pitch, _FLOOR_DEADBAND)
        fitted = scale((roll, pitch, dead(height, _FLOOR_DEADBAND * self._spacing)), progress)
        roll, pitch, height = sub(fitted, self._fitted)
        self._fitted = fitted
        self._set_trim(roll, pitch, self._height + height)

    def update(self, state: GaitState, tilt: Vec2, rate: Vec3, weight: float) -> None:
        """Take a cycle, with the trunk's tilt in rad and its rate in rad/s.

        `weight` is from 0 to 1, by how far the trunk should be upright and the IMU is trusted.
        """
        if not self._enabled:
            return
        steps = state.nominal_dt * state.frequency
        if state.stepping:
            share, (x, y) = steps / _HANDOVER_STEPS, self.trim
            self.trim = (x - share * clip(x, _HANDED_OVER), y - share * clip(y, _HANDED_OVER))
            return
        roll, pitch = tilt[0], tilt[1] - self._upright
        press = self._gain * pitch + self._damping * dead(rate[1], _RATE_DEADBAND)
        press = weight * clip(press, _LARGEST_PRESS)
        self._press += steps / (steps + _SMOOTHING_STEPS) * (press - self._press)
        share = weight * steps / _TRIMMING_STEPS
        roll = share * clip(dead(roll, _DEADBAND), _LARGEST_ERROR)
        pitch = share * clip(dead(pitch, _DEADBAND), _LARGEST_ERROR)
        self._meet_feet(steps / _MEETING_STEPS)
        self._set_trim(roll, pitch, self._height + self._spacing * roll)

    def _meet_feet(self, share: float) -> None:
        stance, (x, y), leg = self._stance, self._shift, self._body.leg_scale
        if stance is None:
            return
        x += share * dead(stance[0] - x, _STANCE_DEADBAND * leg)
        y += share * dead(stance[1] - self._spacing - y, _STANCE_DEADBAND * leg)
        closest = min(self._body.sole_width - self._spacing, 0.0)
        self._shift = (clip(x, _LARGEST_STAGGER * leg), clamp(y, closest, _LARGEST_SPREAD * leg))
        self._twist += share * dead(self._felt_twist - self._twist, _FLOOR_DEADBAND)
        self._stance = None

    def take_over(self, continuous_foot: Vec2, height: float) -> None:
        """As stepping ends, keep the soles' tilt in rad and the left one's extra height in m."""
        if self._enabled:
            self._press, self._shift = 0.0, (0.0, 0.0)
            self._set_trim(continuous_foot[0], continuous_foot[1], height)

    def _set_trim(self, more_roll: float, more_pitch: float, height: float) -> None:
        roll, pitch = self.trim[0] + more_roll, self.trim[1] + more_pitch
        self.trim = (clip(roll, _LARGEST_TRIM), clip(pitch, _LARGEST_TRIM))
        self._height = clip(height, _LARGEST_TRIM * self._spacing)
        self._solve()

    def _solve(self) -> None:
        roll, pitch = self.trim[0], self.trim[1] + self._press
        apart = (self._shift[0], self._shift[1], self._height)
        self._left.place(scale(apart, 0.5), (roll, pitch + 0.5 * self._twist), self.pose)
        self._right.place(scale(apart, -0.5), (roll, pitch - 0.5 * self._twist), self.pose)

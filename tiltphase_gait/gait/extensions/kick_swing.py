"""A kick within the walk: one long step, in which the swinging foot goes through the ball.

It takes four steps, and `progress` counts them. In the first, the foot that will support the kick
lands nearer the midline, so that the robot can stay on it for longer. The second is the kick. In
the last two, each foot returns to its usual path.

The strike is planned in the angles of thigh and knee, since it is fastest when both turn at their
servos' top speed.
"""

import math
from typing import Final, final

from tiltphase_gait.gait.generator import BodySide, KeypointGenerator
from tiltphase_gait.gait.offsets import Offsets
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.interpolation import smoothstep
from tiltphase_gait.maths.rotations import (
    PI,
    ZERO,
    Vec2,
    Vec3,
    about_y,
    about_z,
    add,
    conjugate,
    lerp,
    multiply,
    nlerp,
    norm2,
    rotate,
    sub,
)
from tiltphase_gait.maths.shaping import clamp, clip
from tiltphase_gait.params import Settings

_STRETCH: Final = 1.9
_TIMING_SHARE: Final = 0.3
_WOUND_UP: Final = 0.3
_STRIKE_START: Final = 0.36
_STRIKE_END: Final = 0.62
_RETURN_START: Final = 0.66
_RETURN_END: Final = 0.95
_THIGH_BACK: Final = 0.5
_THIGH_THROUGH: Final = 0.3
_KNEE_BACK: Final = 0.45
_KNEE_THROUGH: Final = 0.45
_TOE_UP: Final = 0.3
_TOE_IN: Final = 0.0
_CONTACT_AHEAD: Final = 0.42
_CONTACT_RANGE: Final = 0.15
_CONTACT_HEIGHT: Final = 0.8
_HIGHEST_CONTACT: Final = 0.3
_LINE_SHARE: Final = 0.6
_SUPPORT_EDGE: Final = 0.08
_SWAY_START: Final = 0.7
_SWAY_SPAN: Final = 0.6
_SWAY_END: Final = 1.6
_SWAY_BACK: Final = 0.6
_SUPPORT_AHEAD: Final = 0.0
_HIP_SWAY: Final = 0.05
_HIP_AHEAD: Final = 0.0
_HIP_RISE: Final = 0.0
_LANDING_AHEAD: Final = 0.0
_LANDING_OUTWARD: Final = 0.0
_ARM_SWING: Final = 0.0
_MAX_YAW: Final = 0.4
_PUSHED: Final = 0.2
_GIVING_UP_STEPS: Final = 0.4


@final
class KickSwing:
    """`BallKicker` begins and aims it, and `ExtendedGait` applies it while it is `active`."""

    def __init__(self, body: Body, generator: KeypointGenerator) -> None:
        self._generator, self._leg = generator, body.leg_scale
        self._sole_length, self._sole_width = body.sole_length, body.sole_width
        self._sole_line = generator.left.hip[1] - generator.left.tip_to_ankle[1]
        self.active = False
        self.struck = False
        self._sign = 1.0
        self.progress = 0.0
        self._given_up, self._aimed, self._weight = False, False, 0.0
        self._ball: Vec3 = ZERO

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.ball_radius = settings.motion.ball_radius
        self._width = self._leg * settings.stance.width
        self._spacing = self._sole_width + self._leg * settings.stance.min_foot_gap

    def best_place(self) -> Vec2:
        ahead = _CONTACT_AHEAD * self._leg + self._ankle_to_ball()[0]
        line = self._sole_line + _LINE_SHARE * (self._width - self._sole_line)
        return ahead, line

    def _ankle_to_ball(self) -> Vec2:
        x, _, z = self._generator.left.tip_to_ankle
        toe = rotate(about_y(-_TOE_UP), (0.5 * self._sole_length - x, 0.0, -z))
        radius = self.ball_radius
        height = min(_CONTACT_HEIGHT * radius, _HIGHEST_CONTACT * self._leg)
        return toe[0] + math.sqrt(max(radius * radius - (radius - height) ** 2, 0.0)), height - toe[2]

    def begin(self, sign: float) -> None:
        self.active, self.struck, self._sign, self.progress = True, False, sign, 0.0
        self._given_up, self._aimed, self._weight = False, True, 1.0

    def aim(self, ball: Vec3) -> None:
        self._ball, self._aimed = ball, True

    def swinging(self) -> bool:
        return self.active and 1.0 <= self.progress < 2.0

    def update(self, phase: float, advance: float, nominal: float, placement: Vec2) -> float:
        within = (phase if phase > 0.0 else phase + PI) / PI
        steps = math.floor(self.progress)
        if ((phase > 0.0) == (self._sign > 0.0)) != (steps % 2 == 1):
            steps += 1
        self.progress = steps + min(within, 0.999999)
        self.active = steps < 4
        u = self.progress - 1.0
        if u < _STRIKE_START and norm2(placement) > _PUSHED or u < 0.0 and not self._aimed:
            self._given_up = True
        self._aimed = False
        if self._given_up:
            self._weight = max(self._weight - nominal / (PI * _GIVING_UP_STEPS), 0.0)
            return advance
        self.struck = u >= _STRIKE_END
        if not 0.0 <= u < 1.0:
            return advance
        if u < _STRIKE_END:
            advance = nominal + _TIMING_SHARE * (advance - nominal)
        return advance / _STRETCH

    def shift(self, offsets: Offsets) -> None:
        s, leg, sign = self.progress, self._leg, self._sign
        placed = leg * (smoothstep(s) - smoothstep(s - 2.0))
        landed = leg * self._weight * (smoothstep(s - 1.0) - smoothstep(s - 3.0))
        swayed = smoothstep((s - _SWAY_START) / _SWAY_SPAN) - smoothstep((s - _SWAY_END) / _SWAY_BACK)
        swayed *= leg * self._weight
        sway = sign * _HIP_SWAY * swayed
        footprints = self._generator.footprints
        inward = footprints.width - 0.5 * self._sole_width - _SUPPORT_EDGE * leg
        inward = clamp(inward, 0.0, footprints.spare_gap) * placed / leg
        support = (_SUPPORT_AHEAD * placed, sign * inward + sway)
        kicker = (_LANDING_AHEAD * landed, sign * _LANDING_OUTWARD * landed * (footprints.width - 0.5 * self._sole_width) / leg + sway)
        left, right = (kicker, support) if sign > 0.0 else (support, kicker)
        offsets.left_foot = (offsets.left_foot[0] + left[0], offsets.left_foot[1] + left[1])
        offsets.right_foot = (offsets.right_foot[0] + right[0], offsets.right_foot[1] + right[1])
        offsets.hip_forward += _HIP_AHEAD * swayed
        offsets.hip_height += _HIP_RISE * swayed

    def apply(self) -> None:
        u, generator = self.progress - 1.0, self._generator
        share = smoothstep(u / _WOUND_UP) - smoothstep((u - _RETURN_START) / (_RETURN_END - _RETURN_START))
        share *= self._weight
        if share <= 0.0:
            return
        side, support = generator.left, generator.right
        if self._sign < 0.0:
            side, support = support, side
        strike = clamp((u - _STRIKE_START) / (_STRIKE_END - _STRIKE_START), 0.0, 1.0)
        direction = clip(self._ball[2], _MAX_YAW)
        to_trunk = multiply(generator.ground_to_trunk, about_z(direction))
        hip = add(generator.hip_centre, side.hip)
        stance = rotate(conjugate(to_trunk), sub(support.tip, hip))
        ankle = add(hip, rotate(to_trunk, self._ankle(side, stance, strike)))
        sole = multiply(to_trunk, multiply(about_z(-self._sign * _TOE_IN), about_y(-_TOE_UP)))
        side.ankle = lerp(side.ankle, ankle, share)
        side.sole_to_trunk = nlerp(side.sole_to_trunk, sole, share)
        side.tip = sub(side.ankle, rotate(side.sole_to_trunk, side.tip_to_ankle))
        arms = _ARM_SWING * share * (2 * strike - 1)
        side.arm_direction = rotate(about_y(arms), side.arm_direction)
        support.arm_direction = rotate(about_y(-arms), support.arm_direction)

    def _ankle(self, side: BodySide, stance: Vec3, strike: float) -> Vec3:
        leg, sign = self._leg, self._sign
        forward, left, _ = rotate(about_z(-self._ball[2]), self._ball)
        behind, height = self._ankle_to_ball()
        x = _CONTACT_AHEAD * leg
        x += clip(stance[0] + forward - behind - x, _CONTACT_RANGE * leg)
        y = stance[1] + sign * max(sign * left, self._spacing) + side.tip_to_ankle[1]
        depth = norm2((y, stance[2] + height))
        knee = 2.0 * math.acos(min(norm2((x, depth)) / leg, 1.0))
        thigh = math.atan2(x, depth) + 0.5 * knee
        thigh += strike * _THIGH_THROUGH - (1.0 - strike) * _THIGH_BACK
        knee = max(knee + (1.0 - strike) * _KNEE_BACK - strike * _KNEE_THROUGH, 0.35)
        length, angle = leg * math.cos(0.5 * knee), thigh - 0.5 * knee
        depth = length * math.cos(angle)
        return length * math.sin(angle), y, -math.sqrt(max(depth * depth - y * y, 0.25 * depth * depth))

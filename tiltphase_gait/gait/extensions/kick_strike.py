"""The path of a kicking foot, from the leg's geometry and the ball's place.

It is a straight line in the angles of thigh and knee, through the pose in which the toe meets the
ball. So both joints turn the same way at their top speed, and go on pushing the ball after that.
The *strike frame* has its origin at the kicking hip, and x level and along the kick's direction.
"""

import math
from typing import Final, final

from tiltphase_gait.gait.generator import BodySide, KeypointGenerator
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import (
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
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# All were found by a search in the twin, on robots of three builds, new and worn.
# At contact the ankle is best these legs ahead of the hip, give or take the next, and lifted by the
# third. No edge of the sole comes nearer to the floor than the last.
_CONTACT_AHEAD: Final = 0.21
_CONTACT_RANGE: Final = 0.15
_CONTACT_LIFT: Final = 0.083
_CLEARANCE: Final = 0.1
# The toe meets the ball at this share of its radius above the floor, or else at these legs.
_TOE_HEIGHT: Final = 0.7
_HIGHEST_TOE: Final = 0.23
# The ball best lies this share of the way from below the hip out to the foot's usual path.
_OUTWARD: Final = 0.109
# Before and after the contact, thigh and knee are these rad from their angles in it.
_THIGH_BEFORE: Final = 0.169
_THIGH_AFTER: Final = 0.62
_KNEE_BEFORE: Final = 0.38
_KNEE_AFTER: Final = 0.64
_LEAST_KNEE: Final = 0.35  # rad of bend
# The toe points these rad down before, and up after. A foot that is longer than this share of the
# ball's radius tilts less, so that its toe stays on the ball.
_TOE_BEFORE: Final = 0.176
_TOE_AFTER: Final = 0.75
_LONG_TOE: Final = 0.9
# In rad. The foot turns in against the leg's outward swing, and the arms swing against the legs.
_TOE_IN: Final = 0.076
_ARM_SWING: Final = 0.49
_MOST_YAW: Final = 0.4  # rad between the trunk's heading and the strike's


@final
class KickStrike:
    """`KickSwing` has this pose the kicking leg and the arms. Lengths are in metres."""

    def __init__(self, body: Body, generator: KeypointGenerator) -> None:
        self._generator, self._leg = generator, body.leg_scale
        self._half_length, self._sole_width = 0.5 * body.sole_length, body.sole_width

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        left, leg, radius = self._generator.left, self._leg, settings.motion.ball_radius
        toe = max(self._half_length - left.tip_to_ankle[0], 0.5 * self._half_length)
        below_centre = radius - min(_TOE_HEIGHT * radius, _HIGHEST_TOE * leg)
        self._ankle_to_ball = toe + math.sqrt(radius * radius - below_centre * below_centre)
        self._toe_share = min(_LONG_TOE * radius / toe, 1.0)
        self._spacing = self._sole_width + leg * settings.stance.min_foot_gap
        width, below_hip = leg * settings.stance.width, left.hip[1] - left.tip_to_ankle[1]
        hips = rotate(about_y(settings.gait.nominal_pitch), self._generator.hip_centre)
        # Where a ball best lies for the left foot: ahead of the trunk's origin, and to its left.
        self.best_place: Vec2 = (
            hips[0] + _CONTACT_AHEAD * leg + self._ankle_to_ball,
            max(below_hip + _OUTWARD * (width - below_hip), 0.5 * self._spacing),
        )
        # A ball that is nearer than this to the robot's middle may be touched by a turn in place.
        self.foot_room = norm2((self._half_length, width + 0.5 * self._sole_width)) + radius

    def apply(self, sign: float, ball: Vec3, sweep: float, share: float, exertion: float) -> None:
        """Blend a `share` of the strike into the generator's plan. The rest is `KickSwing`'s."""
        generator = self._generator
        left, right = generator.left, generator.right
        side, support = (left, right) if sign > 0.0 else (right, left)
        to_trunk = multiply(generator.ground_to_trunk, about_z(clip(ball[2], _MOST_YAW)))
        hip = add(generator.hip_centre, side.hip)
        stance = rotate(conjugate(to_trunk), sub(support.tip, hip))
        x, y, z = self._ankle(side, stance, rotate(about_z(-ball[2]), ball), sweep, exertion)
        toe_down = self._toe_share * ((1.0 - sweep) * _TOE_BEFORE - sweep * _TOE_AFTER)
        pitched = about_y(toe_down)
        depth = rotate(pitched, side.tip_to_ankle)[2] + self._half_length * abs(math.sin(toe_down))
        z = max(z, stance[2] + depth + _CLEARANCE * self._leg)
        sole_to_trunk = multiply(to_trunk, multiply(about_z(-sign * _TOE_IN * exertion), pitched))
        side.ankle = lerp(side.ankle, add(hip, rotate(to_trunk, (x, y, z))), share)
        side.sole_to_trunk = nlerp(side.sole_to_trunk, sole_to_trunk, share)
        side.tip = sub(side.ankle, rotate(side.sole_to_trunk, side.tip_to_ankle))
        backward = about_y(exertion * share * _ARM_SWING * (2.0 * sweep - 1.0))
        side.arm_direction = rotate(backward, side.arm_direction)
        support.arm_direction = rotate(conjugate(backward), support.arm_direction)

    def _ankle(
        self, side: BodySide, stance: Vec3, ball: Vec3, sweep: float, exertion: float
    ) -> Vec3:
        """Return the ankle in the strike frame. `ball` is seen from the support sole, at `stance`.

        Thigh and shank are taken for equally long, which is near enough to shape a path.
        """
        leg, sign, best = self._leg, side.sign, _CONTACT_AHEAD * self._leg
        x = best + clip(stance[0] + ball[0] - self._ankle_to_ball - best, _CONTACT_RANGE * leg)
        y = stance[1] + sign * max(sign * ball[1], self._spacing) + side.tip_to_ankle[1]
        # The leg bends in a plane that slants out to y, and `down` is measured in that.
        down = norm2((y, stance[2] + side.tip_to_ankle[2] + _CONTACT_LIFT * leg))
        knee = 2.0 * math.acos(min(norm2((x, down)) / leg, 1.0))
        thigh = math.atan2(x, down) + 0.5 * knee
        thigh += sweep * exertion * _THIGH_AFTER - (1.0 - sweep) * _THIGH_BEFORE
        flick = 0.5 * (1.0 + exertion) * ((1.0 - sweep) * _KNEE_BEFORE - sweep * _KNEE_AFTER)
        knee = max(knee + flick, _LEAST_KNEE)
        length, angle = leg * math.cos(0.5 * knee), thigh - 0.5 * knee
        down = length * math.cos(angle)
        return length * math.sin(angle), y, -math.sqrt(max(down**2 - y * y, 0.25 * down**2))

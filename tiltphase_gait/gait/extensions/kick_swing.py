"""A kick within the walk: one long step, in which the swinging foot goes through the ball.

It takes four steps, which `progress` counts. In the first, the foot that will support the kick
lands near the midline, so that the robot can stay on it for longer. The second is the kick. In the
last two, each foot returns to its usual path.
"""

import math
from typing import Final, final

from tiltphase_gait.gait.extensions.kick_strike import KickStrike
from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.gait.offsets import Offsets
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.interpolation import smoothstep
from tiltphase_gait.maths.rotations import GRAVITY, PI, ZERO, Vec3
from tiltphase_gait.maths.shaping import clamp, ramp
from tiltphase_gait.messages.actions import Actions

# All were found by a search in the twin, on robots of three builds, new and worn.
# The parts of the kicking step, in the time of usual steps. The foot leaves its path over the last.
_WINDING_UP: Final = 0.45
_STRIKING: Final = 0.42
_FOLLOWING_THROUGH: Final = 0.23
_RETURNING: Final = 0.47
_LANDING: Final = 0.35
_LEAVING: Final = 0.65
# The support foot's inner edge lands these legs from the midline. The kicking foot lands these legs
# further ahead than usual, and this share of its own edge's way to the midline.
_SUPPORT_EDGE: Final = 0.1
_LANDING_AHEAD: Final = 0.13
_LANDING_INWARD: Final = 0.1
_RETURN_LIFT: Final = 0.08  # legs of extra height on the path that the foot comes back to
# The hips move these legs towards the support foot, ahead and up. They set out and turn back at
# this `progress`, and take these steps each way.
_HIP_SWAY: Final = 0.098
_HIP_AHEAD: Final = 0.075
_HIP_RISE: Final = -0.009
_HIPS_SET_OUT: Final = 0.79
_HIPS_TURN_BACK: Final = 1.9
_HIPS_TRAVEL: Final = 0.6
# The trunk adds to a slow leg's speed: it leans these rad forward and then backward, and lunges
# from these legs behind to as many ahead.
_LEAN_FORWARD: Final = 0.173
_LEAN_BACKWARD: Final = 0.108
_LUNGE: Final = 0.055
# A hip is slow up to this top speed, in rad/s × √(leg / g). A fast one would throw the robot over
# with all that help and the whole follow-through. It gets these shares of them, and of the time.
_SLOW_HIP: Final = 0.72
_FAST_HIP: Final = 1.1
_FAST_EXERTION: Final = 0.08
_FAST_TIME: Final = 0.93
# A step placement of these rad, to the side or along the walk, is a push, unless the trunk is
# within the third rad of upright, as after a jolt. The kick then fades out over these steps.
_PUSHED_ASIDE: Final = 0.11
_PUSHED_ALONG: Final = 0.3
_TILTED: Final = 0.05
_FADING_STEPS: Final = 0.4


def _there_and_back(progress: float, there: float, back: float, span: float) -> float:
    """Rise from 0 to 1 over a `span` from `there`, and fall likewise from `back`."""
    return smoothstep((progress - there) / span) - smoothstep((progress - back) / span)


@final
class KickSwing:
    """`BallKicker` begins and aims it, and `ExtendedGait` applies it while it is `active`.

    Once the foot has left the floor, the kick needs nobody to finish it.
    """

    def __init__(self, body: Body, generator: KeypointGenerator) -> None:
        self._generator, self._leg, self._sole_width = generator, body.leg_scale, body.sole_width
        self.strike = KickStrike(body, generator)
        self.begin(1.0, 1.0)
        self.active = False

    def begin(self, sign: float, hip_speed: float) -> None:
        """Kick with the left (`sign` 1) or the right foot (−1), as the other begins its step.

        `hip_speed` is the most rad/s at which a hip can swing its leg.
        """
        self.active, self._sign, self.progress = True, sign, 0.0
        speed = hip_speed * math.sqrt(self._leg / GRAVITY)
        self._exertion = ramp(speed, _SLOW_HIP, 1.0, _FAST_HIP, _FAST_EXERTION)
        self._time_share = ramp(speed, _SLOW_HIP, 1.0, _FAST_HIP, _FAST_TIME)
        self.struck = False  # the foot has gone through the ball's place
        self.given_up = False
        self.sweep = 0.0  # from 0, wound up, to 1, through the ball
        self._weight = 1.0  # fades once the kick is given up
        self._share = 0.0  # of the strike's pose in the foot's
        self._ball: Vec3 = ZERO
        self._aimed = False

    def aim(self, ball: Vec3) -> None:
        """Take the ball's m forward and left of the support sole, and the rad to kick it along.

        A cycle without this, before the kicking step, calls the kick off.
        """
        self._ball, self._aimed = ball, True

    def swinging(self) -> bool:
        """Tell whether this is the kicking step."""
        return self.active and 1.0 <= self.progress < 2.0

    def update(
        self, phase: float, advance: float, usual: float, actions: Actions, walking: bool
    ) -> float:
        """Follow the gait phase, and return the rad by which it should advance in this cycle.

        Feedback asks for `advance` rad, and the step rate for `usual`.
        """
        self._count(phase)
        through = _WINDING_UP + _STRIKING + _FOLLOWING_THROUGH
        stretch = through + _RETURNING + _LANDING
        time = stretch * (self.progress - 1.0)
        called_off = time < 0.0 and not (self._aimed and walking)
        (aside, along), tilted = actions.step, abs(actions.deviation[0]) > _TILTED
        pushed = abs(along) > _PUSHED_ALONG or (abs(aside) > _PUSHED_ASIDE and tilted)
        self.given_up = self.given_up or called_off or (pushed and not self.struck)
        self._aimed = False
        if self.given_up:
            self._weight = max(self._weight - usual / (PI * _FADING_STEPS), 0.0)
        else:
            self.sweep = clamp((time - _WINDING_UP) / _STRIKING, 0.0, 1.0)
            self.struck = self.sweep >= 1.0
        share = smoothstep(time / _LEAVING) - smoothstep((time - through) / _RETURNING)
        self._share = self._weight * share
        if self.given_up or not self.swinging():
            return advance
        # The strike keeps its own time. Feedback may delay the landing, but not hurry it: a foot
        # that lands while it still swings back spins the robot round.
        advance = usual if time < through else min(advance, usual)
        return advance / (stretch * self._time_share)

    def _count(self, phase: float) -> None:
        steps = math.floor(self.progress)
        if ((phase > 0.0) == (self._sign > 0.0)) != (steps % 2 == 1):
            steps += 1
        self.progress = steps + min((phase if phase > 0.0 else phase + PI) / PI, 1.0 - 1e-9)
        self.active = steps < 4

    def shift(self, offsets: Offsets) -> None:
        """Add to the feet's places, the hips' and the trunk's lean, before the generator plans."""
        progress, leg, sign = self.progress, self._leg, self._sign
        footprints = self._generator.footprints
        edge = footprints.width - 0.5 * self._sole_width
        inward = clamp(edge - _SUPPORT_EDGE * leg, 0.0, footprints.spare_gap)
        inward *= self._weight * _there_and_back(progress, 0.0, 2.0, 1.0)
        landed = self._weight * _there_and_back(progress, 1.0, 3.0, 1.0)
        closer = clamp(landed * _LANDING_INWARD * edge, 0.0, footprints.spare_gap - inward)
        hips = _there_and_back(progress, _HIPS_SET_OUT, _HIPS_TURN_BACK, _HIPS_TRAVEL)
        hips *= self._weight * leg
        sway = _HIP_SWAY * hips
        support = (0.0, sign * (sway + inward))
        kicking = (_LANDING_AHEAD * leg * landed, sign * (sway - closer))
        left, right = (kicking, support) if sign > 0.0 else (support, kicking)
        offsets.left_foot = (offsets.left_foot[0] + left[0], offsets.left_foot[1] + left[1])
        offsets.right_foot = (offsets.right_foot[0] + right[0], offsets.right_foot[1] + right[1])
        helping, sweep = self._exertion * self._share, self.sweep
        offsets.hip_forward += self._exertion * _HIP_AHEAD * hips + helping * _LUNGE * leg * (
            2.0 * sweep - 1.0
        )
        offsets.hip_height += _HIP_RISE * hips
        if self.swinging():
            offsets.lift += _RETURN_LIFT * leg
        lean = helping * ((1.0 - sweep) * _LEAN_FORWARD - sweep * _LEAN_BACKWARD)
        offsets.lean = (offsets.lean[0], offsets.lean[1] + lean)

    def apply(self) -> None:
        """Take the kicking foot off the path that the generator has planned."""
        if self._share > 0.0:
            self.strike.apply(self._sign, self._ball, self.sweep, self._share, self._exertion)

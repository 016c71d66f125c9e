"""Keeps an arm clear of the leg below it, from the robot's collision shapes."""

import math
from typing import Final, final

from tiltphase_gait.gait.generator import BodySide
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import Vec3, cross, dot, lerp, norm, scale, sub
from tiltphase_gait.maths.shaping import soft_above
from tiltphase_gait.params import Settings

# All three are sines of the arm's outward angle, chosen in the twin: the largest that is demanded,
# how far the demand may fall in a cycle, and the buffer of the soft limit.
_MAX_OUTWARD: Final = 0.95
_RELEASE: Final = 0.004
_BUFFER: Final = 0.04
# A point beyond the hand's reach is no obstacle. Its demand fades by this much for each metre.
_FADE_BEYOND_REACH: Final = 2.0


@final
class ArmClearance:
    """An arm that swings fore and aft sweeps a cone. This keeps thigh and shank outside it.

    `ExtendedGait` has one for each side, `index` 0 being the left. All is in the trunk frame, in m.
    """

    def __init__(self, body: Body, index: int, side: BodySide) -> None:
        leg, arm = body.legs[index], side.arm
        self._side, self._leg_scale = side, body.leg_scale
        self._hip, self._leg_length = leg.hip, leg.length
        corners = [corner for k in leg.joints[2:4] for corner in body.joints[k].hull]
        self._half_width = max([0.0] + [side.sign * (y - leg.hip[1]) for _, y, _ in corners])
        self._half_depth = max([0.0] + [abs(x - leg.hip[0]) for x, _, _ in corners])
        # How far the forearm reaches from the shoulder, and inward of the arm's direction.
        self._arm_length = self._inset = 0.0
        inward = scale(cross(arm.rest_direction, (1.0, 0.0, 0.0)), side.sign)
        for k in range(min(2, max(len(arm.links) - 1, 0)), len(arm.links)):
            for corner in body.joints[body.arms[index][k]].hull:
                offset = sub(arm.links[k].carry(corner), arm.shoulder)
                self._inset = max(self._inset, dot(offset, inward))
                self._arm_length = max(self._arm_length, norm(offset))
        self._min_outward = 0.0

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._gap = settings.arms.clearance * self._leg_scale

    def apply(self) -> None:
        """Turn the side's planned `arm_direction` outward until the arm misses the planned leg."""
        if self._gap <= 0.0:
            return
        # Held over a stride, the arm does not flap with every side step.
        least = self._min_outward = min(
            max(self._needed(), self._min_outward - _RELEASE), _MAX_OUTWARD
        )
        x, y, z = self._side.arm_direction
        sign = self._side.sign
        if sign * y <= least + _BUFFER:
            outward = soft_above(sign * y, least, _BUFFER)
            k = math.sqrt(max(1.0 - outward * outward, 0.0) / max(1.0 - y * y, 1e-9))
            self._side.arm_direction = (k * x, sign * outward, k * z)

    def _needed(self) -> float:
        """Return the sine that clears the hip, the knee and the middle of the shank."""
        ankle, toe_out = self._side.ankle, math.sin(self._side.foot_yaw)
        span = sub(ankle, self._hip)
        bend = 0.5 * math.sqrt(max(self._leg_length * self._leg_length - dot(span, span), 0.0))
        x, y, z = lerp(self._hip, ankle, 0.5)
        knee = (x + bend, y + bend * toe_out, z)
        room = self._half_width + self._half_depth * abs(toe_out) + self._inset + self._gap
        needed = max(self._sine(self._hip, room), self._sine(knee, room))
        return max(needed, self._sine(lerp(knee, ankle, 0.5), room))

    def _sine(self, point: Vec3, room: float) -> float:
        offset = sub(point, self._side.arm.shoulder)
        distance = norm(offset) + 1e-9
        beyond_reach = max(distance - self._arm_length - self._half_depth, 0.0)
        return (self._side.sign * offset[1] + room - _FADE_BEYOND_REACH * beyond_reach) / distance

"""Keeps an arm clear of the leg below it, from the robot's hulls."""

import math
from typing import Final, final

from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import Vec3, dot, lerp, sub
from tiltphase_gait.maths.shaping import soft_above

# The sine of the arm's outward angle: its largest demand, and how far that may fall in a cycle.
_FURTHEST_OUT: Final = 0.95
_RELEASE: Final = 0.004
_BUFFER: Final = 0.04


@final
class Clearance:
    """An arm that swings fore and aft sweeps a cone. This keeps thigh and shank outside it.

    All is in the trunk frame, in metres. `inset` is how far the forearm reaches inward of the
    line that the arm points along, and `length` how far it reaches from the `shoulder`.
    """

    def __init__(self, body: Body, side: int, shoulder: Vec3, inset: float, length: float) -> None:
        leg = body.legs[side]
        self._sign = 1.0 - 2.0 * side
        self._shoulder, self._inset, self._length = shoulder, inset, length
        self._hip, self._leg_length = leg.hip, leg.length
        corners = [corner for k in leg.joints[2:4] for corner in body.joints[k].hull]
        self._half_width = max([0.0] + [self._sign * (y - leg.hip[1]) for _, y, _ in corners])
        self._half_depth = max([0.0] + [abs(x - leg.hip[0]) for x, _, _ in corners])
        self._least = 0.0

    def cleared(self, direction: Vec3, ankle: Vec3, foot_yaw: float, gap: float) -> Vec3:
        """Return the arm's unit direction, turned outward until it misses the leg by `gap`."""
        span = sub(ankle, self._hip)
        bend = 0.5 * math.sqrt(max(self._leg_length * self._leg_length - dot(span, span), 0.0))
        x, y, z = lerp(self._hip, ankle, 0.5)
        sin = math.sin(foot_yaw)
        knee = (x + bend, y + bend * sin, z)
        room = self._half_width + self._half_depth * abs(sin) + self._inset + gap
        needed = max(self._sine(self._hip, room), self._sine(knee, room))
        needed = max(needed, self._sine(lerp(knee, ankle, 0.5), room))
        # Held over a stride, the arm does not flap with every side step.
        self._least = min(max(needed, self._least - _RELEASE), _FURTHEST_OUT)
        out = self._sign * direction[1]
        if out > self._least + _BUFFER:
            return direction
        wanted = soft_above(out, self._least, _BUFFER)
        k = math.sqrt(max(1.0 - wanted * wanted, 0.0) / max(1.0 - out * out, 1e-9))
        return k * direction[0], self._sign * wanted, k * direction[2]

    def _sine(self, point: Vec3, room: float) -> float:
        x, y, z = sub(point, self._shoulder)
        distance = math.sqrt(x * x + y * y + z * z) + 1e-9
        beyond_reach = max(distance - self._length - self._half_depth, 0.0)
        return (self._sign * y + room - 2.0 * beyond_reach) / distance

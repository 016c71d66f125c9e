"""From the walking command to the size and placing of steps on flat ground."""

import math
from typing import Final, final

from tiltphase_gait.gait.keypoints import FootPath
from tiltphase_gait.gait.offsets import Offsets
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI, ZERO, Vec3, scale
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# Feedback may push a command past 1, but not past this, as in the authors' gait.
MAX_COMMAND: Final = 2.0
_MAX_SPLAY: Final = 1.0  # rad; a foot that is turned further takes no more room sideways


@final
class Footprints:
    """The generator's first stage: `plan` sizes the steps, and `lay` puts keypoints on the floor.

    It also turns the parameters' legs into metres, which all later stages use.
    """

    def __init__(self, body: Body, settings: Settings) -> None:
        leg, stride, stance = body.leg_scale, settings.stride, settings.stance
        # A foot is down for π + D of the cycle's 2π, and the ground moves two steps in a cycle.
        self._duty_factor = (PI + settings.gait.double_support_phase) / (2.0 * PI)
        self._forward = leg * stride.forward
        self._backward = leg * stride.backward
        self._sideways = leg * stride.sideways
        self._turn = stride.turn
        self._forward_trim = leg * settings.command.trim_forward
        self._turn_trim = settings.command.trim_sideways_turn
        self._sway = leg * stride.sway
        self._lift = leg * stride.lift
        self._lift_gain = leg * stride.lift_gain
        self._width = leg * stance.width
        self._sideways_widening = leg * stance.sideways_widening
        self._turn_widening = leg * stance.turn_widening
        self._toe_out = stance.toe_out
        self._turn_toe_out = stance.turn_toe_out
        self._hip_forward = leg * stance.hip_forward
        self._speed_shift = leg * stance.speed_shift
        self._sole_length = body.sole_length
        self._min_spacing = body.sole_width + leg * stance.min_foot_gap
        self.plan(ZERO, Offsets())

    def plan(self, command: Vec3, offsets: Offsets) -> None:
        """Size the steps for a command."""
        vx, vy = clip(command[0], MAX_COMMAND), clip(command[1], MAX_COMMAND)
        vz = clip(command[2], MAX_COMMAND)
        forward = vx * (self._forward if vx > 0.0 else self._backward) + self._forward_trim
        sideways, turn = vy * self._sideways, vz * self._turn + vy * self._turn_trim
        # How far a foot lands ahead of its mid-stance pose, in m, m and rad.
        self._reach: Vec3 = scale((forward, sideways, turn), self._duty_factor)
        self.toe_out: float = self._toe_out + self._turn_toe_out * abs(vz)
        # Turned feet and side steps need room, or the soles would touch.
        splay = math.sin(min(abs(self.toe_out) + 0.5 * abs(turn), _MAX_SPLAY))
        narrowest = 0.5 * (self._min_spacing + abs(sideways) + self._sole_length * splay)
        width = self._width + offsets.width
        width += self._sideways_widening * abs(vy) + self._turn_widening * abs(vz)
        self.width: float = max(width, narrowest)  # of each foot from the midline
        self.spare_gap: float = 2.0 * (self.width - narrowest)  # by which the feet may close up
        self.lift: float = max(self._lift + self._lift_gain * min(abs(vx) + abs(vy), 1.0), 0.0)
        self.hip_forward: float = self._hip_forward + self._speed_shift * vx + offsets.hip_forward

    def yaw(self, sign: float, stride_factor: float) -> float:
        """Return the yaw in rad of the left (`sign` 1) or the right (−1) foot, along its stride."""
        return sign * self.toe_out + stride_factor * self._reach[2]

    def lay(self, left: FootPath, right: FootPath, offsets: Offsets) -> None:
        """Put both feet's keypoints on flat ground."""
        reach_x, reach_y, turn = self._reach
        left_x, left_y = offsets.left_foot
        right_x, right_y = offsets.right_foot
        for index, point in enumerate(left.points):
            # The ground turns and slides as one rigid body, so grounded feet keep their distance.
            # Each of its points moves on an arc, and (x, y) is the chord of the midline's arc.
            yaw = point.stride_factor * turn
            cos, sin, chord = 1.0, 0.0, point.stride_factor
            if abs(yaw) > 1e-9:
                cos, sin = math.cos(0.5 * yaw), math.sin(0.5 * yaw)
                chord *= 2.0 * sin / yaw
            x, y = chord * (cos * reach_x - sin * reach_y), chord * (sin * reach_x + cos * reach_y)
            # From there to the left foot: the width, turned by the whole yaw.
            out_x = -2.0 * sin * cos * self.width
            out_y = (cos * cos - sin * sin) * self.width + point.sway_factor * self._sway
            point.position = (x + out_x + left_x, y + out_y + left_y, 0.0)
            right.points[index].position = (x - out_x + right_x, y - out_y + right_y, 0.0)

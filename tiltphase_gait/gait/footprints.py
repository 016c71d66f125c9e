"""From the walking command to the size and placing of steps on flat ground."""

import math
from typing import Final, final

from tiltphase_gait.gait.keypoints import FootPath
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.rotations import PI, ZERO, Vec2, Vec3
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# The command from which the leading edge is raised fully. In place there is none.
_FULL_TOE_UP: Final = 0.25


@final
class Footprints:
    """Lengths are in metres from here on."""

    def __init__(self, body: Body, settings: Settings) -> None:
        leg, tip = body.leg_scale, body.tip_scale
        pace = float(settings.pace.enabled)
        self._overlap = (PI + settings.gait.double_support_phase) / (2.0 * PI)
        self._forward = leg * settings.stride.forward
        self._backward = leg * settings.stride.backward
        self._sideways = leg * settings.stride.sideways
        self._turn = settings.stride.turn
        self._trim = leg * settings.command.trim_forward
        self._turn_trim = settings.command.trim_sideways_turn
        self._sway = leg * settings.stride.sway
        self._lift = leg * settings.stride.lift
        self._lift_gain = leg * settings.stride.lift_gain
        self._toe_up = settings.stride.toe_up
        self._width = leg * settings.stance.width
        self._widening = (
            -pace * leg * settings.pace.narrowing,
            leg * settings.stance.sideways_widening,
            leg * settings.stance.turn_widening,
        )
        self._toe_out = settings.stance.toe_out
        self._turn_toe_out = settings.stance.turn_toe_out
        self._height = tip * settings.stance.hip_height
        self._rise = pace * tip * settings.pace.rise
        self._crouch = pace * tip * settings.pace.crouch
        self._sink = tip * settings.placement.sink
        self._hip_forward = leg * settings.stance.hip_forward
        self._speed_shift = leg * settings.stance.speed_shift
        self._sole_length = body.sole_length
        self._clearance = body.sole_width + leg * settings.stance.min_foot_gap
        self.plan(ZERO, 0.0, 0.0)

    def plan(self, command: Vec3, crouching: float, alarm: float) -> None:
        """Size the steps for a dimensionless command. `crouching` and `alarm` run from 0 to 1."""
        vx, vy, vz = clip(command[0], 2.0), clip(command[1], 2.0), clip(command[2], 2.0)
        forward = vx * (self._forward if vx > 0.0 else self._backward) + self._trim
        sideways, turn = vy * self._sideways, vz * self._turn + vy * self._turn_trim
        # A foot is down for longer than a step, so it travels further than the step is long.
        self._reach: Vec3 = (
            self._overlap * forward,
            self._overlap * sideways,
            self._overlap * turn,
        )
        self.toe_out: float = self._toe_out + self._turn_toe_out * abs(vz)
        splay = math.sin(min(abs(self.toe_out) + 0.5 * abs(turn), 1.0))
        narrowest = 0.5 * (self._clearance + abs(sideways) + self._sole_length * splay)
        gains = self._widening
        width = self._width + gains[0] * abs(vx) + gains[1] * abs(vy) + gains[2] * abs(vz)
        self.width: float = max(width, narrowest)
        self.spare_gap: float = 2.0 * (self.width - narrowest)
        self.lift: float = max(self._lift + self._lift_gain * min(abs(vx) + abs(vy), 1.0), 0.0)
        self.toe_up: float = self._toe_up * clip(vx / _FULL_TOE_UP, 1.0)
        sunk = crouching * self._crouch * max(1.0 - abs(vx), 0.0) + alarm * self._sink
        self.hip_rise: float = self._rise * abs(vx) - sunk
        self.hip_height: float = self._height
        self.hip_forward: float = self._hip_forward + self._speed_shift * vx

    def yaw(self, side: float, stride_factor: float) -> float:
        return side * self.toe_out + stride_factor * self._reach[2]

    def lay(self, left: FootPath, right: FootPath, left_shift: Vec2, right_shift: Vec2) -> None:
        """Put both feet's keypoints on flat ground, each shifted from its planned path."""
        reach_x, reach_y, turn = self._reach
        for index in range(len(left.points)):
            point = left.points[index]
            # The ground turns and slides as one rigid body, so grounded feet keep their distance.
            yaw = point.stride * turn
            cos, sin, k = 1.0, 0.0, point.stride
            if abs(yaw) > 1e-9:
                cos, sin = math.cos(0.5 * yaw), math.sin(0.5 * yaw)
                k *= 2.0 * sin / yaw
            x, y = k * (cos * reach_x - sin * reach_y), k * (sin * reach_x + cos * reach_y)
            out_x = -2.0 * sin * cos * self.width
            out_y = (cos * cos - sin * sin) * self.width + point.sway * self._sway
            point.position = (x + out_x + left_shift[0], y + out_y + left_shift[1], 0.0)
            mirrored = (x - out_x + right_shift[0], y - out_y + right_shift[1], 0.0)
            right.points[index].position = mirrored

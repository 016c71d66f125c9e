"""The keypoint gait generator: command, phase and corrective actions in, joint angles out.

Each cycle rebuilds the whole periodic trajectory from the present inputs and samples it once.
"""

import math
from typing import Final, final

from tiltphase_gait.gait.extensions.arm_clearance import Clearance
from tiltphase_gait.gait.extensions.step_adjustment import StepAdjustment
from tiltphase_gait.gait.footprints import Footprints
from tiltphase_gait.gait.keypoints import (
    APEX,
    LIFT_OFF,
    MID_STANCE,
    OTHER_LANDS,
    OTHER_LIFTS,
    TOUCHDOWN,
    FootPath,
    smoothstep,
)
from tiltphase_gait.kinematics.arm import Arm, hanging_direction, swing_waveform
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import MAX_REACH, REACH_BUFFER, Leg
from tiltphase_gait.maths.ellipses import soft2
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    PI,
    ZERO,
    Quat,
    Vec2,
    Vec3,
    about_y,
    about_z,
    add,
    add_scaled,
    conjugate,
    dot,
    lerp,
    multiply,
    norm,
    norm2,
    rotate,
    scale,
    sub,
    wrap,
)
from tiltphase_gait.maths.shaping import clamp, soft, soft_above
from tiltphase_gait.maths.tilt_phase import quat_from_tilt, tilt_then_yaw
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.params import Settings

_UP: Vec3 = (0.0, 0.0, 1.0)
_MAX_INWARD_SWING: Final = 0.03
_SUPPORT_RAMP_MARGIN: Final = 0.25
# Soft limits in the abstract leg space: the leg's angles, its shortest length, the foot's tilt.
_LEG_ROLL: Vec2 = (-0.45, 0.8)
_LEG_PITCH: Final = 0.9
_SHORTEST_LEG: Final = 0.4
_FOOT_TILT: Final = 0.6


def _scaled(tilt: Vec2, k: float) -> Vec2:
    return k * tilt[0], k * tilt[1]


def _raised(point: Vec3, height: float) -> Vec3:
    return point[0], point[1], point[2] + height


def _normal(plane: Quat) -> Vec3:
    return rotate(plane, (0.0, 0.0, 1.0))


def _within_tilt(tilt: Vec2) -> Vec2:
    return tilt if norm2(tilt) < _FOOT_TILT - 0.1 else soft2(tilt, (_FOOT_TILT, _FOOT_TILT), 0.1)


@final
class Side:
    """One leg and the arm above it."""

    def __init__(self, body: Body, index: int, hip_centre: Vec3) -> None:
        geometry = body.legs[index]
        self.sign = 1.0 - 2.0 * index  # σ
        self.leg = Leg(body, index)
        self.arm = arm = Arm(body, index)
        self.clearance = Clearance(body, index, arm.shoulder, arm.inset, arm.length)
        self.hip = sub(geometry.hip, hip_centre)
        self.tip_to_ankle = rotate(
            conjugate(geometry.sole_to_trunk), sub(geometry.ankle, geometry.sole)
        )
        self.path = FootPath(0.6, 1.0, 1.0)
        # The sole pose last asked for, in the trunk frame.
        self.tip: Vec3 = ZERO
        self.sole_to_trunk: Quat = IDENTITY
        self.ankle: Vec3 = ZERO
        self.yaw = 0.0


@final
class KeypointGenerator:
    def __init__(self, body: Body, settings: Settings) -> None:
        self._body = body
        self._leg_scale, self._tip_scale = body.leg_scale, body.tip_scale
        self._hip_centre = lerp(body.legs[0].hip, body.legs[1].hip, 0.5)
        self.left = Side(body, 0, self._hip_centre)
        self.right = Side(body, 1, self._hip_centre)
        self.footholds = StepAdjustment(body.leg_scale)
        self.angles = [joint.rest for joint in body.joints]
        self.left_support = 0.5
        self.crouching = 0.0  # share of `pace.crouch`
        self.alarm = 0.0  # share of `placement.sink`
        self._swing_normal: Vec3 = _UP
        self._exchange_normal: Vec3 = _UP
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.footprints = Footprints(self._body, settings)
        self.footholds.configure(settings)
        self._double_support = settings.gait.double_support_phase
        for side in (self.left, self.right):
            side.path = FootPath(
                self._double_support,
                settings.stride.squareness,
                settings.stride.apex_speed,
            )
        self._nominal_to_trunk = about_y(-settings.gait.nominal_pitch)
        self._foot_roll = settings.stance.foot_roll
        self._plane_exchange = settings.stride.plane_exchange
        self._plane_mid_stance = settings.stride.plane_mid_stance
        self._press_in = settings.stride.press_in
        self._placement_lift = settings.placement.lift
        self._placement_lean = settings.placement.lean
        self._level_foot = settings.placement.level_foot
        self._arm_roll = settings.arms.roll
        self._arm_pitch = settings.arms.pitch
        self._arm_swing = settings.arms.swing
        self._arm_gap = settings.arms.clearance * self._leg_scale

    def generate(self, phase: float, command: Vec3, actions: Actions) -> None:
        """Set `angles` and `left_support` for gait phase μ and a dimensionless command."""
        left, right, footprints = self.left, self.right, self.footprints
        footprints.plan(command, self.crouching, self.alarm)
        footprints.lay(left.path, right.path, self.footholds.left, self.footholds.right)
        self._tilt_ground(actions.swing_plane)

        # From here on the frame is that of the ground after leaning, centred between the hips.
        k = self._placement_lean
        unlean = (k * actions.step[0] - actions.lean[0], k * actions.step[1] - actions.lean[1])
        ground_to_trunk = multiply(self._nominal_to_trunk, quat_from_tilt(unlean))
        trunk_to_ground = conjugate(ground_to_trunk)
        height = min(footprints.hip_height, self._tip_scale * actions.hip_height_max)
        centre = (
            -footprints.hip_forward - self._leg_scale * actions.hip_shift[0],
            -self._leg_scale * actions.hip_shift[1],
            -height - footprints.hip_rise,
        )
        left_hip, right_hip = rotate(trunk_to_ground, left.hip), rotate(trunk_to_ground, right.hip)
        crouch = max(
            self._crouch(left, sub(centre, left_hip)), self._crouch(right, sub(centre, right_hip))
        )
        centre = _raised(centre, crouch)

        lift = footprints.lift + self._placement_lift * self._leg_scale * norm2(actions.step)
        other_phase = wrap(phase + PI)
        self._raise_apex(left, right, lift, sub(centre, left_hip), actions.swing_out)
        self._raise_apex(right, left, lift, sub(centre, right_hip), actions.swing_out)
        self._pose_leg(left, phase, centre, left_hip, ground_to_trunk, actions)
        self._pose_leg(right, other_phase, centre, right_hip, ground_to_trunk, actions)
        self._pose_arm(left, other_phase, command[0], ground_to_trunk, actions.arm)
        self._pose_arm(right, phase, command[0], ground_to_trunk, actions.arm)

        # Weight passes from foot to foot around the middle of each double support.
        from_exchange = wrap(phase - 0.5 * self._double_support)
        if abs(from_exchange) > 0.5 * PI:
            from_exchange = math.copysign(PI, from_exchange) - from_exchange
        span = self._double_support + _SUPPORT_RAMP_MARGIN
        self.left_support = clamp(0.5 - from_exchange / span, 0.0, 1.0)

    def _tilt_ground(self, swing_plane: Vec2) -> None:
        """Land in the swing ground plane, then press in and ease off towards the nominal one."""
        swing = quat_from_tilt(swing_plane)
        exchange = quat_from_tilt(_scaled(swing_plane, self._plane_exchange))
        middle = quat_from_tilt(_scaled(swing_plane, self._plane_mid_stance))
        n_swing = self._swing_normal = _normal(swing)
        n_middle = _normal(middle)
        self._exchange_normal = _normal(exchange)
        r0, r1 = self._tilt_pair(TOUCHDOWN, swing), self._tilt_pair(OTHER_LIFTS, exchange)
        r3, r4 = self._tilt_pair(OTHER_LANDS, swing), self._tilt_pair(LIFT_OFF, exchange)
        r2 = self._tilt_pair(MID_STANCE, middle)
        self._tilt_pair(APEX, middle)
        # λ₁ shares the plane's return between the feet, and λ₂ keeps single support level.
        share = dot(n_swing, lerp(sub(r1, r0), sub(r4, r3), self._press_in)) / max(n_swing[2], 0.2)
        level = dot(n_middle, sub(r2, lerp(r1, r3, 0.5))) / max(n_middle[2], 0.2) - 0.5 * share
        self._raise_pair(TOUCHDOWN, share + level)
        self._raise_pair(OTHER_LANDS, share + level)
        self._raise_pair(OTHER_LIFTS, level)
        self._raise_pair(LIFT_OFF, level)

    def _tilt_pair(self, index: int, rotation: Quat) -> Vec3:
        """Rotate one keypoint of both feet, and return their mean."""
        left, right = self.left.path.points[index], self.right.path.points[index]
        left.position = rotate(rotation, left.position)
        right.position = rotate(rotation, right.position)
        return lerp(left.position, right.position, 0.5)

    def _raise_pair(self, index: int, height: float) -> None:
        left, right = self.left.path.points[index], self.right.path.points[index]
        left.position = _raised(left.position, height)
        right.position = _raised(right.position, height)

    def _crouch(self, side: Side, centre_from_hip: Vec3) -> float:
        """Return how far the hips must sink for this leg to reach all its stance keypoints."""
        longest = self._leg_scale * (MAX_REACH - REACH_BUFFER)
        start = add(centre_from_hip, side.tip_to_ankle)
        crouch = 0.0
        for index in range(APEX):
            x, y, z = add(start, side.path.points[index].position)
            depth = math.sqrt(max(longest * longest - x * x - y * y, 0.25 * longest * longest))
            crouch = max(crouch, -z - depth)
        return crouch

    def _raise_apex(
        self, side: Side, other: Side, lift: float, centre_from_hip: Vec3, swing_out: Vec2
    ) -> None:
        """Clear the support foot along the swing plane's normal, then swing out about the hip."""
        apex = side.path.points[APEX]
        position = lerp(apex.position, side.path.points[MID_STANCE].position, 0.6)
        above = dot(self._swing_normal, sub(other.path.points[MID_STANCE].position, position))
        position = add_scaled(position, self._swing_normal, max(0.0, lift + above))
        turn = quat_from_tilt(_outward(side.sign, swing_out))
        apex.position = sub(rotate(turn, add(position, centre_from_hip)), centre_from_hip)

    def _pose_leg(
        self,
        side: Side,
        phase: float,
        centre: Vec3,
        hip: Vec3,
        ground_to_trunk: Quat,
        actions: Actions,
    ) -> None:
        path = side.path
        tip = add(centre, path.sample(phase, self._swing_normal, self._exchange_normal))
        yaw = self.footprints.yaw(side.sign, path.stride_factor(phase))
        support, airborne = path.support_weight(phase), path.apex_weight(phase)
        # The constant tilt follows half of the foot's yaw.
        constant = (
            actions.continuous_foot[0] + side.sign * self._foot_roll,
            actions.continuous_foot[1],
            0.0,
        )
        x, y, _ = rotate(about_z(0.5 * yaw), constant)
        y -= airborne * self.footprints.toe_up
        tilt = (x + support * actions.support_foot[0], y + support * actions.support_foot[1])
        landing = 0.0
        if path.swing_progress(phase) > 0.5:
            landing = 1.0 - airborne
        elif phase < 0.0:
            landing = 1.0 - smoothstep((phase + PI) / self._double_support)
        plane = _scaled(actions.swing_plane, airborne + self._level_foot * landing)
        out = _scaled(_outward(side.sign, actions.swing_out), airborne)
        sole = multiply(
            multiply(quat_from_tilt(out), quat_from_tilt(_within_tilt(plane))),
            tilt_then_yaw(_within_tilt(tilt), yaw),
        )
        to_ankle = rotate(sole, side.tip_to_ankle)
        span = self._limited(side.sign, sub(add(tip, to_ankle), hip))
        side.ankle = add(self._hip_centre, rotate(ground_to_trunk, add(hip, span)))
        side.tip, side.yaw = sub(side.ankle, rotate(ground_to_trunk, to_ankle)), yaw
        side.sole_to_trunk = multiply(ground_to_trunk, sole)
        side.leg.solve(side.tip, side.sole_to_trunk, self.angles)

    def _limited(self, sign: float, span: Vec3) -> Vec3:
        """Softly limit the vector from hip to ankle by its roll, pitch and length."""
        x, y, z = span
        # Well inside all three limits, which is nearly always, there is nothing to do.
        inside = 0.36 * z < sign * y < -0.84 * z and abs(x) < -z
        if inside and -z > (_SHORTEST_LEG + 0.05) * self._leg_scale:
            return span
        roll: float = math.atan2(sign * y, -z)
        pitch: float = math.atan2(x, math.sqrt(y * y + z * z))
        middle, half = 0.5 * (_LEG_ROLL[1] + _LEG_ROLL[0]), 0.5 * (_LEG_ROLL[1] - _LEG_ROLL[0])
        roll, pitch = middle + soft(roll - middle, half, 0.1), soft(pitch, _LEG_PITCH, 0.1)
        length = soft_above(norm(span) / self._leg_scale, _SHORTEST_LEG, 0.05) * self._leg_scale
        cos = math.cos(pitch)
        return scale((math.sin(pitch), sign * cos * math.sin(roll), -cos * math.cos(roll)), length)

    def _pose_arm(
        self, side: Side, leg_phase: float, forward: float, ground_to_trunk: Quat, tilt: Vec2
    ) -> None:
        swing = swing_waveform(leg_phase, self._double_support) * self._arm_swing * forward
        direction = hanging_direction(side.sign, self._arm_roll, self._arm_pitch - swing, tilt)
        direction = rotate(ground_to_trunk, direction)
        if self._arm_gap > 0.0:
            direction = side.clearance.cleared(direction, side.ankle, side.yaw, self._arm_gap)
        side.arm.solve(direction, self.angles)


def _outward(sign: float, swing_out: Vec2) -> Vec2:
    """A leg barely swings inward, where the other one stands."""
    return sign * soft_above(sign * swing_out[0], -_MAX_INWARD_SWING, _MAX_INWARD_SWING), swing_out[
        1
    ]

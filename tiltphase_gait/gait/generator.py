"""The keypoint gait generator: command, phase and corrective actions in, joint angles out.

Each cycle rebuilds the whole periodic trajectory from the present inputs, and samples it once. The
work is done in the *ground frame*, whose origin is midway between the hips, and whose axes are
those of the ground as it should lie under a trunk that leans as asked.
"""

import math
from typing import Final, final

from tiltphase_gait.gait.arm_swing import ArmSwing
from tiltphase_gait.gait.footprints import Footprints
from tiltphase_gait.gait.ground_planes import GroundPlanes
from tiltphase_gait.gait.keypoints import APEX, MID_STANCE, FootPath
from tiltphase_gait.gait.leg_limits import limited_foot_tilt, limited_leg, limited_swing_out
from tiltphase_gait.gait.offsets import Offsets
from tiltphase_gait.kinematics.arm import Arm
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.leg import MAX_REACH, REACH_BUFFER, Leg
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
    raised,
    rotate,
    scale2,
    sub,
    wrap,
)
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.maths.tilt_phase import quat_from_tilt, tilt_then_yaw
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.params import Settings

# The authors' values. Weight passes between the feet over this much more than D, in rad.
_SUPPORT_RAMP_MARGIN: Final = 0.25
# The apex is drawn this share of the way towards the foot's own mid-stance, which calms the sway.
_APEX_PULL: Final = 0.6
# The share of a foot's yaw that its continuous tilt follows.
_TILT_FOLLOWS_YAW: Final = 0.5
# However far out a keypoint lies, the hips stay this share of the leg's reach above its ankle.
_MIN_DEPTH: Final = 0.5


@final
class BodySide:
    """One leg and the arm above it, with the pose that the generator last planned for them."""

    def __init__(self, body: Body, index: int, hip_centre: Vec3, settings: Settings) -> None:
        geometry = body.legs[index]
        self.sign = 1.0 - 2.0 * index  # 1 on the left, −1 on the right
        self.leg, self.arm = Leg(body, index), Arm(body, index)
        self.path = FootPath(settings)
        self.hip = sub(geometry.hip, hip_centre)
        self.tip_to_ankle = rotate(  # in the sole's frame
            conjugate(geometry.sole_to_trunk), sub(geometry.ankle, geometry.sole)
        )
        self.hip_in_ground: Vec3 = ZERO
        self.foot_yaw = 0.0
        # The rest is in the trunk frame.
        self.tip: Vec3 = ZERO
        self.ankle: Vec3 = ZERO
        self.sole_to_trunk: Quat = IDENTITY
        self.arm_direction: Vec3 = ZERO


@final
class KeypointGenerator:
    """The paper's middle layer. `ExtendedGait` calls `plan` and then `solve` in each cycle."""

    def __init__(self, body: Body, settings: Settings) -> None:
        self._body = body
        self._leg_scale, self._tip_scale = body.leg_scale, body.tip_scale
        self.hip_centre = lerp(body.legs[0].hip, body.legs[1].hip, 0.5)
        self.left = BodySide(body, 0, self.hip_centre, settings)
        self.right = BodySide(body, 1, self.hip_centre, settings)
        self.offsets = Offsets()
        self.angles = [joint.rest for joint in body.joints]  # rad
        self.left_support = 0.5  # the left foot's share of the weight
        self.ground_to_trunk: Quat = IDENTITY
        self._gait_centre: Vec3 = ZERO  # the keypoints' origin, in the ground frame
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new parameters at once."""
        self.left.path, self.right.path = FootPath(settings), FootPath(settings)
        self.footprints = Footprints(self._body, settings)
        self._planes = GroundPlanes(self.left.path, self.right.path, settings)
        self._arm_swing = ArmSwing(settings)
        self._double_support = settings.gait.double_support_phase
        self._nominal_to_trunk = about_y(-settings.gait.nominal_pitch)
        self._hip_height = self._tip_scale * settings.stance.hip_height
        self._foot_roll = settings.stance.foot_roll

    def plan(self, phase: float, command: Vec3, actions: Actions) -> None:
        """Set `left_support`, and both sides' soles and arm directions, at the gait phase μ."""
        left, right, right_phase = self.left, self.right, wrap(phase + PI)
        self.footprints.plan(command, self.offsets)
        self.footprints.lay(left.path, right.path, self.offsets)
        self._planes.tilt(actions.swing_plane)
        self._lean(actions.lean)
        self._place_hips(actions)
        self._raise_apex(left, right, actions.swing_out)
        self._raise_apex(right, left, actions.swing_out)
        self._place_foot(left, phase, actions)
        self._place_foot(right, right_phase, actions)
        self._point_arm(left, right_phase, command[0], actions.arm)
        self._point_arm(right, phase, command[0], actions.arm)
        self.left_support = self._support_share(phase)

    def solve(self) -> None:
        """Set `angles` to what was planned, by inverse kinematics."""
        left, right = self.left, self.right
        left.leg.solve(left.tip, left.sole_to_trunk, self.angles)
        right.leg.solve(right.tip, right.sole_to_trunk, self.angles)
        left.arm.solve(left.arm_direction, self.angles)
        right.arm.solve(right.arm_direction, self.angles)

    def _lean(self, lean: Vec2) -> None:
        """Seen from the trunk, leaning turns the ground the other way, about the hips."""
        extra = self.offsets.lean
        backward = quat_from_tilt((-extra[0] - lean[0], -extra[1] - lean[1]))
        self.ground_to_trunk = multiply(self._nominal_to_trunk, backward)
        trunk_to_ground = conjugate(self.ground_to_trunk)
        self.left.hip_in_ground = rotate(trunk_to_ground, self.left.hip)
        self.right.hip_in_ground = rotate(trunk_to_ground, self.right.hip)

    def _place_hips(self, actions: Actions) -> None:
        """Apply hip shift and maximum hip height, and crouch further if the stride needs it."""
        height = min(self._hip_height, self._tip_scale * actions.hip_height_max)
        centre = (
            -self.footprints.hip_forward - self._leg_scale * actions.hip_shift[0],
            -self._leg_scale * actions.hip_shift[1],
            -height - self.offsets.hip_height,
        )
        crouch = max(self._crouch(self.left, centre), self._crouch(self.right, centre))
        self._gait_centre = raised(centre, crouch)

    def _crouch(self, side: BodySide, gait_centre: Vec3) -> float:
        """Return how far the hips must sink for this leg to reach all its stance keypoints."""
        reach = self._leg_scale * (MAX_REACH - REACH_BUFFER)
        start = add(sub(gait_centre, side.hip_in_ground), side.tip_to_ankle)
        crouch, shallowest = 0.0, _MIN_DEPTH * reach
        for index in range(APEX):
            x, y, z = add(start, side.path.points[index].position)
            depth = math.sqrt(max(reach * reach - x * x - y * y, shallowest * shallowest))
            crouch = max(crouch, -z - depth)
        return crouch

    def _raise_apex(self, side: BodySide, other: BodySide, swing_out: Vec2) -> None:
        """Clear the support foot along the swing plane's normal, then swing out about the hip."""
        apex, normal = side.path.points[APEX], self._planes.swing_normal
        position = lerp(apex.position, side.path.points[MID_STANCE].position, _APEX_PULL)
        support_height = dot(normal, sub(other.path.points[MID_STANCE].position, position))
        lift = self.footprints.lift + self.offsets.lift
        position = add_scaled(position, normal, max(0.0, lift + support_height))
        hip = sub(side.hip_in_ground, self._gait_centre)
        turn = quat_from_tilt(limited_swing_out(side.sign, swing_out))
        apex.position = add(hip, rotate(turn, sub(position, hip)))

    def _place_foot(self, side: BodySide, phase: float, actions: Actions) -> None:
        """Sample the foot's path at its own phase, and limit the leg that reaches there."""
        planes, hip, ground_to_trunk = self._planes, side.hip_in_ground, self.ground_to_trunk
        tip = side.path.sample(phase, planes.swing_normal, planes.exchange_normal)
        side.foot_yaw = self.footprints.yaw(side.sign, side.path.stride_factor(phase))
        sole_to_ground = self._sole_to_ground(side, phase, actions)
        tip_to_ankle = rotate(sole_to_ground, side.tip_to_ankle)
        tip = raised(tip, side.sign * self.offsets.left_height)
        ankle = add(add(self._gait_centre, tip), tip_to_ankle)
        ankle = add(hip, limited_leg(side.sign, sub(ankle, hip), self._leg_scale))
        side.ankle = add(self.hip_centre, rotate(ground_to_trunk, ankle))
        side.tip = sub(side.ankle, rotate(ground_to_trunk, tip_to_ankle))
        side.sole_to_trunk = multiply(ground_to_trunk, sole_to_ground)

    def _sole_to_ground(self, side: BodySide, phase: float, actions: Actions) -> Quat:
        """Apply both foot tilts. In the air the sole also turns with swing plane and swing out."""
        support, airborne = side.path.support_weight(phase), side.path.apex_weight(phase)
        x = actions.continuous_foot[0] + self.offsets.sole_tilt[0]
        y = actions.continuous_foot[1] + self.offsets.sole_tilt[1]
        continuous = (x + side.sign * self._foot_roll, y + side.sign * self.offsets.left_pitch, 0.0)
        x, y, _ = rotate(about_z(_TILT_FOLLOWS_YAW * side.foot_yaw), continuous)
        x += support * actions.support_foot[0]
        y += support * actions.support_foot[1] - airborne * self.offsets.toe_up
        landing = self.offsets.landing_tilt * side.path.landing_weight(phase)
        plane = limited_foot_tilt(scale2(actions.swing_plane, airborne + landing))
        swing_out = scale2(limited_swing_out(side.sign, actions.swing_out), airborne)
        return multiply(
            multiply(quat_from_tilt(swing_out), quat_from_tilt(plane)),
            tilt_then_yaw(limited_foot_tilt((x, y)), side.foot_yaw),
        )

    def _point_arm(self, side: BodySide, leg_phase: float, forward: float, tilt: Vec2) -> None:
        direction = self._arm_swing.direction(side.sign, leg_phase, forward, tilt)
        side.arm_direction = rotate(self.ground_to_trunk, direction)

    def _support_share(self, phase: float) -> float:
        """Weight passes from foot to foot around the middle of each double support."""
        from_exchange = wrap(phase - 0.5 * self._double_support)
        if abs(from_exchange) > 0.5 * PI:
            from_exchange = math.copysign(PI, from_exchange) - from_exchange
        span = self._double_support + _SUPPORT_RAMP_MARGIN
        return clamp(0.5 - from_exchange / span, 0.0, 1.0)

"""Poses in terms of any robot's build: which way the arms point, and how the legs fold."""

import math
from typing import NamedTuple

from tiltphase_gait.kinematics.arm import Arm
from tiltphase_gait.kinematics.body import Body, joint_roles, posed_links
from tiltphase_gait.maths.rotations import ZERO, Vec3, dot, norm, scale
from tiltphase_gait.maths.shaping import clamp


class Limbs(NamedTuple):
    """The arm and the leg of one side, in rad. `Brace` and `GetUp` describe their poses so."""

    arm_forward: float  # from straight down
    arm_outward: float
    hip: float  # extension; this and the rest are from the halt pose
    knee: float  # flexion
    spread: float
    toe_out: float


def limb_pose(
    body: Body, halt: list[float], left: Limbs, right: Limbs, nod: float = 0.0
) -> list[float]:
    """Return all joints' angles in rad, within their limits. The head nods forward by `nod` rad."""
    pose, links, roles = list(halt), posed_links(body, halt), joint_roles(body)
    for side, limbs in enumerate((left, right)):
        outward = 1.0 if side == 0 else -1.0
        direction: Vec3 = (math.tan(limbs.arm_forward), outward * math.tan(limbs.arm_outward), -1.0)
        Arm(body, side).solve(scale(direction, 1.0 / norm(direction)), pose)
        turns: dict[str, Vec3] = {  # as rotation vectors in the trunk frame
            "hip_pitch": (0.0, limbs.hip, 0.0),
            "knee": (0.0, limbs.knee, 0.0),
            "hip_roll": (outward * limbs.spread, 0.0, 0.0),
            "hip_yaw": (0.0, 0.0, outward * limbs.toe_out),
        }
        for k in body.legs[side].joints:
            pose[k] += dot(links[k].axis, turns.get(roles[k], ZERO))
    for k, joint in enumerate(body.joints):
        turn = nod * links[k].axis[1] if roles[k] == "other" else 0.0
        pose[k] = clamp(pose[k] + turn, joint.lower, joint.upper)
    return pose

"""Says in plain words how to move each joint, from nothing but the robot's geometry.

The words hold while the limbs are roughly as in the halt pose. Left and right are the robot's own.
"""

import math
from typing import NamedTuple

from tiltphase_gait.kinematics.body import Body, LinkPose, joint_roles, posed_links
from tiltphase_gait.maths.rotations import Vec3, cross, dot, norm, sub
from tiltphase_gait.robot.loading import Robot

_AHEAD, _UP, _DOWN = (1.0, 0.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, -1.0)
_SIDES = ("left", "right")
_TRAVEL = math.radians(30.0)  # well beyond what a limp neighbour sags
_MOST_SERVO_TRAVEL = math.radians(90.0)  # Near half a turn, the two ways round look alike.
_SHARE_OF_ROOM = 0.8  # A move ends short of the joint's stop.
_DIAGONAL = 0.6  # A second direction is named if it has this share of the first.
_TWIST = 0.4  # sine of the angle between an arm and an axis, below which the joint twists it
_MIDLINE = 0.15  # legs from the trunk's middle plane, within which a neck lies
_LEG_WORDS = {
    "hip_yaw": ("turn the {} leg at the hip, so that its toes point", _AHEAD),
    "hip_roll": ("swing the {} leg at the hip, so that its foot goes", _DOWN),
    "hip_pitch": ("swing the {} leg at the hip, so that its knee goes", _DOWN),
    "ankle_pitch": ("tip the {} foot at the ankle, so that its toes go", _AHEAD),
}


class Move(NamedTuple):
    """What the owner is asked to do with one joint."""

    joint: str
    angle: float  # rad by which the joint's angle changes, with its sign
    words: str


def _way(velocity: Vec3, side: int | None) -> str:
    """Name a direction in the trunk frame, for a limb on a side, or for a part on none."""
    across = ("to the robot's left", "to the robot's right")
    if side is not None:
        across = ("inward", "outward") if side else ("outward", "inward")
    names = (("forward", "backward"), across, ("up", "down"))
    first, second, _ = sorted(range(3), key=lambda k: -abs(velocity[k]))
    named = [first] + [second] * (abs(velocity[second]) > _DIAGONAL * abs(velocity[first]))
    return " and ".join(names[k][velocity[k] < 0.0] for k in named)


def _ancestry(body: Body, index: int) -> list[int]:
    """Return the joints from the trunk out to this one."""
    parent = body.joints[index].parent
    return [*(_ancestry(body, parent) if parent >= 0 else []), index]


def _face(axis: Vec3) -> tuple[str, Vec3]:
    """Return a face of a part that clearly moves when the part turns about this axis."""
    return ("top", _UP) if abs(axis[0]) > math.sqrt(0.5) else ("front", _AHEAD)


def _arm(body: Body, links: list[LinkPose], index: int, side: int) -> tuple[str, Vec3]:
    arm, link = body.arms[side], links[index]
    place = f"the {_SIDES[side]} arm at joint {arm.index(index) + 1} of {len(arm)} from the trunk"
    reach = sub(links[arm[-1]].carry(body.joints[arm[-1]].centre_of_mass), link.origin)
    if norm(cross(link.axis, reach)) > _TWIST * norm(reach):
        return f"swing {place}, so that its end goes", reach
    face, lever = _face(link.axis)
    return f"twist {place}, so that its {face} goes", lever


def _other(body: Body, links: list[LinkPose], index: int) -> tuple[str, Vec3]:
    """Describe a joint of no limb. A chain that starts high in the trunk's middle is a neck."""
    chain, (face, lever) = _ancestry(body, index), _face(links[index].axis)
    _, y, z = body.joints[chain[0]].anchor
    high = z > body.trunk_centre_of_mass[2] and abs(y) < _MIDLINE * body.leg_scale
    central = abs(links[index].origin[1]) < 2.0 * _MIDLINE * body.leg_scale
    bears_arm = any(chain[0] in _ancestry(body, arm[0]) for arm in body.arms if arm)
    part = "the head" if high and central and not bears_arm else "the part beyond it"
    return f"at joint {len(chain)} from the trunk, turn {part} so that its {face} goes", lever


def _move(robot: Robot, pose: list[float], links: list[LinkPose], index: int, role: str) -> Move:
    body, joint = robot.body, robot.body.joints[index]
    side = next((k for k in (0, 1) if index in (*body.legs[k].joints, *body.arms[k])), None)
    outward = -1.0 if side else 1.0
    if side is None:
        words, lever = _other(body, links, index)
    elif role == "arm":
        words, lever = _arm(body, links, index, side)
    elif role == "ankle_roll":
        words = f"tip the {_SIDES[side]} foot at the ankle, so that its outer edge goes"
        lever = (0.0, outward, 0.0)
    else:
        words, lever = _LEG_WORDS.get(role, ("", _DOWN))
        words = words.format(_SIDES[side])
    velocity = cross(links[index].axis, lever)
    # Forward, outward and up lead away from the body. A joint with no room there goes back.
    sign = math.copysign(1.0, dot(velocity, (1.0, outward, 1.0)))
    if role == "knee" and side is not None:
        sign = body.legs[side].knee_sign
    room = {1.0: joint.upper - pose[index], -1.0: pose[index] - joint.lower}
    travel = min(_TRAVEL, _MOST_SERVO_TRAVEL / robot.servos[index].model.gear)
    turned = _SHARE_OF_ROOM * room[sign] < travel and room[-sign] > room[sign]
    sign = -sign if turned else sign
    if role == "knee" and side is not None:
        words = f"{'straighten' if turned else 'bend'} the {_SIDES[side]} knee"
    else:
        words += " " + _way((sign * velocity[0], sign * velocity[1], sign * velocity[2]), side)
    return Move(joint.name, sign * min(travel, _SHARE_OF_ROOM * room[sign]), words)


def moves(robot: Robot) -> list[Move]:
    """Return a move for each joint, in the order of the body's joints."""
    pose = robot.halt_pose()
    links = posed_links(robot.body, pose)
    return [_move(robot, pose, links, k, role) for k, role in enumerate(joint_roles(robot.body))]

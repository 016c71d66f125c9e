"""A robot with round dimensions, so that expected poses can be worked out on paper."""

import itertools
import math
from dataclasses import replace

import numpy as np
from formulas import turned

from tiltphase_gait.kinematics.body import Body, Joint, LegGeometry

LEG, ANKLE_HEIGHT, TIP_LEG = 0.4, 0.05, 0.45
SOLE_LENGTH, SOLE_WIDTH = 0.16, 0.08
HIP_CENTRE, HIP_Y = np.array([0.01, 0.0, -0.1]), 0.06
SHOULDER_Y, SHOULDER_Z, ARM = 0.1, 0.1, 0.5
# Half the depth and the width of thigh and shank, and half the thickness of an arm.
LEG_DEPTH, LEG_WIDTH, ARM_WIDTH = 0.03, 0.025, 0.015
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def joint(name, parent, anchor, axis, length=0.0, half=(0.0, 0.0)):
    """Return a joint whose link hangs down by `length`, in a box of these half sizes."""
    x, y, z = anchor
    box = itertools.product((x - half[0], x + half[0]), (y - half[1], y + half[1]), (z, z - length))
    hull, centre = tuple(box) if length else (), (x, y, z - 0.5 * length)
    return Joint(name, parent, anchor, axis, -3.0, 3.0, 0.0, 0.1 + length, centre, 0.01, hull)


def _add_chain(joints, prefix, parts):
    first = len(joints)
    for k, (name, *rest) in enumerate(parts):
        joints.append(joint(prefix + name, first + k - 1 if k else -1, *rest))
    return tuple(range(first, len(joints)))


def figure(leg_joints=6, arm_joints=3):
    """Its legs come first, left and then right. At the zero pose all limbs hang straight."""
    joints, legs, arms = [], [], []
    for prefix, y in (("l_", HIP_Y), ("r_", -HIP_Y)):
        hip, knee, ankle, sole = ((0.01, y, z) for z in (-0.1, -0.3, -0.5, -0.55))
        bone = (0.5 * LEG, (LEG_DEPTH, LEG_WIDTH))
        parts = [("hip_yaw", hip, Z), ("hip_roll", hip, X), ("hip_pitch", hip, Y, *bone)]
        parts += [("knee", knee, Y, *bone), ("ankle_pitch", ankle, Y), ("ankle_roll", ankle, X)]
        chain = _add_chain(joints, prefix, parts[:leg_joints])
        legs.append(LegGeometry(chain, hip, ankle, sole, (1.0, 0.0, 0.0, 0.0), LEG, 0.0, 1.0))
    for prefix, y in (("l_", SHOULDER_Y), ("r_", -SHOULDER_Y)):
        shoulder, elbow = (0.01, y, SHOULDER_Z), (0.01, y, SHOULDER_Z - 0.5 * ARM)
        bone = (0.5 * ARM, (ARM_WIDTH, ARM_WIDTH))
        parts = [("shoulder_pitch", shoulder, Y, 0.02), ("shoulder_roll", shoulder, X, *bone)]
        arms.append(_add_chain(joints, prefix, [*parts, ("elbow", elbow, Y, *bone)][:arm_joints]))
    trunk = (3.0, (-0.02, 0.0, 0.05), ())
    scales = (LEG, TIP_LEG, SOLE_LENGTH, SOLE_WIDTH)
    return Body(tuple(joints), *trunk, tuple(legs), tuple(arms), *scales)


FIGURE = figure()


def index_of(body, name):
    return [each.name for each in body.joints].index(name)


def altered(body, **changes):
    """Return a body in which each named joint has these fields changed."""
    assert set(changes) <= {each.name for each in body.joints}
    joints = (replace(each, **changes.get(each.name, {})) for each in body.joints)
    return replace(body, joints=tuple(joints))


def motions(body, angles):
    """Return each link's rotation and translation from the zero pose."""
    result = []
    for each, angle in zip(body.joints, angles, strict=True):
        rotation, shift = result[each.parent] if each.parent >= 0 else (np.eye(3), np.zeros(3))
        turn, anchor = turned(*(angle * np.array(each.axis))), np.array(each.anchor)
        result.append((rotation @ turn, shift + rotation @ (anchor - turn @ anchor)))
    return result


def centres(body, angles):
    """Return each link's centre of mass."""
    placed = zip(body.joints, motions(body, angles), strict=True)
    return np.array([rotation @ each.centre_of_mass + shift for each, (rotation, shift) in placed])


def sole(body, side, angles):
    """Return a sole's centre, and its rotation from the zero pose."""
    rotation, shift = motions(body, angles)[body.legs[side].joints[-1]]
    return rotation @ body.legs[side].sole + shift, rotation


def flat_footed(left, right):
    """Return the angles that put each ankle at this offset from its hip, with a level sole."""
    angles = []
    for x, y, z in (left, right):
        roll, pitch = math.atan2(y, -z), math.atan2(-x, math.hypot(y, z))
        half_bend = math.acos(math.hypot(x, y, z) / LEG)
        angles += [0.0, roll, pitch - half_bend, 2 * half_bend, -pitch - half_bend, -roll]
    return angles + [0.0] * 6

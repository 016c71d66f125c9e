"""Soft limits on a leg's pose, which hold whatever the corrective actions ask for.

They are of the kinds that the authors have in their abstract leg space. The values are ours, and
wider than theirs, so that step placement has room. `sign` is 1 on the left and −1 on the right.
"""

import math
from typing import Final

from tiltphase_gait.maths.ellipses import soft2
from tiltphase_gait.maths.rotations import Vec2, Vec3, norm, norm2, scale
from tiltphase_gait.maths.shaping import soft, soft_above

# In rad. Roll and pitch are those of the line from hip to ankle, and roll is positive outward.
_MIN_ROLL: Final = -0.45
_MAX_ROLL: Final = 0.8
_MAX_PITCH: Final = 0.9
_MAX_FOOT_TILT: Final = 0.6
_ANGLE_BUFFER: Final = 0.1
_MAX_INWARD_SWING: Final = 0.03  # the authors' value
# In legs.
_MIN_LENGTH: Final = 0.4
_LENGTH_BUFFER: Final = 0.05
# The tangents of the rolls at which the buffers begin, rounded towards zero.
_FREE_INWARD: Final = 0.36
_FREE_OUTWARD: Final = 0.84


def limited_leg(sign: float, hip_to_ankle: Vec3, leg_scale: float) -> Vec3:
    """Limit the vector from hip to ankle, in m in the ground's frame, by roll, pitch and length."""
    x, y, z = hip_to_ankle
    # Well inside all three limits, which is nearly always, there is nothing to do.
    inside = _FREE_INWARD * z < sign * y < -_FREE_OUTWARD * z and abs(x) < -z
    if inside and -z > (_MIN_LENGTH + _LENGTH_BUFFER) * leg_scale:
        return hip_to_ankle
    roll: float = math.atan2(sign * y, -z)
    pitch: float = math.atan2(x, math.sqrt(y * y + z * z))
    middle, half = 0.5 * (_MAX_ROLL + _MIN_ROLL), 0.5 * (_MAX_ROLL - _MIN_ROLL)
    roll = middle + soft(roll - middle, half, _ANGLE_BUFFER)
    pitch = soft(pitch, _MAX_PITCH, _ANGLE_BUFFER)
    length = soft_above(norm(hip_to_ankle) / leg_scale, _MIN_LENGTH, _LENGTH_BUFFER) * leg_scale
    cos = math.cos(pitch)
    return scale((math.sin(pitch), sign * cos * math.sin(roll), -cos * math.cos(roll)), length)


def limited_foot_tilt(tilt: Vec2) -> Vec2:
    """Limit a sole's tilt, in rad."""
    if norm2(tilt) < _MAX_FOOT_TILT - _ANGLE_BUFFER:
        return tilt
    return soft2(tilt, (_MAX_FOOT_TILT, _MAX_FOOT_TILT), _ANGLE_BUFFER)


def limited_swing_out(sign: float, swing_out: Vec2) -> Vec2:
    """Limit P_o, in rad: a leg barely swings inward, where the other one stands."""
    outward = soft_above(sign * swing_out[0], -_MAX_INWARD_SWING, _MAX_INWARD_SWING)
    return sign * outward, swing_out[1]

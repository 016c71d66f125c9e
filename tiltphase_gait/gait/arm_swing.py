"""Arm swing and arm tilt, as rotations of the direction from the shoulder to the arm's mass."""

import math
from math import atan2  # mypyc calls it faster by this name
from typing import Final, final

from tiltphase_gait.maths.ellipses import soft2
from tiltphase_gait.maths.rotations import PI, TAU, Vec2, Vec3, norm2, rotate
from tiltphase_gait.maths.shaping import soft_above
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.params import Settings

# The authors' soft limits on an arm's angle from straight down, and their buffers, in rad.
_MAX_LATERAL: Final = 1.2
_MAX_SAGITTAL: Final = 1.4
_OUTER_BUFFER: Final = 0.15
_TRUNK_BUFFER: Final = 0.1


def _hanging(tilt: Vec2) -> Vec3:
    """Return straight down, turned by a tilt."""
    angle = norm2(tilt)
    k = math.sin(angle) / angle if angle > 0.0 else 1.0
    return -k * tilt[1], k * tilt[0], -math.cos(angle)


@final
class ArmSwing:
    """The generator's stage for the arms, each of which swings with the opposite leg."""

    def __init__(self, settings: Settings) -> None:
        self._double_support = settings.gait.double_support_phase
        self._roll, self._pitch = settings.arms.roll, settings.arms.pitch
        self._amplitude = settings.arms.swing

    def direction(self, sign: float, leg_phase: float, forward: float, arm_tilt: Vec2) -> Vec3:
        """Return the unit direction of the left (`sign` 1) or right arm, in the ground's frame.

        `leg_phase` is the opposite leg's, `forward` the forward command, and `arm_tilt` P_a in rad.
        """
        pitch = self._pitch - self._waveform(leg_phase) * self._amplitude * forward
        x, y, z = rotate(quat_from_tilt(arm_tilt), _hanging((sign * self._roll, pitch)))
        # Back to a tilt from straight down, which is limited, and kept out of the trunk.
        horizontal = math.sqrt(x * x + y * y)
        angle: float = atan2(horizontal, -z)
        k = angle / horizontal if horizontal > 1e-12 else 0.0
        left, back = soft2((k * y, -k * x), (_MAX_LATERAL, _MAX_SAGITTAL), _OUTER_BUFFER)
        return _hanging((sign * soft_above(sign * left, 0.0, _TRUNK_BUFFER), back))

    def _waveform(self, leg_phase: float) -> float:
        """Rise from −1 to 1 while that leg swings, then fall at a steady rate."""
        since_lift_off = (leg_phase - self._double_support) % TAU
        swing = PI - self._double_support
        if since_lift_off <= swing:
            return -math.cos(PI * since_lift_off / swing)
        return 1.0 - 2.0 * (since_lift_off - swing) / (TAU - swing)

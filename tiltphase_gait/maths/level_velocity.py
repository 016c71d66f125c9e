"""The trunk's recent change of velocity, from the accelerometer.

A jolt turns the trunk about its own centre, and a push moves that centre. So this tells them apart
better than the gyro does.
"""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2, Vec3, norm, rotate
from tiltphase_gait.maths.tilt_phase import quat_from_tilt

_ABSURD: Final = 1e3  # m/s²


@final
class LevelVelocity:
    """Integrates the level acceleration with a leak, for step placement and the push reflex."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Begin at rest."""
        self.right = self.forward = 0.0  # m/s

    def update(self, dt: float, memory: float, tilt: Vec2, acceleration: Vec3) -> None:
        """Take the trunk's tilt in rad, and the accelerometer's m/s² in the trunk frame.

        They held for `dt` s. What came before is forgotten over `memory` s.
        """
        if norm(acceleration) < _ABSURD:
            # Gravity has no part in the level components.
            forward, left, _ = rotate(quat_from_tilt(tilt), acceleration)
            kept = memory / (memory + dt)
            self.right = kept * (self.right - dt * left)
            self.forward = kept * (self.forward + dt * forward)

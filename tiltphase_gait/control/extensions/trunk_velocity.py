"""The trunk's recent change of velocity, from the accelerometer.

A jolt turns the trunk about its own centre, and a push moves that centre. So this tells them apart
better than the gyro does.
"""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2, Vec3, norm, rotate
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.params import Settings

_ABSURD: Final = 1e3  # m/s²


@final
class TrunkVelocity:
    """Integrates the level acceleration with a leak, for `StepPlacement`'s capture point."""

    def __init__(self) -> None:
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        (lateral, sagittal), height = settings.step.velocity_lookahead, settings.robot.leg_length
        self._enabled = settings.step.enabled and (lateral > 0.0 or sagittal > 0.0)
        self._tilt_per_velocity = (lateral / height, sagittal / height)
        self._memory = settings.step.velocity_memory

    def reset(self) -> None:
        """Begin at rest."""
        self._right = self._forward = 0.0  # m/s

    def update(self, dt: float, body_tilt: Vec2, acceleration: Vec3) -> Vec2:
        """Return the tilt in rad to which the velocity will lead.

        `acceleration` is the accelerometer's m/s² in the trunk frame, over the last `dt` s.
        """
        if not self._enabled:
            self.reset()
        elif norm(acceleration) < _ABSURD:
            # Gravity has no part in the level components.
            forward, left, _ = rotate(quat_from_tilt(body_tilt), acceleration)
            kept = self._memory / (self._memory + dt)
            self._right = kept * (self._right - dt * left)
            self._forward = kept * (self._forward + dt * forward)
        return self._tilt_per_velocity[0] * self._right, self._tilt_per_velocity[1] * self._forward

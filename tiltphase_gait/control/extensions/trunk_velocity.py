"""The part of step placement's capture point that comes from the accelerometer."""

from typing import final

from tiltphase_gait.maths.level_velocity import LevelVelocity
from tiltphase_gait.maths.rotations import Vec2, Vec3
from tiltphase_gait.params import Settings


@final
class TrunkVelocity:
    """Gives `StepPlacement` the tilt to which the trunk's velocity will lead."""

    def __init__(self) -> None:
        self._velocity = LevelVelocity()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        (lateral, sagittal), height = settings.step.velocity_lookahead, settings.robot.leg_length
        self._enabled = settings.step.enabled and (lateral > 0.0 or sagittal > 0.0)
        self._tilt_per_velocity = (lateral / height, sagittal / height)
        self._memory = settings.step.velocity_memory

    def reset(self) -> None:
        """Begin at rest."""
        self._velocity.reset()

    def update(self, dt: float, body_tilt: Vec2, acceleration: Vec3) -> Vec2:
        """Return that tilt in rad.

        `acceleration` is the accelerometer's m/s² in the trunk frame, over the last `dt` s.
        """
        velocity, (lateral, sagittal) = self._velocity, self._tilt_per_velocity
        if self._enabled:
            velocity.update(dt, self._memory, body_tilt, acceleration)
        else:
            velocity.reset()
        return lateral * velocity.right, sagittal * velocity.forward

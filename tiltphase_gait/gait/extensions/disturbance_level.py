"""Makes the robot careful while it recovers from a push: it sinks for reach, and slows down.

Steps that only keep up with a leaning trunk would run on for ever, so the hips also hang back.
"""

from typing import Final, final

from tiltphase_gait.maths.interpolation import smoothstep
from tiltphase_gait.maths.rotations import Vec2, Vec3, norm2, scale
from tiltphase_gait.maths.shaping import clamp, clip
from tiltphase_gait.params import Settings

# Chosen in the twin. The level is full at this step placement, in rad.
_FULL_PLACEMENT: Final = 0.2
# It rises within a step, in time for the next foothold, and falls over several.
_RISING_STEPS: Final = 0.8
_FALLING_STEPS: Final = 4.0
_BRAKING_STEPS: Final = 1.2  # over which the placement is smoothed, for the hips


@final
class DisturbanceLevel:
    """Tells `ExtendedGait` how disturbed the walk is, from how far steps are being placed."""

    def __init__(self, leg_scale: float, tip_scale: float) -> None:
        self._leg_scale, self._tip_scale = leg_scale, tip_scale
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take the parameters that count at once."""
        self._caution = settings.placement.caution

    def shape_steps(self, settings: Settings) -> None:
        """Take the parameters that must change gradually."""
        self._sink = self._tip_scale * settings.placement.sink
        self._braking = self._leg_scale * settings.placement.braking

    def reset(self) -> None:
        """Begin undisturbed."""
        self._level = 0.0
        self._filtered_level = 0.0  # rises slowly too, as sudden braking is itself a push
        self._backward = 0.0  # rad of placement

    def update(self, steps: float, placement: Vec2) -> None:
        """Let so many steps pass, with this step placement action in rad."""
        wanted, slow = min(norm2(placement) / _FULL_PLACEMENT, 1.0), steps / _FALLING_STEPS
        self._level += clamp(wanted - self._level, -slow, steps / _RISING_STEPS)
        self._filtered_level += clip(self._level - self._filtered_level, slow)
        self._backward += steps / (steps + _BRAKING_STEPS) * (placement[1] - self._backward)

    def level(self) -> float:
        """Return 0 when the walk is calm, and 1 while long steps are being placed."""
        return smoothstep(self._level)

    def hip_sink(self) -> float:
        """Return the metres by which to lower the hips."""
        return self.level() * self._sink

    def hip_forward(self) -> float:
        """Return the metres by which to move the hips, against the placed steps."""
        return self._braking * self._backward

    def slowed(self, command: Vec3) -> Vec3:
        """Return the share of a command that is safe to keep."""
        return scale(command, 1.0 - self._caution * self._filtered_level)

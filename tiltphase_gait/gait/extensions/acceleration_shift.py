"""Puts the hips ahead of the feet to speed up, and behind them to brake, as a pendulum must."""

from typing import Final, final

from tiltphase_gait.maths.rotations import GRAVITY
from tiltphase_gait.params import Settings

_SMOOTHING_STEPS: Final = 0.8  # a ramp begins and ends at once, and the hips cannot


@final
class AccelerationShift:
    """Gives `ExtendedGait` the shift that keeps the centre of pressure in place: height × a / g."""

    def __init__(self, tip_scale: float) -> None:
        self._tip_scale = tip_scale
        self.reset()

    def shape_steps(self, settings: Settings) -> None:
        """Take the parameters that must change gradually."""
        self._gain = settings.stance.acceleration_shift * self._tip_scale / GRAVITY
        self._smoothing_time = _SMOOTHING_STEPS / settings.gait.frequency

    def reset(self) -> None:
        """Begin at rest."""
        self._speed = self._acceleration = 0.0

    def update(self, dt: float, speed: float) -> None:
        """Take the commanded m/s forward, `dt` s after the last."""
        change = speed - self._speed - dt * self._acceleration
        self._acceleration += change / (dt + self._smoothing_time)
        self._speed = speed

    def hip_forward(self) -> float:
        """Return the metres by which to move the hips."""
        return self._gain * self._acceleration

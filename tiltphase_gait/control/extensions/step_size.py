"""Lets the steps go with a trunk that slowly tips forward or back, before one must be placed."""

from typing import Final, final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.shaping import clip, dead
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# Chosen in the twin. The deviation is smoothed over so many steps, which takes the jolts out.
_SMOOTHING_STEPS: Final = 0.6
_LARGEST_OFFSET: Final = 0.8


@final
class StepSize:
    """Adds to the forward command, in proportion to the sagittal deviation that lasts."""

    def __init__(self) -> None:
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self._gain, self._deadband = settings.step.size_gain, settings.step.size_deadband

    def reset(self) -> None:
        """Forget the history."""
        self._lasting = 0.0  # rad

    def update(self, state: GaitState, deviation: Deviation) -> float:
        """Return the dimensionless forward command to add."""
        steps = state.dt * state.frequency
        self._lasting += steps / (steps + _SMOOTHING_STEPS) * (deviation.tilt[1] - self._lasting)
        return clip(self._gain * dead(self._lasting, self._deadband), _LARGEST_OFFSET)

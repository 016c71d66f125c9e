"""Fits the steps to a floor that is not level, by what the legs feel."""

from typing import Final, final

from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# Chosen in the twin. The soles' heights part by at most twice these legs, and level out over these
# steps.
_LARGEST_HEIGHT: Final = 0.05
_LEVELLING_STEPS: Final = 1.0
# A foot that lags by these legs is stubbed for certain. The lift then rises over the first steps,
# and sinks over the second.
_CLEAR_STUB: Final = 0.01
_RISING_STEPS: Final = 0.3
_SINKING_STEPS: Final = 8.0


@final
class GroundReflexes:
    """A foot that lands early stops pressing, and a late one reaches down.

    After a stub, both lift higher for some steps. `ExtendedGait` adds the results to its `Offsets`.
    """

    def __init__(self, leg_scale: float) -> None:
        self._leg_scale = leg_scale
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._give = settings.ground.give * self._leg_scale
        self._stub_lift = settings.ground.stub_lift * self._leg_scale

    def reset(self) -> None:
        """Begin on the level."""
        self.left_height = 0.0  # m by which the left sole is raised, and the right one lowered
        self.lift = 0.0  # m
        self._caution = 0.0

    def update(self, steps: float, early: float, stubbed: float) -> None:
        """Let so many steps pass.

        `early` is the share of the weight that the left foot bears too soon, less the right's.
        `stubbed` is the legs by which a swinging foot is held back.
        """
        height = self.left_height + steps * (
            self._give * early - self.left_height / _LEVELLING_STEPS
        )
        self.left_height = clip(height, _LARGEST_HEIGHT * self._leg_scale)
        sunk = self._caution - steps / _SINKING_STEPS
        self._caution = max(sunk, min(stubbed / _CLEAR_STUB, 1.0), 0.0)
        self.lift += steps / (steps + _RISING_STEPS) * (self._caution * self._stub_lift - self.lift)

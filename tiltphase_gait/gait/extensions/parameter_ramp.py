"""Moves parameters gradually. A sudden new trajectory would be a jump in the joints' speeds."""

from typing import Final, final

from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.params import Settings

_DURATION: Final = 1.0  # s, a few steps


@final
class ParameterRamp:
    """`settings` approaches the wanted ones. Switches and whole numbers change at once.

    `ExtendedGait` shapes the steps by it, so that a slider can be dragged while the robot walks.
    """

    def __init__(self, settings: Settings) -> None:
        self.settings = self._wanted = settings
        self._origins: dict[str, float] = {}
        self._progress = 1.0

    def start(self, wanted: Settings, gradually: bool) -> None:
        """Head for new settings from the present ones, or take them at once."""
        changes = self.settings.changes_from(wanted)
        self._origins = {name: was for name, was in changes.items() if isinstance(was, float)}
        self._wanted, self._progress = wanted, 0.0
        self.advance(0.0 if gradually else _DURATION)

    def done(self) -> bool:
        """Tell whether `settings` has arrived."""
        return self._progress >= 1.0

    def advance(self, dt: float) -> None:
        """Let `dt` seconds pass."""
        self._progress = min(self._progress + dt / _DURATION, 1.0)
        values: dict[str, float] = {}
        for name, origin in self._origins.items():
            goal = self._wanted.real(name)
            value = goal + (1.0 - self._progress) * (origin - goal)
            # Rounding must not take a value past the end of its range.
            values[name] = clamp(value, min(origin, goal), max(origin, goal))
        self.settings = self._wanted.updated(values)

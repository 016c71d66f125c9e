"""Moves parameters gradually. A sudden new trajectory would be a jump in the joints' speeds."""

from typing import Final, final

from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.params import Settings

_DURATION: Final = 1.0


@final
class ParameterRamp:
    """`settings` approaches the wanted ones. Switches and whole numbers change at once."""

    def __init__(self, settings: Settings) -> None:
        self.settings = self._wanted = settings
        self._origins: dict[str, float] = {}
        self._progress = 1.0

    def aim(self, wanted: Settings) -> None:
        changes = self.settings.changes_from(wanted)
        self._origins = {name: was for name, was in changes.items() if isinstance(was, float)}
        self._wanted, self._progress = wanted, 0.0
        self.advance(0.0)

    def done(self) -> bool:
        return self._progress >= 1.0

    def finish(self) -> None:
        self.advance(_DURATION)

    def advance(self, dt: float) -> None:
        self._progress = min(self._progress + dt / _DURATION, 1.0)
        values: dict[str, float] = {}
        for name, origin in self._origins.items():
            goal = self._wanted.real(name)
            value = goal + (1.0 - self._progress) * (origin - goal)
            values[name] = clamp(value, min(origin, goal), max(origin, goal))
        self.settings = self._wanted.updated(values)

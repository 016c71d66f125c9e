"""Raises the swing foot's leading edge, which clears an obstacle at no cost in knee speed."""

from typing import Final, final

from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# The command from which the edge is raised fully. Stepping in place has no leading edge.
_FULL_COMMAND: Final = 0.25


@final
class ToeUp:
    """Gives `ExtendedGait` the swing foot's pitch."""

    def __init__(self, settings: Settings) -> None:
        self._angle = settings.stride.toe_up

    def angle(self, forward: float) -> float:
        """Return the rad by which the toes rise at a forward command. Backward, the heel rises."""
        return self._angle * clip(forward / _FULL_COMMAND, 1.0)

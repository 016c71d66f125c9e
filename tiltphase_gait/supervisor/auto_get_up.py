"""Decides whether a fallen robot gets up by itself, with `motion.auto_get_up`."""

from typing import Final, final

from tiltphase_gait.params import Settings

# A robot that falls this often in a row, each time within these seconds of standing, stays down.
# Something is then wrong that getting up does not mend, and each fall wears the gears.
_MAX_QUICK_FALLS: Final = 3
_QUICK_FALL_TIME: Final = 3.0


@final
class AutoGetUp:
    """The supervisor counts in `upright_time` the seconds that the gait has run since a fall."""

    def __init__(self) -> None:
        self.enabled = False
        self.upright_time = 0.0
        self._quick_falls = 0

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.enabled = settings.motion.auto_get_up

    def gives_up(self) -> bool:
        """Count a fall after which the robot would get up, and tell whether it is one too many."""
        self._quick_falls = self._quick_falls + 1 if self.upright_time < _QUICK_FALL_TIME else 0
        if self._quick_falls < _MAX_QUICK_FALLS:
            return False
        self._quick_falls = 0
        return True

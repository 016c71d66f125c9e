"""Decides whether a fallen robot gets up by itself, with `motion.auto_get_up`."""

from typing import Final, final

from tiltphase_gait.params import Settings

# A robot that falls this often in a row, each time within these seconds of standing, stays down.
# Something is then wrong that getting up does not mend, and each fall wears the gears.
_MAX_QUICK_FALLS: Final = 3
_QUICK_FALL_TIME: Final = 3.0
# So does one that has got up this often within these seconds: it may keep walking into something.
_MAX_RECENT_GET_UPS: Final = 2
_RECENT_TIME: Final = 60.0
# A robot that has not lain still within these seconds of its fall was picked up.
_LONGEST_WISH: Final = 5.0


@final
class AutoGetUp:
    """The supervisor has it `count` each cycle, and sets `upright_time` to zero at a fall."""

    def __init__(self) -> None:
        self.enabled = False
        self.upright_time = 0.0  # s for which the gait has run since a fall
        self._quick_falls = 0
        self._time = 0.0
        self._get_up_times: list[float] = []

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self.enabled = settings.motion.auto_get_up

    def count(self, dt: float, upright: bool) -> None:
        """Count a cycle of `dt` seconds."""
        self._time += dt
        self.upright_time += dt if upright else 0.0

    def still_wanted(self, seconds: float) -> bool:
        """Tell whether the robot may yet get up by itself, so long after its fall."""
        return self.enabled and seconds < _LONGEST_WISH

    def gives_up(self) -> bool:
        """Count a fall after which the robot would get up, and tell whether it is one too many."""
        self._quick_falls = self._quick_falls + 1 if self.upright_time < _QUICK_FALL_TIME else 0
        self._get_up_times = [t for t in self._get_up_times if self._time - t < _RECENT_TIME]
        if self._quick_falls < _MAX_QUICK_FALLS and len(self._get_up_times) < _MAX_RECENT_GET_UPS:
            return False
        self._quick_falls, self._get_up_times = 0, []
        return True

    def note_get_up(self) -> None:
        """Count a get-up that has begun unasked."""
        self._get_up_times.append(self._time)

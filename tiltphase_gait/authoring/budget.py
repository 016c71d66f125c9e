"""Shares processor time among the stages of a search."""

import time

from tiltphase_gait.progress import progress

# Seconds of a `PlanarModel` that an ordinary core simulates in one second.
_USUAL_SPEED = 550.0
# A slow machine is stopped by its clock, this far over the budget.
_OVERRUN = 1.3
_GRACE = 0.3  # s for setting up, which the clock does not count
_TICKS = 100  # of the progress bar


class Budget:
    """About `seconds` of one core, which the get-up search spends and divides among its stages.

    It counts simulated time, so that a search repeats exactly wherever the machine keeps up.
    """

    def __init__(self, seconds: float, parent: "Budget | None" = None) -> None:
        self._seconds, self._parent = max(seconds, 1e-9), parent
        self._began, self._spent, self._shown = time.process_time(), 0.0, 0
        self._ticks = iter(() if parent else progress(range(_TICKS), "search", _TICKS))

    @property
    def share(self) -> float:
        """How much is used up, from 0 to 1."""
        clock = (time.process_time() - self._began - _GRACE) / _OVERRUN
        return min(max(self._spent, clock) / self._seconds, 1.0)

    def part(self, share: float) -> "Budget":
        """Return a budget of this share of what is left."""
        return Budget(share * (1.0 - self.share) * self._seconds, self)

    def spend(self, simulated: float) -> None:
        """Count some simulated seconds of a `PlanarModel`, here and in the budgets above."""
        self._spent += simulated / _USUAL_SPEED
        if self._parent is not None:
            self._parent.spend(simulated)
        while self._parent is None and self._shown < self.share * _TICKS:
            self._shown += 1
            next(self._ticks, None)

    def close(self) -> None:
        """End the display of progress."""
        for _ in self._ticks:
            pass

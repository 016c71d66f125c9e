"""Makes every stop end in time, however the robot is tuned or held."""

from typing import Final, final

from tiltphase_gait.params import Settings

# Seconds into a stop, as docs/safety.md promises them. By the first, the command is zero.
_BRAKING_TIME: Final = 2.5
# From here timing feedback is overruled, and the next touchdown is the last. A robot that hangs in
# a tether never tilts back, and timing would wait for that for ever.
_OVERDUE_TIME: Final = 2.8
# Stepping ends wherever the feet are.
STOP_TIME: Final = 3.5


@final
class StopDeadline:
    """The supervisor's clock for a stop. It counts in `elapsed` the seconds since that began."""

    def __init__(self) -> None:
        self.elapsed = 0.0

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        c = settings.command
        slowest = min(c.ramp_forward, c.ramp_backward, c.ramp_sideways, c.ramp_turn)
        self._usual_braking = c.braking_factor
        self._stop_braking = max(c.braking_factor, 1.0 / (slowest * _BRAKING_TIME))

    def braking_factor(self, stopping: bool) -> float:
        """Return how much faster the command may shrink than grow."""
        return self._stop_braking if stopping else self._usual_braking

    def overdue(self) -> bool:
        """Tell whether the stop has taken so long that timing feedback may no longer delay it."""
        return self.elapsed >= _OVERDUE_TIME

    def forces_stop(self, touchdown: bool) -> bool:
        """Tell whether stepping must end in this cycle, in which a foot may have landed."""
        return self.overdue() and (touchdown or self.elapsed > STOP_TIME)

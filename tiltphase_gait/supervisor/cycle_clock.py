"""Turns the caller's clock into the times that a cycle works with."""

from typing import Final, final

from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.supervisor.faults import NEVER

# The authors' values. The measured period counts only within these shares of the nominal one.
_SHORTEST_PERIOD: Final = 0.8
_LONGEST_PERIOD: Final = 2.2


@final
class CycleClock:
    """The supervisor calls `tick` as each cycle begins."""

    def __init__(self) -> None:
        self._first_time = self._last_time = -NEVER

    def tick(self, now: float, state: GaitState) -> None:
        """Set the state's `dt` and `steady_time` for a cycle at `now`, in monotonic seconds."""
        shortest, longest = _SHORTEST_PERIOD * state.nominal_dt, _LONGEST_PERIOD * state.nominal_dt
        state.dt = clamp(now - self._last_time, shortest, longest)
        if self._first_time == -NEVER:
            self._first_time = now - 1.0  # since a steady time of 0 means that there is none
        self._last_time, state.steady_time = now, now - self._first_time

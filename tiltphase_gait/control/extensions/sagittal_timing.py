"""Keeps the legs from outrunning the trunk: they wait while it hangs back, and hurry after it."""

from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.params import Settings


@final
class SagittalTiming:
    """Adds to the paper's timing, which sees only the lateral deviation. It has no state.

    The feet's speed goes with the step rate, so this changes it at once, and without a jerk.
    """

    def __init__(self, settings: Settings) -> None:
        self._gain = settings.timing.sagittal_gain

    def frequency_change(self, deviation: Deviation, forward: float) -> float:
        """Return the steps per second to add, at a dimensionless forward command."""
        return self._gain * forward * deviation.mean[1]

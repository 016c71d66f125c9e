"""Timing (section V-H): wait while tilted out over the support foot, and hurry while not."""

import math
from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.shaping import clip, dead
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings


@final
class Timing:
    """The controller's action on the gait frequency. It has no state."""

    def __init__(self, settings: Settings) -> None:
        enabled = settings.timing.enabled
        self._weight_scale = settings.timing.weight_scale if enabled else 0.0
        self._deadband = settings.timing.deadband
        self._faster_gain = settings.timing.faster_gain
        self._slower_gain = settings.timing.slower_gain

    def frequency_change(self, state: GaitState, deviation: Deviation, lead: float) -> float:
        """Return what to add to the nominal frequency, in steps per second.

        `lead` is added to the lateral deviation, in rad. The paper's is zero.
        """
        # The weight is +1 on the left foot and −1 on the right, and passes zero in double support.
        weight = -self._weight_scale * math.sin(state.phase - 0.5 * state.double_support)
        lateral = deviation.mean[0] + lead
        error = dead(clip(weight, 1.0) * lateral, self._deadband)
        return error * (self._faster_gain if error >= 0.0 else self._slower_gain)

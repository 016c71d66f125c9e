"""Gait frequency: wait while tilted out over the support foot, and hurry while falling inward."""

import math
from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.maths.shaping import clip, dead
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings


@final
class Timing:
    def __init__(self, settings: Settings) -> None:
        enabled = settings.timing.enabled
        self._weight_scale = settings.timing.weight_scale if enabled else 0.0
        self._lookahead = settings.timing.lookahead
        self._deadband = settings.timing.deadband
        self._faster_gain = settings.timing.faster_gain
        self._slower_gain = settings.timing.slower_gain

    def frequency_change(self, state: GaitState, deviation: Deviation, rate: Vec2) -> float:
        """Return f_raw − f₀, in steps per second. `rate` is that of the deviation, in rad/s."""
        weight = -self._weight_scale * math.sin(state.phase - 0.5 * state.double_support)
        lateral = deviation.mean[0] + self._lookahead * rate[0]
        error = dead(clip(weight, 1.0) * lateral, self._deadband)
        return error * (self._faster_gain if error >= 0.0 else self._slower_gain)

"""Maximum hip height (section V-I): crouch while the robot keeps rocking."""

from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.rotations import norm2
from tiltphase_gait.maths.shaping import clip, ramp, settling_share
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings


@final
class HipHeight:
    """The controller's action that lowers the hips as the instability grows."""

    def __init__(self, settings: Settings) -> None:
        self.configure(settings)
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        enabled = settings.hip_height.enabled
        self._nominal = settings.hip_height.nominal
        self._lowest = settings.hip_height.lowest if enabled else self._nominal
        self._rate_limit = settings.hip_height.rate_limit
        self._mask_x = float(settings.hip_height.use_lateral)
        self._mask_y = float(settings.hip_height.use_sagittal)
        self._settling_time = settings.hip_height.settling_time
        self._instability_rate = settings.hip_height.instability_rate_limit
        self._onset = settings.hip_height.instability_onset
        self._full = max(settings.hip_height.instability_full, self._onset + 1e-8)

    def reset(self) -> None:
        """Forget the history."""
        self.instability = 0.0  # rad/s
        self.height = self._nominal  # H_max, in tip legs

    def update(self, state: GaitState, deviation: Deviation) -> float:
        """Return H_max in tip legs. The instability is a low-pass of the deviation speed,

        s_d = ‖ΔP̄_d‖ / Δt    (9)
        """
        now, before = deviation.mean, deviation.previous_mean
        change = (self._mask_x * (now[0] - before[0]), self._mask_y * (now[1] - before[1]))
        speed = norm2(change) / state.dt
        share = settling_share(state.nominal_dt, self._settling_time)
        self.instability += clip(
            share * (speed - self.instability), self._instability_rate * state.dt
        )
        target = ramp(self.instability, self._onset, self._nominal, self._full, self._lowest)
        self.height += clip(target - self.height, self._rate_limit * state.nominal_dt)
        return self.height

"""The tilt phase controller: body tilt and gait state in, corrective actions out."""

from typing import Final, final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.control.hip_height import HipHeight
from tiltphase_gait.control.integral import IntegralTrim
from tiltphase_gait.control.lean import Lean
from tiltphase_gait.control.pd_tilt import PdTilt
from tiltphase_gait.control.signals import Actions, GaitState
from tiltphase_gait.control.step_placement import StepPlacement
from tiltphase_gait.control.swing_out import SwingOut
from tiltphase_gait.control.swing_plane import SwingPlane
from tiltphase_gait.control.timing import Timing
from tiltphase_gait.control.tripendulum import Tripendulum
from tiltphase_gait.maths.rotations import Vec2, norm
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.params import Settings

# A longer silence than this, or time running backwards, makes the filters' history worthless.
_LONGEST_GAP: Final = 0.5


@final
class TiltPhaseController:
    def __init__(self, settings: Settings) -> None:
        self.deviation = Deviation()
        self.pd = PdTilt()
        self.trim = IntegralTrim()
        self.hip_height = HipHeight(settings)
        self.lean = Lean()
        self.swing_out = SwingOut()
        self._swing_plane = SwingPlane()
        self._placement = StepPlacement()
        self._tripendulum = Tripendulum()
        self.actions = Actions()
        self.raw_frequency = 0.0
        self._walk_count = -1
        self._last_t = 0.0
        self.configure(settings)

    def configure(self, settings: Settings, revision: int = 0) -> None:
        """Take new parameters and keep the state. A new revision has the gait blend the change."""
        self.deviation.configure(settings)
        self.pd.configure(settings)
        self.trim.configure(settings)
        self.hip_height.configure(settings)
        self.lean.configure(settings)
        self.swing_out.configure(settings)
        self._swing_plane.configure(settings)
        self._placement.configure(settings)
        self._tripendulum.configure(settings)
        self._timing = Timing(settings)
        self.actions.revision = revision

    def reset(self) -> None:
        self.deviation.reset()
        self.pd.reset()
        self.trim.reset()
        self.hip_height.reset()
        self.lean.reset()
        self.swing_out.reset()
        self._swing_plane.reset()
        self._placement.reset()
        self._tripendulum.reset()

    def follow(self, t: float, state: GaitState, body_tilt: Vec2) -> Actions:
        """Like `update`, but rests while the gait does, and resets whenever walking starts."""
        continuous = 0.0 <= t - self._last_t <= _LONGEST_GAP
        if not (state.stepping and continuous and state.walk_count == self._walk_count):
            self.reset()
        self._walk_count, self._last_t = state.walk_count, t
        if state.stepping:
            return self.update(t, state, body_tilt)
        revision = self.actions.revision
        self.actions = Actions()
        self.actions.revision = revision
        self.actions.hip_height_max = self.hip_height.nominal
        self.actions.frequency = self.raw_frequency = state.frequency
        return self.actions

    def update(self, t: float, state: GaitState, body_tilt: Vec2) -> Actions:
        """Run one cycle at time `t`, in seconds. The result is overwritten by the next cycle."""
        deviation, actions = self.deviation, self.actions
        deviation.update(t, state, body_tilt)
        self.pd.update(t, deviation, actions)
        self.trim.update(state.dt, deviation, actions)
        actions.hip_height_max = self.hip_height.update(state, deviation)
        actions.swing_out = self.swing_out.update(state, deviation)
        actions.swing_plane = self._swing_plane.update(deviation)
        actions.step = self._placement.update(t, state.dt, deviation, norm(self.lean.command))
        self.raw_frequency = (
            state.frequency
            + state.pace_frequency
            + self._timing.frequency_change(state, deviation)
            + self._placement.hurry_gain * abs(actions.step[1])
        )
        actions.frequency = clamp(self.raw_frequency, 1e-8, state.frequency_max)
        actions.step_offset_vx = self._tripendulum.update(state, deviation, actions.frequency)
        actions.lean = self.lean.update(t, state, actions.step_offset_vx)
        return actions

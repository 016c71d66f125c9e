"""The tilt phase controller: body tilt and gait state in, corrective actions out."""

from typing import Any, Final, final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.control.extensions.delay_compensation import DelayCompensation
from tiltphase_gait.control.extensions.sagittal_timing import SagittalTiming
from tiltphase_gait.control.extensions.stance_following import StanceFollowing
from tiltphase_gait.control.extensions.step_placement import StepPlacement
from tiltphase_gait.control.extensions.step_size import StepSize
from tiltphase_gait.control.extensions.tripendulum import Tripendulum
from tiltphase_gait.control.extensions.trunk_velocity import TrunkVelocity
from tiltphase_gait.control.hip_height import HipHeight
from tiltphase_gait.control.integral import IntegralFeedback
from tiltphase_gait.control.lean import Lean
from tiltphase_gait.control.pd_feedback import PdFeedback
from tiltphase_gait.control.swing_out import SwingOut
from tiltphase_gait.control.swing_plane import SwingPlane
from tiltphase_gait.control.timing import Timing
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.inputs import vec2, vec3
from tiltphase_gait.maths.rotations import ZERO, Vec2, Vec3, norm, norm2
from tiltphase_gait.maths.shaping import clamp
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# A longer silence than this, in s, or time running backwards, makes the filters' history worthless.
_LONGEST_GAP: Final = 0.5
_MIN_FREQUENCY: Final = 1e-8  # steps/s; timing may all but stop the gait, but never reverse it


@final
class TiltPhaseController:
    """The paper's nine corrective actions, and those of `extensions`, which are off by default.

    The controller's node and `Biped` call `follow`. With a gait of your own, call `update`.
    """

    def __init__(self, settings: Settings) -> None:
        self.deviation = Deviation()
        self.pd = PdFeedback()
        self.integral = IntegralFeedback()
        self.hip_height = HipHeight(settings)
        self.lean = Lean()
        self.swing_out = SwingOut()
        self._swing_plane = SwingPlane()
        self._placement = StepPlacement()
        self._trunk_velocity = TrunkVelocity()
        self._step_size = StepSize()
        self._tripendulum = Tripendulum()
        self.actions = Actions()
        self.raw_frequency = 0.0  # steps/s, before the limits
        self._walk_count = -1
        self._last_t = 0.0
        self.configure(settings)

    def configure(self, settings: Settings, revision: int = 0) -> None:
        """Take new parameters and keep the state. A new revision has the gait blend the change."""
        self.deviation.configure(settings)
        self.pd.configure(settings)
        self.integral.configure(settings)
        self.hip_height.configure(settings)
        self.lean.configure(settings)
        self.swing_out.configure(settings)
        self._swing_plane.configure(settings)
        self._placement.configure(settings)
        self._trunk_velocity.configure(settings)
        self._step_size.configure(settings)
        self._tripendulum.configure(settings)
        self._timing = Timing(settings)
        self._sagittal_timing = SagittalTiming(settings)
        self._delay_compensation = DelayCompensation(settings)
        self._stance_following = StanceFollowing(settings)
        self.actions.revision = revision

    def reset(self) -> None:
        """Forget the filters' history. Call this whenever walking starts."""
        self.deviation.reset()
        self.pd.reset()
        self.integral.reset()
        self.hip_height.reset()
        self.lean.reset()
        self.swing_out.reset()
        self._swing_plane.reset()
        self._placement.reset()
        self._trunk_velocity.reset()
        self._step_size.reset()
        self._tripendulum.reset()

    def follow(
        self, t: float, state: GaitState, body_tilt: Vec2, acceleration: Vec3 = ZERO
    ) -> Actions:
        """Like `update`, but rests while the gait does, and resets whenever walking starts."""
        t = state.steady_time or t
        continuous = 0.0 <= t - self._last_t <= _LONGEST_GAP
        if not (state.stepping and continuous and state.walk_count == self._walk_count):
            self.reset()
        self._walk_count, self._last_t = state.walk_count, t
        if state.stepping:
            return self.update_unchecked(t, state, body_tilt, acceleration)
        revision = self.actions.revision
        self.actions = Actions()
        self.actions.revision = revision
        self.actions.hip_height_max = self._stance_following.shifted(self.hip_height.height, state)
        self.actions.frequency = self.raw_frequency = state.frequency
        return self.actions

    def update(
        self, t: float, state: GaitState, body_tilt: Any, acceleration: Any = ZERO
    ) -> Actions:
        """Run one cycle, and return actions that the next cycle overwrites.

        `t` is in seconds. `body_tilt` is the trunk's tilt phase P_B in radians: (right, forward).
        `acceleration` is the accelerometer's m/s² in the trunk frame, for step placement alone.
        A value that is not finite, or a `state.dt` that is not positive, raises `TiltphaseError`
        and changes nothing.
        """
        tilt = vec2("body_tilt", body_tilt)
        if not 1e-9 < state.dt < 1e6:
            raise TiltphaseError(f"state.dt must be a positive number of seconds, not {state.dt}")
        if not (abs(t) < 1e15 and abs(state.phase) < 1e15 and norm2(tilt) < 1e6):
            raise TiltphaseError("t, state.phase and body_tilt must be finite, in s and rad")
        return self.update_unchecked(t, state, tilt, vec3("acceleration", acceleration))

    def update_unchecked(
        self, t: float, state: GaitState, body_tilt: Vec2, acceleration: Vec3 = ZERO
    ) -> Actions:
        """`update`, for input that is known to be sound."""
        deviation, actions, compensation = self.deviation, self.actions, self._delay_compensation
        deviation.update(t, state, body_tilt)
        actions.deviation = deviation.mean
        self.pd.update(t, deviation, actions)
        rate = self.pd.rate_fit.slope
        self.integral.update(state.dt, deviation, actions)
        height = self.hip_height.update(state, deviation)
        actions.hip_height_max = self._stance_following.shifted(height, state)
        actions.swing_out = self.swing_out.update(state, deviation)
        actions.swing_plane = self._swing_plane.update(
            deviation, compensation.swing_plane_lead(rate)
        )
        lead = self._trunk_velocity.update(state.dt, body_tilt, acceleration)
        actions.step = self._placement.update(t, state, deviation, lead, norm(self.lean.command))
        self.raw_frequency = (
            state.frequency
            + state.pace_frequency
            + self._timing.frequency_change(state, deviation, compensation.timing_lead(rate))
            + self._sagittal_timing.frequency_change(deviation, self.lean.command[0])
            + self._placement.frequency_change(self.lean.command[0])
        )
        actions.frequency = clamp(self.raw_frequency, _MIN_FREQUENCY, state.frequency_max)
        actions.step_offset_vx = self._tripendulum.update(state, deviation, actions.frequency)
        actions.lean = self.lean.update(t, state, actions.step_offset_vx)
        actions.step_offset_vx += self._step_size.update(state, deviation)
        return actions

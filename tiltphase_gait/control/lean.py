"""Leaning (section V-E): feedforward from the commanded speed, turn and acceleration."""

from typing import final

from tiltphase_gait.maths.filters import LineFit
from tiltphase_gait.maths.rotations import ZERO, Vec2, Vec3
from tiltphase_gait.maths.shaping import soft
from tiltphase_gait.messages.command_ramp import ramped
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings


@final
class Lean:
    """The controller's one action without feedback: it pitches the trunk into the walk."""

    def __init__(self) -> None:
        self._fit = LineFit()
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self._fit.resize(settings.lean.accel_window)
        self._speed_gain = settings.lean.speed_gain
        self._turn_gain = settings.lean.turn_gain
        self._accel_gain = settings.lean.accel_gain
        self._limit = settings.lean.limit if settings.lean.enabled else 0.0
        self._buffer = settings.lean.limit_buffer

    def reset(self) -> None:
        """Forget the history."""
        self._fit.reset()
        self.command: Vec3 = ZERO  # c, ramped as the gait ramps it

    def update(self, t: float, state: GaitState, forward_offset: float) -> Vec2:
        """Return P_l in rad at time `t` in s. `forward_offset` adds to the forward command."""
        c = self.command = ramped(self.command, state)
        self._fit.update(t, (c[0], 0.0))
        lean = (
            self._speed_gain * (c[0] + forward_offset)
            + self._turn_gain * abs(c[2])
            + self._accel_gain * self._fit.slope[0]
        )
        return 0.0, soft(lean, self._limit, self._buffer)

"""Step placement: tilt the swing leg towards where the robot is falling.

The deviation is extrapolated along its rate, which in the tilt phase space is a vector sum. That
is a capture point expressed as an angle, so it needs no masses or lengths.
"""

import math
from typing import Final, final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.control.extensions.push_gate import PushGate
from tiltphase_gait.maths.ellipses import beyond2, clip2
from tiltphase_gait.maths.filters import LineFit
from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# A lingering demand smaller than this, in rad, is dropped, so that it ends at exactly zero.
_NEGLIGIBLE: Final = 1e-4


@final
class StepPlacement:
    """The controller's tenth action. The gait's `StepAdjustment` carries it out."""

    def __init__(self) -> None:
        self._fit, self._gate = LineFit(), PushGate()
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self._fit.resize(settings.step.rate_window)
        self._enabled = settings.step.enabled
        self._lookahead = settings.step.lookahead
        self._gate.configure(settings)
        self._deadband = settings.step.deadband
        self._deadband_growth = settings.step.deadband_growth
        self._gain = settings.step.placement_gain
        self._limit = settings.step.placement_limit
        self._release_time = settings.step.release_time
        self._hurry_gain = settings.step.hurry_gain
        self._hurry_falloff = settings.step.hurry_falloff

    def reset(self) -> None:
        """Forget the history."""
        self._fit.reset()
        self._gate.reset()
        self._held: Vec2 = (0.0, 0.0)

    def update(
        self,
        t: float,
        state: GaitState,
        deviation: Deviation,
        lead: Vec2,
        command_size: float,
    ) -> Vec2:
        """Return the swing leg's tilt in rad: x moves the foothold left, y moves it backward.

        `t` is in seconds, `lead` is what `TrunkVelocity` adds to the predicted deviation, and
        `command_size` is the norm of the dimensionless command.
        """
        if not self._enabled:
            self.reset()
            return 0.0, 0.0
        self._fit.update(t, deviation.tilt)
        dt, tilt, rate = state.dt, deviation.tilt, self._fit.slope
        predicted = (
            tilt[0] + self._lookahead[0] * rate[0] + lead[0],
            tilt[1] + self._lookahead[1] * rate[1] + lead[1],
        )
        # A faster walk rocks more by itself, so the deadband widens with the command.
        width = 1.0 + self._deadband_growth * min(command_size, 1.0)
        x, y = beyond2(predicted, (width * self._deadband[0], width * self._deadband[1]))
        x, y = clip2((-self._gain[0] * x, -self._gain[1] * y), self._limit)
        opening = self._gate.update(dt, state.frequency, tilt, rate)
        x, y = opening * x, opening * y
        decay = math.exp(-dt / self._release_time)
        self._held = (_linger(x, decay * self._held[0]), _linger(y, decay * self._held[1]))
        return self._held

    def frequency_change(self, forward: float) -> float:
        """Return the steps per second to add for a step fore or aft, at a forward command."""
        share = max(1.0 - self._hurry_falloff * abs(forward), 0.0)
        return share * self._hurry_gain * abs(self._held[1])


def _linger(demand: float, earlier: float) -> float:
    """A foot strike stops the tilting at once but not the momentum, so a demand lingers."""
    if abs(earlier) < _NEGLIGIBLE:
        return demand
    if demand * earlier < 0.0:
        return demand + earlier
    return demand if abs(demand) > abs(earlier) else earlier

"""Arm tilt and support foot tilt (section V-C): PD feedback with the deviation's own sign."""

from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.ellipses import dead2, gain2, soft2
from tiltphase_gait.maths.filters import LineFit
from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.params import Settings
from tiltphase_gait.params.controller import PdArmGroup, PdFootGroup


@final
class _Gains:
    """The gains and the limit of one of the two actions."""

    def __init__(self, group: PdArmGroup | PdFootGroup) -> None:
        self._enabled = group.enabled
        self._p_gain, self._d_gain = group.p_gain, group.d_gain
        self._limit, self._buffer = group.limit, group.limit_buffer

    def activation(self, error: Vec2, error_rate: Vec2) -> Vec2:
        """Return the tilt in rad: the elliptical P and D terms, summed and softly limited."""
        if not self._enabled:
            return 0.0, 0.0
        p, d = gain2(error, self._p_gain), gain2(error_rate, self._d_gain)
        return soft2((p[0] + d[0], p[1] + d[1]), (self._limit, self._limit), self._buffer)


@final
class PdFeedback:
    """The controller's two quick actions, which share one error and its rate."""

    def __init__(self) -> None:
        self.rate_fit = LineFit()  # its slope is the deviation's rate, in rad/s

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self.rate_fit.resize(settings.pd.rate_window)
        self._p_deadband = settings.pd.p_deadband
        self._d_deadband = settings.pd.d_deadband
        self._arm = _Gains(settings.pd.arm)
        self._foot = _Gains(settings.pd.foot)

    def reset(self) -> None:
        """Forget the history."""
        self.rate_fit.reset()

    def update(self, t: float, deviation: Deviation, actions: Actions) -> None:
        """Set `actions.arm` (P_a) and `actions.support_foot` (P_s), at time `t` in s."""
        self.rate_fit.update(t, deviation.tilt)
        error = dead2(deviation.mean, self._p_deadband)
        error_rate = dead2(self.rate_fit.slope, self._d_deadband)
        actions.arm = self._arm.activation(error, error_rate)
        actions.support_foot = self._foot.activation(error, error_rate)

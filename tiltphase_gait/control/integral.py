"""Continuous foot tilt and hip shift (section V-D): integral feedback."""

from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.ellipses import clip2, soft2
from tiltphase_gait.maths.filters import MeanFilter
from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.params import Settings


@final
class IntegralFeedback:
    """The controller's two slow actions, which remove a lasting tilt such as a slope's."""

    def __init__(self) -> None:
        self._mean_filter = MeanFilter()
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self._mean_filter.resize(settings.integral.mean_window)
        self._input_limit = settings.integral.input_limit
        self._gain = settings.integral.gain
        self._bound = settings.integral.bound
        self._bound_buffer = settings.integral.bound_buffer
        foot_on = settings.integral.foot.enabled
        hip_on = settings.integral.hip.enabled
        self._foot_gain = settings.integral.foot.gain if foot_on else 0.0
        self._foot_limit = settings.integral.foot.limit
        self._foot_buffer = settings.integral.foot.limit_buffer
        self._hip_gain = settings.integral.hip.gain if hip_on else 0.0
        self._hip_limit = (
            settings.integral.hip.limit_x,
            settings.integral.hip.limit_y,
        )
        self._hip_buffer = settings.integral.hip.limit_buffer

    def reset(self) -> None:
        """Forget the history."""
        self._mean_filter.reset()
        self.integral: Vec2 = (0.0, 0.0)  # of the deviation tilt, times the gain
        self._integrand: Vec2 = (0.0, 0.0)

    def update(self, dt: float, deviation: Deviation, actions: Actions) -> None:
        """Integrate over `dt` s, and set `actions.continuous_foot` (P_c) and `hip_shift` (s)."""
        x, y = clip2(deviation.tilt, self._input_limit)
        x, y = self._gain * x, self._gain * y
        # Trapezoid rule. The integrator stores its coerced output, so it cannot wind up.
        grown = (
            self.integral[0] + 0.5 * dt * (x + self._integrand[0]),
            self.integral[1] + 0.5 * dt * (y + self._integrand[1]),
        )
        self.integral = soft2(grown, self._bound, self._bound_buffer)
        self._integrand = (x, y)
        x, y = self._mean_filter.update(self.integral)
        foot, hip = self._foot_gain, self._hip_gain
        actions.continuous_foot = soft2(
            (foot * x, foot * y), (self._foot_limit, self._foot_limit), self._foot_buffer
        )
        # A lasting forward tilt moves the hips back, and one to the right moves them left.
        actions.hip_shift = soft2((-hip * y, hip * x), self._hip_limit, self._hip_buffer)

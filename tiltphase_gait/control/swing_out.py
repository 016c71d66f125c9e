"""Swing out (section V-F): hold the free leg out as a counterweight when about to tip over."""

import math
from math import atan2  # mypyc calls it faster by this name
from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.ellipses import soft2
from tiltphase_gait.maths.filters import HoldFilter
from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.maths.shaping import dead_above, ramp, soft
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings


def crossing_energy(angle: float, rate: float, pendulum_squared: float) -> float:
    """Return E, which is zero on a path that comes to rest just at the tipping point.

    A pendulum with C² = gravity / length, `pendulum_squared` in 1/s², keeps its energy

        G = φ̇² / C² + 2 (cos φ − 1)    (5)

    and giving each term the sign of its own variable makes that the crossing energy, in rad²,

        E = φ̇² sgn(φ̇) / C² + 2 (1 − cos φ) sgn(φ)    (7)

    The angle φ is negative short of the tipping point. The paper prints the potential term of (7)
    with the opposite sign, by which a robot at rest would count as crossing.
    """
    return rate * abs(rate) / pendulum_squared + math.copysign(2.0 - 2.0 * math.cos(angle), angle)


@final
class SwingOut:
    """The controller's action against tipping over the outer edge of the support foot."""

    def __init__(self) -> None:
        self._left_hold = HoldFilter()
        self._right_hold = HoldFilter()
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self._left_hold.resize(settings.swing_out.hold_window)
        self._right_hold.resize(settings.swing_out.hold_window)
        self._tip_left = settings.swing_out.tip_angle_left
        self._tip_right = settings.swing_out.tip_angle_right
        self._pendulum = settings.swing_out.gravity / settings.robot.leg_length
        self._threshold = settings.swing_out.energy_threshold
        self._deadband = settings.swing_out.energy_deadband
        self._gain = settings.swing_out.gain if settings.swing_out.enabled else 0.0
        self._fade_start = settings.swing_out.steer_fade_start
        self._fade_end = settings.swing_out.steer_fade_end
        self._steer_limit = settings.swing_out.steer_limit
        self._steer_buffer = settings.swing_out.steer_buffer
        self._limit = settings.swing_out.limit
        self._buffer = settings.swing_out.limit_buffer

    def reset(self) -> None:
        """Forget the history."""
        self._left_hold.reset()
        self._right_hold.reset()
        self.energy_left = 0.0
        self.energy_right = 0.0

    def update(self, state: GaitState, deviation: Deviation) -> Vec2:
        """Return P_o in rad. For the left foot λ is −1, for the right 1, and the crossing angle is

        φ_X = λ (p_xB − p_xX),  φ̇_X = λ ṗ_xB    (6)

        where p_xB is the lateral body tilt, and p_xX the tilt at which it tips over that foot.
        """
        tilt, rate = deviation.body_fit.value[0], deviation.body_fit.slope[0]
        self.energy_left = crossing_energy(self._tip_left - tilt, -rate, self._pendulum)
        self.energy_right = crossing_energy(tilt - self._tip_right, rate, self._pendulum)
        left = -self._left_hold.update(self._demand(self.energy_left))
        right = self._right_hold.update(self._demand(self.energy_right))
        # Over each double support, the demand passes to that of the new support foot.
        before, now = (left, right) if state.phase > 0.0 else (right, left)
        out = ramp(state.step_progress(), 0.0, before, state.double_support, now)
        if out == 0.0:
            return 0.0, 0.0
        # The leg also swings fore or aft, in the direction of the deviation.
        lateral = abs(deviation.mean[0])
        direction: float = atan2(deviation.mean[1], lateral)
        steer = ramp(lateral, self._fade_start, 0.0, self._fade_end, direction)
        steer = soft(steer, self._steer_limit, self._steer_buffer)
        return soft2((out, abs(out) * math.tan(steer)), self._limit, self._buffer)

    def _demand(self, energy: float) -> float:
        return self._gain * dead_above(energy, self._threshold, self._deadband)

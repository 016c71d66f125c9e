"""The authors' later step size feedback, which is fore and aft only.

A restoring pendulum around the expected tilt is flanked by two inverted ones. Energy enough to
climb either peak asks for a longer step that way.
"""

import math
from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.filters import HoldFilter
from tiltphase_gait.maths.rotations import PI
from tiltphase_gait.maths.shaping import clip, dead_above, ramp, soft
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings


@final
class _Peak:
    """The inverted pendulum in front of the expected tilt `centre`, or the one behind it."""

    def __init__(self, settings: Settings, front: bool, centre: float) -> None:
        middle = settings.step.gravity_middle / settings.robot.leg_length
        outer = settings.step.gravity_outer / settings.robot.leg_length
        step = settings.step
        tip = step.tip_angle_front if front else step.tip_angle_back
        self.angle = max(tip, centre) if front else min(tip, centre)  # rad, of the peak
        half = 0.5 * (self.angle - centre)
        skew = math.atan2((outer - middle) * math.sin(half), (outer + middle) * math.cos(half))
        # At the boundary the two pendulums' potentials have one slope, and the offset joins them.
        self.boundary: float = centre + half + skew
        self.potential_offset = middle * math.cos(half + skew) + outer * math.cos(skew - half)
        self._gain = settings.step.gain
        self._threshold = step.energy_threshold_front if front else step.energy_threshold_back
        self._deadband = step.energy_deadband_front if front else step.energy_deadband_back

    def demand(self, energy: float) -> float:
        """Return the forward command that a crossing energy in rad² asks for."""
        return self._gain * dead_above(energy, self._threshold, self._deadband)


@final
class Tripendulum:
    """An alternative to step placement, which the controller runs with `step.tripendulum`."""

    def __init__(self) -> None:
        self._back_hold = HoldFilter()
        self._front_hold = HoldFilter()
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self._back_hold.resize(settings.step.hold_window)
        self._front_hold.resize(settings.step.hold_window)
        self._enabled = settings.step.tripendulum
        self._centre = settings.expected.offset[1]
        self._middle = settings.step.gravity_middle / settings.robot.leg_length
        self._outer = settings.step.gravity_outer / settings.robot.leg_length
        self._back = _Peak(settings, False, self._centre)
        self._front = _Peak(settings, True, self._centre)
        self._limit = settings.step.limit
        self._buffer = settings.step.limit_buffer
        self._rate_limit = settings.step.rate_limit

    def reset(self) -> None:
        """Forget the history."""
        self._back_hold.reset()
        self._front_hold.reset()
        self._offset = 0.0

    def update(self, state: GaitState, deviation: Deviation, frequency: float) -> float:
        """Return the forward command to add, at a gait `frequency` in steps per second."""
        if not self._enabled:
            self.reset()
            return 0.0
        tilt, rate = deviation.body_fit.value[1], deviation.body_fit.slope[1]
        back, front = self._back, self._front
        headroom = self._outer - self._potential(tilt)
        climb_front = (headroom - front.potential_offset) * (-1.0 if tilt > front.angle else 1.0)
        climb_back = (headroom - back.potential_offset) * (-1.0 if tilt < back.angle else 1.0)
        forward = front.demand((rate * abs(rate) - 2.0 * climb_front) / self._outer)
        backward = back.demand((-rate * abs(rate) - 2.0 * climb_back) / self._outer)
        forward = self._front_hold.update(ramp(tilt, back.boundary, 0.0, self._centre, forward))
        backward = self._back_hold.update(ramp(tilt, front.boundary, 0.0, self._centre, backward))
        wanted = soft(forward - backward, self._limit, self._buffer)
        # The offset is to be reached by the end of the present step.
        time_left = (PI - state.step_progress()) / (PI * frequency)
        share = state.nominal_dt / time_left if time_left > state.nominal_dt else 1.0
        self._offset += clip(share * (wanted - self._offset), self._rate_limit * state.dt)
        return self._offset

    def _potential(self, tilt: float) -> float:
        """Return the potential energy at a sagittal tilt, per mass and squared length: 1/s²."""
        if tilt >= self._front.boundary:
            return self._outer * math.cos(tilt - self._front.angle) - self._front.potential_offset
        if tilt <= self._back.boundary:
            return self._outer * math.cos(tilt - self._back.angle) - self._back.potential_offset
        return -self._middle * math.cos(tilt - self._centre)

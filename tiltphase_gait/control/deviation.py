"""Deviation tilt (section V-B): the error signal that the corrective actions share."""

import math
from typing import Final, final

from tiltphase_gait.maths.filters import LineFit, MeanFilter
from tiltphase_gait.maths.rotations import (
    IDENTITY,
    ZERO,
    Quat,
    Vec2,
    Vec3,
    about_y,
    conjugate,
    dot,
    lerp,
    multiply,
)
from tiltphase_gait.maths.tilt_phase import quat_from_tilt, tilt_from_quat
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.params import Settings

# Per cycle, so that a new waveform takes about a third of a second.
_RETUNING_SHARE: Final = 0.03


def _waveform(offset: float, amplitude: float, lag: float) -> Vec3:
    """Return offset + amplitude · sin(μ − lag) as the weights of 1, sin μ and cos μ."""
    return offset, amplitude * math.cos(lag), -amplitude * math.sin(lag)


@final
class Deviation:
    """How the body tilt P_B departs from the tilt P_E that is expected at gait phase μ.

    The controller updates it first in each cycle, and hands it to each action.
    """

    def __init__(self) -> None:
        self._mean_filter = MeanFilter()
        self.body_fit = LineFit()  # the smoothed body tilt P_B, and its rate
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        e = settings.expected
        self._wanted = (
            _waveform(e.offset[0], e.amplitude[0], e.lag[0]),
            _waveform(e.offset[1], e.amplitude[1], e.lag[1]),
        )
        self._fades_in = e.fades_in
        self._mean_filter.resize(settings.pd.mean_window)
        self.body_fit.resize(settings.tilt_fit.window)

    def reset(self) -> None:
        """Forget the history."""
        self._running = False
        self._lateral: Vec3 = ZERO
        self._sagittal: Vec3 = ZERO
        self._mean_filter.reset()
        self.body_fit.reset()
        self.expected: Vec2 = (0.0, 0.0)  # P_E
        self.tilt: Vec2 = (0.0, 0.0)  # P_d
        self.mean: Vec2 = (0.0, 0.0)  # P̄_d, the mean-filtered deviation
        self.previous_mean: Vec2 = (0.0, 0.0)
        self.mismatch: Quat = IDENTITY  # U, which is q_d with ψ_E = 0

    def update(self, t: float, state: GaitState, body_tilt: Vec2) -> None:
        """Take the body tilt P_B in rad at time `t` in s, and work out the deviation tilt

        P_d = P_q(q_d*),  q_d = q_y(p_yN) q_P(P_B)* q_z(ψ_E) q_P(P_E) q_y(−p_yN)    (4)

        where q_P turns a tilt into a quaternion and P_q back, q_y and q_z are rotations about y and
        z, p_yN is the nominal pitch, and ψ_E is the yaw that leaves q_d without fused yaw.
        """
        # A retuned waveform is eased in, or the D feedback would take it for a push.
        share = _RETUNING_SHARE if self._running else 1.0
        self._lateral = lerp(self._lateral, self._wanted[0], share)
        self._sagittal = lerp(self._sagittal, self._wanted[1], share)
        self._running = True
        # The trunk begins to rock only once the feet leave the ground, late in the blend.
        grown = (1.0 - state.halt_share) ** 2 if self._fades_in else 1.0
        terms = (1.0, grown * math.sin(state.phase), grown * math.cos(state.phase))
        self.expected = (dot(self._lateral, terms), dot(self._sagittal, terms))
        nominal = about_y(state.nominal_pitch)
        f = multiply(nominal, conjugate(quat_from_tilt(body_tilt)))
        g = multiply(quat_from_tilt(self.expected), conjugate(nominal))
        u = self.mismatch = multiply(f, g)
        v = multiply(f, (-g[3], -g[2], g[1], g[0]))  # f k g, with k = (0, 0, 0, 1)
        # A yaw ψ between f and g gives u cos ψ/2 + v sin ψ/2. This one has no fused yaw.
        q_d = u
        if u[3] != 0.0 or v[3] != 0.0:  # or else every ψ will do
            q_d = (
                v[3] * u[0] - u[3] * v[0],
                v[3] * u[1] - u[3] * v[1],
                v[3] * u[2] - u[3] * v[2],
                0.0,
            )
        x, y = tilt_from_quat(q_d)
        self.tilt = (-x, -y)
        self.previous_mean = self.mean
        self.mean = self._mean_filter.update(self.tilt)
        self.body_fit.update(t, body_tilt)

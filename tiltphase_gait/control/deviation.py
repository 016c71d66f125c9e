"""The signals that the corrective actions share."""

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

_RETUNING_SHARE: Final = 0.03


def _waveform(offset: float, amplitude: float, lag: float) -> Vec3:
    """Return O + A sin(μ − δ) as the weights of 1, sin μ and cos μ."""
    return offset, amplitude * math.cos(lag), -amplitude * math.sin(lag)


@final
class Deviation:
    """How the body tilt P_B departs from the tilt P_E that this gait phase should have."""

    def __init__(self) -> None:
        self._mean_filter = MeanFilter()
        self.body_fit = LineFit()  # p̃ and ṗ, of the tilt itself
        self.reset()

    def configure(self, settings: Settings) -> None:
        e = settings.expected
        self._wanted = (
            _waveform(e.offset[0], e.amplitude[0], e.lag[0]),
            _waveform(e.offset[1], e.amplitude[1], e.lag[1]),
        )
        self._mean_filter.resize(settings.pd.mean_window)
        self.body_fit.resize(settings.tilt_fit.window)

    def reset(self) -> None:
        self._running = False
        self._lateral: Vec3 = ZERO
        self._sagittal: Vec3 = ZERO
        self._mean_filter.reset()
        self.body_fit.reset()
        self.expected: Vec2 = (0.0, 0.0)  # P_E
        self.tilt: Vec2 = (0.0, 0.0)  # P_d
        self.mean: Vec2 = (0.0, 0.0)  # P̄
        self.previous_mean: Vec2 = (0.0, 0.0)
        self.mismatch: Quat = IDENTITY  # U, the deviation before its yaw is removed

    def update(self, t: float, state: GaitState, body_tilt: Vec2) -> None:
        """Take the body tilt P_B in rad at time `t` in s, and work out the deviation tilt

        P_d = P_q(q_d*),  q_d = q_y(p_yN) q_P(P_B)* q_z(ψ_E) q_P(P_E) q_y(−p_yN)    (4)

        where p_yN is the nominal pitch, and ψ_E is the yaw that leaves q_d without fused yaw.
        """
        # A retuned waveform is eased in, or the D feedback would take it for a push.
        share = _RETUNING_SHARE if self._running else 1.0
        self._lateral = lerp(self._lateral, self._wanted[0], share)
        self._sagittal = lerp(self._sagittal, self._wanted[1], share)
        self._running = True
        terms = (1.0, math.sin(state.phase), math.cos(state.phase))
        self.expected = (dot(self._lateral, terms), dot(self._sagittal, terms))
        nominal = about_y(state.nominal_pitch)
        f = multiply(nominal, conjugate(quat_from_tilt(body_tilt)))
        g = multiply(quat_from_tilt(self.expected), conjugate(nominal))
        u = self.mismatch = multiply(f, g)
        v = multiply(f, (-g[3], -g[2], g[1], g[0]))  # F k G
        # A yaw ψ between F and G gives U cos ψ/2 + V sin ψ/2. This one has no fused yaw.
        q_d = u
        if u[3] != 0.0 or v[3] != 0.0:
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

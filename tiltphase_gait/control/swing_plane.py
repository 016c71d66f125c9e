"""Swing ground plane (section V-G): where the ground lies, as seen from the tilted trunk."""

from typing import final

from tiltphase_gait.control.deviation import Deviation
from tiltphase_gait.maths.ellipses import dead2, soft2
from tiltphase_gait.maths.filters import MeanFilter
from tiltphase_gait.maths.rotations import Vec2, conjugate
from tiltphase_gait.maths.tilt_phase import tilt_from_quat
from tiltphase_gait.params import Settings


@final
class SwingPlane:
    """The controller's action that keeps a tilted robot's foot from landing early or late."""

    def __init__(self) -> None:
        self._mean_filter = MeanFilter()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        self._mean_filter.resize(settings.swing_plane.mean_window)
        self._deadband = settings.swing_plane.deadband
        enabled = settings.swing_plane.enabled
        self._gain = settings.swing_plane.gain if enabled else 0.0
        self._limit = settings.swing_plane.limit
        self._buffer = settings.swing_plane.limit_buffer

    def reset(self) -> None:
        """Forget the history."""
        self._mean_filter.reset()

    def update(self, deviation: Deviation, lead: Vec2) -> Vec2:
        """Return P_S in rad, from the raw plane

        P_NS = P_q(U),  U = q_y(p_yN) q_P(P_B)* q_P(P_E) q_y(−p_yN)    (8)

        `lead` is added to the deviation, in rad. The paper's is zero.
        """
        # −P_q(U*), not the paper's P_q(U): only this form aligns the two planes exactly.
        x, y = tilt_from_quat(conjugate(deviation.mismatch))
        x, y = self._mean_filter.update((-x, -y))
        x, y = dead2((x - lead[0], y - lead[1]), self._deadband)
        return soft2((self._gain * x, self._gain * y), self._limit, self._buffer)

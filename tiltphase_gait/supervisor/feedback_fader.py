"""Holds the corrective actions over a missed cycle, and fades them when they cannot be trusted."""

from typing import Final, final

from tiltphase_gait.maths.rotations import scale2
from tiltphase_gait.maths.shaping import clamp, ease
from tiltphase_gait.messages.actions import Actions

_FADE_TIME: Final = 0.3  # s, about a step


@final
class FeedbackFader:
    """Stands between the controller and the walker. `GaitRunner` sets `actions` as they come."""

    def __init__(self) -> None:
        self.actions = self.faded = Actions()
        self.retuned = False  # the controller's parameters changed before the last `update`
        self._revision = 0
        self._weight = 1.0
        self._scratch, self._held = Actions(), Actions()

    def reset(self) -> None:
        """Begin a walk with full feedback."""
        self._weight = 1.0

    def hold(self) -> None:
        """Keep a copy of the present actions, since the controller overwrites its own."""
        if self.actions is not self._held and self._held.load(self.actions.values()):
            self.actions = self._held

    def update(self, dt: float, trusted: bool, frequency: float, timing: bool) -> Actions:
        """Count `dt` s, and return the `faded` actions.

        As they fade, or at once without `timing`, the step rate becomes `frequency` in steps/s.
        """
        actions, change = self.actions, dt / _FADE_TIME
        self.retuned, self._revision = actions.revision != self._revision, actions.revision
        self._weight = clamp(self._weight + (change if trusted else -change), 0.0, 1.0)
        if self._weight >= 1.0 and timing:
            self.faded = actions
            return actions
        k = ease(self._weight)
        faded = self.faded = self._scratch
        faded.arm = scale2(actions.arm, k)
        faded.support_foot = scale2(actions.support_foot, k)
        faded.continuous_foot = scale2(actions.continuous_foot, k)
        faded.hip_shift = scale2(actions.hip_shift, k)
        faded.hip_height_max = actions.hip_height_max  # rising without feedback would be a risk
        faded.lean = scale2(actions.lean, k)
        faded.swing_out = scale2(actions.swing_out, k)
        faded.swing_plane = scale2(actions.swing_plane, k)
        faded.frequency = frequency + (k if timing else 0.0) * (actions.frequency - frequency)
        faded.step = scale2(actions.step, k)
        faded.step_offset_vx = k * actions.step_offset_vx
        faded.deviation = scale2(actions.deviation, k)
        return faded

"""Keeps the joint targets continuous when their inputs are not."""

from typing import Final, final

from tiltphase_gait.maths.rotations import PI, Vec2
from tiltphase_gait.maths.shaping import clamp, ease
from tiltphase_gait.messages.actions import Actions

_FEEDBACK_FADE_TIME: Final = 0.3


@final
class Transition:
    """Adds an offset that hides a jump in the targets, and then eases it away."""

    def __init__(self, count: int) -> None:
        self.angles: list[float] = [0.0] * count
        self._offsets: list[float] = [0.0] * count
        self._duration = 1.0
        self._progress = 1.0

    def begin(self, targets: list[float], speed: float, shortest: float) -> None:
        """Take `targets` as what `angles` should have been, and get there at most at `speed`."""
        self._offsets = [angle - target for angle, target in zip(self.angles, targets, strict=True)]
        largest = max([abs(offset) for offset in self._offsets])
        self._duration, self._progress = max(shortest, 0.5 * PI * largest / speed), 0.0

    def done(self) -> bool:
        return self._progress >= 1.0

    def update(self, dt: float, targets: list[float]) -> None:
        if self.done():
            self.angles[:] = targets
            return
        self._progress = min(self._progress + dt / self._duration, 1.0)
        weight = 1.0 - ease(self._progress)
        for k in range(len(targets)):
            self.angles[k] = targets[k] + weight * self._offsets[k]


@final
class FeedbackFader:
    """Holds the last actions over a missed cycle, and fades them out when none can be trusted."""

    def __init__(self) -> None:
        self._weight = 1.0
        self._faded = Actions()

    def reset(self) -> None:
        self._weight = 1.0

    def update(
        self, dt: float, actions: Actions, trusted: bool, frequency: float, timed: bool
    ) -> Actions:
        """Unless `timed`, the gait keeps the nominal `frequency`, whatever the feedback asks."""
        change = dt / _FEEDBACK_FADE_TIME
        self._weight = clamp(self._weight + (change if trusted else -change), 0.0, 1.0)
        if self._weight >= 1.0 and timed:
            return actions
        k, faded = ease(self._weight), self._faded
        faded.arm = _scaled(actions.arm, k)
        faded.support_foot = _scaled(actions.support_foot, k)
        faded.continuous_foot = _scaled(actions.continuous_foot, k)
        faded.hip_shift = _scaled(actions.hip_shift, k)
        faded.hip_height_max = actions.hip_height_max
        faded.lean = _scaled(actions.lean, k)
        faded.swing_out = _scaled(actions.swing_out, k)
        faded.swing_plane = _scaled(actions.swing_plane, k)
        faded.frequency = frequency + k * float(timed) * (actions.frequency - frequency)
        faded.step = _scaled(actions.step, k)
        faded.step_offset_vx = k * actions.step_offset_vx
        return faded


def _scaled(u: Vec2, k: float) -> Vec2:
    return k * u[0], k * u[1]

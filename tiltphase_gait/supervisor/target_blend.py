"""Keeps the joint targets continuous when their source or its parameters change."""

from typing import final

from tiltphase_gait.maths.rotations import PI
from tiltphase_gait.maths.shaping import ease


@final
class TargetBlend:
    """Adds an offset that hides a jump in the targets, and then eases it away. Part of `Output`."""

    def __init__(self, count: int) -> None:
        self.angles: list[float] = [0.0] * count  # rad, the targets with the offset
        self._offsets: list[float] = [0.0] * count
        self.duration = 1.0  # s
        self._progress = 1.0
        self._largest = 0.0

    def begin(self, targets: list[float], speed: float, shortest: float) -> None:
        """Go from `angles` over to `targets`, within `speed` rad/s and in `shortest` s or more."""
        self._offsets = [angle - target for angle, target in zip(self.angles, targets, strict=True)]
        largest = self._largest = max([abs(offset) for offset in self._offsets])
        # The peak speed of `ease` is π/2 times its mean.
        self.duration, self._progress = max(shortest, 0.5 * PI * largest / speed), 0.0

    def done(self) -> bool:
        """Tell whether no offset is left."""
        return self._progress >= 1.0

    def progress(self) -> float:
        """Return the share of the offset that is gone."""
        return ease(self._progress)

    def remaining(self) -> float:
        """Return the largest offset that is left, in rad."""
        return self._largest * (1.0 - ease(self._progress))

    def update(self, dt: float, targets: list[float]) -> None:
        """Set `angles` from this cycle's targets, `dt` seconds after the last."""
        if self.done():
            self.angles[:] = targets
            return
        self._progress = min(self._progress + dt / self.duration, 1.0)
        weight = 1.0 - ease(self._progress)
        for k in range(len(targets)):
            self.angles[k] = targets[k] + weight * self._offsets[k]

"""Tells a push from the robot's own jolts, so that step placement cannot excite itself.

A placed step jolts the trunk, and a jolt looks like a push. But a push stands out from the rocking
before it, and then leaves a tilt that lasts. Jolts repeat, and average out.
"""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.params import Settings

# Chosen in the twin, all in steps. The usual rocking is the mean over so many.
_ROCKING_STEPS: Final = 3.0
# A lasting tilt is predicted this far ahead, and low-passed over this long.
_LOOKAHEAD_STEPS: Final = 0.4
_SMOOTHING_STEPS: Final = 0.25


@final
class PushGate:
    """Gives `StepPlacement` the share of its demand that may pass: 1 after a push, 0 when calm."""

    def __init__(self) -> None:
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the state."""
        gate = settings.gate
        self._enabled, self._closing_time = gate.enabled, gate.closing_time
        self._jolt, self._contrast, self._tilt = gate.jolt, gate.contrast, gate.tilt

    def reset(self) -> None:
        """Begin closed."""
        self._opening = 0.0
        self._age = 0.0  # steps since the walk began
        self._rocking: Vec2 = (0.0, 0.0)  # the mean size of the deviation's rate, in rad/s
        self._lasting: Vec2 = (0.0, 0.0)  # rad

    def update(self, dt: float, frequency: float, tilt: Vec2, rate: Vec2) -> float:
        """Take the deviation in rad and its rate in rad/s, after `dt` s at so many steps/s."""
        if not self._enabled:
            return 1.0
        steps, (x, y), (usual_x, usual_y) = dt * frequency, self._lasting, self._rocking
        share, ahead = steps / (steps + _SMOOTHING_STEPS), _LOOKAHEAD_STEPS / frequency
        x += share * (tilt[0] + ahead * rate[0] - x)
        y += share * (tilt[1] + ahead * rate[1] - y)
        self._lasting = (x, y)
        sudden = (
            abs(rate[0]) > self._jolt[0] + self._contrast * usual_x
            or abs(rate[1]) > self._jolt[1] + self._contrast * usual_y
        )
        # The first steps are all that is known of the rocking, so nothing stands out from them.
        self._age += steps
        share = steps / min(self._age, _ROCKING_STEPS)
        self._rocking = (
            usual_x + share * (abs(rate[0]) - usual_x),
            usual_y + share * (abs(rate[1]) - usual_y),
        )
        tilted = abs(x) > self._tilt[0] or abs(y) > self._tilt[1]
        if tilted or (sudden and self._age > _ROCKING_STEPS):
            self._opening = 2.0
        else:
            self._opening = max(self._opening - 2.0 * dt / self._closing_time, 0.0)
        # It stays wide open for the first half of the closing time.
        return min(self._opening, 1.0)

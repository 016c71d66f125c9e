"""Tells a step that meets something unusual from one on the level."""

from typing import Final, final

from tiltphase_gait.estimation.leg_load import LegLoad
from tiltphase_gait.maths.rotations import PI, Vec2, wrap
from tiltphase_gait.maths.shaping import clip, dead

# All were chosen in the twin. A foot swings while its own phase is positive, and lands at π. The
# servos are late, so it shows a stub and its landing between these rad from there.
_SWING: Vec2 = (-1.9, 0.6)
_LANDING: Vec2 = (-0.6, 1.7)
# What is usual is kept at so many phases, and each stride moves it by about this share.
_KNOTS: Final = 9
_LEARNING_RATE: Final = 0.3
# A surprise is what lies beyond so many mean deviations, plus this share of the robot's weight or
# these legs by which the foot lags. The deviations begin at this many times those.
_DEVIATIONS: Final = 1.5
_LEAST_LOAD: Final = 0.1
_LEAST_LAG: Final = 0.025
_FIRST_DOUBT: Final = 4.0


@final
class _Usual:
    """What a signal is like over a span of phase, as learnt from the last few strides."""

    def __init__(self, span: Vec2, least: float) -> None:
        self._start, self._spacing = span[0], (span[1] - span[0]) / (_KNOTS - 1)
        self._least = least
        self.reset()

    def reset(self) -> None:
        self._means = [0.0] * _KNOTS
        self._deviation = _FIRST_DOUBT * self._least

    def covers(self, phase: float) -> bool:
        return 0.0 <= (phase - self._start) / self._spacing < _KNOTS - 1

    def surprise(self, phase: float, advance: float, value: float) -> float:
        """Learn from a value that stands for `advance` rad of phase, and return what is unusual."""
        place = (phase - self._start) / self._spacing
        k = int(place)
        share, means = place - k, self._means
        error = value - means[k] - share * (means[k + 1] - means[k])
        band = self._least + _DEVIATIONS * self._deviation
        rate = _LEARNING_RATE * min(advance / self._spacing, 1.0)
        usual = clip(error, 2.0 * band)  # one odd step teaches little
        means[k] += rate * (1.0 - share) * usual
        means[k + 1] += rate * share * usual
        self._deviation += rate / _KNOTS * (abs(usual) - self._deviation)
        return dead(error, band)


@final
class Footfall:
    """Watches one foot's steps. A model would err by more than a low step shows, so it learns."""

    def __init__(self, leg: LegLoad) -> None:
        self._leg = leg
        self._load, self._lag = _Usual(_LANDING, _LEAST_LOAD), _Usual(_SWING, _LEAST_LAG)
        self.early = 0.0  # share of the weight that it bears too soon; below zero, it is late
        self.stubbed = 0.0  # legs by which it is held back in its swing

    def reset(self) -> None:
        """Begin a walk."""
        self._load.reset()
        self._lag.reset()
        self.early = self.stubbed = 0.0

    def update(self, phase: float, advance: float) -> None:
        """Take a cycle at the foot's own phase, which advances by some rad in it."""
        phase, leg = wrap(phase - PI), self._leg
        self.early = self.stubbed = 0.0
        if self._load.covers(phase):
            self.early = self._load.surprise(phase, advance, leg.load)
        if self._lag.covers(phase):
            self.stubbed = self._lag.surprise(phase, advance, leg.forward_lag())

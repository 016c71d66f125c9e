"""Floors and servos give more or less than a step's length. This trims the steps to match."""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2, Vec3
from tiltphase_gait.maths.shaping import clip
from tiltphase_gait.params import Settings

# Steps over which the trunk's sway is smoothed out of the trim.
_SMOOTHING_STEPS: Final = 1.0


@final
class SpeedHold:
    """An integral loop on the speed, which `ExtendedGait` adds to the command.

    It integrates the distance by which odometry falls behind the command, so that no error in
    speed lasts. Distance lost beyond the largest trim is forgotten.
    """

    def __init__(self, leg_scale: float) -> None:
        self._leg_scale = leg_scale
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and keep the trim."""
        self._frequency = settings.gait.frequency
        self._enabled = settings.speed.enabled and settings.speed.gain > 0.0
        self._gain = settings.speed.gain / (self._leg_scale * self._frequency)
        self._sideways_limit, self._forward_limit = settings.speed.limit
        stride = settings.stride
        self._strides: Vec3 = (stride.forward, stride.backward, stride.sideways)

    def reset(self) -> None:
        """Begin with no trim."""
        self._integral: Vec2 = (0.0, 0.0)  # forward and left, in legs a step
        self._trim: Vec2 = (0.0, 0.0)  # the same, smoothed

    def release(self) -> None:
        """Let the trim fade."""
        self._integral = (0.0, 0.0)

    def update(self, dt: float, wanted: Vec3, moved: Vec2, weight: float) -> None:
        """Take the wanted m/s, and the metres moved in `dt` s, both forward and left.

        A `weight` of 0 pauses the loop.
        """
        k = weight * self._gain
        x = clip(self._integral[0] + k * (dt * wanted[0] - moved[0]), self._forward_limit)
        y = clip(self._integral[1] + k * (dt * wanted[1] - moved[1]), self._sideways_limit)
        if not self._enabled:
            x = y = 0.0
        share = dt / (dt + _SMOOTHING_STEPS / self._frequency)
        self._integral, trim = (x, y), self._trim
        self._trim = (trim[0] + share * (x - trim[0]), trim[1] + share * (y - trim[1]))

    def trimmed(self, command: Vec3) -> Vec2:
        """Return the forward and the sideways command, with the trim."""
        forward, backward, sideways = self._strides
        step = command[0] * (forward if command[0] > 0.0 else backward) + self._trim[0]
        return step / (forward if step > 0.0 else backward), command[1] + self._trim[1] / sideways

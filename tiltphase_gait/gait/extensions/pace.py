"""Lets the stance follow the speed: wide and low in place, which withstands pushes, and narrow
and tall at speed. The step rate follows it too, in `velocity_map.py`.
"""

from typing import Final, final

from tiltphase_gait.gait.footprints import MAX_COMMAND
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.maths.shaping import clamp, ease
from tiltphase_gait.params import Settings

# Sinking into `pace.crouch`, or rising from it, takes this many steps.
_CROUCHING_STEPS: Final = 4.0


@final
class Pace:
    """Gives `ExtendedGait` the stance's width and height for a forward command."""

    def __init__(self, body: Body) -> None:
        self._leg_scale, self._tip_scale = body.leg_scale, body.tip_scale
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take the parameters that count at once."""
        self._crouches = settings.pace.enabled and settings.pace.crouch > 0.0

    def shape_steps(self, settings: Settings) -> None:
        """Take the parameters that must change gradually."""
        enabled = float(settings.pace.enabled)
        self._narrowing = enabled * self._leg_scale * settings.pace.narrowing
        self._rise = enabled * self._tip_scale * settings.pace.rise
        self._crouch = enabled * self._tip_scale * settings.pace.crouch

    def reset(self) -> None:
        """Begin at standing height."""
        self._progress = 0.0  # 0 at standing height, 1 in the crouch

    def update(self, steps: float, walking: bool) -> None:
        """Let so many steps pass: sink while `walking`, and rise before a stop."""
        change = steps / _CROUCHING_STEPS * (1.0 if walking and self._crouches else -1.0)
        self._progress = clamp(self._progress + change, 0.0, 1.0)

    def at_standing_height(self) -> bool:
        """Tell whether the robot has risen, so that it may stop."""
        return self._progress == 0.0

    def narrowing(self, forward: float) -> float:
        """Return the metres by which each foot moves towards the midline."""
        return self._narrowing * min(abs(forward), MAX_COMMAND)

    def hip_rise(self, forward: float) -> float:
        """Return the metres by which the hips are above their standing height."""
        speed = min(abs(forward), MAX_COMMAND)
        return self._rise * speed - ease(self._progress) * self._crouch * max(1.0 - speed, 0.0)

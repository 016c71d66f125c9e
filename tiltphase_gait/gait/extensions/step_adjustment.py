"""Carries the step placement action out: moves the swing foot, and remembers where it landed."""

from typing import Final, final

from tiltphase_gait.gait.offsets import Offsets
from tiltphase_gait.maths.ellipses import clip2
from tiltphase_gait.maths.interpolation import smoothstep
from tiltphase_gait.maths.rotations import PI, Vec2, norm2, scale2
from tiltphase_gait.params import Settings

# Recovery is over with the feet within these legs of their paths, and the action below these rad.
_SETTLED_DISTANCE: Final = 0.02
_SETTLED_PLACEMENT: Final = 0.01
# The phase waits for a late foot only near touchdown: from this share of the swing on, and fully
# half a swing later. Chosen in the twin.
_WAITING_ONSET: Final = 0.35


@final
class StepAdjustment:
    """Each foot's displacement from its planned path, for `ExtendedGait`.

    `left` and `right` are (forward, left) in metres. A placement is the controller's `step`.
    """

    def __init__(self, leg_scale: float) -> None:
        self._leg_scale = leg_scale
        self.reset()

    def configure(self, settings: Settings) -> None:
        """Take new parameters, and leave the feet where they are."""
        placement = settings.placement
        self._double_support = settings.gait.double_support_phase
        self._stance_share, self._arrival = placement.stance_share, placement.arrival
        self._speed = placement.speed * self._leg_scale
        self._patience = placement.patience / self._leg_scale
        self._lift = placement.lift * self._leg_scale
        self._lean, self._level_foot = placement.lean, placement.level_foot

    def reset(self) -> None:
        """Put both feet back on their paths."""
        self.left: Vec2 = (0.0, 0.0)
        self.right: Vec2 = (0.0, 0.0)
        self.phase_rate = 1.0  # below 1 while the touchdown waits for a foot that is still short

    def settled(self, placement: Vec2) -> bool:
        """Tell whether no step is being placed, and none is left to be undone."""
        near = norm2(self.left) + norm2(self.right) < _SETTLED_DISTANCE * self._leg_scale
        return near and norm2(placement) < _SETTLED_PLACEMENT

    def apply(self, placement: Vec2, offsets: Offsets) -> None:
        """Displace the feet. A placed step also lifts higher, leans the trunk and lands flat."""
        offsets.left_foot, offsets.right_foot = self.left, self.right
        offsets.lift = self._lift * norm2(placement)
        offsets.lean = scale2(placement, -self._lean)
        offsets.landing_tilt = self._level_foot

    def update(
        self, phase: float, advance: float, dt: float, placement: Vec2, spare_gap: float
    ) -> None:
        """Move towards the footholds asked for, over `advance` rad of phase that take `dt` s.

        The feet may come closer to each other than planned by `spare_gap` metres.
        """
        self.phase_rate = 1.0
        left_swings = phase > 0.0
        sign = 1.0 if left_swings else -1.0
        swing_span = PI - self._double_support
        progress = ((phase if left_swings else phase + PI) - self._double_support) / swing_span
        if progress <= 0.0:
            return  # Both feet are down, and must keep their distance.
        previous, arrival = progress - advance / swing_span, self._arrival
        target = self._foothold(sign, placement, spare_gap)
        swing, stance = (self.left, self.right) if left_swings else (self.right, self.left)
        stance = self._approach(stance, scale2(target, -self._stance_share), previous, progress, dt)
        swing = self._approach(swing, target, previous / arrival, progress / arrival, dt)
        shortfall = norm2((target[0] - swing[0], target[1] - swing[1]))
        waiting = smoothstep(2.0 * (progress - _WAITING_ONSET))
        self.phase_rate = 1.0 / (1.0 + self._patience * shortfall * waiting)
        if sign * (swing[1] - stance[1]) < -spare_gap:
            swing = (swing[0], stance[1] - sign * spare_gap)
        self.left, self.right = (swing, stance) if left_swings else (stance, swing)

    def _foothold(self, sign: float, placement: Vec2, spare_gap: float) -> Vec2:
        """Feet never cross: an inward step takes only the gap there is."""
        forward, left = -self._leg_scale * placement[1], self._leg_scale * placement[0]
        if sign * left < 0.0:
            left = -sign * min(-sign * left, spare_gap / max(1.0 + self._stance_share, 1.0))
        return forward, left

    def _approach(self, now: Vec2, target: Vec2, start: float, end: float, dt: float) -> Vec2:
        """Cover as much of the way that is left as a smoothstep would, within the speed limit.

        `start` and `end` are the shares of the move's time that are over before and after `dt`.
        """
        done = smoothstep(start)
        share = (smoothstep(end) - done) / (1.0 - done) if done < 0.999 else 1.0
        limit = self._speed * dt
        x, y = clip2((share * (target[0] - now[0]), share * (target[1] - now[1])), (limit, limit))
        return now[0] + x, now[1] + y

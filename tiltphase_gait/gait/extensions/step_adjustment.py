"""Carries the step placement action out: moves the swing foot, and remembers where it landed."""

from typing import final

from tiltphase_gait.gait.keypoints import smoothstep
from tiltphase_gait.maths.ellipses import clip2
from tiltphase_gait.maths.rotations import PI, Vec2, norm2
from tiltphase_gait.params import Settings


@final
class StepAdjustment:
    """Each foot's displacement from its planned path: (forward, left), in metres."""

    def __init__(self, leg_scale: float) -> None:
        self._leg_scale = leg_scale
        self.reset()

    def configure(self, settings: Settings) -> None:
        self._double_support = settings.gait.double_support_phase
        self._stance_share = settings.placement.stance_share
        self._speed = settings.placement.speed * self._leg_scale
        self._patience = settings.placement.patience / self._leg_scale
        self._arrival = settings.placement.arrival

    def reset(self) -> None:
        self.left: Vec2 = (0.0, 0.0)
        self.right: Vec2 = (0.0, 0.0)
        self.pace = 1.0  # share of the step rate at which the phase should advance

    def settled(self) -> bool:
        return norm2(self.left) + norm2(self.right) < 0.02 * self._leg_scale

    def update(self, phase: float, advance: float, dt: float, tilt: Vec2, spare_gap: float) -> None:
        """Move towards the footholds that a leg tilt asks for, over the phase just advanced."""
        self.pace = 1.0
        left_swings = phase > 0.0
        side = 1.0 if left_swings else -1.0
        swing_span = PI - self._double_support
        progress = ((phase if left_swings else phase + PI) - self._double_support) / swing_span
        if progress <= 0.0:
            return  # Both feet are down, and must keep their distance.
        before = progress - advance / swing_span
        swing, stance = (self.left, self.right) if left_swings else (self.right, self.left)
        forward, left = -self._leg_scale * tilt[1], self._leg_scale * tilt[0]
        # Feet never cross: an inward step takes only the gap there is.
        if side * left < 0.0:
            left = -side * min(-side * left, spare_gap / max(1.0 + self._stance_share, 1.0))
        share = -self._stance_share
        stance = self._approach(stance, (share * forward, share * left), before, progress, dt)
        arrival = self._arrival
        swing = self._approach(swing, (forward, left), before / arrival, progress / arrival, dt)
        shortfall = norm2((forward - swing[0], left - swing[1]))
        self.pace = 1.0 / (1.0 + self._patience * shortfall * smoothstep(2.0 * progress - 0.7))
        if side * (swing[1] - stance[1]) < -spare_gap:
            swing = (swing[0], stance[1] - side * spare_gap)
        self.left, self.right = (swing, stance) if left_swings else (stance, swing)

    def _approach(self, now: Vec2, target: Vec2, before: float, progress: float, dt: float) -> Vec2:
        done = smoothstep(before)
        share = (smoothstep(progress) - done) / (1.0 - done) if done < 0.999 else 1.0
        limit = self._speed * dt
        x, y = clip2((share * (target[0] - now[0]), share * (target[1] - now[1])), (limit, limit))
        return now[0] + x, now[1] + y

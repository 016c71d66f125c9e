"""One foot's periodic path: six keypoints, joined by cubic Hermite segments.

Positions are relative to the gait centre, in the nominal ground plane's frame. The foot's own
phase φ runs from touchdown at −π, through lift-off at D, to touchdown again at π.
"""

import math
from typing import Final, final

from tiltphase_gait.maths.rotations import (
    PI,
    ZERO,
    Vec3,
    add_scaled,
    dot,
    lerp,
    scale,
    sub,
)
from tiltphase_gait.maths.shaping import clamp

TOUCHDOWN: Final = 0
OTHER_LIFTS: Final = 1
MID_STANCE: Final = 2
OTHER_LANDS: Final = 3
LIFT_OFF: Final = 4
APEX: Final = 5


def smoothstep(x: float) -> float:
    u = clamp(x, 0.0, 1.0)
    return u * u * (3.0 - 2.0 * u)


def _hermite(p0: Vec3, v0: Vec3, p1: Vec3, v1: Vec3, span: float, elapsed: float) -> Vec3:
    u = elapsed / span
    level = lerp(p0, p1, u * u * (3.0 - 2.0 * u))
    return add_scaled(
        add_scaled(level, v0, elapsed * (1.0 - u) * (1.0 - u)), v1, elapsed * u * (u - 1.0)
    )


def _along(v: Vec3, normal: Vec3) -> Vec3:
    return add_scaled(v, normal, -dot(v, normal))


@final
class Keypoint:
    def __init__(self) -> None:
        self.phase = 0.0
        self.stride = 0.0  # s_i, from 1 at touchdown to −1 at lift-off
        self.sway = 0.0  # u_i
        self.position: Vec3 = ZERO


@final
class FootPath:
    def __init__(self, double_support: float, squareness: float, apex_speed: float) -> None:
        self.points = [Keypoint() for _ in range(6)]
        self._double_support = d = double_support
        self._squareness, self._apex_speed = squareness, apex_speed
        kappa, ratio = math.sin(PI * d / (PI + d)), (PI - d) / (PI + d)
        table = [
            (-PI, 1.0, kappa),
            (d - PI, ratio, -kappa),
            (0.5 * (d - PI), 0.0, -1.0),
            (0.0, -ratio, -kappa),
            (d, -1.0, kappa),
            (0.5 * (d + PI), 0.0, 1.0),
        ]
        for point, (phase, stride, sway) in zip(self.points, table, strict=True):
            point.phase, point.stride, point.sway = phase, stride, sway

    def swing_progress(self, phase: float) -> float:
        """Return 0 until lift-off, rising to 1 at touchdown."""
        return max(phase - self._double_support, 0.0) / (PI - self._double_support)

    def apex_weight(self, phase: float) -> float:
        """Return 0 on the ground and 1 at the apex."""
        return smoothstep(1.0 - abs(2.0 * self.swing_progress(phase) - 1.0))

    def support_weight(self, phase: float) -> float:
        """Return 1 in single support, fading over the double supports on either side."""
        d = self._double_support
        return smoothstep((phase + PI) / d) - smoothstep(phase / d)

    def stride_factor(self, phase: float) -> float:
        """Return s(φ), which falls steadily on the ground and keeps its slope into the swing."""
        slope = -2.0 / (PI + self._double_support)
        u = self.swing_progress(phase)
        if u <= 0.0:
            return 1.0 + slope * (phase + PI)
        drift = slope * (PI - self._double_support) * u * (1.0 - u) * (1.0 - 2.0 * u)
        return 2.0 * smoothstep(u) - 1.0 + drift

    def sample(self, phase: float, swing_normal: Vec3, exchange_normal: Vec3) -> Vec3:
        """Return the tip's position. The foot lifts and lands at the speed of the ground."""
        if phase > self._double_support:
            return self._sample_swing(phase, swing_normal, exchange_normal)
        index = TOUCHDOWN
        while index < OTHER_LANDS and phase > self.points[index + 1].phase:
            index += 1
        start, end = self.points[index], self.points[index + 1]
        return _hermite(
            start.position,
            self._stance_velocity(index, swing_normal, exchange_normal),
            end.position,
            self._stance_velocity(index + 1, swing_normal, exchange_normal),
            end.phase - start.phase,
            phase - start.phase,
        )

    def _chord(self, first: int, last: int) -> Vec3:
        start, end = self.points[first], self.points[last]
        return scale(sub(end.position, start.position), 1.0 / (end.phase - start.phase))

    def _stance_velocity(self, index: int, swing_normal: Vec3, exchange_normal: Vec3) -> Vec3:
        # Both grounded feet take the velocity of their shared double support, so neither slides.
        if index == TOUCHDOWN:
            return _along(self._chord(TOUCHDOWN, OTHER_LIFTS), swing_normal)
        if index == OTHER_LIFTS:
            return _along(self._chord(TOUCHDOWN, OTHER_LIFTS), exchange_normal)
        if index == OTHER_LANDS:
            return _along(self._chord(OTHER_LANDS, LIFT_OFF), swing_normal)
        if index == LIFT_OFF:
            return _along(self._chord(OTHER_LANDS, LIFT_OFF), exchange_normal)
        return self._chord(OTHER_LIFTS, OTHER_LANDS)

    def _sample_swing(self, phase: float, swing_normal: Vec3, exchange_normal: Vec3) -> Vec3:
        start, end = self.points[LIFT_OFF].position, self.points[TOUCHDOWN].position
        apex = self.points[APEX].position
        leaving = self._stance_velocity(LIFT_OFF, swing_normal, exchange_normal)
        landing = self._stance_velocity(TOUCHDOWN, swing_normal, exchange_normal)
        half = 0.5 * (PI - self._double_support)
        # With this velocity at the apex, acceleration is continuous there.
        passing = add_scaled(scale(sub(end, start), 0.75 / half), lerp(leaving, landing, 0.5), -0.5)
        passing = scale(passing, self._apex_speed)
        elapsed = phase - self._double_support
        if elapsed < half:
            ground, tip = start, _hermite(start, leaving, apex, passing, half, elapsed)
        else:
            ground, tip = end, _hermite(apex, passing, end, landing, half, elapsed - half)
        weight = self.apex_weight(phase)
        extra = 1.0 - math.pow(max(1.0 - weight, 0.0), self._squareness) - weight
        return add_scaled(tip, swing_normal, extra * dot(sub(apex, ground), swing_normal))

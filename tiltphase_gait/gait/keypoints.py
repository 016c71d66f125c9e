"""One foot's periodic path: six keypoints, joined by cubic Hermite segments.

Positions are in metres from the gait centre, the point on the ground midway between the feet, along
the axes of the nominal ground plane. `phase` here is the foot's own: it runs from touchdown at −π,
through lift-off at D, to touchdown again at π. The left foot's is μ, and the right foot's μ + π.
Velocities are by phase, in m/rad.
"""

import math
from typing import Final, final

from tiltphase_gait.maths.interpolation import hermite, hermite3, smoothstep
from tiltphase_gait.maths.rotations import PI, ZERO, Vec3, add_scaled, dot, lerp, scale, sub
from tiltphase_gait.params import Settings

# The keypoints, in the order in which a foot passes them.
TOUCHDOWN: Final = 0
OTHER_LIFTS: Final = 1
MID_STANCE: Final = 2
OTHER_LANDS: Final = 3
LIFT_OFF: Final = 4
APEX: Final = 5


def _in_plane(v: Vec3, normal: Vec3) -> Vec3:
    return add_scaled(v, normal, -dot(v, normal))


@final
class Keypoint:
    """One point of a `FootPath`. The generator's stages set its `position` in each cycle."""

    def __init__(self, phase: float, stride_factor: float, sway_factor: float) -> None:
        self.phase = phase
        self.stride_factor = stride_factor  # from 1 at touchdown to −1 at lift-off
        self.sway_factor = sway_factor  # from −1 (inward) in mid-stance to 1 (outward) at the apex
        self.position: Vec3 = ZERO


@final
class FootPath:
    """The path of one leg's tip, which the generator shapes and then samples."""

    def __init__(self, settings: Settings) -> None:
        self._double_support = d = settings.gait.double_support_phase
        self._squareness, self._apex_speed = settings.stride.squareness, settings.stride.apex_speed
        # The authors' factors at the two ends of a double support.
        stride, sway = (PI - d) / (PI + d), math.sin(PI * d / (PI + d))
        self.points = [
            Keypoint(-PI, 1.0, sway),
            Keypoint(d - PI, stride, -sway),
            Keypoint(0.5 * (d - PI), 0.0, -1.0),
            Keypoint(0.0, -stride, -sway),
            Keypoint(d, -1.0, sway),
            Keypoint(0.5 * (d + PI), 0.0, 1.0),
        ]

    def swing_progress(self, phase: float) -> float:
        """Return 0 until lift-off, rising to 1 at touchdown."""
        return max(phase - self._double_support, 0.0) / (PI - self._double_support)

    def apex_weight(self, phase: float) -> float:
        """Return 0 on the ground and 1 at the apex."""
        return smoothstep(1.0 - abs(2.0 * self.swing_progress(phase) - 1.0))

    def landing_weight(self, phase: float) -> float:
        """Return 1 at touchdown, rising from the apex and fading over the double support."""
        if self.swing_progress(phase) > 0.5:
            return 1.0 - self.apex_weight(phase)
        return 1.0 - smoothstep((phase + PI) / self._double_support)

    def support_weight(self, phase: float) -> float:
        """Return 1 in single support, fading over the double supports on either side."""
        d = self._double_support
        return smoothstep((phase + PI) / d) - smoothstep(phase / d)

    def stride_factor(self, phase: float) -> float:
        """Return the stride factor between the keypoints, for the foot's yaw.

        It falls steadily on the ground, and the swing takes it back with that slope at both ends.
        """
        slope = -2.0 / (PI + self._double_support)
        u = self.swing_progress(phase)
        if u <= 0.0:
            return 1.0 + slope * (phase + PI)
        return hermite(-1.0, slope, 1.0, slope, PI - self._double_support, u)

    def sample(self, phase: float, swing_normal: Vec3, exchange_normal: Vec3) -> Vec3:
        """Return the tip's position. The normals are those of `GroundPlanes`."""
        if phase > self._double_support:
            return self._sample_swing(phase, swing_normal, exchange_normal)
        index = TOUCHDOWN
        while index < OTHER_LANDS and phase > self.points[index + 1].phase:
            index += 1
        start, end = self.points[index], self.points[index + 1]
        span = end.phase - start.phase
        leaving = self._stance_velocity(index, swing_normal, exchange_normal)
        arriving = self._stance_velocity(index + 1, swing_normal, exchange_normal)
        u = (phase - start.phase) / span
        return hermite3(start.position, leaving, end.position, arriving, span, u)

    def _mean_velocity(self, first: int, last: int) -> Vec3:
        start, end = self.points[first], self.points[last]
        return scale(sub(end.position, start.position), 1.0 / (end.phase - start.phase))

    def _stance_velocity(self, index: int, swing_normal: Vec3, exchange_normal: Vec3) -> Vec3:
        """Both grounded feet take the velocity of their double support, so that neither slides."""
        if index == MID_STANCE:
            return self._mean_velocity(OTHER_LIFTS, OTHER_LANDS)
        landing = TOUCHDOWN if index < MID_STANCE else OTHER_LANDS
        normal = swing_normal if index == landing else exchange_normal
        return _in_plane(self._mean_velocity(landing, landing + 1), normal)

    def _sample_swing(self, phase: float, swing_normal: Vec3, exchange_normal: Vec3) -> Vec3:
        """Two cubics that meet at the apex. The foot lifts and lands at the speed of the ground."""
        start, end = self.points[LIFT_OFF].position, self.points[TOUCHDOWN].position
        apex = self.points[APEX].position
        leaving = self._stance_velocity(LIFT_OFF, swing_normal, exchange_normal)
        landing = self._stance_velocity(TOUCHDOWN, swing_normal, exchange_normal)
        half = 0.5 * (PI - self._double_support)
        # With this velocity at the apex, the acceleration is continuous there.
        passing = add_scaled(scale(sub(end, start), 0.75 / half), lerp(leaving, landing, 0.5), -0.5)
        passing = scale(passing, self._apex_speed)
        u = (phase - self._double_support) / half
        if u < 1.0:
            ground, tip = start, hermite3(start, leaving, apex, passing, half, u)
        else:
            ground, tip = end, hermite3(apex, passing, end, landing, half, u - 1.0)
        # A squareness above 1 raises the flanks of the arc, and leaves its ends and its apex.
        weight = self.apex_weight(phase)
        extra = 1.0 - math.pow(max(1.0 - weight, 0.0), self._squareness) - weight
        return add_scaled(tip, swing_normal, extra * dot(sub(apex, ground), swing_normal))

"""Cubic Hermite interpolation, for the gait's keypoints, keyframe motions and trajectories."""

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.maths.shaping import clamp


def smoothstep(x: float) -> float:
    """Return 3x² − 2x³, which rises from 0 at x = 0 to 1 at x = 1 and is level beyond both."""
    u = clamp(x, 0.0, 1.0)
    return u * u * (3.0 - 2.0 * u)


def hermite(p0: float, v0: float, p1: float, v1: float, span: float, u: float) -> float:
    """Sample the cubic from position `p0` and slope `v0` to `p1` and `v1`.

    The segment is `span` long, in the unit by which the slopes are taken, and `u` is the share of
    it that has passed.
    """
    bend = span * u * (1.0 - u) * (v0 * (1.0 - u) - v1 * u)
    return p0 + u * u * (3.0 - 2.0 * u) * (p1 - p0) + bend


def hermite3(p0: Vec3, v0: Vec3, p1: Vec3, v1: Vec3, span: float, u: float) -> Vec3:
    """`hermite` for each coordinate of a point."""
    return (
        hermite(p0[0], v0[0], p1[0], v1[0], span, u),
        hermite(p0[1], v0[1], p1[1], v1[1], span, u),
        hermite(p0[2], v0[2], p1[2], v1[2], span, u),
    )


def monotone_slope(before: float, after: float) -> float:
    """Return a knot's slope from those of the chords on either side, so that no cubic overshoots.

    It is their harmonic mean, and zero where the path turns back, as in PCHIP.
    """
    return 2.0 * before * after / (before + after) if before * after > 0.0 else 0.0

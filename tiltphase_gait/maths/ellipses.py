"""Operations that change a 2D vector's length by an elliptical law and keep its direction."""

import math

from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.maths.shaping import dead, soft


def radius(axes: Vec2, ux: float, uy: float) -> float:
    """Return the ellipse's radius along a unit vector. One zero semi-axis makes it zero."""
    if axes[0] == 0.0 or axes[1] == 0.0:
        return 0.0
    x, y = ux / axes[0], uy / axes[1]
    return 1.0 / math.sqrt(x * x + y * y)


def _polar(u: Vec2, axes: Vec2) -> tuple[float, float]:
    x, y = u
    length = math.sqrt(x * x + y * y)
    if length < 1e-150:
        return 0.0, 0.0
    return length, radius(axes, x / length, y / length)


def _resized(u: Vec2, length: float, new_length: float) -> Vec2:
    k = new_length / length if length > 0.0 else 0.0
    return k * u[0], k * u[1]


def clip2(u: Vec2, axes: Vec2) -> Vec2:
    length, limit = _polar(u, axes)
    return _resized(u, length, min(length, limit))


def soft2(u: Vec2, axes: Vec2, buffer: float) -> Vec2:
    length, limit = _polar(u, axes)
    return _resized(u, length, soft(length, limit, buffer))


def dead2(u: Vec2, axes: Vec2) -> Vec2:
    length, zone = _polar(u, axes)
    return _resized(u, length, dead(length, zone))


def beyond2(u: Vec2, axes: Vec2) -> Vec2:
    """Return the part outside the ellipse. Unlike `dead2`, it is exactly zero inside."""
    length, zone = _polar(u, axes)
    return _resized(u, length, max(length - zone, 0.0))


def gain2(u: Vec2, axes: Vec2) -> Vec2:
    _, gain = _polar(u, axes)
    return gain * u[0], gain * u[1]

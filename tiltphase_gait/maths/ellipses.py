"""The paper's elliptical operations, which change a 2D vector's length and keep its direction.

`axes` are an ellipse's semi-axes (a_x, a_y), in the unit of the vector u. Each operation applies a
scalar law to |u|, with the ellipse's radius ρ along u as its limit, deadband or gain. The 2 in each
name stands for 2D.
"""

import math

from tiltphase_gait.maths.rotations import Vec2
from tiltphase_gait.maths.shaping import dead, soft


def radius(axes: Vec2, ux: float, uy: float) -> float:
    """Return ρ = 1 / √((ux / a_x)² + (uy / a_y)²), the radius along the unit vector (ux, uy).

    If either semi-axis is zero, ρ is zero in every direction.
    """
    if axes[0] == 0.0 or axes[1] == 0.0:
        return 0.0
    x, y = ux / axes[0], uy / axes[1]
    return 1.0 / math.sqrt(x * x + y * y)


def _polar(u: Vec2, axes: Vec2) -> tuple[float, float]:
    """Return |u|, and ρ along u."""
    x, y = u
    length = math.sqrt(x * x + y * y)
    if length < 1e-150:  # the squares underflow, so u has no direction
        return 0.0, 0.0
    return length, radius(axes, x / length, y / length)


def _resized(u: Vec2, length: float, new_length: float) -> Vec2:
    k = new_length / length if length > 0.0 else 0.0
    return k * u[0], k * u[1]


def clip2(u: Vec2, axes: Vec2) -> Vec2:
    """Elliptical hard coercion: shorten u to min(|u|, ρ)."""
    length, limit = _polar(u, axes)
    return _resized(u, length, min(length, limit))


def soft2(u: Vec2, axes: Vec2, buffer: float) -> Vec2:
    """Elliptical soft coercion: shorten u to soft(|u|, ρ, buffer)."""
    length, limit = _polar(u, axes)
    return _resized(u, length, soft(length, limit, buffer))


def dead2(u: Vec2, axes: Vec2) -> Vec2:
    """Elliptical smooth deadband: shorten u to dead(|u|, ρ)."""
    length, zone = _polar(u, axes)
    return _resized(u, length, dead(length, zone))


def beyond2(u: Vec2, axes: Vec2) -> Vec2:
    """Sharp deadband: shorten u to max(|u| − ρ, 0). Unlike `dead2`, it is exactly zero inside."""
    length, zone = _polar(u, axes)
    return _resized(u, length, max(length - zone, 0.0))


def gain2(u: Vec2, axes: Vec2) -> Vec2:
    """Elliptical gain: return ρ u, so that a_x and a_y are the gains along the two axes."""
    _, gain = _polar(u, axes)
    return gain * u[0], gain * u[1]

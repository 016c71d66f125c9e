"""Scalar limits, deadbands and ramps. "Coercion" is the paper's word for limiting a value."""

import math

from tiltphase_gait.maths.rotations import PI


def clamp(x: float, low: float, high: float) -> float:
    """Hard coercion: return the value in [low, high] that is nearest to x."""
    return low if x < low else high if x > high else x


def clip(x: float, limit: float) -> float:
    """Hard coercion to [−limit, limit]."""
    return -limit if x < -limit else limit if x > limit else x


def ramp(x: float, x1: float, y1: float, x2: float, y2: float) -> float:
    """Coerced interpolation: follow the line from (x1, y1) to (x2, y2), and stay level beyond."""
    if x1 == x2:
        return 0.5 * (y1 + y2)
    return y1 + (y2 - y1) * clamp((x - x1) / (x2 - x1), 0.0, 1.0)


def ease(x: float) -> float:
    """Rise from 0 to 1 as sin²(πx/2) while x does, with no slope at either end."""
    return 0.5 - 0.5 * math.cos(PI * clamp(x, 0.0, 1.0))


def soft(x: float, limit: float, buffer: float) -> float:
    """Soft coercion: follow x until a buffer short of ±limit, and then approach that smoothly.

    A buffer of zero gives `clip`. One that is wider than the limit leaves no straight part, and
    flattens the curve from zero on.
    """
    if buffer <= 0.0 or limit <= 0.0:
        return clip(x, limit)
    size = abs(x)
    if buffer > limit:
        size = limit * (1.0 - math.exp(-math.exp(limit / buffer - 1.0) * size / limit))
    else:
        size = soft_below(size, limit, buffer)
    return math.copysign(size, x)


def soft_below(x: float, high: float, buffer: float) -> float:
    """Soft coercion from above only, for a positive buffer b.

    Returns x up to high − b, and beyond that high − b exp(−(x − high + b) / b).
    """
    excess = x - high + buffer
    return x if excess <= 0.0 else high - buffer * math.exp(-excess / buffer)


def soft_above(x: float, low: float, buffer: float) -> float:
    """Soft coercion from below only, for a positive buffer: the mirror image of `soft_below`."""
    return -soft_below(-x, -low, buffer)


def dead(x: float, zone: float) -> float:
    """Smooth deadband: x² / (4 zone) up to x = 2 zone, and then x − zone. It is odd in x."""
    size = abs(x)
    return math.copysign(size * size / (4.0 * zone) if size < 2.0 * zone else size - zone, x)


def dead_above(x: float, onset: float, zone: float) -> float:
    """One-sided smooth deadband: dead(x − onset, zone), and zero below the onset."""
    return dead(x - onset, zone) if x >= onset else 0.0


def settling_share(dt: float, settling_time: float) -> float:
    """Return λ of the low-pass y += λ (x − y), run every dt, that settles to 90 % in this time."""
    return 1.0 - math.exp(-2.302585092994046 * dt / settling_time)  # ln 10

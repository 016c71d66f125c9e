"""Scalar limits, deadbands and ramps."""

import math

from tiltphase_gait.maths.rotations import PI


def clamp(x: float, low: float, high: float) -> float:
    return low if x < low else high if x > high else x


def clip(x: float, limit: float) -> float:
    return -limit if x < -limit else limit if x > limit else x


def ramp(x: float, x1: float, y1: float, x2: float, y2: float) -> float:
    """Interpolate from (x1, y1) to (x2, y2), and stay level beyond them."""
    if x1 == x2:
        return 0.5 * (y1 + y2)
    return y1 + (y2 - y1) * clamp((x - x1) / (x2 - x1), 0.0, 1.0)


def ease(x: float) -> float:
    """Rise from 0 to 1 as sin²(πx/2), level at both ends."""
    return 0.5 - 0.5 * math.cos(PI * clamp(x, 0.0, 1.0))


def soft(x: float, limit: float, buffer: float) -> float:
    """Soft coercion: approach ±limit smoothly, starting a buffer short of it."""
    if buffer <= 0.0 or limit <= 0.0:
        return clip(x, limit)
    size = abs(x)
    if buffer > limit:
        size = limit * (1.0 - math.exp(-math.exp(limit / buffer - 1.0) * size / limit))
    else:
        size = soft_below(size, limit, buffer)
    return math.copysign(size, x)


def soft_below(x: float, high: float, buffer: float) -> float:
    """A soft upper limit, for a positive buffer."""
    excess = x - high + buffer
    return x if excess <= 0.0 else high - buffer * math.exp(-excess / buffer)


def soft_above(x: float, low: float, buffer: float) -> float:
    """A soft lower limit, for a positive buffer."""
    return -soft_below(-x, -low, buffer)


def dead(x: float, zone: float) -> float:
    """Smooth deadband: quadratic up to twice the zone, then shifted by it."""
    size = abs(x)
    return math.copysign(size * size / (4.0 * zone) if size < 2.0 * zone else size - zone, x)


def dead_above(x: float, onset: float, zone: float) -> float:
    """One-sided smooth deadband, which is zero below the onset."""
    return dead(x - onset, zone) if x >= onset else 0.0


def settling_share(dt: float, settling_time: float) -> float:
    """Return λ of the low-pass y += λ (x − y) that settles to 90 % in the given time."""
    return 1.0 - math.exp(-2.302585092994046 * dt / settling_time)

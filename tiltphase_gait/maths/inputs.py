"""Turns a caller's sequences and arrays into the tuples of floats that the core works on."""

from typing import Any

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import Vec2, Vec3


def _refusal(name: str, count: int, given: object) -> TiltphaseError:
    return TiltphaseError(f"{name} must be {count} finite numbers, not {repr(given)[:80]}")


def floats(name: str, given: Any, count: int, finite: bool = True) -> list[float]:
    """Return `count` floats, or raise `TiltphaseError` with the argument's `name`.

    NaN and infinity pass only if `finite` is false.
    """
    try:
        values: list[Any] = list(given)
        for k, value in enumerate(values):
            if type(value) is not float:
                values[k] = float(value)
    except (TypeError, ValueError, OverflowError):
        raise _refusal(name, count, given) from None
    if len(values) != count or isinstance(given, str):
        raise _refusal(name, count, given)
    if finite:
        numbers: list[float] = values
        for number in numbers:
            if not abs(number) < 1e308:  # NaN fails this too
                raise _refusal(name, count, given)
    return values


def vec2(name: str, given: Any) -> Vec2:
    """Return two finite floats, as `floats` does."""
    values = floats(name, given, 2)
    return values[0], values[1]


def vec3(name: str, given: Any, finite: bool = True) -> Vec3:
    """Return three floats, as `floats` does."""
    values = floats(name, given, 3, finite)
    return values[0], values[1], values[2]

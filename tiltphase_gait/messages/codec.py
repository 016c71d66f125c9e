"""Turns a message into the list of floats that travels on a topic, and back.

A message lists its fields once, in a method that passes each value through a `Codec` and keeps what
comes back. That one method then serves to describe, to pack and to unpack it.
"""

from typing import Final, NamedTuple, final

_DESCRIBE: Final = 0
_PACK: Final = 1
_UNPACK: Final = 2


class Field(NamedTuple):
    """One named value of a message, with its default and the range that is plausible."""

    name: str
    default: float
    low: float
    high: float


@final
class Codec:
    """One pass over a message's fields. `describing`, `packing` and `unpacking` make one."""

    def __init__(self, purpose: int, values: list[float]) -> None:
        self._purpose, self._place = purpose, 0
        self.values = values
        self.fields: list[Field] = []

    def field(self, name: str, value: float, low: float, high: float) -> float:
        """Return what the field is to hold from now on: a new value only when unpacking."""
        if self._purpose == _UNPACK:
            self._place += 1
            return self.values[self._place - 1]
        if self._purpose == _PACK:
            self.values.append(value)
        else:
            self.fields.append(Field(name, value, low, high))
        return value

    def pair(self, stem: str, value: tuple[float, float], bound: float) -> tuple[float, float]:
        """`field` for the two values `stem`_x and `stem`_y, each within ±`bound`."""
        x, y = (stem + "_x", stem + "_y") if self._purpose == _DESCRIBE else ("", "")
        return self.field(x, value[0], -bound, bound), self.field(y, value[1], -bound, bound)


def describing() -> Codec:
    """Return a codec that collects `fields`."""
    return Codec(_DESCRIBE, [])


def packing() -> Codec:
    """Return a codec that collects `values`."""
    return Codec(_PACK, [])


def unpacking(values: list[float]) -> Codec:
    """Return a codec that hands these values out, in order."""
    return Codec(_UNPACK, values)


def plausible(fields: list[Field], values: list[float]) -> bool:
    """Tell whether there is one value for each field, and within its bounds."""
    if len(values) != len(fields):
        return False
    return all(fields[k].low <= values[k] <= fields[k].high for k in range(len(values)))

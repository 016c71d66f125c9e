"""Packs and unpacks a message of named values from its one declaration."""

from typing import Final, NamedTuple, final

_DESCRIBE: Final = 0
_PACK: Final = 1
_UNPACK: Final = 2


class Field(NamedTuple):
    name: str
    default: float
    low: float
    high: float


@final
class Exchange:
    """A message passes each of its values through `field`, and keeps what comes back."""

    def __init__(self, purpose: int, values: list[float]) -> None:
        self._purpose, self._place = purpose, 0
        self.values = values
        self.fields: list[Field] = []

    def field(self, name: str, value: float, low: float, high: float) -> float:
        if self._purpose == _UNPACK:
            self._place += 1
            return self.values[self._place - 1]
        if self._purpose == _PACK:
            self.values.append(value)
        else:
            self.fields.append(Field(name, value, low, high))
        return value

    def pair(self, stem: str, value: tuple[float, float], bound: float) -> tuple[float, float]:
        x, y = (stem + "_x", stem + "_y") if self._purpose == _DESCRIBE else ("", "")
        return self.field(x, value[0], -bound, bound), self.field(y, value[1], -bound, bound)


def describing() -> Exchange:
    return Exchange(_DESCRIBE, [])


def packing() -> Exchange:
    return Exchange(_PACK, [])


def unpacking(values: list[float]) -> Exchange:
    return Exchange(_UNPACK, values)


def plausible(fields: list[Field], values: list[float]) -> bool:
    """Tell whether there is one value for each field, and within its bounds."""
    if len(values) != len(fields):
        return False
    return all(fields[k].low <= values[k] <= fields[k].high for k in range(len(values)))

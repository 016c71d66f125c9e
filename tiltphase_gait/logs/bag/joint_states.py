"""Reads sensor_msgs/JointState quickly, whichever names its release sent."""

import struct
from typing import Any, NamedTuple

from tiltphase_gait.messages.schema import by_name
from tiltphase_gait.nodes.transport.cdr import BODY, COUNT, is_little_endian, packed_stamp, stamp_of


class NamedValues(NamedTuple):
    """A JointState as plain values. `names` are as they were sent, and most have no `efforts`."""

    stamp_ns: int
    names: list[str]
    values: list[float]
    efforts: list[float]


def _texts(data: bytes, start: int, count: int) -> tuple[list[str], int]:
    """Return so many CDR strings from byte `start`, and where they end."""
    texts = []
    for _ in range(count):
        end = start + 4 + COUNT.unpack_from(data, start)[0]
        texts.append(bytes(data[start + 4 : end - 1]).decode(errors="replace"))
        start = end + -end % 4
    return texts, start


def _numbers(data: bytes, start: int) -> tuple[tuple[float, ...], int]:
    """Return the CDR list of doubles at byte `start`, and where it ends."""
    (count,) = COUNT.unpack_from(data, start)
    # Alignment counts from the end of the four bytes that name the encoding.
    start += 4 + (-start % 8 if count else 0)
    return struct.unpack_from(f"<{count}d", data, start), start + 8 * count


class JointStateFormat:
    """The `Format` in which `ControlReplay` reads joints, gait states and actions.

    With `wanted`, values come in that order, as `by_name` gives them. The names are parsed and
    matched only when their bytes differ from the last message's.
    """

    def __init__(self, wanted: list[str] | None = None) -> None:
        # The bytes of the last message's frame and names. No message begins as these first ones do.
        self._wanted, self._labels = wanted, b"\xff"
        self._match_names([])

    def _match_names(self, names: list[str]) -> None:
        """Find each wanted value's place among the sent ones, or in the defaults that follow."""
        self._names, wanted = names, self._wanted or []
        self._defaults = tuple(by_name(names, [0.0] * len(names), wanted))
        self._places = [
            names.index(name) if name in names else len(names) + k for k, name in enumerate(wanted)
        ]

    def _ordered(self, values: tuple[float, ...]) -> list[float]:
        if self._wanted is None:
            return list(values)
        if not self._defaults or len(values) != len(self._names):
            return []
        values += self._defaults
        return [values[place] for place in self._places]

    def unpack(self, data: bytes) -> NamedValues | None:
        """Return the contents of these CDR bytes, or None if they are big-endian."""
        if not is_little_endian(data):
            return None
        start = BODY + len(self._labels)
        if data[BODY:start] != self._labels:
            _, start = _texts(data, BODY, 1)
            names, start = _texts(data, start + 4, COUNT.unpack_from(data, start)[0])
            self._match_names(names)
            self._labels = bytes(data[BODY:start])
        values, start = _numbers(data, start)
        efforts, _ = _numbers(data, _numbers(data, start)[1])
        return NamedValues(packed_stamp(data), self._names, self._ordered(values), list(efforts))

    def contents(self, message: Any) -> NamedValues:
        """Return the same from a message that was decoded in full."""
        self._labels = b"\xff"
        self._match_names(list(message.name))
        values = self._ordered(tuple(message.position.tolist()))
        return NamedValues(stamp_of(message), self._names, values, message.effort.tolist())

"""Makes a readable mcap file of one that a power loss cut short."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_MAGIC = b"\x89MCAP0\r\n"
_HEADER, _FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _DATA_END = 1, 2, 3, 4, 5, 6, 15
_LARGEST_RECORD = 1 << 30


def is_cut(path: Path) -> bool:
    with path.open("rb") as stream:
        if stream.read(8) != _MAGIC:
            return False
        stream.seek(-8, io.SEEK_END)
        return stream.read() != _MAGIC


def _record(opcode: int, body: bytes) -> bytes:
    return struct.pack("<BQ", opcode, len(body)) + body


def _whole_records(stream: BinaryIO) -> Iterator[bytes]:
    held = b""
    while len(head := stream.read(9)) == 9:
        opcode, size = struct.unpack("<BQ", head)
        if not 0 < opcode < _DATA_END or size > _LARGEST_RECORD:
            # A file system may pad the lost part with zeros, which spoil the record before too.
            if not any(head) and held.endswith(bytes(32)):
                return
            break
        body = stream.read(size)
        if len(body) < size:
            yield held
            # An uncompressed chunk names no compression, and its records begin at byte 40.
            if opcode == _CHUNK and body[28:32] == bytes(4):
                yield from _whole_records(io.BytesIO(body[40:]))
            return
        yield held
        held = head + body if opcode in (_HEADER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK) else b""
    yield held


def salvage(source: Path, target: Path) -> None:
    """Copy all that is whole, and close the copy properly. The source is left alone."""
    with source.open("rb") as damaged, target.open("wb") as mended:
        mended.write(damaged.read(8))
        mended.writelines(_whole_records(damaged))
        mended.write(_record(_DATA_END, bytes(4)) + _record(_FOOTER, bytes(20)) + _MAGIC)

"""Makes a readable mcap file of one that a power loss cut short."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from tiltphase_gait.nodes.recording import mcap
from tiltphase_gait.nodes.recording.mcap import MAGIC, RECORD_HEAD, record

# Indices are left out, since they would point to the wrong places.
_KEPT = (mcap.HEADER, mcap.SCHEMA, mcap.CHANNEL, mcap.MESSAGE, mcap.CHUNK)
_LARGEST_RECORD = 1 << 30  # bytes; a larger length is damage


def is_cut(path: Path) -> bool:
    """Tell whether a file begins as an mcap file does, but does not end as one."""
    with path.open("rb") as stream:
        if stream.read(len(MAGIC)) != MAGIC:
            return False
        stream.seek(-len(MAGIC), io.SEEK_END)
        return stream.read() != MAGIC


def _whole_records(stream: BinaryIO) -> Iterator[bytes]:
    """Yield the records before the cut. Each is held back until the next shows it to be sound."""
    held = b""
    while len(head := stream.read(RECORD_HEAD.size)) == RECORD_HEAD.size:
        opcode, size = RECORD_HEAD.unpack(head)
        if not 0 < opcode < mcap.DATA_END or size > _LARGEST_RECORD:
            # A file system may pad the lost part with zeros, which spoil the record before too.
            if not any(head) and held.endswith(bytes(32)):
                return
            break
        body = stream.read(size)
        if len(body) < size:
            yield held
            # An uncompressed chunk names no compression, and its records begin at byte 40.
            if opcode == mcap.CHUNK and body[28:32] == bytes(4):
                yield from _whole_records(io.BytesIO(body[40:]))
            return
        yield held
        held = head + body if opcode in _KEPT else b""
    yield held


def salvage(source: Path, target: Path) -> None:
    """Copy all that is whole, and close the copy properly. The source is left alone."""
    with source.open("rb") as damaged, target.open("wb") as mended:
        mended.write(damaged.read(len(MAGIC)))
        mended.writelines(_whole_records(damaged))
        mended.write(record(mcap.DATA_END, bytes(4)) + record(mcap.FOOTER, bytes(20)) + MAGIC)

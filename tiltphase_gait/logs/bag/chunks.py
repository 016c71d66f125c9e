"""Refuses a bag whose chunks would not fit the memory, before any of them is unpacked."""

import io
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.recording import mcap

# Bytes, once unpacked. Recorders write about 1 MB, or one message if that is larger.
MAX_CHUNK = 1 << 30

_ROS1_MAGIC = b"#ROSBAG V2.0\n"
# A field of a ROS 1 record's header, after its length. Only chunks have this one.
_ROS1_SIZE = re.compile(rb"\x09\0\0\0size=(.{4})", re.DOTALL)
_LONGEST_ROS1_HEADER = 1 << 16
_MCAP_CHUNK_HEAD = struct.Struct("<16xQ")  # two times, and the unpacked size


def _mcap_sizes(stream: BinaryIO, end: int) -> Iterator[int]:
    while len(head := stream.read(mcap.RECORD_HEAD.size)) == mcap.RECORD_HEAD.size:
        opcode, size = mcap.RECORD_HEAD.unpack(head)
        # A file with messages outside chunks is not compressed.
        if opcode in (0, mcap.MESSAGE, mcap.DATA_END) or (after := stream.tell() + size) > end:
            return
        if opcode == mcap.CHUNK and size >= _MCAP_CHUNK_HEAD.size:
            yield _MCAP_CHUNK_HEAD.unpack(stream.read(_MCAP_CHUNK_HEAD.size))[0]
        stream.seek(after)


def _ros1_sizes(stream: BinaryIO) -> Iterator[int]:
    while 0 < (length := int.from_bytes(stream.read(4), "little")) < _LONGEST_ROS1_HEADER:
        if found := _ROS1_SIZE.search(stream.read(length)):
            yield int.from_bytes(found[1], "little")
        stream.seek(int.from_bytes(stream.read(4), "little"), io.SEEK_CUR)


def checked(file: Path) -> Path:
    """Return a bag's file, unless one of its chunks states a size past the limit."""
    with file.open("rb") as stream:
        start, largest = stream.read(len(_ROS1_MAGIC)), 0
        if start == _ROS1_MAGIC:
            largest = max(_ros1_sizes(stream), default=0)
        elif start.startswith(mcap.MAGIC):
            stream.seek(len(mcap.MAGIC))
            largest = max(_mcap_sizes(stream, file.stat().st_size), default=0)
    if largest > MAX_CHUNK:
        raise TiltphaseError(
            f"a chunk of it is larger than the limit of {MAX_CHUNK >> 30} GB; it may be damaged"
        )
    return file

"""Writes the MCAP container, as specified at mcap.dev/spec.

rosdep has no Python library for it, and a robot should need no pip.
"""

import ctypes
import os
import struct
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path

MAGIC = b"\x89MCAP0\r\n"
# The opcodes of the kinds of record.
HEADER, FOOTER, SCHEMA, CHANNEL, MESSAGE, CHUNK, _MESSAGE_INDEX, _CHUNK_INDEX = range(1, 9)
_STATISTICS, DATA_END = 11, 15
RECORD_HEAD = struct.Struct("<BQ")  # opcode, and the length of the body
# The same, and then channel, sequence number, time of logging and time of publishing.
_MESSAGE_HEAD = struct.Struct("<BQHIQQ")
_ZSTD_LEVEL = 3  # zstd's default


def record(opcode: int, *fields: bytes) -> bytes:
    """Return one record, whose body is these fields."""
    body = b"".join(fields)
    return RECORD_HEAD.pack(opcode, len(body)) + body


def _sized(*parts: bytes) -> bytes:
    data = b"".join(parts)
    return struct.pack("<I", len(data)) + data


def _texts(*texts: str) -> bytes:
    return b"".join(_sized(text.encode()) for text in texts)


def _by_channel(numbers: Mapping[int, int]) -> bytes:
    return _sized(*(struct.pack("<HQ", *pair) for pair in numbers.items()))


def _compressor() -> tuple[str, Callable[[bytes], bytes]]:
    """Return the name and the function of the system's zstd, or else of no compression."""
    try:
        zstd = ctypes.CDLL("libzstd.so.1")
    except OSError:
        return "", bytes
    size, pointer = ctypes.c_size_t, ctypes.c_char_p
    zstd.ZSTD_compressBound.argtypes, zstd.ZSTD_compressBound.restype = [size], size
    zstd.ZSTD_compress.argtypes = [pointer, size, pointer, size, ctypes.c_int]
    zstd.ZSTD_compress.restype = size

    def compress(data: bytes) -> bytes:
        room = ctypes.create_string_buffer(zstd.ZSTD_compressBound(len(data)))
        length = zstd.ZSTD_compress(room, len(room), data, len(data), _ZSTD_LEVEL)
        if length > len(room):
            raise MemoryError("zstd failed")
        return room.raw[:length]

    return "zstd", compress


class McapWriter:
    """Writes an indexed file of CDR messages, as the base of `BagWriter`.

    Messages gather in a chunk until `flush`. All up to the last flush survives a power cut.
    """

    def __init__(self, path: Path) -> None:
        self._stream = path.open("xb")
        self._compression, self._compress = _compressor()
        self._schemas: dict[str, int] = {}
        self._summary: dict[int, list[bytes]] = {SCHEMA: [], CHANNEL: [], _CHUNK_INDEX: []}
        self._chunk = bytearray()
        self._index: dict[int, list[bytes]] = {}
        self._chunk_start = 0
        self.counts: dict[int, int] = {}  # by channel
        self.first_ns = self.last_ns = 0
        self._stream.write(MAGIC + record(HEADER, _texts("ros2", "tiltphase_gait")))

    def _declare(self, opcode: int, *fields: bytes) -> None:
        self._summary[opcode].append(record(opcode, *fields))
        self._stream.write(self._summary[opcode][-1])

    def add_channel(self, topic: str, kind: str, definition: str, qos: str) -> int:
        """Return the number under which to write a topic's messages."""
        if kind not in self._schemas:
            self._schemas[kind] = number = len(self._schemas) + 1
            self._declare(SCHEMA, struct.pack("<H", number), _texts(kind, "ros2msg", definition))
        channel = len(self.counts) + 1
        self.counts[channel] = 0
        numbers = struct.pack("<HH", channel, self._schemas[kind])
        metadata = _sized(_texts("offered_qos_profiles", qos))
        self._declare(CHANNEL, numbers, _texts(topic, "cdr"), metadata)
        return channel

    def write(self, channel: int, time_ns: int, data: bytes) -> None:
        """Add a message. Readers sort by time, so times rise even if the clock is set back."""
        self.last_ns = now = max(time_ns, self.last_ns + 1)
        self.first_ns = self.first_ns or now
        if not self._chunk:
            self._chunk_start = now
        self._index.setdefault(channel, []).append(struct.pack("<QQ", now, len(self._chunk)))
        length = _MESSAGE_HEAD.size - RECORD_HEAD.size + len(data)
        self._chunk += _MESSAGE_HEAD.pack(MESSAGE, length, channel, 0, now, now) + data
        self.counts[channel] += 1

    def flush(self) -> None:
        """End the chunk, and wait until it is on the disk."""
        if not self._chunk:
            return
        stream, plain, index = self._stream, bytes(self._chunk), self._index
        self._chunk, self._index = bytearray(), {}
        packed, start = self._compress(plain), stream.tell()
        span = struct.pack("<QQ", self._chunk_start, self.last_ns)
        method = _texts(self._compression)
        sizes = struct.pack("<QI", len(plain), zlib.crc32(plain))
        stream.write(record(CHUNK, span, sizes, method, struct.pack("<Q", len(packed)), packed))
        end, offsets = stream.tell(), {}
        for channel, entries in index.items():
            offsets[channel] = stream.tell()
            stream.write(record(_MESSAGE_INDEX, struct.pack("<H", channel), _sized(*entries)))
        place = struct.pack("<QQ", start, end - start)
        indices = _by_channel(offsets) + struct.pack("<Q", stream.tell() - end)
        sizes = struct.pack("<QQ", len(packed), len(plain))
        self._summary[_CHUNK_INDEX] += [record(_CHUNK_INDEX, span, place, indices, method, sizes)]
        stream.flush()
        os.fsync(stream.fileno())

    def close(self) -> None:
        """Write the summary, by which readers find their way."""
        with self._stream as stream:
            self.flush()
            stream.write(record(DATA_END, bytes(4)))
            start = stream.tell()
            for records in self._summary.values():
                stream.writelines(records)
            schemas, channels, chunks = map(len, self._summary.values())
            totals = struct.pack("<QHI8xI", sum(self.counts.values()), schemas, channels, chunks)
            span = struct.pack("<QQ", self.first_ns, self.last_ns)
            stream.write(record(_STATISTICS, totals, span, _by_channel(self.counts)))
            stream.write(record(FOOTER, struct.pack("<Q12x", start)) + MAGIC)

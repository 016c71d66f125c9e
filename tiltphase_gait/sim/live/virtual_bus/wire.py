"""Dynamixel and Feetech packets from the devices' side, written from the protocol pages alone."""

import struct
from typing import NamedTuple

BROADCAST = 0xFE
_HEADER_2 = b"\xff\xff\xfd\x00"
_LONGEST = 1024  # bytes of a packet
_CRC_POLYNOMIAL = 0x18005  # x¹⁶ + x¹⁵ + x² + 1
_STATUS = 0x55  # stands in a Protocol 2.0 reply where a request has its instruction


class Request(NamedTuple):
    """One instruction packet with a right checksum, as `RequestParser` gives it to the bus."""

    protocol: int
    device: int
    instruction: int
    parameters: bytes
    size: int  # bytes on the wire


def _remainder(value: int) -> int:
    """Divide 24 bits by the CRC's polynomial."""
    for bit in range(23, 15, -1):
        if value >> bit & 1:
            value ^= _CRC_POLYNOMIAL << bit - 16
    return value


_CRC_TABLE = tuple(_remainder(byte << 16) for byte in range(256))


def _crc(data: bytes, crc: int = 0) -> int:
    for byte in data:
        crc = _CRC_TABLE[crc >> 8 ^ byte] ^ (crc & 0xFF) << 8
    return crc


def status_packet(protocol: int, device: int, error: int, data: bytes) -> bytes:
    """Return the reply of the device with this id, in Protocol 1 (also Feetech's) or 2."""
    if protocol == 1:
        body = bytes([device, len(data) + 2, error]) + data
        return b"\xff\xff" + body + bytes([~sum(body) & 0xFF])
    body = (bytes([_STATUS, error]) + data).replace(b"\xff\xff\xfd", b"\xff\xff\xfd\xfd")
    packet = _HEADER_2 + struct.pack("<BH", device, len(body) + 2) + body
    return packet + struct.pack("<H", _crc(packet))


def fast_packet(blocks: list[tuple[int, int, bytes]], expected: int, size: int) -> bytes:
    """Return a fast sync read's reply, in which each servo adds (error, id, data) and a CRC."""
    packet = _HEADER_2 + struct.pack("<BHB", BROADCAST, 1 + expected * (size + 4), _STATUS)
    crc = _crc(packet)
    for error, device, data in blocks:
        block = bytes([error, device]) + data
        crc = _crc(block, crc)
        check = struct.pack("<H", crc)
        crc = _crc(check, crc)
        packet += block + check
    return packet if blocks else b""


class RequestParser:
    """Finds the packets of either protocol in the bytes that `WiredTwin` hears."""

    def __init__(self) -> None:
        self._pending = b""

    def feed(self, data: bytes) -> list[Request]:
        """Return the requests that these bytes complete. Damaged packets are skipped."""
        self._pending += data
        requests = []
        while (start := self._pending.find(b"\xff\xff")) >= 0:
            head = self._pending = self._pending[start:]
            version_2 = head.startswith(_HEADER_2)
            if len(head) < (7 if version_2 else 6):
                break
            size = 7 + head[5] + (head[6] << 8) if version_2 else 4 + head[3]
            if len(head) < size <= _LONGEST:
                break
            request = self._decode(head[:size], version_2) if 6 <= size <= _LONGEST else None
            self._pending = head[size if request else 1 :]
            if request:
                requests.append(request)
        return requests

    def _decode(self, packet: bytes, version_2: bool) -> Request | None:
        if not version_2:
            intact = sum(packet[2:]) & 0xFF == 0xFF
            return Request(1, packet[2], packet[4], packet[5:-1], len(packet)) if intact else None
        if len(packet) < 10 or _crc(packet[:-2]) != int.from_bytes(packet[-2:], "little"):
            return None
        parameters = packet[8:-2].replace(b"\xff\xff\xfd\xfd", b"\xff\xff\xfd")
        return Request(2, packet[4], packet[7], parameters, len(packet))

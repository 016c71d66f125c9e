"""The byte work of each cycle, which is compiled with the core. Values are little-endian."""

from typing import Final


def _crc_table() -> list[int]:
    """Tabulate the polynomial of the e-Manual, x¹⁶ + x¹⁵ + x² + 1."""
    table = []
    for byte in range(256):
        crc = byte << 8
        for _ in range(8):
            crc = (crc << 1 ^ (0x8005 if crc & 0x8000 else 0)) & 0xFFFF
        table.append(crc)
    return table


_CRC_TABLE: Final = _crc_table()


def crc16(start: int, data: list[int], size: int) -> int:
    """Return Protocol 2.0's CRC of the first `size` bytes, continuing from the CRC `start`."""
    crc = start
    for index in range(size):
        crc = (crc << 8 ^ _CRC_TABLE[(crc >> 8 ^ data[index]) & 0xFF]) & 0xFFFF
    return crc


def unsigned(data: list[int], start: int, size: int) -> int:
    """Read an unsigned number of `size` bytes from the index `start` on."""
    value = 0
    for index in range(size):
        value |= data[start + index] << 8 * index
    return value


def signed(data: list[int], start: int, size: int) -> int:
    """Read a two's complement number of `size` bytes from the index `start` on."""
    value = unsigned(data, start, size)
    return value - (1 << 8 * size) if data[start + size - 1] & 0x80 else value


def sign_and_magnitude(data: list[int], start: int, sign_bit: int) -> int:
    """Read a two-byte word whose sign is a single bit, with its magnitude in the bits below."""
    word = unsigned(data, start, 2)
    size = word & (1 << sign_bit) - 1
    return -size if word >> sign_bit & 1 else size


def pack_values(values: dict[int, int], size: int) -> list[int]:
    """Return a sync write's parameters: each id, then its value in `size` bytes."""
    packed: list[int] = []
    for device, value in values.items():
        packed.append(device)
        for index in range(size):
            packed.append(value >> 8 * index & 0xFF)
    return packed

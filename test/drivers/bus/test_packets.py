import dynamixel_sdk as sdk
import pytest

from tiltphase_gait.drivers.bus.packets import (
    crc16,
    pack_values,
    sign_and_magnitude,
    signed,
    unsigned,
)
from tiltphase_gait.sim.live.virtual_bus.wire import status_packet


def test_checksums_are_those_of_the_vendors_examples():
    ping = list(bytes.fromhex("ff ff fd 00 01 03 00 01"))
    assert crc16(0, ping, len(ping)) == 0x4E19
    answer = status_packet(2, 1, 0, bytes.fromhex("06 04 26"))
    assert answer == bytes.fromhex("ff ff fd 00 01 07 00 55 00 06 04 26 65 5d")
    assert status_packet(1, 1, 0, b"\x18\x05") == bytes.fromhex("ff ff 01 04 00 18 05 dd")


def test_the_crc_of_every_byte_agrees_with_the_sdks():
    theirs = sdk.Protocol2PacketHandler().updateCRC
    for byte in range(256):
        assert crc16(0x1234, [byte, 7, 9], 2) == theirs(0x1234, [byte, 7, 9], 2)


@pytest.mark.parametrize("size", [1, 2, 4])
def test_numbers_are_little_endian_and_twos_complement(size):
    top = 2 ** (8 * size - 1)
    for value in (0, 1, -1, top // 3, top - 1, -top):
        data = list(value.to_bytes(size, "little", signed=True))
        assert pack_values({9: value, 3: 0}, size) == [9, *data, 3, *bytes(size)]
        assert signed([9, *data, 255], 1, size) == value
        assert unsigned([9, *data, 255], 1, size) == value % (2 * top)


@pytest.mark.parametrize(
    ("word", "bit", "value"),
    [(1023, 10, 1023), (1024 + 5, 10, -5), (2048 + 5, 10, 5), (0xFFFF, 15, -32767)],
)
def test_a_sign_bit_negates_the_bits_below_it(word, bit, value):
    assert sign_and_magnitude([255, *word.to_bytes(2, "little"), 255], 1, bit) == value

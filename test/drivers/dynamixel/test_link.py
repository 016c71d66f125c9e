"""Packets in hex are the examples of ROBOTIS's e-Manual."""

import dynamixel_sdk as sdk
import pytest
from rack import BYTE, Wire

from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.dynamixel.link import Protocol1Link, Protocol2Link
from tiltphase_gait.sim.live.virtual_bus.wire import fast_packet, status_packet

POSITION, GOAL = Register(132, 4), Register(116, 4)
FIRST = "ff ff fd 00 01 08 00 55 00 a6 00 00 00 8c c0"
SECOND = "ff ff fd 00 02 08 00 55 00 1f 08 00 00 ba be"


def test_byte_stuffing_agrees_with_the_sdks():
    ours, theirs = Protocol2Link(None).handler, sdk.Protocol2PacketHandler()
    for body in ([3, 1, 2], [3, 255, 255, 253], [3, 255, 255, 255, 253, 253, 0, 255, 255, 253]):
        plain = [255, 255, 253, 0, 1, len(body) + 2, 0, *body, 0, 0]
        stuffed = plain[:]
        ours.addStuffing(stuffed)
        assert stuffed == theirs.addStuffing(plain[:])
        assert ours.removeStuffing(stuffed) == plain


def test_protocol_2_speaks_as_the_manual():
    identity, done = "ff ff fd 00 01 07 00 55 00 06 04 26 65 5d", "ff ff fd 00 01 04 00 55 00 a1 0c"
    wire = Wire(identity, FIRST, done, FIRST + SECOND)
    link = Protocol2Link(wire.port)
    assert link.ping(1)
    assert link.read(1, POSITION) == (0, [166, 0, 0, 0])
    assert link.write(1, GOAL, 512)
    assert link.group_read({1: POSITION, 2: POSITION})[2] == (0, [0x1F, 8, 0, 0])
    link.sync_write(GOAL, {1: 150, 2: 170})
    assert wire.sent == [
        "ff ff fd 00 01 03 00 01 19 4e",
        "ff ff fd 00 01 07 00 02 84 00 04 00 1d 15",
        "ff ff fd 00 01 09 00 03 74 00 00 02 00 00 ca 89",
        "ff ff fd 00 fe 09 00 82 84 00 04 00 01 02 ce fa",
        "ff ff fd 00 fe 11 00 83 74 00 04 00 01 96 00 00 00 02 aa 00 00 00 82 87",
    ]


def test_protocol_1_reads_in_bulk_as_the_manual_and_one_device_plainly():
    first, second = "ff ff 01 04 00 00 80 7a", "ff ff 02 04 00 00 80 79"
    wire = Wire(first + second, first)
    link, goal = Protocol1Link(wire.port), Register(30, 2)
    assert link.group_read({1: goal, 2: Register(36, 2)}) == dict.fromkeys((1, 2), (0, [0, 128]))
    assert link.group_read({1: goal}) == {1: (0, [0, 128])}
    assert link.group_read({1: goal}) == {}
    assert wire.sent[:2] == ["ff ff fe 09 92 00 02 01 1e 02 02 24 1d", "ff ff 01 04 02 1e 02 d8"]


def test_each_protocol_offers_the_other_on_its_port():
    port = Wire().port
    for link, other in ((Protocol1Link(port), 2), (Protocol2Link(port), 1)):
        assert [(each.protocol, each.port) for each in link.others()] == [(other, port)]


def test_long_packets_high_addresses_and_stuffing_survive():
    data = [255, 255, 253, *range(256), 1]
    wire = Wire(status_packet(2, 1, 0, bytes(data)).hex())
    link = Protocol2Link(wire.port)
    assert link.read(1, Register(0x284, 260)) == (0, data)
    assert wire.sent.pop().split()[8:12] == ["84", "02", "04", "01"]
    link.sync_write(GOAL, dict.fromkeys(range(49), 0))
    assert [len(packet.split()) for packet in wire.sent] == [14 + 48 * 5, 14 + 5]


@pytest.mark.parametrize(
    ("error", "taken"), [(0x80, True), (0x01, False), (0x40, False), (0x87, False)]
)
def test_an_alert_comes_with_the_data_and_a_refusal_is_no_answer(error, taken):
    shared = fast_packet([(0, 3, b"abcd"), (error, 7, b"efgh")], 2, 4)
    link = Protocol2Link(Wire(status_packet(2, 7, error, b"efgh").hex(), shared.hex()).port)
    wanted = (error, list(b"efgh")) if taken else None
    assert link.read(7, POSITION) == wanted
    replies = link.fast_read([3, 7], POSITION)
    assert (replies[3], replies.get(7)) == ((0, list(b"abcd")), wanted)


def shared(*devices, size=4):
    return fast_packet([(0, device, bytes(size)) for device in devices], len(devices), size).hex()


@pytest.mark.parametrize(
    ("answer", "sound"),
    [
        (FIRST + shared(3, 7), True),
        (shared(7, 3), False),
        (shared(3), False),
        (shared(3, 7)[:-2] + "ff", False),
        (shared(3, 7)[:-8], False),
    ],
)
def test_a_shared_reply_is_all_or_nothing(answer, sound):
    wire = Wire(answer)
    link = Protocol2Link(wire.port)
    assert list(link.fast_read([3, 7], POSITION)) == [3, 7] * sound
    assert link.failures == (not sound)
    assert wire.sent[0].startswith("ff ff fd 00 fe 09 00 8a 84 00 04 00 03 07")


def test_a_fast_read_waits_for_its_wire_time_and_the_margin():
    wire = Wire()
    assert Protocol2Link(wire.port).fast_read([3, 7], POSITION) == {}
    assert wire.time == pytest.approx((16 + 24) * BYTE + 0.05, abs=1e-7)

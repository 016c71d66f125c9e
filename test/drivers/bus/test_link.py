"""The framing of Protocol 1.0, and how replies are collected."""

import pytest
from rack import BYTE, MX, STS, Rack, Wire

from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.feetech.link import FeetechLink
from tiltphase_gait.sim.live.virtual_bus.wire import status_packet

POSITION = Register(56, 2)


def reply(device, *data, error=0):
    return status_packet(1, device, error, bytes(data)).hex()


def linked(*answers):
    wire = Wire(*answers)
    return wire, FeetechLink(wire.port)


def test_packets_are_header_id_length_instruction_parameters_and_checksum():
    wire, link = linked("ff ff 01 02 00 fc", "ff ff 01 04 20 18 05 bd", "ff ff 01 02 00 fc")
    assert link.ping(1)
    assert link.read(1, POSITION) == (0x20, [0x18, 0x05])
    assert link.write(1, Register(42, 2), 2048)
    link.sync_write(Register(30, 4), {0: 0x01500010, 1: 0x03600220})
    assert link.failures == 0
    assert link.group_read({1: Register(56, 8), 2: Register(56, 8)}) == {}
    assert wire.sent == [
        "ff ff 01 02 01 fb",
        "ff ff 01 04 02 38 02 be",
        "ff ff 01 05 03 2a 00 08 c4",
        "ff ff fe 0e 83 1e 04 00 10 00 50 01 01 20 02 60 03 67",  # the e-Manual's example
        "ff ff fe 06 82 38 08 01 02 36",
    ]
    assert link.failures == 2


def test_silence_is_no_answer_and_costs_the_wire_time_and_the_margin():
    wire, link = linked()
    assert link.read(1, POSITION) is None
    assert wire.time == pytest.approx(16 * BYTE + 0.05, abs=1e-7)
    assert (link.ping(1), link.write(1, POSITION, 0), link.failures) == (False, False, 3)


def test_feetechs_protocol_has_no_fast_read_and_no_sibling():
    wire, link = linked()
    assert (link.fast_read([1, 2], POSITION), link.others(), wire.sent) == ({}, [], [])
    assert str(link) == "/dev/servos at 1000000 baud, Feetech's protocol"


def test_late_answers_to_other_requests_are_skipped():
    _, link = linked(reply(9, 1, 1) + reply(1, 7) + reply(1, 3, 4) + reply(2, 5, 6))
    assert link.group_read({1: POSITION, 2: POSITION}) == {1: (0, [3, 4]), 2: (0, [5, 6])}


@pytest.mark.parametrize(
    ("answer", "heard"),
    [
        (reply(3, 5, 6), [3]),
        (reply(1, 1, 2) + reply(2, 3, 4) + reply(3, 5, 6)[:-2] + "00", [1, 2]),
        ("ff ff 01 04 00 00 00 00" + reply(2, 3, 4) + reply(3, 5, 6), [2, 3]),
    ],
)
def test_nothing_is_awaited_once_the_last_device_has_spoken(answer, heard):
    wire, link = linked(answer)
    assert list(link.group_read(dict.fromkeys((1, 2, 3), POSITION))) == heard
    assert (wire.time, link.failures) == (pytest.approx(0.001), 3 - len(heard))


def test_a_reply_that_never_comes_is_awaited_once():
    wire, link = linked(reply(1, 1, 2))
    assert list(link.group_read(dict.fromkeys((1, 2, 3), POSITION))) == [1]
    assert wire.time == pytest.approx((11 + 3 * 8) * BYTE + 0.05, abs=1e-7)


def test_a_device_that_babbles_cannot_hold_the_loop():
    wire, link = linked()

    def babble(timeout):
        wire.time += 0.001
        assert wire.time < 1
        return bytes.fromhex(2 * reply(9, 1, 1))

    wire.port.io.read = babble
    assert link.read(1, POSITION) is None


def test_a_long_sync_write_is_cut_to_fit_an_old_servos_buffer():
    wire, link = linked()
    link.sync_write(Register(30, 2), dict.fromkeys(range(46), 0))
    assert [len(packet.split()) for packet in wire.sent] == [143, 11]


@pytest.mark.parametrize("model", [MX, STS])
def test_a_lost_port_raises_and_is_not_left_busy(model):
    rack = Rack(model)
    for send in (lambda: rack.link.ping(1), lambda: rack.link.sync_write(POSITION, {1: 0})):
        rack.unplugged = True
        with pytest.raises(OSError, match="unplugged"):
            send()
        rack.unplugged = False
        assert rack.link.ping(1)

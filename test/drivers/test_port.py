import errno
import os
import select
from unittest import mock

import pytest
from rack import BYTE, Wire

from tiltphase_gait.drivers import port as ports
from tiltphase_gait.drivers.port import (
    BusError,
    Port,
    SerialIo,
    check_free,
    open_serial,
    read_some,
    wait_for_path,
)
from tiltphase_gait.sim.live.virtual_bus.terminal import Terminal


@pytest.fixture
def terminal(tmp_path):
    terminal = Terminal(tmp_path / "port")
    yield terminal
    terminal.unplug()


def test_a_port_has_one_owner_at_a_time(terminal):
    path, before = str(terminal.path), len(os.listdir("/proc/self/fd"))
    check_free(path)
    check_free(path + " is absent")
    port = Port(path, 2000000)
    assert port.is_open
    assert terminal.has_baud(2000000)
    for rival in (check_free, lambda path: open_serial(path, 9600)):
        with pytest.raises(BusError, match="is in use; stop the program"):
            rival(path)
    port.closePort()
    check_free(path)
    assert len(os.listdir("/proc/self/fd")) <= before


def test_bytes_pass_both_ways_and_a_full_port_never_blocks(terminal):
    io = SerialIo(str(terminal.path), 1000000)
    assert io.read(-1.0) == b""
    terminal.write(b"old")
    assert select.select([io._serial], [], [], 10)[0]
    io.discard_input()
    terminal.write(b"new")
    assert io.read(10.0) == b"new"
    assert io.write(b"abc") == 3
    assert any(io.write(bytes(4096)) == 0 for _ in range(1000))
    assert terminal.read().startswith(b"abc")
    io.close()


def test_the_end_of_the_stream_is_a_device_that_has_gone():
    reading, writing = os.pipe()
    os.close(writing)
    with pytest.raises(OSError, match="has gone"):
        read_some(reading, 10.0)
    with mock.patch("os.read", side_effect=BlockingIOError):
        assert read_some(reading, 10.0) == b""
    os.close(reading)


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (OSError(errno.ENOENT, ""), "does not exist; check the cable, the power and its name$"),
        (OSError(errno.EBUSY, ""), "is in use"),
        (OSError(errno.EACCES, ""), "join the group dialout"),
        (OSError(errno.ENOTTY, "no terminal"), "not a usable serial port .*no terminal"),
        (ValueError("odd baud"), "not a usable serial port .*odd baud"),
    ],
)
def test_each_failure_to_open_has_its_remedy(error, words):
    with mock.patch("serial.Serial", side_effect=error), pytest.raises(BusError, match=words):
        open_serial("adapter", 9600)


def test_the_igus_port_is_known_to_need_the_udev_rule():
    assert "99-tiltphase-gait.rules" in str(ports.missing_port("/dev/cm730"))


def test_an_adapter_is_asked_for_low_latency_and_never_to_wait():
    with mock.patch("serial.Serial") as serial:
        open_serial("adapter", 9600).set_low_latency_mode.assert_called_once_with(True)
    assert serial.call_args.kwargs["timeout"] == 0


def test_a_baud_rate_that_the_sdk_lacks_is_refused(terminal):
    with pytest.raises(BusError, match="cannot use 2250000 baud"):
        Port(str(terminal.path), 2250000)


@pytest.mark.parametrize(("appears", "found"), [(0.92, True), (1.2, False)])
def test_a_port_is_awaited_until_the_timeout(tmp_path, monkeypatch, appears, found):
    now, path = [50.0], tmp_path / "port"

    def sleep(seconds):
        now[0] += seconds
        if now[0] > 50 + appears:
            path.touch()

    monkeypatch.setattr(ports, "time", mock.Mock(monotonic=lambda: now[0], sleep=sleep))
    if found:
        wait_for_path(str(path), 1.0)
        assert now[0] == pytest.approx(50.95)
    else:
        with pytest.raises(BusError, match="does not exist"):
            wait_for_path(str(path), 1.0)
        assert 51 <= now[0] < 51.06


def test_a_reply_is_due_after_all_that_was_sent_its_own_wire_time_and_the_margin():
    wire = Wire()
    port = wire.port
    port.reply_margin = 0.002
    assert port.free_at() == 0
    assert [port.writePort([0] * size) for size in (100, 50)] == [100, 50]
    assert port.free_at() == pytest.approx(150 * BYTE)
    port.setPacketTimeout(50)
    states = []
    for time in (0.00399, 0.00401, 0.00599, 0.00601):
        wire.time = time
        states.append((port.isPacketTimeout(), port.overdue()))
    assert states == [(False, False), (True, False), (True, False), (True, True)]
    assert port.free_at() == wire.time


def test_bytes_that_have_come_are_given_out_even_after_the_deadline_until_the_next_request():
    wire = Wire("01 02 03 04", "05")
    port = wire.port
    port.writePort([0])
    port.setPacketTimeout(4)
    assert (port.readPort(0), wire.time) == (b"", 0)
    assert port.readPort(1) == b"\x01"
    port.writePort([0])
    wire.time = 1.0
    assert (port.isPacketTimeout(), port.readPort(2)) == (False, b"\x02\x03")
    port.clearPort()
    assert (port.readPort(9), port.isPacketTimeout()) == (b"", True)

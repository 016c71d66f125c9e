import time
from unittest import mock

import pytest

from tiltphase_gait.drivers.imu.serial_imu import SerialImu
from tiltphase_gait.drivers.imu.sources import make_imu
from tiltphase_gait.drivers.port import BusError, check_free
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import Settings
from tiltphase_gait.sim.live.virtual_bus.terminal import Terminal


def test_it_needs_a_port_that_exists(tmp_path):
    with pytest.raises(ParameterError, match=r"imu\.source is text, so set imu\.port"):
        SerialImu(Settings({"imu.source": "text"}))
    imu = SerialImu(Settings({"imu.source": "text", "imu.port": str(tmp_path / "imu")}))
    assert imu.problem == ""
    with pytest.raises(BusError, match="does not exist"):
        imu.wait_for_port(0.0)


def test_it_waits_for_its_port_says_why_that_has_gone_and_starts_afresh(tmp_path):
    path, terminals = tmp_path / "imu", []
    imu = SerialImu(Settings({"imu.source": "text", "imu.port": str(path), "imu.baud": 38400}))
    with mock.patch("time.sleep", lambda seconds: terminals.append(Terminal(path))):
        imu.wait_for_port(60.0)
    (terminal,) = terminals
    assert terminal.has_baud(38400)
    terminal.write(b"\n1 2 3 4 5 6\n9 9 9")
    assert imu.read(10.0) == [((4, 5, 6), (1, 2, 3))]
    terminal.unplug()
    with mock.patch("time.sleep") as sleep:
        assert (imu.read(10.0), imu.problem) == ([], f"lost {path}; check its cable")
        assert imu.read(0.5) == []
    assert "does not exist" in imu.problem
    assert sleep.call_args_list == [mock.call(10.0), mock.call(0.5)]  # so that no caller spins
    terminal.plug()
    assert (imu.read(10.0), imu.problem) == ([], "")
    terminal.write(b" 9 9 9\n6 5 4 3 2 1\n")
    assert imu.read(10.0) == [((3, 2, 1), (6, 5, 4))]
    port = imu._port
    imu.close(), imu.close()
    assert not port.is_open
    check_free(str(path))
    terminal.unplug()


@pytest.mark.live
@pytest.mark.parametrize("kind", ["witmotion", "text", "mpu6050", "bmi088"])
def test_it_reconnects_after_an_unplug(op3, plugged, kind):
    virtual = plugged(op3.tuned({"imu.source": kind}))
    imu, port = make_imu(virtual.robot.settings), virtual.imu_terminal or virtual.i2c

    def sample():
        deadline = time.monotonic() + 20
        while not (samples := imu.read(0.05)):
            assert time.monotonic() < deadline
        return samples[-1]

    assert sample()[1][2] == pytest.approx(9.8, abs=0.4)
    with virtual.lock:
        port.unplug()
    for _ in range(3):
        imu.read(0.01)
    assert ("does not exist" if virtual.i2c else "cable") in imu.problem
    with virtual.lock:
        port.plug()
    assert sample()[1][2] == pytest.approx(9.8, abs=0.4)
    assert not imu.problem
    imu.close()

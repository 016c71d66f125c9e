import math
from functools import partial

import numpy as np
import pytest
from i2c import SOURCES, Kernel

from tiltphase_gait.drivers.imu.i2c_imu import I2cImu, Incident
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import Settings
from tiltphase_gait.sim.live.virtual_i2c.chips import VirtualMpu

chips = pytest.mark.parametrize("source", SOURCES)


@pytest.fixture
def wired(monkeypatch, tmp_path):
    return partial(Kernel, monkeypatch, tmp_path)


def assert_true(kernel, samples, least):
    assert len(samples) >= least
    assert np.abs(np.array(samples) - kernel.truth).max() < 0.01


@chips
def test_it_gives_100_new_samples_a_second_on_a_400_khz_bus(wired, source):
    kernel = wired(source)
    kernel.sensor = lambda now: ((math.sin(now), 0.0, now % 30), (0.0, 0.0, 9.8))
    imu = kernel.opened()
    assert kernel.bus.frequency == 400e3
    assert len(set(kernel.listen(imu, 5.0))) == pytest.approx(500, abs=1)
    assert (imu.problem, imu.warning) == ("", "")


@pytest.mark.parametrize(
    ("source", "address"),
    [(source, 0) for source in SOURCES]
    + [("mpu6050", 0x69), ("bno055", 0x29), ("bmi088", 0x19), ("bmi088", 0x69)],
)
def test_every_sample_is_true_from_the_first_at_either_address(wired, source, address):
    kernel = wired(source, address)
    for device in kernel.bus.devices:
        device.boot(kernel.time)  # it has only just got power
    assert_true(kernel, kernel.listen(kernel.opened(), 0.1), 9)


@pytest.mark.parametrize(
    ("source", "data", "gyro", "acceleration"),
    [
        # Counts: 16.4 for each °/s; and 2048 for each g, 100 for each m/s², or 1365 for each g.
        ("mpu6050", ["0800 f800 0000 1234 0668 f998 0000"], 100.1, 9.81),
        ("bno055", ["d503 2bfc 0000 111111111111 6806 98f9 0000"], 100.1, 9.81),
        ("bmi088", ["5505 abfa 0000", "6806 98f9 0000"], 100.1, 9.81),
    ],
)
def test_registers_written_out_by_hand_give_their_values(wired, source, data, gyro, acceleration):
    kernel = wired(source)
    imu = kernel.opened()
    starts = {"mpu6050": [0x3B], "bno055": [0x08], "bmi088": [0x12, 0x02]}[source]
    for device, start, words in zip(kernel.bus.devices, starts, data, strict=True):
        device.frozen, block = True, bytes.fromhex(words)
        device.memory[start : start + len(block)] = block
    ((rate, force),) = imu.read(0.1)
    assert np.degrees(rate) == pytest.approx((gyro, -gyro, 0), abs=0.05)
    assert force == pytest.approx((acceleration, -acceleration, 0), abs=0.01)


@pytest.mark.parametrize(
    ("source", "registers"),
    [
        ("mpu6050", [{0x6B: 0x01, 0x19: 0, 0x1A: 3, 0x1B: 0x18, 0x1C: 0x18, 0x1D: 0}]),
        ("bno055", [{0x3D: 0x05, 0x07: 0, 0x41: 0x24, 0x88: 0x0F, 0x8A: 0x18}]),
        ("bmi088", [{0x40: 0x8A, 0x41: 3, 0x7C: 0, 0x7D: 4}, {0x0F: 0, 0x10: 0x83}]),
    ],
)
def test_ranges_and_filters_have_the_makers_codes(wired, source, registers):
    kernel = wired(source)
    kernel.opened()
    for device, wanted in zip(kernel.bus.devices, registers, strict=True):
        assert {register: device.memory[register] for register in wanted} == wanted


@pytest.mark.parametrize(("identity", "model"), [(0x70, "MPU-6500"), (0x12, "ICM-20602")])
def test_a_later_mpu_is_named_and_filters_its_accelerometer_too(wired, identity, model):
    kernel = wired("mpu6050")
    kernel.bus.devices = [device := VirtualMpu(0x68, kernel.sensor, identity)]
    imu = kernel.opened()
    assert (imu.chip.model, device.memory[0x1D]) == (model, 3)
    device.boot(-math.inf)  # an MPU-6500 runs on in a narrower range, and an ICM-20602 sleeps
    assert_true(kernel, kernel.listen(imu, 0.5), 30)


def test_an_icm_20689_gets_its_reset_after_each_power_up(wired):
    kernel = wired("mpu6050")
    kernel.bus.devices = [device := VirtualMpu(0x68, kernel.sensor, 0x98)]
    imu = kernel.opened()
    for _ in range(2):
        assert_true(kernel, kernel.listen(imu, 0.6), 20)
        assert kernel.writes[0] == (0x68, 0x6B, 0x81)
        kernel.writes.clear()
        device.boot(kernel.time)


@pytest.mark.parametrize(("identity", "value"), [(0x12, 0x02), (0x68, 0), (0x70, 0), (0x98, 0)])
def test_only_an_icm_20602_has_its_output_limit_lifted(wired, identity, value):
    kernel = wired("mpu6050")
    kernel.bus.devices = [device := VirtualMpu(0x68, kernel.sensor, identity)]
    kernel.opened()
    assert device.memory[0x69] == value


@pytest.mark.parametrize(
    ("identity", "marks", "counts_per_g"),
    [
        (0x68, "fa31 0412 05e6 00", 1024),  # revision 1
        (0x68, "fa30 0412 05e6 54", 1024),  # no revision, and product 4
        (0x68, "fa30 0413 05e6 54", 2048),  # revision 2
        (0x68, "fa31 0412 05e7 00", 2048),  # revision 5
        (0x68, "fa30 0412 05e6 58", 2048),
        (0x70, "fa31 0412 05e6 54", 2048),  # a later chip has no such marks
    ],
)
def test_an_early_mpu_6050_has_half_the_counts_for_each_g(wired, identity, marks, counts_per_g):
    kernel = wired("mpu6050")
    kernel.bus.devices = [device := VirtualMpu(0x68, kernel.sensor, identity)]
    device._defaults.update(enumerate(bytes.fromhex(marks), start=0x06))
    imu = kernel.opened()
    device.frozen, device.memory[0x3F:0x41] = True, counts_per_g.to_bytes(2, "big")
    ((_, force),) = imu.read(0.1)
    assert force == pytest.approx((0, 0, 9.81), abs=0.01)


@pytest.mark.parametrize("marks", [{"revision": 1}, {"revision": 0, "product": 0x14}])
def test_an_early_mpu_6050_gives_true_samples(wired, marks):
    kernel = wired("mpu6050")
    kernel.truth = (0.5, -1.0, 30.0), (1.0, -200.0, 9.8)
    kernel.bus.devices = [VirtualMpu(0x68, kernel.sensor, **marks)]
    assert_true(kernel, kernel.listen(kernel.opened(), 0.1), 9)


def test_the_address_chooses_between_two_of_a_kind(wired):
    kernel = wired("mpu6050", 0x69)
    kernel.bus.devices.append(VirtualMpu(0x68, lambda now: ((0, 0, 0), (0, 0, 0))))
    assert_true(kernel, kernel.listen(kernel.opened(address=0x69), 0.1), 9)


def test_bad_parameters_and_buses_are_named(tmp_path):
    with pytest.raises(ParameterError, match=r"set imu\.port too"):
        I2cImu(Settings({"imu.source": "bno055"}))
    with pytest.raises(ParameterError, match=r"40 \(0x28\), 41 \(0x29\)"):
        I2cImu(Settings({"imu.source": "bno055", "imu.port": "bus", "imu.address": 28}))
    (tmp_path / "file").touch()
    for name, words in (("none", "does not exist.*i2c_arm=on"), ("file", "such as /dev/i2c-1")):
        imu = I2cImu(Settings({"imu.source": "bno055", "imu.port": str(tmp_path / name)}))
        with pytest.raises(BusError, match=words):
            imu.wait_for_port(0.0)


@pytest.mark.parametrize(("there", "asked"), [(a, b) for a in SOURCES for b in SOURCES if a != b])
def test_another_chip_is_named_and_not_written_to(wired, there, asked):
    kernel = wired(there)
    with pytest.raises(BusError, match=f"set imu.source: {there}"):
        kernel.opened(source=asked)
    assert not kernel.writes


def test_an_empty_bus_an_unknown_chip_and_a_kernel_driver_are_told_apart(wired):
    kernel = wired("mpu6050")
    kernel.bus.devices = []
    with pytest.raises(BusError, match="no MPU-6050 answers at 0x68 or 0x69"):
        kernel.opened()
    kernel.bus.devices = [VirtualMpu(0x68, kernel.sensor, 0x20)]
    with pytest.raises(BusError, match=r"identity 0x20\) is no MPU-6050"):
        kernel.opened()
    kernel.claimed = {0x68}
    with pytest.raises(BusError, match="a kernel driver holds the address 0x68"):
        kernel.opened()
    assert not kernel.writes


@pytest.mark.parametrize("left", [{0x07: 1}, {0x3D: 0x0C, 0x3B: 0x03}, {0x3E: 2}])
def test_a_bno055_is_taken_over_on_its_second_page_while_fusing_or_suspended(wired, left):
    kernel = wired("bno055")
    for register, value in left.items():
        kernel.bus.devices[0].memory[register] = value
    assert_true(kernel, kernel.listen(kernel.opened(), 0.1), 9)


def test_a_suspended_bno055_gets_450_microseconds_after_each_write(wired):
    kernel = wired("bno055")
    (device,) = kernel.bus.devices
    device.memory[0x3E], device.memory[0x07] = 2, 1
    I2cImu(kernel.settings).wait_for_port(0.0)
    assert kernel.writes[:4] == [(0x28, 7, 0), (0x28, 7, 0), (0x28, 0x3D, 0), (0x28, 0x3F, 0x20)]


def test_a_bno055_keeps_its_rate_on_a_software_bus_of_100_khz(wired):
    kernel = wired("bno055")
    kernel.bus.frequency = 100e3
    assert_true(kernel, kernel.listen(kernel.opened(), 1.0), 99)


@pytest.mark.parametrize(("source", "part"), [*((source, 0) for source in SOURCES), ("bmi088", 1)])
def test_a_reset_is_named_and_recovered_from_with_no_false_sample(wired, source, part):
    kernel = wired(source)
    imu = kernel.opened()
    kernel.bus.devices[part].boot(kernel.time)
    assert_true(kernel, kernel.listen(imu, 2.0), 60)
    assert (imu.problem, imu.incidents[Incident.RESET]) == ("", 1)
    assert "lost its settings" in imu.warning
    kernel.listen(imu, 10.0)
    assert imu.warning == ""


@chips
@pytest.mark.parametrize("seed", range(3))
def test_bus_errors_are_named_and_cost_only_their_samples(wired, source, seed):
    kernel = wired(source)
    kernel.bus.error_rate = 0.03
    kernel.bus._random.seed(seed)
    imu = kernel.opened()
    assert_true(kernel, kernel.listen(imu, 3.0), 240)
    assert "transfers fail" in imu.warning
    assert not imu.incidents[Incident.RESET]


@chips
@pytest.mark.parametrize("gone", ["chip", "bus"])
def test_it_says_what_has_gone_and_starts_afresh(wired, source, gone):
    kernel = wired(source)
    imu, devices = kernel.opened(), kernel.bus.devices
    if gone == "bus":
        kernel.path.unlink()
    kernel.bus.devices = []
    assert kernel.listen(imu, 0.3) == []
    assert ("does not answer" if gone == "chip" else "does not exist") in imu.problem
    assert kernel.listen(imu, 3.0) == []
    kernel.path.touch()
    kernel.bus.devices = devices
    for device in devices:
        device.boot(kernel.time)
    assert_true(kernel, kernel.listen(imu, 3.0), 80)
    assert imu.problem == ""


@chips
def test_a_chip_that_forgets_its_settings_is_refused(wired, source):
    kernel = wired(source)
    kernel.bus.devices[0].write = lambda register, value, now: None
    with pytest.raises(BusError, match="does not keep its settings"):
        kernel.opened()


def test_a_bno055s_flipped_bits_are_put_right_and_named_at_the_full_rate(wired):
    kernel = wired("bno055")
    kernel.lie_still()
    kernel.bus.bit_flips = 0.1
    imu = kernel.opened()
    errors = np.abs(np.array(kernel.listen(imu, 10.0)) - kernel.truth)
    assert len(errors) >= 999
    assert kernel.bus.flipped > 250
    # A flip gets through if the second read has it too: about one in twenty at this rate.
    assert (errors > [[1.0], [10.0]]).sum() < 10
    assert (errors > [[0.02], [0.3]]).sum() < 25
    assert "i2c-gpio" in imu.warning


@pytest.mark.parametrize("bytes_flipped", [(0, 1), (1, 0)])
@pytest.mark.parametrize("rate", [0.01, -0.01])
def test_two_readings_with_a_different_byte_flipped_give_the_true_one(wired, bytes_flipped, rate):
    kernel = wired("bno055")
    kernel.truth = (rate, 0.0, 0.0), (0.0, 0.0, 9.8)
    imu, (device,) = kernel.opened(), kernel.bus.devices
    imu.read(0.1)
    read, flips = device.read, list(bytes_flipped)

    def flipping(register, size, now):
        data = bytearray(read(register, size, now))
        if register == 0x14 and flips:
            data[flips.pop()] ^= 0x80
        return bytes(data)

    device.read = flipping
    assert_true(kernel, imu.read(0.1), 1)
    assert (flips, imu.incidents[Incident.FLIPPED_BIT]) == ([], 2)


def test_a_bno055s_real_steps_and_fast_turns_are_kept(wired):
    kernel = wired("bno055")
    imu = kernel.opened()
    for rate in (0.0, 0.136, 0.0, 10.0, 22.0, 34.0, 20.0, 0.0, -20.0):
        kernel.truth = (rate, 0.0, -rate), (0.0, 4.0 * rate, 9.8)
        kernel.sleep(0.01)
        assert_true(kernel, imu.read(0.1), 1)
    assert imu.warning == ""

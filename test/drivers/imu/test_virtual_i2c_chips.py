"""The virtual IMU chips against their data sheets, with no driver."""

import struct

import pytest

from tiltphase_gait.sim.live.virtual_i2c.bus import VirtualI2c
from tiltphase_gait.sim.live.virtual_i2c.chips import VirtualBno055, VirtualMpu, make_devices


def sensor(now):
    return (0.0, 0.0, 0.0), (1.0, 2.0, 3.0)


@pytest.mark.parametrize(
    ("identity", "power", "config"),
    [
        (0x68, 0x40, 0),
        (0x70, 1, 0),
        (0x71, 1, 0),
        (0x73, 1, 0),
        (0x12, 0x41, 0x80),
        (0x98, 0x40, 0),
    ],
)
def test_each_mpu_starts_with_its_own_defaults(identity, power, config):
    device = VirtualMpu(0x68, sensor, identity)
    assert device.read(107, 1, 0.0) + device.read(26, 1, 0.0) == bytes([power, config])


@pytest.mark.parametrize(("reset", "measures"), [(0x80, False), (0x81, True)])
def test_an_icm_20689_measures_only_after_the_reset_that_its_sheet_asks_for(reset, measures):
    device = VirtualMpu(0x68, sensor, 0x98)
    device.write(107, reset, 0.0)
    device.write(107, 0x01, 1.0)
    assert any(device.read(59, 6, 2.0)) == measures


def measuring_bno055(*writes):
    device = VirtualBno055(0x28, sensor)
    for register, value in (*writes, (0x3D, 0x05)):
        device.write(register, value, 0.0)
    return device


@pytest.mark.parametrize(
    ("writes", "counts"),
    [
        ([], (100, 200, 300)),
        ([(0x41, 0x21), (0x42, 0x04)], (-200, 100, 300)),  # the data sheet's placement P0
        ([(0x42, 0x03)], (100, -200, -300)),  # P4
        ([(0x41, 0x20)], (100, 200, 300)),  # x twice, which is refused
        ([(0x07, 1), (0x08, 0x2D), (0x07, 0)], (0, 0, 0)),  # the accelerometer is suspended
    ],
)
def test_a_bno055_follows_its_axis_map_and_its_sensors_power_modes(writes, counts):
    assert struct.unpack("<3h", measuring_bno055(*writes).read(0x08, 6, 1.0)) == counts


def test_a_bno055_clears_its_data_in_the_configuration_mode():
    device = measuring_bno055()
    assert any(device.read(0x08, 6, 1.0))
    device.write(0x3D, 0, 1.0)
    assert not any(device.read(0x08, 6, 2.0))


@pytest.mark.parametrize(
    ("source", "address", "writes", "pause"),
    [
        ("bno055", 0x28, [(0x3E, 2), (0x07, 0)], 450e-6),
        ("bmi088", 0x18, [(0x41, 3)], 0.001),
        ("bmi088", 0x18, [(0x7C, 0)], 0.005),
        ("bmi088", 0x18, [(0x7C, 0), (0x7D, 4)], 0.005),
        ("bmi088", 0x68, [(0x11, 0x80), (0x11, 0)], 0.03),
    ],
)
def test_a_chip_needs_a_pause_while_suspended_or_changing_power(source, address, writes, pause):
    bus = VirtualI2c(make_devices(source, 0, sensor))
    for second, (register, value) in enumerate(writes):
        end = bus.write(address, register, value, second).end
    assert bus.write(address, 0, 0, end + 0.99 * pause).error
    assert not bus.write(address, 0, 0, end + 1.01 * pause).error


@pytest.mark.parametrize(("mode", "settings"), [(0x80, "02 83"), (0x20, "00 80")])
def test_a_bmi088s_gyro_loses_its_settings_only_in_deep_suspend(mode, settings):
    _, gyro = make_devices("bmi088", 0, sensor)
    for second, (register, value) in enumerate([(0x0F, 2), (0x10, 3), (0x11, mode), (0x11, 0)]):
        gyro.write(register, value, second)
    assert gyro.read(0x0F, 2, 5.0) == bytes.fromhex(settings)

"""Bosch's BMI088.

Sources: its data sheet, revision 1.4. The pauses after a change of settings follow
https://github.com/boschsensortec/BMI08x_SensorAPI.
"""

import math
import struct

from tiltphase_gait.drivers.imu.chip import Chip, Identity
from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.maths.rotations import GRAVITY, scale

_CHIP_ID, _SOFT_RESET = 0x00, 0xB6  # a register and a command, of both devices
_ACC_X_LSB, _ACC_CONF, _ACC_RANGE = 0x12, 0x40, 0x41
_ACC_PWR_CONF, _ACC_PWR_CTRL, _ACC_SOFTRESET = 0x7C, 0x7D, 0x7E
_ACC_ACTIVE, _ACC_ON = 0x00, 0x04
_ACC_FILTER = 0x8A  # 400 samples a second with fourfold oversampling, which passes 40 Hz
_ACC_24_G = 0x03
_RATE_X_LSB, _GYRO_RANGE, _GYRO_BANDWIDTH, _GYRO_LPM1, _GYRO_SOFTRESET = 0x2, 0xF, 0x10, 0x11, 0x14
_GYRO_2000_DPS, _GYRO_NORMAL = 0x00, 0x00
_GYRO_FILTER, _GYRO_FILTER_BITS = 0x03, 0x0F  # 400 samples a second, 47 Hz; the top bit reads 1
_RATE_PER_COUNT, _ACCELERATION_PER_COUNT = math.radians(2000) / 32768, 24 * GRAVITY / 32768
# Seconds: after the gyro's reset or change of power mode, and after the accelerometer's; after a
# change of the gyro's settings, and of the accelerometer's.
_GYRO_START_TIME, _POWER_TIME, _GYRO_SETTING_TIME, _ACC_SETTING_TIME = 0.03, 0.005, 0.01, 0.04


class Bmi088(Chip):
    """Its accelerometer and its gyro are two devices, with an address each, and reset apart."""

    identities = (
        Identity("BMI088 accelerometer", (0x18, 0x19), _CHIP_ID, {0x1E: "BMI088"}),
        Identity("BMI088 gyro", (0x68, 0x69), _CHIP_ID, {0x0F: "BMI088"}),
    )

    def reset(self) -> None:
        """Reset both devices."""
        accelerometer, gyro = self.addresses
        self._write_reset(accelerometer, _ACC_SOFTRESET, _SOFT_RESET, _POWER_TIME)
        self._write_reset(gyro, _GYRO_SOFTRESET, _SOFT_RESET, _GYRO_START_TIME)

    def configure(self) -> None:
        """The accelerometer starts suspended and switched off."""
        accelerometer, gyro = self.addresses
        self._write(gyro, _GYRO_LPM1, _GYRO_NORMAL, _GYRO_START_TIME)
        self._write(gyro, _GYRO_RANGE, _GYRO_2000_DPS, _GYRO_SETTING_TIME)
        self._write(gyro, _GYRO_BANDWIDTH, _GYRO_FILTER, _GYRO_SETTING_TIME)
        self._write(accelerometer, _ACC_PWR_CONF, _ACC_ACTIVE, _POWER_TIME)
        self._write(accelerometer, _ACC_PWR_CTRL, _ACC_ON, _POWER_TIME)
        self._write(accelerometer, _ACC_CONF, _ACC_FILTER, _ACC_SETTING_TIME)
        self._write(accelerometer, _ACC_RANGE, _ACC_24_G, _ACC_SETTING_TIME)

    def is_configured(self) -> bool:
        """Look at the range and the filter of each device."""
        acc_filter, acc_range = self._bus.read(self.addresses[0], _ACC_CONF, 2)
        gyro_range, gyro_filter = self._bus.read(self.addresses[1], _GYRO_RANGE, 2)
        found = acc_filter, acc_range & 0x03, gyro_range & 0x07, gyro_filter & _GYRO_FILTER_BITS
        return found == (_ACC_FILTER, _ACC_24_G, _GYRO_2000_DPS, _GYRO_FILTER)

    def sample(self) -> Sample:
        """Read three words from each device, with their low bytes first."""
        force = self._bus.read(self.addresses[0], _ACC_X_LSB, 6)
        rate = self._bus.read(self.addresses[1], _RATE_X_LSB, 6)
        ax, ay, az, gx, gy, gz = map(float, struct.unpack("<6h", force + rate))
        return scale((gx, gy, gz), _RATE_PER_COUNT), scale((ax, ay, az), _ACCELERATION_PER_COUNT)

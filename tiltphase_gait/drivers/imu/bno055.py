"""Bosch's BNO055. Source: its data sheet, and https://github.com/boschsensortec/BNO055_SensorAPI."""

import math
import struct

from tiltphase_gait.drivers.imu.chip import Chip, Identity
from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.drivers.imu.i2c_bus import I2cBus
from tiltphase_gait.maths.rotations import scale

_CHIP_ID, _PAGE_ID, _ACC_DATA, _GYR_DATA = 0x00, 0x07, 0x08, 0x14
_UNIT_SEL, _OPR_MODE, _PWR_MODE, _SYS_TRIGGER = 0x3B, 0x3D, 0x3E, 0x3F
_ACC_CONFIG, _GYR_CONFIG_0, _GYR_CONFIG_1 = 0x08, 0x0A, 0x0B  # on page 1
_CONFIG_MODE, _ACCGYRO, _MODE_BITS = 0x00, 0x05, 0x0F
_RST_SYS = 0x20
_ACC_SETTING = 3 << 2 | 3  # 62.5 Hz, ±16 g
_GYRO_SETTING = 3 << 3 | 0  # 47 Hz, ±2000 °/s
_RATE_PER_COUNT, _ACCELERATION_PER_COUNT = math.radians(1 / 16), 0.01
# Seconds from a reset until it answers, into the configuration mode, and out of that. The last
# allows for the gyro's start too.
_BOOT_TIME, _TO_CONFIG_TIME, _FROM_CONFIG_TIME = 0.7, 0.02, 0.05
# Counts: what the top bit is worth, and the most that we take a value to change between samples.
_TOP_BIT, _LARGEST_CHANGE = 1 << 15, 1 << 13


class Bno055(Chip):
    """Runs without its own fusion, which would fix the ranges and recalibrate while it walks.

    It holds the clock line low while it fetches a byte. A Raspberry Pi's controller mishandles
    that, and now and then reads the byte's top bit wrong: 36 rad/s, if it is a rate's high byte.
    """

    identities = (Identity("BNO055", (0x28, 0x29), _CHIP_ID, {0xA0: "BNO055"}),)

    def __init__(self, bus: I2cBus, wanted: int = 0) -> None:
        super().__init__(bus, wanted)
        self._last = [0] * 6

    def reset(self) -> None:
        """This also clears the offsets and the axis map that its fusion may have been given."""
        self._enter_config_mode()
        self._write_reset(self.addresses[0], _SYS_TRIGGER, _RST_SYS, _BOOT_TIME)

    def _enter_config_mode(self) -> None:
        self._write(self.addresses[0], _PAGE_ID, 0)
        self._write(self.addresses[0], _OPR_MODE, _CONFIG_MODE, _TO_CONFIG_TIME)

    def configure(self) -> None:
        """Settings can be written only in the configuration mode."""
        self._enter_config_mode()
        for register, value in (
            (_PWR_MODE, 0),  # normal
            (_UNIT_SEL, 0),  # m/s² and °/s
            (_PAGE_ID, 1),
            (_ACC_CONFIG, _ACC_SETTING),
            (_GYR_CONFIG_0, _GYRO_SETTING),
            (_GYR_CONFIG_1, 0),  # normal power
            (_PAGE_ID, 0),
        ):
            self._write(self.addresses[0], register, value)
        self._write(self.addresses[0], _OPR_MODE, _ACCGYRO, _FROM_CONFIG_TIME)

    def is_configured(self) -> bool:
        """Look at its mode."""
        return self._bus.read(self.addresses[0], _OPR_MODE)[0] & _MODE_BITS == _ACCGYRO

    def sample(self) -> Sample:
        """Skip the magnetometer's registers between the two, since each byte is slow."""
        data = b"".join(self._bus.read(self.addresses[0], at, 6) for at in (_ACC_DATA, _GYR_DATA))
        self._last = list(map(self._repaired, struct.unpack("<6h", data), self._last))
        ax, ay, az, gx, gy, gz = map(float, self._last)
        return scale((gx, gy, gz), _RATE_PER_COUNT), scale((ax, ay, az), _ACCELERATION_PER_COUNT)

    def _repaired(self, count: int, last: int) -> int:
        """Flip the top bit of a value in the outer half of the range, if it is then near the last.

        The attitude filter drops lone spikes, but these may come several in a row.
        """
        flipped = count - _TOP_BIT if count >= 0 else count + _TOP_BIT
        if abs(flipped) < abs(count) and abs(flipped - last) < _LARGEST_CHANGE:
            self.flipped_bits += 1
            return flipped
        return count

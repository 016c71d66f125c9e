"""Bosch's BNO055.

Sources: its data sheet, revisions 1.2 and 1.4, https://github.com/boschsensortec/BNO055_SensorAPI,
and Linux's drivers/iio/imu/bno055.
"""

import contextlib
import math
import struct
from functools import partial

from tiltphase_gait.drivers.imu.chip import Chip, Identity, write_register
from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.drivers.imu.i2c_bus import I2cBus
from tiltphase_gait.maths.rotations import Vec3, scale

_CHIP_ID, _PAGE_ID, _ACC_DATA, _GYR_DATA = 0x00, 0x07, 0x08, 0x14
_UNIT_SEL, _OPR_MODE, _PWR_MODE, _SYS_TRIGGER = 0x3B, 0x3D, 0x3E, 0x3F
_AXIS_MAP_CONFIG, _AXIS_MAP_SIGN, _DEFAULT_AXES = 0x41, 0x42, 0x24
_ACC_CONFIG, _GYR_CONFIG_0, _GYR_CONFIG_1 = 0x08, 0x0A, 0x0B  # on page 1
_CONFIG_MODE, _ACCGYRO, _MODE_BITS = 0x00, 0x05, 0x0F
_RST_SYS = 0x20
_ACC_SETTING = 3 << 2 | 3  # 62.5 Hz, ±16 g
_GYRO_SETTING = 3 << 3 | 0  # 47 Hz, ±2000 °/s
# Without fusion the gyro's range spans a word, as Linux's driver and an owner's measurement have
# it. The data sheet's 16 counts for each °/s would read 2.4 % too much.
_RATE_PER_COUNT, _ACCELERATION_PER_COUNT = math.radians(2000) / 32768, 0.01
# Seconds from a reset until it answers, into the configuration mode, and out of that. The last is
# what Bosch's own driver waits.
_BOOT_TIME, _TO_CONFIG_TIME, _FROM_CONFIG_TIME = 0.7, 0.02, 0.6
_WRITE_TIME = 450e-6  # s between writes, which it needs if it was left suspended
# Counts: what the top bit of each byte is worth, and the most that a value changes by at rest.
_HIGH_TOP_BIT, _LOW_TOP_BIT, _NOISE = 1 << 15, 1 << 7, 32


class Bno055(Chip):
    """Runs without its own fusion, which would fix the ranges and recalibrate while it walks.

    It holds the clock line low while it fetches a byte. A Raspberry Pi's controller mishandles
    that, and now and then reads the byte's top bit wrong: 35 rad/s, if it is a rate's high byte.
    """

    identities = (Identity("BNO055", (0x28, 0x29), _CHIP_ID, {0xA0: "BNO055"}),)

    def __init__(self, bus: I2cBus, wanted: int = 0) -> None:
        super().__init__(bus, wanted)
        self._last = {_ACC_DATA: [0, 0, 0], _GYR_DATA: [0, 0, 0]}  # counts

    @classmethod
    def make_known(cls, bus: I2cBus) -> None:
        """A set-up that was cut short leaves it on its second page, which has no identity."""
        for address in cls.identities[0].addresses:
            with contextlib.suppress(OSError):
                if bus.read(address, _CHIP_ID) + bus.read(address, _PAGE_ID) == b"\x00\x01":
                    write_register(bus, address, _PAGE_ID, 0, _WRITE_TIME)

    def reset(self) -> None:
        """This also clears the offsets and the axis map that its fusion may have been given."""
        self._enter_config_mode()
        self._write_reset(self.addresses[0], _SYS_TRIGGER, _RST_SYS, _BOOT_TIME)

    def _enter_config_mode(self) -> None:
        self._write(self.addresses[0], _PAGE_ID, 0, _WRITE_TIME)
        self._write(self.addresses[0], _OPR_MODE, _CONFIG_MODE, _TO_CONFIG_TIME)

    def configure(self) -> None:
        """Settings can be written only in the configuration mode."""
        self._enter_config_mode()
        for register, value in (
            (_PWR_MODE, 0),  # normal
            (_UNIT_SEL, 0),  # m/s² and °/s
            (_AXIS_MAP_CONFIG, _DEFAULT_AXES),  # in case the reset was lost
            (_AXIS_MAP_SIGN, 0),
            (_PAGE_ID, 1),
            (_ACC_CONFIG, _ACC_SETTING),
            (_GYR_CONFIG_0, _GYRO_SETTING),
            (_GYR_CONFIG_1, 0),  # normal power
            (_PAGE_ID, 0),
        ):
            self._write(self.addresses[0], register, value, _WRITE_TIME)
        self._write(self.addresses[0], _OPR_MODE, _ACCGYRO, _FROM_CONFIG_TIME)

    def is_configured(self) -> bool:
        """Look at its mode."""
        return self._bus.read(self.addresses[0], _OPR_MODE)[0] & _MODE_BITS == _ACCGYRO

    def sample(self) -> Sample:
        """Skip the magnetometer's registers between the two, since each byte is slow."""
        acceleration = scale(self._read_vector(_ACC_DATA), _ACCELERATION_PER_COUNT)
        return scale(self._read_vector(_GYR_DATA), _RATE_PER_COUNT), acceleration

    def _read_vector(self, register: int) -> Vec3:
        """Return three words' counts. One that a flipped bit would explain is read again.

        The attitude filter drops lone spikes, but not several in a row, nor a low byte's flip.
        """
        last, read = self._last[register], partial(self._bus.read, self.addresses[0])
        counts, in_time = list(struct.unpack("<3h", read(register, 6))), True
        for k, (count, before) in enumerate(zip(counts, last, strict=True)):
            leap = abs(count - before) > _HIGH_TOP_BIT // 2
            # A walk often changes a value by as much as a low byte's flip, so that is asked once.
            if leap or (in_time and abs((count ^ _LOW_TOP_BIT) - before) < _NOISE):
                (again,), in_time = struct.unpack("<h", read(register + 2 * k, 2)), False
                if (count ^ again) & 0xFFFF == _HIGH_TOP_BIT | _LOW_TOP_BIT:
                    # Each reading has another byte flipped, so this puts one of them right.
                    count, again = count ^ _LOW_TOP_BIT, again ^ _LOW_TOP_BIT
                    self.flipped_bits += 2
                self.flipped_bits += abs(again - count) in (_HIGH_TOP_BIT, _LOW_TOP_BIT)
                counts[k] = again if abs(again - before) < abs(count - before) else count
        self._last[register] = counts
        x, y, z = map(float, counts)
        return x, y, z

"""The registers of an MPU-6050, a BNO055 and a BMI088. Times are in seconds.

Where the makers are silent they do what is least forgiving. Their filter settings have no effect,
since the twin's IMU has a filter of its own.
"""

import math
import struct
from collections.abc import Callable

from tiltphase_gait.maths.rotations import GRAVITY, Vec3

# Gives the gyro's rad/s and the accelerometer's m/s² at a time.
Sensor = Callable[[float], tuple[Vec3, Vec3]]


def _words(order: str, vector: Vec3, full_scale: float, counts: float = 32768) -> bytes:
    """Return three signed words, in which `full_scale` is so many counts and the largest value."""
    most = min(round(counts), 32767)
    words = [min(max(round(counts * part / full_scale), -most), most) for part in vector]
    return struct.pack(order + "3h", *words)


class I2cDevice:
    """What answers at one address of a `VirtualI2c`. `boot` is also what a power dip does."""

    BOOT_TIME = 0.0  # for which it acknowledges nothing
    STRETCH = 0.0  # for which it holds the clock line before each byte
    DATA = range(0)  # its sensors' registers

    def __init__(self, address: int, sensor: Sensor, defaults: dict[int, int]) -> None:
        self.address, self._sensor, self._defaults = address, sensor, defaults
        self.frozen = False  # a fault for tests to inject
        self.boots = 0
        self.boot(-math.inf)

    def boot(self, now: float) -> None:
        """Give every register its default."""
        self.memory = bytearray(self._defaults.get(register, 0) for register in range(256))
        self.busy_until = self._ready_at = now + self.BOOT_TIME
        self._tick, self.boots = -1, self.boots + 1

    def read(self, register: int, size: int, now: float) -> bytes:
        """Return consecutive registers. The data are zero until it first measures."""
        period = self._period()
        if register in self.DATA and period and now >= self._ready_at and not self.frozen:
            tick, self._tick = self._tick, int(now / period)
            if tick != self._tick:
                self.memory[self.DATA.start : self.DATA.stop] = self._encode(*self._sensor(now))
        return bytes(self.memory[register : register + size])

    def write(self, register: int, value: int, now: float) -> None:
        """Carry out a write."""
        raise NotImplementedError

    def _period(self) -> float:
        """Return the time between its samples, or 0 if it takes none."""
        raise NotImplementedError

    def _encode(self, gyro: Vec3, acceleration: Vec3) -> bytes:
        raise NotImplementedError


class VirtualMpu(I2cDevice):
    """An MPU-6050, or the later chip with another `identity`.

    `revision` and `product` are what an MPU-6050 was given at the factory. Some early ones have an
    accelerometer of half the sensitivity.
    """

    BOOT_TIME, DATA = 0.1, range(59, 73)
    DIVIDER, FILTER, GYRO_RANGE, ACCEL_RANGE = 25, 26, 27, 28
    POWER, STANDBY, WHO_AM_I = 107, 108, 117
    _RESET, _SLEEP = 0x80, 0x40
    _GYRO_START = 0.1  # of the slowest model
    _MPU_6050, _ICM_20602, _ICM_20689 = 0x68, 0x12, 0x98

    def __init__(
        self,
        address: int,
        sensor: Sensor,
        identity: int = 0x68,
        revision: int = 2,
        product: int = 0,
    ) -> None:
        marks = {7: revision & 1, 9: revision >> 1 & 1, 11: revision >> 2, 12: product}
        defaults = {
            self._MPU_6050: {self.POWER: 0x40} | marks,
            self._ICM_20602: {self.POWER: 0x41, self.FILTER: 0x80},
            self._ICM_20689: {self.POWER: 0x40},
        }.get(identity, {self.POWER: 0x01})  # awake, as the MPU-6500, 9250 and 9255 are
        early = revision == 1 or (revision, product & 0x0F) == (0, 4)
        self._least_g = 4 if identity == self._MPU_6050 and early else 2
        super().__init__(address, sensor, defaults | {self.WHO_AM_I: identity})

    def boot(self, now: float) -> None:
        super().boot(now)
        # An ICM-20689 that has just got power needs a reset by 0x81. Until then this one is idle.
        self._needs_reset = self.memory[self.WHO_AM_I] == self._ICM_20689

    def write(self, register: int, value: int, now: float) -> None:
        asleep = self.memory[self.POWER] & self._SLEEP
        if register == self.POWER and value & self._RESET:
            needs_reset = self._needs_reset and value != self._RESET | 1
            self.boot(now)
            self._needs_reset = needs_reset
        elif register == self.POWER or not (asleep or register == self.WHO_AM_I):
            self.memory[register] = value
            if asleep:
                self._ready_at = now + self._GYRO_START

    def _period(self) -> float:
        asleep = self.memory[self.POWER] & self._SLEEP
        if asleep or self.memory[self.STANDBY] & 0x3F or self._needs_reset:
            return 0.0
        clock = 8000 if self.memory[self.FILTER] & 7 in (0, 7) else 1000
        return (1 + self.memory[self.DIVIDER]) / clock

    def _encode(self, gyro: Vec3, acceleration: Vec3) -> bytes:
        degrees = 250 << (self.memory[self.GYRO_RANGE] >> 3 & 3)
        g = self._least_g << (self.memory[self.ACCEL_RANGE] >> 3 & 3)
        warmth = struct.pack(">h", round(340 * (30 - 36.53)))  # 30 °C
        force = _words(">", acceleration, g * GRAVITY)
        return force + warmth + _words(">", gyro, math.radians(degrees))


class VirtualBno055(I2cDevice):
    """A BNO055 without its fusion's outputs. Its second page of registers is kept from 128 on."""

    # The stretch is one owner's measurement, on Bosch's forum.
    BOOT_TIME, STRETCH, DATA = 0.65, 180e-6, range(0x08, 0x1A)
    PAGE, UNITS, MODE, POWER, TRIGGER = 0x07, 0x3B, 0x3D, 0x3E, 0x3F
    AXES, SIGNS = 0x41, 0x42
    ACCEL_CONFIG, GYRO_CONFIG, GYRO_POWER = 0x88, 0x8A, 0x8B
    _SUSPENDED, _SUSPENDED_WRITE_TIME = 2, 450e-6
    _WITH_GYRO_AND_ACCELEROMETER, _FIRST_FUSION_MODE = (5, 7, 8, 11, 12), 8

    def __init__(self, address: int, sensor: Sensor) -> None:
        identities = {0: 0xA0, 1: 0xFB, 2: 0x32, 3: 0x0F}
        settings = {self.UNITS: 0x80, self.MODE: 0x10, self.AXES: 0x24}
        second_page = {self.ACCEL_CONFIG: 0x0D, self.GYRO_CONFIG: 0x38}
        super().__init__(address, sensor, identities | settings | second_page)

    @property
    def _mode(self) -> int:
        return self.memory[self.MODE] & 0x0F

    def _paged(self, register: int) -> int:
        return register if register == self.PAGE else register + 128 * self.memory[self.PAGE]

    def read(self, register: int, size: int, now: float) -> bytes:
        return super().read(self._paged(register), size, now)

    def write(self, register: int, value: int, now: float) -> None:
        register = self._paged(register)
        if self.memory[self.POWER] == self._SUSPENDED:
            self.busy_until = now + self._SUSPENDED_WRITE_TIME
        if now < self._ready_at:
            return  # still changing its mode
        if register == self.TRIGGER and value & 0x20:
            self.boot(now)
        elif register == self.MODE and value & 0x0F != self._mode:
            self.memory[register] = value
            self._ready_at = now + (0.007 if self._mode else 0.019)
            if not self._mode:
                self.memory[self.DATA.start : self.DATA.stop] = bytes(len(self.DATA))
        elif register == self.AXES and {value >> shift & 3 for shift in (0, 2, 4)} != {0, 1, 2}:
            return  # a map must name each axis once
        elif register == self.PAGE or (register >= self.UNITS and not self._mode):
            self.memory[register] = value

    def _period(self) -> float:
        saving_power = self.memory[self.POWER]
        if self._mode < self._FIRST_FUSION_MODE:  # the fusion powers its sensors itself
            saving_power |= self.memory[self.ACCEL_CONFIG] >> 5 | self.memory[self.GYRO_POWER] & 7
        return 0.01 if self._mode in self._WITH_GYRO_AND_ACCELEROMETER and not saving_power else 0.0

    def _remapped(self, vector: Vec3) -> Vec3:
        """The axes' register has x in its lowest bits, and the signs' register has z there."""
        axes, signs = self.memory[self.AXES], self.memory[self.SIGNS]
        x, y, z = (vector[axes >> 2 * k & 3] * (-1 if signs & 4 >> k else 1) for k in range(3))
        return x, y, z

    def _encode(self, gyro: Vec3, acceleration: Vec3) -> bytes:
        gyro, acceleration = self._remapped(gyro), self._remapped(acceleration)
        fusing, units = self._mode >= self._FIRST_FUSION_MODE, self.memory[self.UNITS]
        g = 4 if fusing else 2 << (self.memory[self.ACCEL_CONFIG] & 3)
        degrees = 2000 if fusing else 2000 >> (self.memory[self.GYRO_CONFIG] & 7)
        per_g = 1000 if units & 1 else 100 * GRAVITY
        per_degree = math.radians(900) if units & 2 else 16
        if not fusing:
            per_degree = 32768 / degrees  # as Linux's driver has it, against the data sheet
        force = _words("<", acceleration, g * GRAVITY, g * per_g)
        return force + bytes(6) + _words("<", gyro, math.radians(degrees), degrees * per_degree)


class VirtualBmi088Accelerometer(I2cDevice):
    """It starts suspended and switched off."""

    BOOT_TIME, DATA = 0.001, range(0x12, 0x18)
    CONFIG, RANGE, SUSPEND, SWITCH, RESET = 0x40, 0x41, 0x7C, 0x7D, 0x7E

    def __init__(self, address: int, sensor: Sensor) -> None:
        defaults = {0: 0x1E, self.CONFIG: 0xA8, self.RANGE: 1, self.SUSPEND: 3}
        super().__init__(address, sensor, defaults)

    def write(self, register: int, value: int, now: float) -> None:
        if (register, value) == (self.RESET, 0xB6):
            self.boot(now)
        elif register >= self.CONFIG:
            if self.memory[self.SUSPEND]:
                self.busy_until = now + 0.001
            if register in (self.SUSPEND, self.SWITCH) and value != self.memory[register]:
                self.busy_until = now + 0.005
            if register == self.SWITCH:
                self._ready_at = now + 0.05
            self.memory[register] = value

    def _period(self) -> float:
        on = self.memory[self.SWITCH] == 4 and not self.memory[self.SUSPEND]
        return 0.01 * 2.0 ** (8 - (self.memory[self.CONFIG] & 0x0F)) if on else 0.0

    def _encode(self, gyro: Vec3, acceleration: Vec3) -> bytes:
        return _words("<", acceleration, (3 << (self.memory[self.RANGE] & 3)) * GRAVITY)


class VirtualBmi088Gyro(I2cDevice):
    """It starts running, unfiltered."""

    BOOT_TIME, DATA = 0.03, range(0x02, 0x08)
    RANGE, BANDWIDTH, POWER, RESET = 0x0F, 0x10, 0x11, 0x14
    _RATES = (2000, 2000, 1000, 400, 200, 100, 200, 100)  # Hz, by the bandwidth register
    _DEEP_SUSPEND = 0x20

    def __init__(self, address: int, sensor: Sensor) -> None:
        super().__init__(address, sensor, {0: 0x0F, self.BANDWIDTH: 0x80})

    def write(self, register: int, value: int, now: float) -> None:
        if (register, value) == (self.RESET, 0xB6):
            self.boot(now)
        elif register == self.POWER and value != self.memory[register]:
            if value == self._DEEP_SUSPEND:
                self.memory[self.RANGE], self.memory[self.BANDWIDTH] = 0, 0x80
            self.memory[register], self.busy_until = value, now + self.BOOT_TIME
        elif register >= self.RANGE:
            self.memory[register] = value | 0x80 if register == self.BANDWIDTH else value

    def _period(self) -> float:
        return 0.0 if self.memory[self.POWER] else 1 / self._RATES[self.memory[self.BANDWIDTH] & 7]

    def _encode(self, gyro: Vec3, acceleration: Vec3) -> bytes:
        return _words("<", gyro, math.radians(2000 >> self.memory[self.RANGE]))


def make_devices(source: str, address: int, sensor: Sensor) -> list[I2cDevice]:
    """Return the devices of the chip that `imu.source` and `imu.address` describe."""
    if source == "bmi088":
        return [
            VirtualBmi088Accelerometer(0x19 if address == 0x19 else 0x18, sensor),
            VirtualBmi088Gyro(0x69 if address == 0x69 else 0x68, sensor),
        ]
    if source == "bno055":
        return [VirtualBno055(address or 0x28, sensor)]
    return [VirtualMpu(address or 0x68, sensor)]

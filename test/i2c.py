"""The I²C drivers and the real smbus2 on a virtual bus, in simulated time."""

import errno
import os

import numpy as np
from smbus2 import smbus2

from tiltphase_gait.bringup import imu_check
from tiltphase_gait.drivers.imu import chip, i2c_imu
from tiltphase_gait.params import Settings
from tiltphase_gait.sim.live.virtual_i2c.bus import VirtualI2c
from tiltphase_gait.sim.live.virtual_i2c.chips import make_devices

SOURCES = ["mpu6050", "bno055", "bmi088"]
_SYSTEM_CALL = 1e-4  # s for each transfer, beyond its wire time; a guess at a Raspberry Pi


class Kernel:
    """Stands in for the clock, and for Linux behind smbus2's ioctl. `path` is a plain file."""

    def __init__(self, monkeypatch, folder, source, address=0):
        self.path, self.time = folder / "i2c-1", 100.0
        self.path.touch()
        self.truth = (0.5, -1.0, 30.0), (1.0, -100.0, 9.8)  # beyond every chip's default ranges
        self.sensor = lambda now: self.truth
        self.bus = VirtualI2c(make_devices(source, address, lambda now: self.sensor(now)))
        self.settings = Settings({"imu.source": source, "imu.port": str(self.path)})
        self.claimed, self.writes = set(), []
        monkeypatch.setattr(smbus2, "ioctl", self._ioctl)
        for module in (chip, i2c_imu, imu_check):
            monkeypatch.setattr(module, "time", self)

    def lie_still(self):
        """From now on, give gravity and a real sensor's noise."""
        random, self.truth = np.random.default_rng(0), ((0.0, 0.0, 0.0), (0.0, 0.0, 9.81))
        self.sensor = lambda now: tuple(
            map(tuple, self.truth + random.normal(size=(2, 3)) * [[0.003], [0.05]])
        )

    def monotonic(self):
        return self.time

    def sleep(self, seconds):
        assert seconds >= 0
        self.time += seconds

    def _ioctl(self, descriptor, request, argument):
        if not self.path.exists():
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))
        if request == smbus2.I2C_SLAVE:
            if argument in self.claimed:
                raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
            self._address = argument
        elif request == smbus2.I2C_SMBUS:
            data, reading = argument.data.contents, argument.read_write == smbus2.I2C_SMBUS_READ
            if not reading:
                self.writes.append((self._address, argument.command, data.byte))
            transfer = self.bus.read if reading else self.bus.write
            error, reply, end = transfer(self._address, argument.command, data.byte, self.time)
            self.time = end + _SYSTEM_CALL
            if error:
                raise OSError(error, os.strerror(error))
            data.block[1 : 1 + len(reply)] = reply

    def opened(self, **values):
        settings = self.settings.updated({f"imu.{name}": value for name, value in values.items()})
        imu = i2c_imu.I2cImu(settings)
        imu.wait_for_port(1.0)
        return imu

    def listen(self, imu, seconds):
        samples, end = [], self.time + seconds
        while self.time < end:
            samples += imu.read(0.1)
        return samples

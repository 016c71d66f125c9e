"""An I²C bus with no clock and no port: each transfer is told the time, in seconds."""

import errno
import random
from typing import NamedTuple

from tiltphase_gait.sim.live.virtual_i2c.chips import I2cDevice

_CLOCKS_PER_BYTE, _CLOCKS_PER_FRAME = 9, 3  # with its acknowledgement; the start, restart and stop


class Transfer(NamedTuple):
    """How a transfer ended: Linux's error number or 0, the bytes that were read, and when."""

    error: int
    data: bytes
    end: float


class VirtualI2c:
    """Passes transfers to the devices, and times them. `seed` draws the faults."""

    def __init__(self, devices: list[I2cDevice], seed: int = 0) -> None:
        self.devices = devices
        self.frequency = 400e3  # Hz
        self.error_rate = 0.0  # share of the transfers that are not acknowledged
        # Share of the reads from a chip that stretches the clock, in which a byte's top bit flips.
        self.bit_flips = 0.0
        self.flipped = 0  # how many have
        self._random = random.Random(seed)

    def _listener(self, address: int, now: float) -> I2cDevice | None:
        if self._random.random() < self.error_rate:
            return None
        return next((d for d in self.devices if d.address == address and now >= d.busy_until), None)

    def _time(self, size: int, stretch: float = 0.0) -> float:
        return (_CLOCKS_PER_BYTE * size + _CLOCKS_PER_FRAME) / self.frequency + size * stretch

    def read(self, address: int, register: int, size: int, now: float) -> Transfer:
        """Send an address, a register and the address again, and read `size` bytes."""
        device = self._listener(address, now)
        if device is None:
            return Transfer(errno.EREMOTEIO, b"", now + self._time(1))
        data = bytearray(device.read(register, size, now))
        if device.STRETCH and self._random.random() < self.bit_flips:
            data[self._random.randrange(size)] ^= 0x80
            self.flipped += 1
        return Transfer(0, bytes(data), now + self._time(3 + size, device.STRETCH))

    def write(self, address: int, register: int, value: int, now: float) -> Transfer:
        """Send an address, a register and its value."""
        device = self._listener(address, now)
        if device is None:
            return Transfer(errno.EREMOTEIO, b"", now + self._time(1))
        end = now + self._time(3, device.STRETCH)
        boots = device.boots
        device.write(register, value, end)
        # A chip that restarts does not acknowledge the last byte.
        return Transfer(errno.EREMOTEIO if device.boots > boots else 0, b"", end)

"""The registers of the chips on one of Linux's I²C buses, through smbus2."""

import contextlib
import errno
import os
import socket
from pathlib import Path

from smbus2 import SMBus

from tiltphase_gait.drivers.port import BusError

# A request to the twin is one of these, an address, a register, and a size or a value. Its reply is
# an error number, or 0 and the bytes that were read.
TWIN_READ, TWIN_WRITE = 0, 1
_TWIN_TIMEOUT = 1.0  # s
_REMEDIES = {
    errno.ENOENT: "does not exist; check its name, and enable it (dtparam=i2c_arm=on on a Pi)",
    errno.EACCES: "may not be used by you; join the group that owns it, i2c or dialout",
}


class _TwinBus:
    """The calls of `SMBus` that we use, on the twin's socket. Only root can add a real bus."""

    def __init__(self) -> None:
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._socket.settimeout(_TWIN_TIMEOUT)
        self.open, self.close = self._socket.connect, self._socket.close

    def _transfer(self, *request: int) -> list[int]:
        try:
            self._socket.send(bytes(request))
            code, *data = self._socket.recv(64) or [errno.ENODEV]
        except OSError:
            code = errno.ENODEV  # a late reply would pass for the next, so this bus is done
        if code:
            raise OSError(code, os.strerror(code))
        return data

    def read_i2c_block_data(self, address: int, register: int, size: int) -> list[int]:
        return self._transfer(TWIN_READ, address, register, size)

    def write_byte_data(self, address: int, register: int, value: int) -> None:
        self._transfer(TWIN_WRITE, address, register, value)


class I2cBus:
    """An open bus, such as /dev/i2c-1. A transfer that fails raises `OSError`."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._bus: SMBus | _TwinBus = SMBus()
        try:
            if Path(path).is_socket():
                self._bus = _TwinBus()
            self._bus.open(path)
        except OSError as error:
            self.close()
            other = f"cannot be used ({error.strerror}); imu.port must name one such as /dev/i2c-1"
            raise BusError(f"the I²C bus {path} {_REMEDIES.get(error.errno or 0, other)}") from None

    def read(self, address: int, register: int, size: int = 1) -> bytes:
        """Read consecutive registers in one transfer, so that a word's bytes are of one sample."""
        return bytes(self._bus.read_i2c_block_data(address, register, size))

    def write(self, address: int, register: int, value: int) -> None:
        """Write one register."""
        self._bus.write_byte_data(address, register, value)

    def close(self) -> None:
        """Let go of the bus."""
        with contextlib.suppress(OSError):
            self._bus.close()

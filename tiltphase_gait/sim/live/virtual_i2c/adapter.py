"""A socket that stands in for /dev/i2c-1, as a pseudo-terminal does for a serial port."""

import contextlib
import select
import socket
from pathlib import Path

from tiltphase_gait.drivers.imu.i2c_bus import TWIN_READ
from tiltphase_gait.sim.live.virtual_i2c.bus import Transfer, VirtualI2c

_REQUEST_SIZE = 4


class I2cAdapter:
    """The chips' end of a `VirtualI2c`, for `VirtualRobot`. A driver opens `path`."""

    def __init__(self, path: Path, bus: VirtualI2c) -> None:
        self.path, self.bus = path, bus
        self.sockets: list[socket.socket] = []  # the listener, and then one for each driver
        self._replies: dict[socket.socket, Transfer] = {}
        self.plug()

    def plug(self) -> None:
        """Make the bus appear at `path`."""
        listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        listener.bind(str(self.path))
        listener.listen()
        self.sockets = [listener]

    def unplug(self) -> None:
        """Make the bus vanish, as when a USB adapter is pulled."""
        sockets, self.sockets, self._replies = self.sockets, [], {}
        self.path.unlink(missing_ok=True)
        for each in sockets:
            each.close()

    def reply_times(self) -> list[float]:
        """Return when the transfers that are under way will end."""
        return [transfer.end for transfer in list(self._replies.values())]

    def serve(self, now: float) -> None:
        """End the transfers that are due, and begin those that have been asked for."""
        for driver, (error, data, end) in list(self._replies.items()):
            if end <= now:
                del self._replies[driver]
                with contextlib.suppress(OSError):
                    driver.send(bytes([error]) + data, socket.MSG_DONTWAIT)
        for ready in select.select(self.sockets, [], [], 0.0)[0]:
            if ready is self.sockets[0]:
                self.sockets.append(ready.accept()[0])
            else:
                self._begin(ready, now)

    def _begin(self, driver: socket.socket, now: float) -> None:
        request = b""
        with contextlib.suppress(OSError):
            request = driver.recv(_REQUEST_SIZE)
        if len(request) == _REQUEST_SIZE:
            kind, address, register, number = request
            transfer = self.bus.read if kind == TWIN_READ else self.bus.write
            self._replies[driver] = transfer(address, register, number, now)
        else:
            self.sockets.remove(driver)
            driver.close()

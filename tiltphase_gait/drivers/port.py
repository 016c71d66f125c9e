"""dynamixel-sdk's port, made fit for a control loop: locked, sleeping and on a monotonic clock."""

import contextlib
import errno
import fcntl
import os
import select
import termios
import time

import serial
from dynamixel_sdk import PortHandler

from tiltphase_gait.errors import TiltphaseError

# Unplugging raises termios.error, which is no OSError. pyserial's own exception is one.
PORT_ERRORS = (OSError, termios.error)


class BusError(TiltphaseError):
    """A serial port or a device on it cannot be used."""


def missing_port(path: str) -> BusError:
    """Return the error for a port that does not exist, with its remedy."""
    rule = ", and install 99-tiltphase-gait.rules, which gives it" * (path == "/dev/cm730")
    return BusError(
        f"the port {path} does not exist; check the cable, the power and its name{rule}"
    )


def _port_in_use(path: str) -> BusError:
    return BusError(f"the port {path} is in use; stop the program that has it")


def check_free(path: str) -> None:
    """Refuse a locked port without disturbing its owner. Other faults show when it is opened."""
    with contextlib.suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise _port_in_use(path) from None
        finally:
            os.close(descriptor)


def wait_for_path(path: str, timeout: float) -> None:
    """Wait up to `timeout` seconds for a port, which appears a while after its adapter's power."""
    deadline = time.monotonic() + timeout
    while not os.path.exists(path):
        if time.monotonic() >= deadline:
            raise missing_port(path)
        time.sleep(0.05)


def open_serial(path: str, baud: int) -> serial.Serial:
    """Open a port that no second opener may share, or raise `BusError` with the remedy."""
    try:
        port = serial.Serial(path, baud, timeout=0, exclusive=True)
    except (*PORT_ERRORS, ValueError) as error:
        code = getattr(error, "errno", None)
        if code == errno.ENOENT:
            raise missing_port(path) from None
        if code in (errno.EAGAIN, errno.EBUSY):
            raise _port_in_use(path) from None
        if code == errno.EACCES:
            raise BusError(f"no permission for {path}; join the group dialout") from None
        raise BusError(f"{path} is not a usable serial port ({error}); check its name") from None
    # Only USB adapters have a latency timer to shorten.
    with contextlib.suppress(*PORT_ERRORS, ValueError, NotImplementedError):
        port.set_low_latency_mode(True)
    return port


def read_some(descriptor: int, timeout: float) -> bytes:
    """Return the bytes that have come, after sleeping up to `timeout` seconds for the first."""
    if not select.select([descriptor], [], [], max(timeout, 0.0))[0]:
        return b""
    try:
        data = os.read(descriptor, 4096)
    except BlockingIOError:
        return b""
    if not data:
        raise OSError(errno.ENODEV, "the device has gone")
    return data


class SerialIo:
    """A serial port and its clock: all that a `Port` touches of the outside.

    Tests replace it, to run the drivers in simulated time.
    """

    def __init__(self, path: str, baud: int) -> None:
        self._serial = open_serial(path, baud)

    def write(self, data: bytes) -> int:
        """Send without waiting, and return how many bytes the port took."""
        try:
            return os.write(self._serial.fd, data)
        except BlockingIOError:
            return 0  # pyserial would wait without a bound

    def read(self, timeout: float) -> bytes:
        """Return the bytes that have come, or none after `timeout` seconds."""
        return read_some(self._serial.fd, timeout)

    def discard_input(self) -> None:
        """Drop the bytes that have come and not been read."""
        self._serial.reset_input_buffer()

    def close(self) -> None:
        """Close the port, which frees its lock."""
        self._serial.close()

    now = staticmethod(time.monotonic)
    sleep = staticmethod(time.sleep)


class Port(PortHandler):  # type: ignore[misc]
    """The open servo port, through which a `DataLink` and the SDK's packet handlers talk.

    The SDK's own spins while it waits, and allows each reply 34 ms by the wall clock. This one
    sleeps, and allows the time on the wire plus `reply_margin`.
    """

    def __init__(self, path: str, baud: int) -> None:
        super().__init__(path)
        self.reply_margin = 0.05  # s allowed for a reply beyond its time on the wire
        self.byte_time = 10.0 / baud  # s: a start bit, eight data bits and a stop bit
        self.asking = True  # the packet that is being sent expects a reply
        self._received = b""
        self._deadline = self._sent_by = 0.0  # of the awaited reply, and of our last byte
        if not self.setBaudRate(baud):
            raise BusError(f"dynamixel-sdk cannot use {baud} baud; try 1000000, 2000000 or 3000000")

    # The methods in camel case replace the SDK's, and its packet handlers call them.

    def setupPort(self, cflag_baud: int) -> bool:
        """Open and lock the port."""
        self.ser = self.io = SerialIo(self.port_name, self.baudrate)
        self.is_open = True
        return True

    def clearPort(self) -> None:
        """Drop unread bytes, before each request. Goals need not wait for that system call."""
        if self.asking:
            self._received = b""
            self.io.discard_input()

    def free_at(self) -> float:
        """Return when all that was written will have left the wire, by the clock of `io`."""
        return max(self._sent_by, self.io.now())

    def writePort(self, packet: list[int]) -> int:
        """Send a packet, and return how many bytes the port took."""
        self._sent_by = self.free_at() + len(packet) * self.byte_time
        return self.io.write(bytes(packet))

    def readPort(self, length: int) -> bytes:
        """Return up to `length` bytes, waiting no longer than until the reply's deadline."""
        if length <= 0:
            return b""
        if not self._received:
            self._received = self.io.read(self._deadline - self.io.now())
        data, self._received = self._received[:length], self._received[length:]
        return data

    def setPacketTimeout(self, packet_length: int) -> None:
        """Set the deadline for a reply of this many bytes."""
        self._deadline = self.free_at() + packet_length * self.byte_time + self.reply_margin

    def isPacketTimeout(self) -> bool:
        """Tell whether the deadline has passed, with no bytes left to read."""
        return not self._received and self.io.now() >= self._deadline

    def overdue(self) -> bool:
        """Tell whether even bytes that keep coming should no longer be read."""
        return self.io.now() > self._deadline + self.reply_margin

"""What the drivers of all I²C IMUs share."""

import contextlib
import errno
import time
from typing import ClassVar, NamedTuple

from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.drivers.imu.i2c_bus import I2cBus
from tiltphase_gait.drivers.port import BusError

_TRIES = 3  # since a transfer may fail, and with no checksum an answer may be wrong


class Identity(NamedTuple):
    """How to recognise a device on the bus."""

    title: str
    addresses: tuple[int, ...]  # those that its pins can select
    register: int
    names: dict[int, str]  # of the models, by that register's value


def identify(bus: I2cBus, identity: Identity, wanted: int = 0) -> tuple[int, str]:
    """Return a device's address and model, or raise `BusError`. Nothing is written to it.

    Only the `wanted` address is tried, if it is one of this device's.
    """
    addresses = (wanted,) if wanted in identity.addresses else identity.addresses
    places = " or ".join(f"{address:#04x}" for address in addresses)
    cause, remedy = f"no {identity.title} answers at {places}", "check its wires and its power"
    for address in addresses * _TRIES:
        try:
            (number,) = bus.read(address, identity.register)
        except OSError as error:
            if error.errno == errno.EBUSY:
                cause = f"a kernel driver holds the address {address:#04x}"
                remedy = "remove its overlay or unload its module"
            continue
        if number in identity.names:
            return address, identity.names[number]
        cause = f"the chip at {address:#04x} (identity {number:#04x}) is no {identity.title}"
        remedy = "see docs/hardware.md for those that have a driver"
    raise BusError(f"{cause} on {bus.path}; {remedy}")


def write_register(bus: I2cBus, address: int, register: int, value: int, pause: float) -> None:
    """Write a register, and then wait `pause` seconds. Raise `OSError` if a few tries all fail."""
    for tries_left in reversed(range(_TRIES)):
        try:
            bus.write(address, register, value)
            break
        except OSError:
            if not tries_left:
                raise
    time.sleep(pause)


class Chip:
    """One IMU that has answered, for `I2cImu`. Each kind is a subclass.

    Methods sleep for as long as the chip needs, and raise `OSError` if a transfer fails. `wanted`
    is `imu.address`.
    """

    identities: ClassVar[tuple[Identity, ...]]  # of the devices in its package

    def __init__(self, bus: I2cBus, wanted: int = 0) -> None:
        found = [identify(bus, identity, wanted) for identity in self.identities]
        self._bus, self.addresses = bus, [address for address, _ in found]
        self.model = found[0][1]
        self.flipped_bits = 0  # that `sample` has put right

    @classmethod
    def make_known(cls, bus: I2cBus) -> None:
        """Undo whatever hides its identity. This may write, so it is for the owner's kind alone."""

    def __str__(self) -> str:
        places = " and ".join(f"{address:#04x}" for address in self.addresses)
        return f"the {self.model} at {places} on {self._bus.path}"

    def _write(self, address: int, register: int, value: int, pause: float = 0.0) -> None:
        write_register(self._bus, address, register, value, pause)

    def _write_reset(self, address: int, register: int, value: int, pause: float) -> None:
        """A chip may restart before it has acknowledged the command to."""
        with contextlib.suppress(OSError):
            self._bus.write(address, register, value)
        time.sleep(pause)

    def reset(self) -> None:
        """Undo whatever another program has set."""
        raise NotImplementedError

    def configure(self) -> None:
        """Wake it, set its ranges and filters, and wait until its samples are sound."""
        raise NotImplementedError

    def recover(self) -> None:
        """Set it up again after a dip in its supply."""
        self.configure()

    def is_configured(self) -> bool:
        """Tell whether it has its settings, which a dip in its supply wipes. This is quick."""
        raise NotImplementedError

    def sample(self) -> Sample:
        """Return its latest rad/s and m/s², along the axes that its maker gives it."""
        raise NotImplementedError

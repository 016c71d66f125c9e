"""The shape of a servo's control table, which each family fills in from its vendor's manual."""

from dataclasses import dataclass
from typing import NamedTuple

from tiltphase_gait.messages.servo_io import Alarm


class Register(NamedTuple):
    """A run of bytes in a device's control table, which a `DataLink` reads or writes at once."""

    address: int
    size: int  # bytes
    name: str = ""  # the vendor's

    def __str__(self) -> str:
        return f"{self.name} ({self.address})"


# A register, and the value that it is to have.
Setting = tuple[Register, int]


class UsualRange(NamedTuple):
    """The values of a setting that suit walking, and what others do. It is never written."""

    register: Register
    lowest: int
    highest: int
    factory: int  # the value to advise
    effect: str
    fatal: bool = False


@dataclass(frozen=True)
class ControlTable:
    """Where one class of servo keeps each thing, so that the rest of the bus names no address."""

    settings: Register  # one read that covers the EEPROM
    status: Register  # one read of the torque switch, gain, limit, motion, voltage and temperature
    motion: Register  # one read of position, speed and load
    firmware: Register  # its version, with a byte for each part
    min_position: Register
    max_position: Register
    max_output: Register  # the owner's limit, in EEPROM
    max_voltage: Register  # 0.1 V, above which it reports an error
    shutdown: Register  # the errors that cut the torque
    torque_enable: Register
    gain: Register  # P, of the position loop
    output_limit: Register  # the limit in force, in RAM, by which torque fades
    goal: Register  # ticks
    voltage: Register  # 0.1 V
    temperature: Register  # °C
    full_output: int  # the value of an output limit that means 100 %
    ticks: int  # in its whole range; the servo's centre is at half of these
    alarms: dict[int, Alarm]  # by the number of their error bit
    assumed: tuple[Setting, ...]  # what makes it the plain spring that the actuator scheme expects
    in_group_reads: bool = True  # answers the link's group read
    shuts_by_limit: bool = False  # a shutdown zeroes its output limit, not its torque switch
    return_delay: Register | None = None  # 2 µs
    return_level: Register | None = None  # 0 answers pings, 1 reads too, and 2 everything
    hardware_error: Register | None = None  # without one, each reply carries the causes
    watchdog: Register | None = None  # 20 ms of silence on the bus, after which it stops
    lock: Register | None = None  # while this is 1, writes to the EEPROM's registers stay in RAM

"""The shape of a servo's control table, which each family fills in from its vendor's manual."""

from dataclasses import dataclass
from typing import NamedTuple

from tiltphase_gait.supervisor.servo_io import Alarm


class Register(NamedTuple):
    address: int
    size: int
    name: str = ""  # the vendor's

    def __str__(self) -> str:
        return f"{self.name} ({self.address})"


# A register, and the value that it is to have.
Setting = tuple[Register, int]


@dataclass(frozen=True)
class ControlTable:
    settings: Register  # one read that covers the EEPROM
    status: Register  # one read of the torque switch, gain, limit, motion, voltage and temperature
    motion: Register  # one read of position, speed and load
    min_position: Register
    max_position: Register
    max_output: Register  # the owner's limit, in EEPROM
    shutdown: Register  # the errors that cut the torque
    torque_enable: Register
    gain: Register
    output_limit: Register
    goal: Register
    voltage: Register  # 0.1 V
    temperature: Register  # °C
    full_output: int
    ticks: int  # the joint's zero is at half of these
    alarms: dict[int, Alarm]  # by bit
    assumed: tuple[Setting, ...]  # what makes it the plain spring that the actuator scheme expects
    groups: bool = True  # answers the link's group read
    shuts_by_limit: bool = False  # a shutdown zeroes its output limit, not its torque switch
    return_delay: Register | None = None  # 2 µs
    return_level: Register | None = None
    hardware_error: Register | None = None  # without one, each reply carries the causes
    watchdog: Register | None = None
    lock: Register | None = None  # while this is 1, writes to the EEPROM's registers stay in RAM

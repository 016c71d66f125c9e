"""What all virtual devices share. They are written from the vendors' manuals, not the drivers."""

import math

from tiltphase_gait.robot.servos import Servo

RPM = 60 / math.tau  # in one rad/s
# Protocol 2.0's error numbers, and Protocol 1.0's error bits.
INSTRUCTION_ERROR, RANGE_ERROR, LENGTH_ERROR, LIMIT_ERROR, ACCESS_ERROR = 2, 4, 5, 6, 7
VOLTAGE_BIT, ANGLE_LIMIT_BIT, RANGE_BIT, OVERLOAD_BIT, INSTRUCTION_BIT = 1, 2, 8, 32, 64
# Seconds to write the EEPROM. No manual gives this. Owners' software waits 10 to 50 ms.
_EEPROM_TIME = 0.02


def sign_and_magnitude(value: float, sign_bit: int) -> int:
    """Encode a value as its size in the bits below `sign_bit`, which is set if it is negative."""
    return min(round(abs(value)), (1 << sign_bit) - 1) | (value < 0) << sign_bit


class Device:
    """Anything on a `VirtualBus`: a control table, which is `size` bytes of registers.

    `silent`, `loose`, `mute` and `refusing` are faults for tests to inject.
    """

    # The instructions that it knows beyond ping, read, write and sync write.
    sync_read = bulk_read = fast_read = False
    MODEL = 0  # the address of a Dynamixel's model number

    def __init__(self, device_id: int, protocol: int, size: int) -> None:
        self.id, self.protocol = device_id, protocol
        self.memory = bytearray(size)
        self.silent = False  # hears nothing
        self.loose = (0.0, 1.0)  # is silent for the first so many seconds in each so many
        self.mute = False  # hears and obeys, but its replies are lost
        self.refusing = False  # answers reads with an error number and no data
        self.now = self.busy_until = 0.0  # s

    def get(self, address: int, size: int = 1, signed: bool = False) -> int:
        """Return a register of `size` bytes, without going through the bus."""
        return int.from_bytes(self.memory[address : address + size], "little", signed=signed)

    def put(self, address: int, value: int, size: int = 1) -> None:
        """Set a register of `size` bytes, with none of the checks or effects of `write`."""
        self.memory[address : address + size] = (value % (1 << 8 * size)).to_bytes(size, "little")

    @property
    def alert(self) -> int:
        """The error byte of a reply to a valid instruction, which tells of hardware errors."""
        return 0

    @property
    def return_delay(self) -> float:
        """Seconds that it waits before it replies."""
        return 0.0

    @property
    def return_level(self) -> int:
        """0 answers only pings, 1 also reads, and 2 everything."""
        return 2

    def read(self, address: int, size: int) -> tuple[int, bytes]:
        """Carry out a read instruction. Returns the error byte and the data."""
        if self.refusing or address + size > len(self.memory):
            return self._error(ACCESS_ERROR), b""
        return self.alert, bytes(self.memory[address : address + size])

    def write(self, address: int, data: bytes) -> int:
        """Carry out a write instruction. Returns the error byte."""
        if address + len(data) > len(self.memory):
            return self._error(ACCESS_ERROR)
        self.memory[address : address + len(data)] = data
        return self.alert

    def _error(self, number: int) -> int:
        """Protocol 2.0 numbers its errors. Protocol 1.0 has a bit for a wrong range."""
        return self.alert | (number if self.protocol == 2 else RANGE_BIT)

    def _store(self) -> None:
        """Be deaf for as long as the EEPROM takes."""
        self.busy_until = self.now + _EEPROM_TIME


class VirtualServo(Device):
    """A servo's registers. `WiredTwin` calls `sense`, and drives the joint by `goal` and `output`.

    Each family is a subclass, which gives the addresses below.
    """

    # Addresses: torque enable, goal position, P gain, torque limit, and the first that is not kept
    # without power.
    TORQUE = GOAL = GAIN = LIMIT = RAM = 0
    WIDTH = 0  # bytes of a position
    TICKS = 4096  # in the range of positions

    def __init__(self, servo: Servo, protocol: int, size: int) -> None:
        super().__init__(servo.id, protocol, size)
        self.servo = servo
        self.volts, self.temperature = servo.model.volts, 35  # V and °C; tests may set them
        self._step = servo.direction * servo.resolution
        self._angle = 0.0  # rad, as last sensed
        self.turns: int | None = None  # that it adds while it `counts_turns`; None after a boot

    def boot(self) -> None:
        """RAM takes its defaults. The goal is left at the centre, the least forgiving choice."""
        self.memory[self.RAM :] = bytes(len(self.memory) - self.RAM)
        self.put(self.GOAL, self.TICKS // 2, self.WIDTH)
        self.turns = None

    @property
    def counts_turns(self) -> bool:
        """Whether its position runs on beyond the turn in which it got power."""
        return False

    @property
    def torque_on(self) -> bool:
        """Whether the torque enable register is set."""
        return self.memory[self.TORQUE] == 1

    @property
    def reverse(self) -> bool:
        """Whether its drive mode makes it count the other way round."""
        return False

    @property
    def homing_offset(self) -> int:
        """Ticks that it adds to its position."""
        return 0

    @property
    def goal(self) -> float:
        """The joint's angle in rad that the goal register asks for."""
        return self.angle(self.get(self.GOAL, self.WIDTH, signed=True))

    def angle(self, tick: int) -> float:
        """Return the joint's angle in rad at a value of the position registers."""
        tick -= self.homing_offset
        tick = self.TICKS - 1 - tick if self.reverse else tick
        tick -= self.TICKS * (self.turns or 0)
        return (tick - self.TICKS // 2) * self._step - self.servo.offset

    def _tick(self, angle: float) -> int:
        """Return what the position register shows at a joint's angle in rad."""
        tick = self._encoded(round(self.TICKS // 2 + (angle + self.servo.offset) / self._step))
        return (self.TICKS - 1 - tick if self.reverse else tick) + self.homing_offset

    def _encoded(self, tick: int) -> int:
        if not self.counts_turns:
            self.turns = None
            return tick % self.TICKS
        if self.turns is None:
            self.turns = -(tick // self.TICKS)
        return tick + self.TICKS * self.turns

    def _sign(self) -> int:
        return -self.servo.direction if self.reverse else self.servo.direction

    def _rpm(self, velocity: float) -> float:
        return self._sign() * velocity * self.servo.model.gear * RPM

    def output(self) -> tuple[int, float]:
        """Return the gain, and the share of the torque that the motor may use."""
        raise NotImplementedError

    def sense(self, angle: float, velocity: float, torque: float) -> None:
        """Take the joint's rad, rad/s and N·m into the registers."""
        raise NotImplementedError

    def fail(self, bit: int) -> None:
        """Report the hardware error with this bit number, and shut down if it is set to."""
        raise NotImplementedError

    def notice_silence(self, seconds: float) -> None:
        """Hear that no instruction has come for so long."""

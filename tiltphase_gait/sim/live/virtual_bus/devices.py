"""What all virtual devices share. They are written from the vendors' manuals, not the drivers."""

import math

from tiltphase_gait.robot.servos import Servo

RPM = 60 / math.tau
# No manual gives this. Owners' software waits 10 to 50 ms.
_EEPROM_TIME = 0.02


def sign_and_magnitude(value: float, sign_bit: int) -> int:
    return min(round(abs(value)), (1 << sign_bit) - 1) | (value < 0) << sign_bit


class Device:
    """A control table. `silent`, `mute` and `refusing` are faults to inject."""

    # The instructions that it knows beyond ping, read, write and sync write.
    sync_read = bulk_read = fast_read = False

    def __init__(self, device_id: int, protocol: int, size: int) -> None:
        self.id, self.protocol = device_id, protocol
        self.memory = bytearray(size)
        self.silent = False  # hears nothing
        self.mute = False  # hears and obeys, but its replies are lost
        self.refusing = False  # answers reads with an error number and no data
        self.now = self.busy_until = 0.0

    def get(self, address: int, size: int = 1, signed: bool = False) -> int:
        return int.from_bytes(self.memory[address : address + size], "little", signed=signed)

    def put(self, address: int, value: int, size: int = 1) -> None:
        self.memory[address : address + size] = (value % (1 << 8 * size)).to_bytes(size, "little")

    @property
    def alert(self) -> int:
        return 0

    @property
    def return_delay(self) -> float:
        return 0.0

    @property
    def return_level(self) -> int:
        """0 answers only pings, 1 also reads, and 2 everything."""
        return 2

    def read(self, address: int, size: int) -> tuple[int, bytes]:
        if self.refusing or address + size > len(self.memory):
            return self._error(7), b""
        return self.alert, bytes(self.memory[address : address + size])

    def write(self, address: int, data: bytes) -> int:
        if address + len(data) > len(self.memory):
            return self._error(7)
        self.memory[address : address + len(data)] = data
        return self.alert

    def _error(self, number: int) -> int:
        """Protocol 2.0 numbers its errors. Protocol 1.0 has a bit for a wrong range."""
        return self.alert | (number if self.protocol == 2 else 0x08)

    def _store(self) -> None:
        """Be deaf for as long as the EEPROM takes."""
        self.busy_until = self.now + _EEPROM_TIME


class VirtualServo(Device):
    """Subclasses give the addresses."""

    TORQUE = GOAL = GAIN = LIMIT = WIDTH = RAM = 0
    TICKS = 4096

    def __init__(self, servo: Servo, protocol: int, size: int) -> None:
        super().__init__(servo.id, protocol, size)
        self.servo = servo
        self.volts, self.temperature = servo.model.volts, 35
        self._step = servo.direction * servo.resolution

    def boot(self) -> None:
        """RAM takes its defaults. The goal is left at the centre, the least forgiving choice."""
        self.memory[self.RAM :] = bytes(len(self.memory) - self.RAM)
        self.put(self.GOAL, self.TICKS // 2, self.WIDTH)

    @property
    def torque_on(self) -> bool:
        return self.memory[self.TORQUE] == 1

    @property
    def reverse(self) -> bool:
        return False

    @property
    def homing_offset(self) -> int:
        return 0

    @property
    def goal(self) -> float:
        return self.angle(self.get(self.GOAL, self.WIDTH))

    def angle(self, tick: int) -> float:
        """Return the joint's angle at a value of the position registers."""
        tick -= self.homing_offset
        tick = self.TICKS - 1 - tick if self.reverse else tick
        return (tick - self.TICKS // 2) * self._step - self.servo.offset

    def _tick(self, angle: float) -> int:
        tick = self._encoded(round(self.TICKS // 2 + (angle + self.servo.offset) / self._step))
        return (self.TICKS - 1 - tick if self.reverse else tick) + self.homing_offset

    def _encoded(self, tick: int) -> int:
        return tick % self.TICKS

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
        """Raise a hardware error."""
        raise NotImplementedError

    def notice_silence(self, seconds: float) -> None:
        """Hear that no instruction has come for so long."""

"""A servo that has answered: a copy of its registers, and what they mean for its joint."""

from typing import ClassVar

from tiltphase_gait.drivers.bus.packets import unsigned
from tiltphase_gait.drivers.bus.table import ControlTable, Register, Setting
from tiltphase_gait.robot.servos import Servo, ServoModel
from tiltphase_gait.supervisor.servo_io import Alarm

RPM = 0.10471975511965977  # rad/s
_MAX_RETURN_DELAY = 5


class FoundServo:
    """Each kind of control table has a subclass."""

    table: ClassVar[ControlTable]

    def __init__(self, servo: Servo, model: ServoModel) -> None:
        self.servo, self.id, self.joint = servo, servo.id, servo.joint
        self.model = model  # as it says itself
        self.offset = servo.offset  # rad, the one now in force
        self.memory = [0] * 256
        self.error = 0  # of its last reply
        # Other software may have turned or shifted its ticks. That is undone here.
        self.reverse, self.homing_offset = False, 0

    @staticmethod
    def numbers(model: ServoModel) -> tuple[int | None, ...]:
        """Return the numbers by which a model with this table may name itself."""
        raise NotImplementedError

    def motion(self) -> tuple[int, float, float]:
        """Return the position in ticks, and the servo's rpm and the joint's N·m in their sense."""
        raise NotImplementedError

    def mode_changes(self) -> list[Setting]:
        """Return what must change in EEPROM for it to hold a position within one turn."""
        raise NotImplementedError

    def gain(self, stiffness: float) -> int:
        """Return the value of the table's gain register for the joint's N·m/rad."""
        return self.servo.gain(stiffness)

    def assumed(self) -> tuple[Setting, ...]:
        return self.table.assumed

    def settle(self) -> None:
        """Digest the settings, once they have been read."""
        table = self.table
        self.lowest, self.highest = self.get(table.min_position), self.get(table.max_position)
        self.full_output = min(self.get(table.max_output), table.full_output)
        self._turn = -self.servo.direction if self.reverse else self.servo.direction
        self._step = self._turn * self.servo.resolution
        self._centre = table.ticks // 2 - self.reverse + self.homing_offset

    def take(self, register: Register, error: int, data: list[int]) -> None:
        self.memory[register.address : register.address + register.size] = data
        self.error = error

    def get(self, register: Register) -> int:
        return unsigned(self.memory, register.address, register.size)

    @property
    def torque_on(self) -> bool:
        return self.get(self.table.torque_enable) == 1

    @property
    def goal_enables_torque(self) -> bool:
        return True

    @property
    def return_delay(self) -> float:
        return 2e-6 * self.get(self.table.return_delay) if self.table.return_delay else 0.0

    def needed_changes(self) -> list[Setting]:
        """Return the EEPROM settings that rule out walking, each with its right value."""
        delay = self.table.return_delay
        slow = [(delay, 0)] if delay and self.get(delay) > _MAX_RETURN_DELAY else []
        return self.mode_changes() + slow

    def wanted_changes(self) -> list[Setting]:
        """Return those, and the settings that it would walk better with."""
        return self.needed_changes()

    def rivals(self, ids: list[int]) -> list[str]:
        """Name the settings by which it would obey another than its own goals."""
        return []

    def tick(self, angle: float) -> int:
        """A servo refuses a goal beyond its own limits, and a sync write would never show that."""
        tick = round(self._centre + (angle + self.offset) / self._step)
        return min(max(tick, self.lowest), self.highest)

    def angle(self, tick: int) -> float:
        return (tick - self._centre) * self._step - self.offset

    def reach(self) -> tuple[float, float]:
        """Return the lowest and the highest joint angle that it can be sent to."""
        ends = self.angle(self.lowest), self.angle(self.highest)
        return min(ends), max(ends)

    def joint_state(self) -> tuple[float, float, float]:
        """Return the joint's rad, rad/s and N·m, as last read."""
        tick, rpm, torque = self.motion()
        return self.angle(tick), self._turn * rpm * RPM / self.servo.model.gear, self._turn * torque

    def error_bits(self) -> int:
        register = self.table.hardware_error
        return self.memory[register.address] if register else self.error

    def complaints(self, bits: int) -> tuple[list[Alarm], list[Alarm]]:
        """Return the alarms and the warnings among error bits.

        A full battery may exceed a servo's voltage limit, and it works on unless told otherwise.
        """
        alarms: list[Alarm] = []
        warnings: list[Alarm] = []
        for bit, cause in self.table.alarms.items():
            if bits >> bit & 1:
                harmless = cause == Alarm.VOLTAGE and not self.get(self.table.shutdown) >> bit & 1
                (warnings if harmless else alarms).append(cause)
        return alarms, warnings

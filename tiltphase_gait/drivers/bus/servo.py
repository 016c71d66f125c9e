"""A servo that has answered: a copy of its registers, and what they mean for its joint."""

from typing import ClassVar

from tiltphase_gait.drivers.bus.packets import unsigned
from tiltphase_gait.drivers.bus.table import ControlTable, Register, Setting, UsualRange
from tiltphase_gait.messages.servo_io import Alarm
from tiltphase_gait.robot.servos import Servo, ServoModel

RPM = 0.10471975511965977  # rad/s
# In units of 2 µs. The factory's 250 would cost twenty servos a whole control period.
_MAX_RETURN_DELAY = 5
_VOLTAGE_UNIT = 0.1  # V for each count of a register, in every family


class FoundServo:
    """Converts between one servo's registers and its joint's SI units. It does no I/O.

    `discovery` makes it, the `Poller` keeps it fresh, and the `ServoWriter` asks it what to send.
    Each control table has a subclass. `servo` is what the robot's files say of it.
    """

    table: ClassVar[ControlTable]
    # What to do if a joint's range crosses the end of its servo's.
    reach_remedy: ClassVar[str] = "remount its horn nearer the centre, and calibrate its offset"

    def __init__(self, servo: Servo, model: ServoModel) -> None:
        self.servo, self.id, self.joint = servo, servo.id, servo.joint
        self.model = model  # as it names itself, which may differ from `servo.model`
        self.offset = servo.offset  # rad, the one now in force
        self.memory = [0] * 256  # its control table, as last read
        self.error = 0  # of its last reply
        # Other software may have turned or shifted its ticks. That is undone here.
        self.reverse, self.homing_offset = False, 0
        self.multi_turn = False  # its goals may lie beyond one turn
        self._goal_turns = 0  # the turn that they then go to

    @staticmethod
    def numbers(model: ServoModel) -> tuple[int | None, ...]:
        """Return the numbers by which a model with this table may name itself."""
        raise NotImplementedError

    def motion(self) -> tuple[int, float, float]:
        """Return its position in ticks, its rpm and the joint's N·m, all signed as the ticks."""
        raise NotImplementedError

    def mode_changes(self) -> list[Setting]:
        """Return what must change in EEPROM for it to hold a position."""
        raise NotImplementedError

    def gain(self, stiffness: float) -> int:
        """Return the value of the table's gain register for the joint's N·m/rad."""
        return self.servo.gain(stiffness)

    def assumed(self) -> tuple[Setting, ...]:
        """Return the settings that make it a plain spring, which are written before torque-on."""
        return self.table.assumed

    def usual_ranges(self) -> tuple[UsualRange, ...]:
        """Return the settings that are only checked."""
        return ()

    def counted_turns(self) -> int:
        """Return the whole turns in its last reading that a goal would make it unwind."""
        return 0

    def latch_turns(self) -> None:
        """Send all further goals to the turn of its last reading, if it is `multi_turn`."""

    def parse_settings(self) -> None:
        """Work out its limits and the map from ticks to angles, once its settings are stored."""
        table = self.table
        self.lowest, self.highest = self.get(table.min_position), self.get(table.max_position)
        self.full_output = min(self.get(table.max_output), table.full_output)
        self._sign = -self.servo.direction if self.reverse else self.servo.direction
        self._rad_per_tick = self._sign * self.servo.resolution
        # Reversing maps tick t to ticks − 1 − t, which moves the centre down by one.
        self._centre = table.ticks // 2 - self.reverse + self.homing_offset

    def store(self, register: Register, error: int, data: list[int]) -> None:
        """Keep the reply to a read of this register."""
        self.memory[register.address : register.address + register.size] = data
        self.error = error

    def get(self, register: Register) -> int:
        """Return a register's value, unsigned, as last read."""
        return unsigned(self.memory, register.address, register.size)

    @property
    def torque_on(self) -> bool:
        """Whether its torque switch was on, as last read."""
        return self.get(self.table.torque_enable) == 1

    @property
    def firmware(self) -> str:
        """Its firmware's version, such as 3.10."""
        address, size, _ = self.table.firmware
        return ".".join(map(str, self.memory[address : address + size]))

    @property
    def voltage(self) -> float:
        """Its supply in V, as last read."""
        return _VOLTAGE_UNIT * self.get(self.table.voltage)

    @property
    def max_voltage(self) -> float:
        """The supply in V above which it reports an error."""
        return _VOLTAGE_UNIT * self.get(self.table.max_voltage)

    @property
    def goal_enables_torque(self) -> bool:
        """Whether writing a goal may switch its torque on."""
        return True

    @property
    def return_delay(self) -> float:
        """Seconds that it waits before each reply."""
        return 2e-6 * self.get(self.table.return_delay) if self.table.return_delay else 0.0

    def needed_changes(self) -> list[Setting]:
        """Return the EEPROM settings that rule out walking, each with its right value."""
        delay = self.table.return_delay
        slow = [(delay, 0)] if delay and self.get(delay) > _MAX_RETURN_DELAY else []
        return self.mode_changes() + slow

    def wanted_changes(self) -> list[Setting]:
        """Return the needed changes, and the settings that it would walk better with."""
        return self.needed_changes()

    def conflicting_settings(self, ids: list[int]) -> list[str]:
        """Name the settings by which it would obey the goals of another of these ids."""
        return []

    def tick(self, angle: float) -> int:
        """Return the goal position for a joint angle in rad, within the servo's own limits.

        It would refuse a goal beyond them, and a sync write would never show that.
        """
        if self.multi_turn:
            low, high = self.reach()
            tick = self._unlimited_tick(min(max(angle, low), high))
            return tick + self._goal_turns * self.table.ticks
        tick = self._unlimited_tick(angle)
        return self.lowest if tick < self.lowest else self.highest if tick > self.highest else tick

    def _unlimited_tick(self, angle: float) -> int:
        return round(self._centre + (angle + self.offset) / self._rad_per_tick)

    def _turns_from_middle(self, tick: int) -> float:
        """Return how far a position lies from the middle of the joint's range, in turns."""
        return (tick - self._unlimited_tick(self.servo.middle)) / self.table.ticks

    def angle(self, tick: int) -> float:
        """Return the joint's angle, in rad, at a position in ticks."""
        return (tick - self._centre) * self._rad_per_tick - self.offset

    def reach(self) -> tuple[float, float]:
        """Return the lowest and the highest joint angle, in rad, that it can be sent to."""
        ends = self.angle(self.lowest), self.angle(self.highest)
        return min(ends), max(ends)

    def joint_state(self) -> tuple[float, float, float]:
        """Return the joint's rad, rad/s and N·m, as last read."""
        tick, rpm, torque = self.motion()
        return self.angle(tick), self._sign * rpm * RPM / self.servo.model.gear, self._sign * torque

    def error_bits(self) -> int:
        """Return its hardware errors as last read, with bits as in `table.alarms`."""
        register = self.table.hardware_error
        return self.memory[register.address] if register else self.error

    def decode_errors(self, bits: int) -> tuple[list[Alarm], list[Alarm]]:
        """Return the alarms and the warnings among error bits.

        A full battery may exceed a servo's voltage limit. That is only a warning, unless the servo
        is set to shut down for it.
        """
        alarms: list[Alarm] = []
        warnings: list[Alarm] = []
        for bit, cause in self.table.alarms.items():
            if bits >> bit & 1:
                harmless = cause == Alarm.VOLTAGE and not self.get(self.table.shutdown) >> bit & 1
                (warnings if harmless else alarms).append(cause)
        return alarms, warnings

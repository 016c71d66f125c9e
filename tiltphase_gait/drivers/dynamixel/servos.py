"""The control tables of the X series and MX 2.0, of MX 1.0, and of the AX series.

Source: ROBOTIS's e-Manual.
"""

from dataclasses import replace

from tiltphase_gait.drivers.bus.packets import sign_and_magnitude, signed, unsigned
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import ControlTable, Register, Setting
from tiltphase_gait.messages.servo_io import Alarm
from tiltphase_gait.robot.servos import Servo, ServoModel

_DRIVE_MODE = Register(10, 1, "Drive Mode")
_REVERSE, _SLAVE, _TORQUE_BY_GOAL = 0x01, 0x02, 0x08  # its bits
_SECONDARY_ID = Register(12, 1, "Secondary ID")
_ENSLAVED = f"{_DRIVE_MODE} makes it the slave of a dual joint"
_MX_12W = 360  # its model number
_OPERATING_MODE, _POSITION_MODE, _EXTENDED_MODE = Register(11, 1, "Operating Mode"), 3, 4
_HOMING_OFFSET = 20
# Addresses of the present load (or current), speed and position.
_X_LOAD, _X_SPEED, _X_POSITION = 126, 128, 132
_MX_POSITION, _MX_SPEED, _MX_LOAD = 36, 38, 40
_X_RPM_PER_COUNT = 0.229
# Ticks beyond either end of a turn that are not folded, so a joint there does not flip. A choice.
_OVERRUN = 256
_MOVING_SPEED, _PUNCH = Register(32, 2, "Moving Speed"), Register(48, 2, "Punch")
_TORQUE_MODE = Register(70, 1, "Torque Ctrl Mode Enable")


class XServo(FoundServo):
    """The X series, and MX servos with the Protocol 2.0 firmware.

    In extended position mode a servo counts turns, but forgets them without power. Its joint is
    then taken to lie within half a turn of the servo from the middle of its range.
    """

    reach_remedy = f"{FoundServo.reach_remedy}; or set {_OPERATING_MODE} to {_EXTENDED_MODE}"
    table = ControlTable(
        settings=Register(0, 64),
        status=Register(64, 83),
        motion=Register(126, 10),
        firmware=Register(6, 1),
        min_position=Register(52, 4, "Min Position Limit"),
        max_position=Register(48, 4, "Max Position Limit"),
        max_output=Register(36, 2, "PWM Limit"),
        max_voltage=Register(32, 2, "Max Voltage Limit"),
        shutdown=Register(63, 1),
        torque_enable=Register(64, 1),
        gain=Register(84, 2),
        output_limit=Register(100, 2, "Goal PWM"),
        goal=Register(116, 4),
        voltage=Register(144, 2),
        temperature=Register(146, 1),
        full_output=885,
        ticks=4096,
        alarms={
            0: Alarm.VOLTAGE,
            2: Alarm.HEAT,
            3: Alarm.ENCODER,
            4: Alarm.ELECTRICAL,
            5: Alarm.OVERLOAD,
        },
        assumed=(
            (Register(80, 2, "Position D Gain"), 0),
            (Register(82, 2, "Position I Gain"), 0),
            (Register(88, 2, "Feedforward 2nd Gain"), 0),
            (Register(90, 2, "Feedforward 1st Gain"), 0),
            (Register(108, 4, "Profile Acceleration"), 0),
            (Register(112, 4, "Profile Velocity"), 0),
        ),
        return_delay=Register(9, 1, "Return Delay Time"),
        return_level=Register(68, 1),
        hardware_error=Register(70, 1),
        watchdog=Register(98, 1),
    )

    def __init__(self, servo: Servo, model: ServoModel) -> None:
        # The gain's scale goes with the firmware, whichever protocol that is set to speak.
        super().__init__(replace(servo, protocol=2), model)
        self._turns = 0  # taken off its readings

    @staticmethod
    def numbers(model: ServoModel) -> tuple[int | None, ...]:
        """Return the model's numbers with the Protocol 2.0 firmware."""
        return (model.number, model.sheet.other_number) if model.family in ("x", "mx") else ()

    def parse_settings(self) -> None:
        """Allow for its Drive Mode, Operating Mode and Homing Offset too."""
        self.multi_turn = self.get(_OPERATING_MODE) == _EXTENDED_MODE
        self.reverse = bool(self.get(_DRIVE_MODE) & _REVERSE)
        offset = signed(self.memory, _HOMING_OFFSET, 4)
        # Position mode ignores a larger one.
        self.homing_offset = offset if self.multi_turn or abs(offset) <= 1024 else 0
        super().parse_settings()
        if self.multi_turn:
            # That mode ignores the position limits.
            self.lowest, self.highest = 0, self.table.ticks - 1
            self._turns = round(self._turns_from_middle(signed(self.memory, _X_POSITION, 4)))

    def latch_turns(self) -> None:
        """Goals keep to this turn, so that no wrong reading can send the joint round."""
        self._goal_turns = self._turns

    def reach(self) -> tuple[float, float]:
        """In extended position mode, that is one turn round the middle of the joint's range."""
        if not self.multi_turn:
            return super().reach()
        half_turn = self.servo.resolution * self.table.ticks / 2
        return self.servo.middle - half_turn, self.servo.middle + half_turn

    @property
    def goal_enables_torque(self) -> bool:
        """Only if its Drive Mode says so."""
        return bool(self.memory[_DRIVE_MODE.address] & _TORQUE_BY_GOAL)

    def motion(self) -> tuple[int, float, float]:
        """Return ticks, rpm and N·m from Present Position, Velocity, and Current or Load."""
        memory = self.memory
        tick = self._without_turns(signed(memory, _X_POSITION, 4))
        torque = self.servo.model.torque_per_count * signed(memory, _X_LOAD, 2)
        return tick, _X_RPM_PER_COUNT * signed(memory, _X_SPEED, 4), torque

    def _without_turns(self, tick: int) -> int:
        ticks = self.table.ticks
        if self.multi_turn:
            turns = self._turns_from_middle(tick)
            if abs(turns - self._turns) > 0.5 + _OVERRUN / ticks:
                self._turns = round(turns)
            return tick - self._turns * ticks
        # In position mode only a limp servo counts whole turns, which torque-on folds away.
        tick -= self.homing_offset
        if not -_OVERRUN <= tick <= ticks + _OVERRUN:
            tick = (tick + _OVERRUN) % ticks - _OVERRUN
        return tick + self.homing_offset

    def conflicting_settings(self, ids: list[int]) -> list[str]:
        """Name a Secondary ID that is among these, and a Drive Mode that would mislead it."""
        second = self.get(_SECONDARY_ID)
        conflicts = [_ENSLAVED] if self.get(_DRIVE_MODE) & _SLAVE else []
        if second != self.id and second in ids:
            conflicts.insert(0, f"{_SECONDARY_ID} is {second}, another servo's id")
        if self.multi_turn and self.goal_enables_torque:
            conflicts.append(
                f"bit 3 of {_DRIVE_MODE} lets a goal switch it on, a turn off after a power dip"
            )
        return conflicts

    def mode_changes(self) -> list[Setting]:
        """Return the change to position mode, unless it is in that or in the extended one."""
        right = self.get(_OPERATING_MODE) in (_POSITION_MODE, _EXTENDED_MODE)
        return [] if right else [(_OPERATING_MODE, _POSITION_MODE)]


class MxServo(FoundServo):
    """MX servos with the Protocol 1.0 firmware."""

    table = ControlTable(
        settings=Register(0, 19),
        status=Register(24, 20),
        motion=Register(36, 6),
        firmware=Register(2, 1),
        min_position=Register(6, 2, "CW Angle Limit"),
        max_position=Register(8, 2, "CCW Angle Limit"),
        max_output=Register(14, 2, "Max Torque"),
        max_voltage=Register(13, 1, "Max Voltage Limit"),
        shutdown=Register(18, 1),
        torque_enable=Register(24, 1),
        gain=Register(28, 1),
        output_limit=Register(34, 2, "Torque Limit"),
        goal=Register(30, 2),
        voltage=Register(42, 1),
        temperature=Register(43, 1),
        full_output=1023,
        ticks=4096,
        alarms={0: Alarm.VOLTAGE, 2: Alarm.HEAT, 5: Alarm.OVERLOAD},
        assumed=(
            (Register(26, 1, "D Gain"), 0),
            (Register(27, 1, "I Gain"), 0),
            (_MOVING_SPEED, 0),
            (_PUNCH, 0),
            (Register(73, 1, "Goal Acceleration"), 0),
        ),
        shuts_by_limit=True,
        return_delay=Register(5, 1, "Return Delay Time"),
        return_level=Register(16, 1),
    )
    _rpm_per_count = 0.114

    @staticmethod
    def numbers(model: ServoModel) -> tuple[int | None, ...]:
        """Return the model's number with the Protocol 1.0 firmware."""
        return (model.number_v1,) if model.family == "mx" else ()

    def parse_settings(self) -> None:
        """Allow for the Drive Mode, which only an MX-106 has, and the MX-12W's unit of speed."""
        self.reverse = self.model.name == "MX-106" and bool(self.get(_DRIVE_MODE) & _REVERSE)
        if self.model.number_v1 == _MX_12W:
            self._rpm_per_count = 0.916
        super().parse_settings()

    def conflicting_settings(self, ids: list[int]) -> list[str]:
        """Name a Drive Mode that makes an MX-106 a slave."""
        return [_ENSLAVED] if self.model.name == "MX-106" and self.get(_DRIVE_MODE) & _SLAVE else []

    def assumed(self) -> tuple[Setting, ...]:
        """Also turn torque control off, in the models that measure their current and so have it."""
        return self.table.assumed + ((_TORQUE_MODE, 0),) * bool(self.model.sheet.current)

    def motion(self) -> tuple[int, float, float]:
        """Return ticks, rpm and N·m from Present Position, Speed and Load. Bit 10 is a sign."""
        speed, load = (sign_and_magnitude(self.memory, at, 10) for at in (_MX_SPEED, _MX_LOAD))
        torque = self.servo.model.max_torque * load / self.table.full_output
        return unsigned(self.memory, _MX_POSITION, 2), self._rpm_per_count * speed, torque

    def mode_changes(self) -> list[Setting]:
        """Return full angle limits if both are 0, for wheel mode, or 4095, for several turns."""
        table, endless = self.table, self.lowest == self.highest and self.lowest in (0, 4095)
        return [(table.min_position, 0), (table.max_position, table.ticks - 1)] if endless else []


class AxServo(MxServo):
    """The MX's table, with compliance in place of gains, and 1024 ticks over 300°."""

    table = replace(
        MxServo.table,
        gain=Register(28, 2),  # the two slopes
        ticks=1024,
        in_group_reads=False,
        assumed=(
            (Register(26, 1, "CW Compliance Margin"), 1),
            (Register(27, 1, "CCW Compliance Margin"), 1),
            (_MOVING_SPEED, 0),
            (_PUNCH, 32),
        ),
    )
    _rpm_per_count = 0.111

    @staticmethod
    def numbers(model: ServoModel) -> tuple[int | None, ...]:
        """Return the number of an AX model."""
        return (model.number_v1,) if model.family == "ax" else ()

    def gain(self, stiffness: float) -> int:
        """Return the compliance slope for the joint's N·m/rad, in both bytes: CW and CCW."""
        return 0x0101 * self.servo.gain(stiffness)

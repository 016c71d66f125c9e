"""The STS series' memory table. Source: Feetech's, at https://github.com/ftservo/ftservo-wiki."""

from tiltphase_gait.drivers.bus.packets import sign_and_magnitude
from tiltphase_gait.drivers.bus.servo import RPM, FoundServo
from tiltphase_gait.drivers.bus.table import ControlTable, Register, Setting, UsualRange
from tiltphase_gait.messages.servo_io import Alarm
from tiltphase_gait.robot.servos import ServoModel

_MODE = Register(33, 1, "Operating Mode")
_SPEED = Register(46, 2, "Running Speed")
# The table calls this read-only. The Open Duck Mini's software clears it all the same, with the
# lock off, and its owners' robots walk so.
_ACCELERATION_LIMIT = Register(85, 1, "Acceleration Limit")
# Bits of the phase byte: speeds are in ticks a second, not in fifties; a speed of 0 has no limit.
_PHASE, _FINE_SPEED, _ZERO_IS_FASTEST = 18, 0x04, 0x08
_COARSE_UNIT = 50  # ticks a second
_FASTEST = 254 * _COARSE_UNIT  # ticks a second
# Addresses of the present position and speed, with a sign in bit 15, and load, with one in bit 10.
_POSITION, _PRESENT_SPEED, _LOAD = 56, 58, 60
# The ranges are chosen by judgement. LeRobot lowers the last two in a gripper, to 250 and 25.
_USUAL_RANGES = (
    UsualRange(Register(7, 1, "Reserved"), 0, 5, 0, "some firmware may take it for a return delay"),
    UsualRange(Register(24, 1, "Minimum Startup Torque"), 0, 32, 16, "the joint may chatter"),
    UsualRange(Register(26, 1, "Positive Deadband"), 0, 2, 1, "that adds free play"),
    UsualRange(Register(27, 1, "Negative Deadband"), 0, 2, 1, "that adds free play"),
    UsualRange(Register(30, 1, "Angle Resolution"), 1, 1, 1, "every angle is wrong", fatal=True),
    UsualRange(Register(28, 2, "Protection Current"), 300, 2047, 500, "it may cut out under load"),
    UsualRange(Register(36, 1, "Overload Torque"), 70, 255, 80, "it may give way under load"),
)
_SPEED_LIMIT, _RPM_PER_LIMIT = Register(84, 1, "Maximum Speed Limit"), 0.732
_AMPLE_SPEED = 0.75  # of its no-load speed


class StsServo(FoundServo):
    """Feetech's STS series.

    Its Position Offset is how owners centre a horn, so ticks are taken as it reports them.
    """

    table = ControlTable(
        settings=Register(0, 40),
        status=Register(21, 45),
        motion=Register(56, 6),
        firmware=Register(0, 2),
        min_position=Register(9, 2, "Minimum Angle Limit"),
        max_position=Register(11, 2, "Maximum Angle Limit"),
        max_output=Register(16, 2, "Maximum Torque"),
        max_voltage=Register(14, 1, "Maximum Input Voltage"),
        shutdown=Register(19, 1),
        torque_enable=Register(40, 1),
        # P, and D as 0. A servo that has lost power then shows it, even at the factory's P.
        gain=Register(21, 2),
        output_limit=Register(48, 2, "Torque Limit"),
        goal=Register(42, 2),
        voltage=Register(62, 1),
        temperature=Register(63, 1),
        full_output=1000,
        ticks=4096,
        alarms={
            0: Alarm.VOLTAGE,
            1: Alarm.ENCODER,
            2: Alarm.HEAT,
            3: Alarm.ELECTRICAL,
            5: Alarm.OVERLOAD,
        },
        assumed=(
            (Register(22, 1, "Position D Coefficient"), 0),
            (Register(23, 1, "Position I Coefficient"), 0),
            (_ACCELERATION_LIMIT, 0),
            (Register(41, 1, "Acceleration"), 0),
        ),
        lock=Register(55, 1),
    )

    @staticmethod
    def numbers(model: ServoModel) -> tuple[int | None, ...]:
        """Return the number of an STS model."""
        return (model.number,) if model.family == "sts" else ()

    def _speed_unit(self) -> int:
        """Return the ticks a second that one count of a speed stands for."""
        return 1 if self.memory[_PHASE] & _FINE_SPEED else _COARSE_UNIT

    def assumed(self) -> tuple[Setting, ...]:
        """Also set the Running Speed that does not hold it back."""
        # In another mode a speed would set it spinning.
        zero = self.memory[_PHASE] & _ZERO_IS_FASTEST or self.get(_MODE)
        return (*self.table.assumed, (_SPEED, 0 if zero else _FASTEST // self._speed_unit()))

    def usual_ranges(self) -> tuple[UsualRange, ...]:
        """Also check that its speed limit, if it has one, is near its no-load speed."""
        free = round(self.servo.model.no_load_rpm * self.servo.model.gear / _RPM_PER_LIMIT)
        least = round(_AMPLE_SPEED * free) if self.get(_SPEED_LIMIT) else 0
        return (*_USUAL_RANGES, UsualRange(_SPEED_LIMIT, least, 255, free, "it lags in a swing"))

    def counted_turns(self) -> int:
        """With bit 4 of its Phase it counts turns. Just past an end of its range is not one."""
        tick = sign_and_magnitude(self.memory, _POSITION, 15)
        return tick // self.table.ticks if round(self._turns_from_middle(tick)) else 0

    def motion(self) -> tuple[int, float, float]:
        """Return ticks, rpm and N·m from Present Position, Speed and Load."""
        memory, table, model = self.memory, self.table, self.servo.model
        rpm = sign_and_magnitude(memory, _PRESENT_SPEED, 15) * self._speed_unit() * 60 / table.ticks
        # Its load is the duty cycle, part of which only meets the back EMF. The sign bit is
        # set while it drives towards higher ticks, as Robonine's recordings show.
        duty = -sign_and_magnitude(memory, _LOAD, 10) / table.full_output
        torque = duty * model.max_torque - model.damping * rpm * RPM / model.gear if duty else 0.0
        # Whole turns are not folded away, since a goal would unwind them.
        return sign_and_magnitude(memory, _POSITION, 15), rpm, torque

    def wanted_changes(self) -> list[Setting]:
        """Also clear the Acceleration Limit, which makes it lag behind its goals."""
        unlimit = [(_ACCELERATION_LIMIT, 0)] if self.get(_ACCELERATION_LIMIT) else []
        return self.needed_changes() + unlimit

    def mode_changes(self) -> list[Setting]:
        """Return the changes to position mode, and to a single turn."""
        changes = [(_MODE, 0)] if self.get(_MODE) else []
        # Limits of 0 mean several turns.
        return changes if self.highest else [*changes, (self.table.max_position, 4095)]

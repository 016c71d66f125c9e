"""Checks the servos' settings against what walking needs."""

from collections.abc import Iterator
from typing import NamedTuple

from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import UsualRange
from tiltphase_gait.kinematics.body import joint_roles
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.loading import Robot

OK, WARN, FAIL = "ok", "warn", "FAIL"

# How far a walk takes a leg joint from the halt pose, in rad. These are estimates.
_TRAVEL = {"hip_pitch": 0.5, "knee": 0.6, "ankle_pitch": 0.4}
_OTHER_TRAVEL = 0.25
# Shares of the full torque. ROBOTIS's own walk averages a third in its knees.
_LEAST_FOR_LEGS, _LEAST_FOR_OTHERS, _AMPLE = 0.35, 0.1, 0.95
_TOLERANCE = 0.05  # rad by which a servo's reach may fall short
# A full battery exceeds a servo's own voltage limit by up to 5 %: 8.4 V for 8.0, or 16.8 for 16.0.
_MOST_OVER_LIMIT = 1.1


class Finding(NamedTuple):
    """The result of one check: `OK`, `WARN` or `FAIL`, what was found, and what to do about it."""

    level: str
    text: str
    remedy: str = ""

    def __str__(self) -> str:
        return f"{self.text}; {self.remedy}" if self.remedy else self.text


def joint_names(joints: list[str], servos: list[FoundServo]) -> str:
    """List some of the servos' joints for a message."""
    return "all servos" if len(joints) == len(servos) > 1 else ", ".join(joints)


class ConfigCheck:
    """The checks that need the robot's body. `ServoBus` and `doctor` both run them."""

    def __init__(self, robot: Robot) -> None:
        body = robot.body
        self._legs = [body.joints[index].name for leg in body.legs for index in leg.joints]
        self._limits = {joint.name: (joint.lower, joint.upper) for joint in body.joints}
        self._needed: dict[str, tuple[float, float]] = {}  # the angles that walking uses
        halt = robot.halt_pose()
        for joint, role, angle in zip(body.joints, joint_roles(body), halt, strict=True):
            travel = _TRAVEL.get(role, _OTHER_TRAVEL) if joint.name in self._legs else 0.0
            low, high = (min(max(angle + t, joint.lower), joint.upper) for t in (-travel, travel))
            self._needed[joint.name] = low, high

    def calibration(self, settings: Settings) -> Iterator[Finding]:
        """Report missing joint offsets, if the robot needs calibration.

        An owner who has given any leg joint an offset is taken to know of the rest.
        """
        if settings.bus.needs_calibration:
            without_offset = [joint for joint in self._limits if not settings.joint(joint).offset]
            remedy = "run `tiltphase calibrate joints`, and pass its file with the parameters"
            if set(self._legs) <= set(without_offset):
                yield Finding(FAIL, "the joints' zeros have not been calibrated", remedy)
            elif without_offset:
                yield Finding(WARN, f"no offset is set for {', '.join(without_offset)}", remedy)

    def limits(self, servos: list[FoundServo]) -> Iterator[Finding]:
        """Report the limits and odd settings in EEPROM, and servos that would obey another.

        Limits are the owner's, so they are respected, or refused if too tight.
        """
        ids = [found.id for found in servos]
        for found in servos:
            for conflict in found.conflicting_settings(ids):
                text = f"{found.joint} would not follow its goals: {conflict}"
                yield Finding(FAIL, text, "clear it")
            if not found.mode_changes():
                yield from self._reach(found)
        yield from self._torque_limits(servos)
        yield from _unusual_settings(servos)

    def _torque_limits(self, servos: list[FoundServo]) -> Iterator[Finding]:
        weak: dict[tuple[str, str], list[str]] = {}
        for found in servos:
            table, share = found.table, found.full_output / found.table.full_output
            least = _LEAST_FOR_LEGS if found.joint in self._legs else _LEAST_FOR_OTHERS
            if share < _AMPLE:
                text = f"{table.max_output} is {found.full_output} of {table.full_output}"
                weak.setdefault((FAIL if share < least else WARN, text), []).append(found.joint)
        for (level, text), joints in weak.items():
            remedy = "raise it" if level == FAIL else "that is respected, and weakens the walk"
            yield Finding(level, f"{text} in {joint_names(joints, servos)}", remedy)

    def _reach(self, found: FoundServo) -> Iterator[Finding]:
        table, (low, high) = found.table, found.reach()

        def covers(span: tuple[float, float]) -> bool:
            return low - _TOLERANCE <= span[0] and span[1] <= high + _TOLERANCE

        needed = self._needed[found.joint]
        narrowed = (found.lowest, found.highest) != (0, table.ticks - 1)
        if covers(self._limits[found.joint] if narrowed else needed):
            return
        text = f"{found.joint} reaches only {low:.2f} to {high:.2f} rad"
        remedy = found.reach_remedy
        if narrowed:
            text += (
                f", since {table.min_position} and {table.max_position} are {found.lowest} and "
                f"{found.highest}"
            )
            remedy = f"widen them, up to 0 and {table.ticks - 1}"
        if covers(needed):
            yield Finding(WARN, text, f"goals stop there, which may spoil a motion; or {remedy}")
        else:
            yield Finding(FAIL, f"{text}; it needs {needed[0]:.2f} to {needed[1]:.2f}", remedy)


def _unusual_settings(servos: list[FoundServo]) -> Iterator[Finding]:
    odd: dict[tuple[UsualRange, int], list[str]] = {}
    for found in servos:
        for usual in found.usual_ranges():
            if not usual.lowest <= (value := found.get(usual.register)) <= usual.highest:
                odd.setdefault((usual, value), []).append(found.joint)
    for (usual, value), joints in odd.items():
        text = f"{usual.register} is {value} in {joint_names(joints, servos)}, so {usual.effect}"
        yield Finding(FAIL if usual.fatal else WARN, text, f"set it to {usual.factory}")


def overvoltage(found: FoundServo) -> tuple[str, str] | None:
    """Return the limit that a servo's supply is far above, if any, and the remedy.

    Its own limit counts too, since an STS3215's two windings have the same model number.
    """
    sheet, remedy = found.model.sheet, "switch off now, and use a supply that suits"
    too_high = 0 < _MOST_OVER_LIMIT * found.max_voltage < found.voltage
    if found.voltage > sheet.supply[1] and not sheet.takes(found.voltage):
        if sheet.above and not too_high:
            remedy += f", or set bus.servo: {sheet.above} if that is what it is"
        return f"the {sheet.name} is made for at most {sheet.supply[1]:.1f} V", remedy
    if too_high:
        limit = f"its {found.table.max_voltage} is {found.max_voltage:.1f} V"
        return limit, f"{remedy}, or raise that limit if the servo's label allows"
    return None


def supply_and_turns(servos: list[FoundServo]) -> Iterator[Finding]:
    """Report what the last readings show that forbids torque: overvoltage, and counted turns."""
    over: dict[tuple[str, str], list[FoundServo]] = {}
    for found in servos:
        if verdict := overvoltage(found):
            over.setdefault(verdict, []).append(found)
    for (limit, remedy), group in over.items():
        names = joint_names([found.joint for found in group], servos)
        volts = max(found.voltage for found in group)
        yield Finding(FAIL, f"the supply is {volts:.1f} V at {names}, but {limit}", remedy)
    for found in servos:
        if turns := abs(found.counted_turns()):
            counted = "a whole turn" if turns == 1 else f"{turns} whole turns"
            yield Finding(
                FAIL,
                f"{found.joint} has counted {counted}, and reads {found.joint_state()[0]:.2f} rad",
                "switch the servos' power off and on, and clear bit 4 of Phase (18) to prevent it",
            )


def leftover_settings(servos: list[FoundServo]) -> Iterator[Finding]:
    """Tell what the factory or other software has left in the servos, which the driver undoes."""
    odd: dict[str, list[str]] = {}
    for found in servos:
        for register, value in found.assumed():
            if found.get(register) != value:
                text = f"{register} is {found.get(register)}, not {value},"
                odd.setdefault(text, []).append(found.joint)
    for text, joints in odd.items():
        remedy = "the gait node sets it at gait/stand"
        yield Finding(WARN, f"{text} in {joint_names(joints, servos)}", remedy)
    if turned := [found.joint for found in servos if found.reverse or found.homing_offset]:
        remedy = "the gait node undoes that, so give directions and offsets as for a factory servo"
        yield Finding(WARN, f"reversed or offset in EEPROM: {', '.join(turned)}", remedy)


def ungrouped(servos: list[FoundServo], grouped: list[int]) -> Iterator[Finding]:
    """Report the servos that should answer group reads, and whose indices are not in `grouped`."""
    if skipping := [s for k, s in enumerate(servos) if s.table.in_group_reads and k not in grouped]:
        names = joint_names([f"{s.joint} (firmware {s.firmware})" for s in skipping], servos)
        remedy = "single reads stand in, which are slower; give all servos the same firmware"
        yield Finding(WARN, f"group reads get no answer from {names}", remedy)


def wrong_models(servos: list[FoundServo]) -> Iterator[Finding]:
    """Report the servos that are another model than the robot's files say."""
    for found in servos:
        if found.model.name != found.servo.model.name:
            text = f"{found.joint} is a {found.model.name}, not a {found.servo.model.name}"
            yield Finding(WARN, text, "correct bus.servo or joints.<name>.servo")

"""Checks the servos' settings against what walking needs."""

from collections.abc import Iterator
from typing import NamedTuple

from tiltphase_gait.drivers.bus.servo import FoundServo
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


class Finding(NamedTuple):
    """The result of one check: `OK`, `WARN` or `FAIL`, what was found, and what to do about it."""

    level: str
    text: str
    remedy: str = ""

    def __str__(self) -> str:
        return f"{self.text}; {self.remedy}" if self.remedy else self.text


def _names(joints: list[str], servos: list[FoundServo]) -> str:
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
        """Report the position and torque limits in EEPROM, and servos that would obey another.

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
            yield Finding(level, f"{text} in {_names(joints, servos)}", remedy)

    def _reach(self, found: FoundServo) -> Iterator[Finding]:
        table, (low, high) = found.table, found.reach()

        def covers(span: tuple[float, float]) -> bool:
            return low - _TOLERANCE <= span[0] and span[1] <= high + _TOLERANCE

        needed = self._needed[found.joint]
        narrowed = (found.lowest, found.highest) != (0, table.ticks - 1)
        if covers(self._limits[found.joint] if narrowed else needed):
            return
        text = f"{found.joint} reaches only {low:.2f} to {high:.2f} rad"
        remedy = "remount its horn nearer the centre, and calibrate its offset"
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
        yield Finding(WARN, f"{text} in {_names(joints, servos)}", remedy)
    if turned := [found.joint for found in servos if found.reverse or found.homing_offset]:
        remedy = "the gait node undoes that, so give directions and offsets as for a factory servo"
        yield Finding(WARN, f"reversed or offset in EEPROM: {', '.join(turned)}", remedy)


def wrong_models(servos: list[FoundServo]) -> Iterator[Finding]:
    """Report the servos that are another model than the robot's files say."""
    for found in servos:
        if found.model.name != found.servo.model.name:
            text = f"{found.joint} is a {found.model.name}, not a {found.servo.model.name}"
            yield Finding(WARN, text, "correct bus.servo or joints.<name>.servo")

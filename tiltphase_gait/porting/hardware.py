"""Which servo drives each joint, on what bus: as the owner says or said, or as is usual."""

import difflib
import fnmatch
import itertools
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from tiltphase_gait.errors import RobotError
from tiltphase_gait.params import Settings, Value
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.robot.catalogue import data_sheet
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.servos import ServoModel, bus_protocol, servo_model
from tiltphase_gait.robot.urdf import Urdf

NO_SERVO = "none"
_WIRING_PREFIXES = ("bus.", "imu.", "joints.", "frames.", "safety.min_voltage", "motion.folder")
# How far a servo turns each way from its centre, in radians: a little under 180°, or an AX's 150°.
TRAVEL, _AX_TRAVEL = 3.1, 2.6
_CELL, _EMPTY_CELL = 3.7, 3.5  # V of a lithium cell: nominal, and when it is time to stop
_LOW_SUPPLY = 0.875  # the share of any other supply's volts that counts as low


@dataclass(frozen=True)
class ServoChoice:
    """The `--servo` arguments: a model for all joints, then `PATTERN=MODEL`. Later ones win."""

    default: str
    patterns: tuple[tuple[str, str], ...] = ()

    @classmethod
    def parse(cls, words: Sequence[str]) -> "ServoChoice":
        """Check the models, before any work is done."""
        pairs = [(a.strip(), b.strip()) for a, _, b in (word.rpartition("=") for word in words)]
        for pattern, text in pairs:
            if not pattern or text.lower() != NO_SERVO:
                servo_model(text)
        plain = [text for pattern, text in pairs if not pattern]
        plain = plain or [text for pattern, text in pairs if pattern == "*"]
        if not plain:
            raise RobotError("give one --servo MODEL without a pattern, for the other joints")
        return cls(plain[-1], tuple(pair for pair in pairs if pair[0]))

    def by_joint(self, joints: Collection[str]) -> dict[str, str]:
        """Return the model of each joint that a pattern matches."""
        chosen: dict[str, str] = {}
        for pattern, text in self.patterns:
            matched = [n for n in joints if n == pattern or fnmatch.fnmatchcase(n, pattern)]
            if not matched:
                close = difflib.get_close_matches(pattern, list(joints), n=3, cutoff=0.0)
                raise RobotError(
                    f"--servo '{pattern}=...' matches no moving joint; the nearest names are "
                    + ", ".join(close)
                )
            chosen |= dict.fromkeys(matched, NO_SERVO if text.lower() == NO_SERVO else text)
        return chosen


def _usual_bus(models: Sequence[ServoModel], volts: float) -> dict[str, Value]:
    """An OpenCR speaks only Protocol 2.0. Other buses have a bare adapter and a serial IMU."""
    protocol, cells = bus_protocol(models), round(volts / _CELL)
    battery = abs(volts - cells * _CELL) < 0.3
    usual: dict[str, Value] = {
        "bus.protocol": protocol,
        "bus.board": "opencr",
        "safety.min_voltage": round(cells * _EMPTY_CELL if battery else _LOW_SUPPLY * volts, 1),
    }
    if protocol == 1 or any(model.family == "sts" for model in models):
        usual |= {"bus.board": "none", "imu.source": "witmotion", "imu.port": "/dev/ttyUSB1"}
    return usual


def is_wiring(name: str) -> bool:
    """Tell whether a parameter describes the owner's hardware, which no port can know."""
    return name.startswith(_WIRING_PREFIXES) and not name.endswith(".rest")


def owners_part(stored: Mapping[str, Value], choice: ServoChoice) -> dict[str, Value]:
    """Return the wiring in an earlier port's file, less what only suited other servos."""
    kept = {n: v for n, v in stored.items() if is_wiring(n)}
    before = Settings(kept)
    texts = {before.joint(name).servo or before.bus.servo for name in before.joint_names()}
    old = servo_model(before.bus.servo, before.bus.volts, strict=False)
    usual = _usual_bus([old, *map(servo_model, texts)], old.volts)
    # Folders from version 0.1 have this share whatever the battery.
    if kept.get("safety.min_voltage") == round(_LOW_SUPPLY * old.volts, 1):
        usual["safety.min_voltage"] = kept["safety.min_voltage"]
    if servo_model(choice.default, old.volts, strict=False).name != old.name:
        return {n: v for n, v in kept.items() if usual.get(n) != v and n != "bus.volts"}
    # An absent value is the default, which the owner may have chosen by deleting a line.
    kept = {name: before[name] for name in usual} | kept
    return {name: value for name, value in kept.items() if usual.get(name) != value}


def wiring(
    joints: Sequence[str],
    choice: ServoChoice,
    chosen: Mapping[str, str],
    volts: float | None,
    known: Mapping[str, Value],
) -> dict[str, Value]:
    """Return the hardware's parameters. Flags win over `known` values, and those over guesses.

    `chosen` is what `choice.by_joint` gave. A joint without a known id gets the lowest free one.
    """
    default = servo_model(choice.default, volts or float(known.get("bus.volts", 0.0)))
    taken = {known.get(f"joints.{joint}.id") for joint in joints}
    free = (number for number in itertools.count(1) if number not in taken)
    by_joint: dict[str, Value] = {}
    models = []
    for joint in joints:
        stem = f"joints.{joint}."
        by_joint[stem + "id"] = known[stem + "id"] if stem + "id" in known else next(free)
        by_joint |= {n: v for n, v in known.items() if n.rpartition(".")[0] == stem[:-1]}
        text = chosen.get(joint) or str(by_joint.get(stem + "servo", "")) or choice.default
        models.append(servo_model(text, default.volts, strict=False))
        by_joint.pop(stem + "servo", None)
        if models[-1].text != default.text:
            by_joint[stem + "servo"] = models[-1].text
    general = {name: value for name, value in known.items() if not name.startswith("joints.")}
    flags: dict[str, Value] = {"bus.servo": default.text, "bus.volts": default.volts}
    return _usual_bus(models, default.volts) | general | flags | by_joint


def reachable(limits: tuple[float, float], low: float, high: float) -> tuple[float, float]:
    """Narrow a joint's limits, in rad, to a servo's travel, unless nothing would be left."""
    lower, upper = max(limits[0], low), min(limits[1], high)
    # Some files count a joint's travel from a zero far off its middle.
    return (lower, upper) if lower < upper else limits


def with_servo_limits(robot: Robot) -> Urdf:
    """Return the URDF with each joint's torque, speed and travel as its servo allows."""
    servos, joints = {servo.joint: servo for servo in robot.servos}, []
    for joint in robot.urdf.joints:
        if joint.name in servos and joint.limits:
            servo = servos[joint.name]
            model, speed = servo.model, servo.model.no_load_rpm * math.tau / 60
            travel = (_AX_TRAVEL if model.family == "ax" else TRAVEL) / model.gear
            limits = reachable(joint.limits, -travel - servo.offset, travel - servo.offset)
            joint = replace(joint, limits=limits, effort=model.stall_torque, velocity=speed)
        joints.append(joint)
    return replace(robot.urdf, joints=joints)


def supply_warnings(robot: Robot, asked: Collection[str]) -> list[str]:
    """Name each model that is not rated for the supply. `asked` are those that the owner named."""
    volts, lines = robot.settings.bus.volts, []
    used = {servo.model.name: servo.model for servo in robot.servos}
    sheets = [data_sheet(text) for text in asked if text != NO_SERVO]
    for sheet in {s.name: s for s in (*sheets, *(m.sheet for m in used.values()))}.values():
        low, high, _ = sheet.supply
        if low <= volts <= high:
            continue
        if sheet.name not in used and sheet.above in used:
            then = f"the port takes it for the {sheet.above}; read the label, or it will burn"
        elif sheet.name not in used:
            continue
        elif used[sheet.name].volts != volts:
            then = f"the port takes it to have a supply of its own, of {used[sheet.name].volts:g} V"
        else:
            then = "it may burn" if volts > high else "it may reset under load"
            then += "; check --volts and --servo"
        rated = f"{low:g} V" if low == high else f"{low:g} to {high:g} V"
        lines.append(f"the {sheet.name} is made for {rated}, and the supply is {volts:g} V: {then}")
    return lines


def describe_servos(robot: Robot) -> list[str]:
    """Return a line for each model, and one for a set that no single bus can drive."""
    groups: dict[str, list[str]] = {}
    for servo in robot.servos:
        model = servo.model
        geared = f", geared {model.gear:.3g} to 1" * (model.gear != 1.0)
        groups.setdefault(f"{model.name} at {model.volts:g} V{geared}", []).append(servo.joint)
    most = max(groups, key=lambda label: len(groups[label]))
    lines = [f"{most}: {len(groups.pop(most))} joints"]
    lines += [f"{label}: {listed(names, 'joint')}" for label, names in groups.items()]
    families = {servo.model.family for servo in robot.servos}
    if "" in families:
        name = next(servo.model.name for servo in robot.servos if not servo.model.family)
        lines.append(f"for the twin only: there is no driver for the {name}")
    elif ("sts" in families and len(families) > 1) or {"ax", "x"} <= families:
        lines.append("for the twin only: these servos share no protocol, so no bus drives them all")
    return lines

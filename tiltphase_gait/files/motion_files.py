"""Reads and writes motion files, whose format docs/motions.md gives."""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeVar

import yaml

from tiltphase_gait.errors import RobotError
from tiltphase_gait.files.text import (
    decode,
    errors_at,
    number_or_nan,
    printable,
    read_bounded,
    write_with_backup,
)
from tiltphase_gait.files.yaml_entries import FLAGS, Entry, entries, leaves
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.kinematics.mirror import Mirror
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import APPROACH_SPEED, Keyframe, Motion, Support, get_up_name
from tiltphase_gait.motion.posture import Posture

FORMAT = 1
MAX_BYTES = 1 << 20
MAX_KEYFRAMES = 400
MAX_ENTRIES = 25_000  # enough for that many keyframes of 55 joints
LONGEST = 120.0  # s, of one move or pause
ENDINGS = {e.value: e for e in (Ending.STANDING, Ending.HOLDING, Ending.LIMP)}
POSTURES = {posture.value: posture for posture in Posture}

_SHORTEST = 0.001  # s, of one move: the last digit that `dump` writes
# In rad, just over a whole and half a turn. Larger angles were probably given in degrees.
LARGEST_ANGLE, _LARGEST_PITCH = 7.0, 3.2

_T = TypeVar("_T")
_FILE_KEYS = (
    *("format", "description", "starts_from", "ends", "mirror", "effort", "approach_speed"),
    *("balance", "leaves_feet", "keyframes"),
)
_KEYFRAME_KEYS = ("duration", "pause", "pose", "support", "planted", "trunk_pitch", "joints")
# What ROS allows as one part of a service's name.
_NAME = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")
_LONGEST_NAME = 60


def checked_name(name: str) -> str:
    """Return the name, or raise if the service `motion/<name>` could not have it."""
    if len(name) > _LONGEST_NAME or not _NAME.fullmatch(name):
        raise RobotError(
            f"{name!r:.70} cannot name a motion; use at most {_LONGEST_NAME} ASCII letters, digits "
            "and single underscores, and begin with a letter"
        )
    return name


def _refusal(entry: Entry, wanted: str) -> RobotError:
    value = entry.node.value
    given = f", not {value!r:.40}" if isinstance(value, str) else ""
    return RobotError(f"line {entry.line}: '{entry.keys[-1]}' must be {wanted}{given}")


def _plain_value(entry: Entry) -> str:
    if not isinstance(entry.node, yaml.ScalarNode) or entry.tag:
        raise _refusal(entry, "one plain value")
    return str(entry.node.value).strip()


def _number(entry: Entry, low: float, high: float, unit: str) -> float:
    value = number_or_nan(_plain_value(entry))
    if not low <= value <= high:
        raise _refusal(entry, f"a number from {low:g} to {high:g}{unit}, with a decimal point")
    return value


def _choice(entry: Entry, choices: dict[str, _T]) -> _T:
    word = _plain_value(entry).lower()
    if word not in choices:
        raise _refusal(entry, "one of " + ", ".join(choices))
    return choices[word]


class _Section:
    """The checked values of the file or of one keyframe, for `parse`.

    `known` are the keys that it may have. One that is absent or empty takes its default.
    """

    def __init__(self, found: list[Entry], known: tuple[str, ...], line: int) -> None:
        self._line = line
        self.values: dict[str, Entry] = {}
        for leaf in found:
            if not leaf.keys:
                raise RobotError(f"line {leaf.line}: expected the keys {', '.join(known)}")
            if leaf.keys[0] not in known or len(leaf.keys) > 1:
                raise RobotError(
                    f"line {leaf.line}: unknown key {'.'.join(leaf.keys)!r:.60}; "
                    f"the keys here are {', '.join(known)}"
                )
            if leaf.keys[0] in self.values:
                raise RobotError(f"line {leaf.line}: a second motion; give each its own file")
            if not leaf.null:
                self.values[leaf.keys[0]] = leaf

    def required(self, key: str) -> Entry:
        """Return a key's entry, or raise."""
        if key not in self.values:
            raise RobotError(f"line {self._line}: '{key}' is missing")
        return self.values[key]

    def number(self, key: str, default: _T, low: float, high: float, unit: str) -> float | _T:
        """Return a key's number, from `low` to `high`. `unit` is for the error message."""
        return _number(self.values[key], low, high, unit) if key in self.values else default

    def choice(self, key: str, choices: dict[str, _T]) -> _T | None:
        """Return what a key's word stands for, or None."""
        return _choice(self.values[key], choices) if key in self.values else None

    def flag(self, key: str) -> bool:
        """Return a key's truth, which is false by default."""
        return bool(self.choice(key, FLAGS))

    def text(self, key: str) -> str:
        """Return a key's text, or ""."""
        return _plain_value(self.values[key]) if key in self.values else ""

    def items(self, key: str) -> list[Entry]:
        """Return the items of a required list. A lone value counts as a list of one."""
        entry = self.required(key)
        nodes = entry.node.value if isinstance(entry.node, yaml.SequenceNode) else [entry.node]
        if not 0 < len(nodes) <= MAX_KEYFRAMES:
            raise _refusal(entry, f"a list of 1 to {MAX_KEYFRAMES} items")
        return [Entry(entry.keys, node, node.start_mark.line + 1) for node in nodes]


def _keyframe(item: Entry, found: list[Entry], names: list[str]) -> Keyframe:
    """Read one item of `keyframes` from its leaves. `names` are the robot's joints, in order."""
    angles, others = {}, []
    for leaf in found:
        if len(leaf.keys) != 2 or leaf.keys[0] != "joints":
            others.append(leaf)
        elif leaf.keys[1] in names:
            joint = names.index(leaf.keys[1])
            angles[joint] = _number(leaf, -LARGEST_ANGLE, LARGEST_ANGLE, " radians")
        elif leaf.null and leaf.keys[1].isdecimal():
            raise RobotError(f"line {leaf.line}: write angles with a decimal point, not a comma")
        else:
            raise RobotError(
                f"line {leaf.line}: the robot has no joint {leaf.keys[1]!r:.60}; "
                f"it has {', '.join(names)}"
            )
    frame = _Section(others, _KEYFRAME_KEYS, item.line)
    if "joints" in frame.values:
        raise _refusal(frame.values["joints"], "pairs of name and angle")
    support = frame.choice("support", {each.value: each for each in Support})
    if frame.flag("planted") and support not in (Support.LEFT, Support.RIGHT):
        raise RobotError(f"line {item.line}: 'planted' needs 'support: left' or 'support: right'")
    return Keyframe(
        duration=_number(frame.required("duration"), _SHORTEST, LONGEST, " seconds"),
        pause=frame.number("pause", 0.0, 0.0, LONGEST, " seconds"),
        angles=angles,
        halt=bool(frame.choice("pose", {"halt": True})),
        support=support,
        planted=frame.flag("planted"),
        trunk_pitch=frame.number("trunk_pitch", None, -_LARGEST_PITCH, _LARGEST_PITCH, " radians"),
    )


def _check_get_up(motion: Motion) -> None:
    """Refuse a motion that has a get-up's name, but could not serve as one."""
    for posture in (Posture.FRONT, Posture.BACK, Posture.LEFT, Posture.RIGHT):
        fit = posture in motion.starts_from and motion.ending != Ending.LIMP
        if motion.name == get_up_name(posture) and not fit:
            raise RobotError(
                f"'{motion.name}' must start from '{posture.value}', and end standing or holding"
            )


def parse(name: str, text: str, body: Body) -> list[Motion]:
    """Return the motion in a file's text, and its mirror image if the file asks for that."""
    found = entries(text, MAX_ENTRIES)
    versions = [_plain_value(leaf) for leaf in found if leaf.keys == ("format",)]
    if not versions:
        raise RobotError(f"it is not a motion file, which begins with 'format: {FORMAT}'")
    if versions[0] not in (f"{FORMAT}", f"{FORMAT}.0"):
        raise RobotError(
            f"it has format {versions[0]!r:.20}, and this version reads format {FORMAT}; "
            "update tiltphase_gait"
        )
    file, names = _Section(found, _FILE_KEYS, 1), [joint.name for joint in body.joints]
    items = file.items("keyframes")
    frames = zip(items, leaves(items, MAX_ENTRIES), strict=True)
    motion = Motion(
        name=checked_name(name),
        starts_from=tuple(_choice(item, POSTURES) for item in file.items("starts_from")),
        ending=_choice(file.required("ends"), ENDINGS),
        keyframes=tuple(_keyframe(item, own, names) for item, own in frames),
        effort=file.number("effort", 0.0, 0.0, 4.0, ""),
        balance=file.flag("balance"),
        leaves_feet=file.flag("leaves_feet"),
        approach_speed=file.number("approach_speed", APPROACH_SPEED, 0.1, 20.0, " rad/s"),
        description=file.text("description"),
    )
    motions = [motion]
    if image := file.text("mirror"):
        if image.lower() in FLAGS or image == name:
            raise _refusal(file.values["mirror"], "a name for the mirrored motion")
        mirror = Mirror(body, [joint.rest for joint in body.joints])
        motions.append(motion.mirrored(mirror, checked_name(image)))
    for each in motions:
        _check_get_up(each)
    return motions


def read(path: Path, body: Body) -> list[Motion]:
    """Return a file's motion, which is named after it, and then any mirror image."""
    text = decode(read_bounded(path, MAX_BYTES, RobotError))
    with errors_at(path, RobotError):
        return parse(path.stem, text, body)


def read_folders(folders: Iterable[Path], body: Body) -> tuple[Motion, ...]:
    """Return all motions in these folders. Later folders win, and a file beats a mirror image."""
    motions: dict[str, Motion] = {}
    for folder in folders:
        own: dict[str, Motion] = {}
        for path in sorted(folder.iterdir()):
            if path.suffix.lower() not in (".yaml", ".yml") or path.name.startswith("."):
                continue
            if path.stem in own:
                raise RobotError(f"{folder} has two files for motion '{path.stem}'; keep one")
            own[path.stem], *images = read(path, body)
            motions |= {image.name: image for image in images}
        motions |= own
    return tuple(motions[name] for name in sorted(motions))


def _scalar(text: str) -> str:
    """Quote what YAML would not read back as this text."""
    plain = re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text) and text.lower() not in (*FLAGS, "null")
    return text if plain else json.dumps(printable(text, " "), ensure_ascii=False)


def _figure(value: float) -> str:
    """Write a number to three decimals. Adding zero turns −0 into 0."""
    return f"{round(value, 3) + 0.0:g}"


def _keyframe_lines(frame: Keyframe, body: Body) -> list[str]:
    lines = [f"duration: {_figure(max(frame.duration, _SHORTEST))}"]
    lines += [f"pause: {_figure(frame.pause)}"] * (frame.pause > 0.0)
    lines += ["pose: halt"] * frame.halt
    lines += [f"support: {frame.support.value}"] if frame.support else []
    lines += ["planted: true"] * frame.planted
    lines += [] if frame.trunk_pitch is None else [f"trunk_pitch: {_figure(frame.trunk_pitch)}"]
    # Each limb gets a line.
    limbs = [*(leg.joints for leg in body.legs), *body.arms]
    limbs.append(tuple(k for k in frame.angles if not any(k in limb for limb in limbs)))
    pairs = {k: f"{_scalar(body.joints[k].name)}: {_figure(a)}" for k, a in frame.angles.items()}
    rows = [row for limb in limbs if (row := ", ".join(pairs[k] for k in limb if k in pairs))]
    if rows:
        lines += ["joints: {", *(f"  {row}," for row in rows[:-1]), f"  {rows[-1]}}}"]
    return [f"  - {lines[0]}", *(f"    {line}" for line in lines[1:])]


def dump(motion: Motion, body: Body, mirror: str = "") -> str:
    """Return a motion's file. With `mirror`, it offers the mirror image under that name too."""
    lines = [f"format: {FORMAT}"]
    lines += [f"description: {_scalar(motion.description)}"] * bool(motion.description)
    lines += [f"starts_from: [{', '.join(posture.value for posture in motion.starts_from)}]"]
    lines += [f"ends: {motion.ending.value}"]
    lines += [f"mirror: {_scalar(mirror)}"] * bool(mirror)
    lines += [f"effort: {_figure(motion.effort)}"] * (motion.effort > 0.0)
    if motion.approach_speed != APPROACH_SPEED:
        lines += [f"approach_speed: {_figure(motion.approach_speed)}"]
    lines += ["balance: true"] * motion.balance
    lines += ["leaves_feet: true"] * motion.leaves_feet
    lines += ["keyframes:"]
    lines += [line for frame in motion.keyframes for line in _keyframe_lines(frame, body)]
    return "\n".join(lines) + "\n"


def motions_folder(folder: Path) -> Path:
    """Return where motions go: a robot folder keeps them in motions/, and any other directly."""
    return folder / "motions" if any(folder.glob("*.urdf")) else folder


def write(folder: Path, motion: Motion, body: Body, mirror: str = "") -> Path:
    """Write `<name>.yaml`, only if it reads back. An earlier one is kept with `.bak` added."""
    text = dump(motion, body, mirror)
    parse(motion.name, text, body)
    path = motions_folder(folder) / f"{motion.name}.yaml"
    write_with_backup(path, text)
    return path


def write_all(folder: Path, motions: Sequence[Motion], body: Body) -> list[Path]:
    """Write a file for each motion, or none if any is unsound."""
    for motion in motions:
        parse(motion.name, dump(motion, body), body)
    return [write(folder, motion, body) for motion in motions]

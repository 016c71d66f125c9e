"""Takes what an MJCF says of its servos as a hint. The owner's `--servo` wins over it.

A default class often names the servo's model. The figures beside it are made for learning, and are
often left from another robot, so they are only compared with the catalogue's.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tiltphase_gait.errors import RobotError
from tiltphase_gait.porting.description import StatedServo
from tiltphase_gait.porting.notes import listed
from tiltphase_gait.robot.catalogue import CATALOGUE, data_sheet
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.servos import Servo

_FAR_OFF = 2.0  # a factor between two torques, beyond which one servo is not the other
_SERIES = re.compile(r"2?[a-z]{2,3}[-_ ]?\d{2,4}")


def _models_named(label: str) -> list[str]:
    """Return the models that a label such as `leg_mx106` may mean. A series may have several."""
    label = label.lower()
    starts = [word.start() for word in re.finditer(r"[a-z0-9]+", label)]
    for tail in (label[start:] for start in starts):
        if series := _SERIES.match(tail):
            ends = [word.end() for word in re.finditer(r"[a-z0-9]+", tail)]
            for end in reversed(ends):
                try:
                    return [data_sheet(tail[:end]).name]
                except RobotError:
                    continue
            stem = re.sub(r"[-_ ]", "", series[0]).upper()
            if models := [name for name in CATALOGUE if name.split("-")[0] == stem]:
                return models
    return []


def _candidates(servo: StatedServo) -> list[str]:
    return next(filter(None, map(_models_named, servo.labels)), [])


def named_models(stated: Mapping[str, StatedServo]) -> dict[str, str]:
    """Return the model of each joint whose class leaves no doubt."""
    found = {joint: _candidates(servo) for joint, servo in stated.items()}
    return {joint: models[0] for joint, models in found.items() if len(models) == 1}


def with_default_servo(words: Sequence[str], stated: Mapping[str, StatedServo]) -> list[str]:
    """Return the `--servo` arguments. If none is for all joints, the file's commonest model is."""
    if any(word.rpartition("=")[0].strip() in ("", "*") for word in words):
        return list(words)
    named = named_models(stated)
    if 2 * len(named) > len(stated):
        return [Counter(named.values()).most_common(1)[0][0], *words]
    series = sorted({model for servo in stated.values() for model in _candidates(servo)})
    hint = f"its classes may mean {', '.join(series)}" if series else "the file names no servo"
    raise RobotError(f"give one --servo MODEL without a pattern, such as XM430-W350; {hint}")


def hinted_models(stated: Mapping[str, StatedServo], default: str) -> dict[str, str]:
    """Return the file's models, by joint, unless the owner's `default` is none of them."""
    named, name = named_models(stated), data_sheet(default).name
    return named if any(name in _candidates(servo) for servo in stated.values()) else {}


def _comparison(stated: StatedServo, servos: list[Servo]) -> str:
    servo, models = servos[0], _candidates(stated)
    model, joints = servo.model, listed([each.joint for each in servos], "joint")
    said, torque = [], model.max_torque / model.gear
    if models:
        said.append(f"the class '{stated.labels[0]}'")
    if stated.torque:
        said.append(f"{stated.torque:.3g} N·m")
    if stated.stiffness:
        said.append(f"{stated.stiffness:.3g} N·m/rad")
    if not said:
        return ""
    which = joints if len(servos) <= 4 else f"{len(servos)} joints"
    line = f"the model gives {which} {', '.join(said)}; used: the {model.name}"
    line += f" of the catalogue, with {torque:.3g} N·m and gains from the search"
    if models and model.name not in models:
        return f"{line}. The class means {' or '.join(models)}; choose with --servo 'JOINT=MODEL'"
    if stated.torque and not 1.0 / _FAR_OFF < stated.torque / torque < _FAR_OFF:
        return f"{line}. The torques are far apart, so check --servo and --volts"
    return line


def compared_servos(stated: Mapping[str, StatedServo], robot: Robot) -> list[str]:
    """Say, for each kind of actuator, what the file states and what the port has used."""
    groups: dict[tuple[StatedServo, str], list[Servo]] = {}
    for servo in robot.servos:
        if servo.joint in stated:
            said = stated[servo.joint]
            said = replace(said, labels=tuple(filter(_models_named, said.labels))[:1])
            groups.setdefault((said, servo.model.name), []).append(servo)
    lines = [_comparison(said, servos) for (said, _), servos in groups.items()]
    return [*filter(None, lines)] or ["the model says nothing of its servos; used: --servo"]

"""Finds the calibration routine in a bag of these nodes."""

import contextlib
from pathlib import Path
from typing import Any

import numpy as np

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.json_text import parse_json
from tiltphase_gait.identification.recording import Recording
from tiltphase_gait.logs.bag.joint_states import JointStateFormat
from tiltphase_gait.logs.bag.reader import Bag, Format
from tiltphase_gait.messages.gait_state import STATE_NAMES
from tiltphase_gait.nodes.transport.cdr import ImuFormat
from tiltphase_gait.robot.loading import Robot

_RESULT = "gait/calibration"
_TOPICS = ("gait/status", "gait/state", "joint_commands", "joint_states", "imu/data", _RESULT)
_REMEDY = "start the nodes with record:=FOLDER, and run `tiltphase calibrate robot`"
_MODE = STATE_NAMES.index("mode")


def read_routine(path: Path, robot: Robot) -> Recording:
    """Return the bag's first routine that succeeded, corrected by its own results."""
    if not path.exists():
        raise TiltphaseError(f"{path} does not exist; {_REMEDY}")
    with contextlib.ExitStack() as stack:
        bag = Bag(path, stack)
        prefix = next((t.removesuffix(_RESULT) for t in bag.topics if t.endswith(_RESULT)), None)
        if prefix is None or any(prefix + topic not in bag.topics for topic in _TOPICS):
            raise TiltphaseError(f"{path} has no calibration that succeeded; {_REMEDY}")
        series, errors = _series(bag, prefix, robot)
    if any(len(rows) < 2 for rows in series.values()):
        raise TiltphaseError(f"{path} lacks the start of the calibration; {_REMEDY}")
    states = np.array(series["gait/state"])
    times = np.arange(states[0, 0], states[-1, 0], robot.settings.gait.nominal_dt)

    def nearest(topic: str) -> Any:
        table = np.array(series[topic])
        middles = 0.5 * (table[1:, 0] + table[:-1, 0])
        return table[np.searchsorted(middles, times), 1:]

    imu, modes = nearest("imu/data"), nearest("gait/state")[:, 0]
    goals, angles = nearest("joint_commands"), nearest("joint_states")
    return Recording(goals, angles, imu[:, :4], imu[:, 4:], modes).corrected(robot, errors)


def _series(bag: Bag, prefix: str, robot: Robot) -> tuple[dict[str, list[Any]], dict[str, float]]:
    """Return rows of seconds and values by topic, and the routine's estimates by name."""
    names = [joint.name for joint in robot.body.joints]
    formats: dict[str, Format] = {
        prefix + "gait/state": JointStateFormat(STATE_NAMES),
        prefix + "joint_commands": JointStateFormat(),
        prefix + "joint_states": JointStateFormat(),
        prefix + "imu/data": ImuFormat(),
    }
    series: dict[str, list[Any]] = {topic.removeprefix(prefix): [] for topic in formats}
    number = None  # of the routine that is running
    for topic, _, message in bag.messages([prefix + each for each in _TOPICS], formats):
        topic = topic.removeprefix(prefix)
        if topic == _RESULT:
            try:
                estimates = parse_json(message.data)["estimates"]
                return series, {str(name): float(each[0]) for name, each in estimates.items()}
            except (KeyError, TypeError, ValueError, IndexError, AttributeError):
                break
        elif topic == "gait/status":
            status = {pair.key: pair.value for pair in message.values}
            begins = (status.get("task"), status.get("outcome")) == ("calibrate", "running")
            if begins and status.get("number") != number:
                number, series = status.get("number"), {name: [] for name in series}
        elif number is not None:
            series[topic].append([1e-9 * message.stamp_ns, *_values(bag, topic, message, names)])
    raise TiltphaseError(f"the result of the calibration in {bag.path} cannot be read")


def _values(bag: Bag, topic: str, message: Any, names: list[str]) -> list[float]:
    if topic == "imu/data":
        return [*message.orientation, *message.gyro]
    if topic == "gait/state":
        return [message.values[_MODE]]
    if missing := [name for name in names if name not in message.names]:
        raise TiltphaseError(f"{bag.path} has no joint {missing[0]}; give its robot with --robot")
    return [message.values[message.names.index(name)] for name in names]

"""The driver for joints that are behind topics: a simulator's, or those of ros2_control.

`nodes/transport/joint_topics.py` carries its messages, so nothing here needs ROS.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.messages.servo_io import Readings, ServoCommand
from tiltphase_gait.params import Settings
from tiltphase_gait.robot.loading import Robot

# For each `topics.command_type`. The array's is that of ros2_control's examples.
_USUAL_TOPICS = {
    "joint_state": "joint_commands",
    "array": "forward_position_controller/commands",
    "float64": "joint_commands/{joint}",
}
_TOPIC = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)
_ABSURD_ANGLE = 1e3  # rad, as from a simulation that has blown up


class JointSample(NamedTuple):
    """A sensor_msgs/JointState, in SI units. Any of its lists may be short or empty."""

    stamp_ns: int
    names: Sequence[str]
    positions: Sequence[float]
    velocities: Sequence[float] = ()
    efforts: Sequence[float] = ()


def _checked_topic(parameter: str, topic: str) -> str:
    if not _TOPIC.fullmatch(topic) or "__" in topic:
        raise ParameterError(
            f"topics.{parameter} gives '{topic:.100}', which is no ROS topic name; use letters, "
            "digits, single underscores and slashes, with no digit first"
        )
    return topic


def _in_a_topic(joint: str) -> str:
    """Return a joint's name with only what ROS allows in a topic's."""
    name = re.sub(r"[\W_]+", "_", joint, flags=re.ASCII)
    return f"joint_{name}" if name[0].isdigit() else name


def command_order(robot: Robot) -> list[int]:
    """Return the indices of the robot's joints, in the order in which their goals are sent."""
    names = [servo.joint for servo in robot.servos]
    listed = robot.settings.topics.joint_order.replace(",", " ").split()
    if not listed:
        return sorted(range(len(names)), key=lambda index: robot.servos[index].id)
    for name in (*listed, *names):
        if name not in names:
            flaw = f"names '{name:.60}', which the robot does not have"
        elif listed.count(name) != 1:
            flaw = f"repeats {name}" if name in listed else f"lacks {name}"
        else:
            continue
        raise ParameterError(f"topics.joint_order {flaw}; list each once: {' '.join(names)}")
    return [names.index(name) for name in listed]


def command_topics(robot: Robot) -> list[str]:
    """Return the one topic of the goals, or for `float64` each joint's, in `command_order`."""
    kind = robot.settings.topics.command_type
    topic = robot.settings.topics.commands or _USUAL_TOPICS[kind]
    if kind != "joint_state" and topic == _USUAL_TOPICS["joint_state"]:
        raise ParameterError(
            f"topics.commands cannot be {topic} for {kind}, since that topic always carries a "
            "JointState; name another"
        )
    if kind != "float64":
        return [_checked_topic("commands", topic)]
    if "{joint}" not in topic:
        raise ParameterError("topics.commands needs {joint} in it, for a topic of each joint's own")
    joints = [_in_a_topic(robot.servos[index].joint) for index in command_order(robot)]
    if len(set(joints)) < len(joints):
        shared = max(joints, key=joints.count)
        raise ParameterError(f"two joints would share the topic of {shared}; rename one of them")
    return [_checked_topic("commands", topic.replace("{joint}", joint)) for joint in joints]


def check_topics(robot: Robot) -> None:
    """Raise `ParameterError` unless the `topics` parameters suit the robot."""
    command_order(robot)
    command_topics(robot)
    _checked_topic("joint_states", robot.settings.topics.joint_states)
    _checked_topic("imu", robot.settings.topics.imu)


def _finite_at(values: Sequence[float], column: int) -> float:
    """Return 0 for what is absent, which ros2_control marks with NaN."""
    return values[column] if column < len(values) and math.isfinite(values[column]) else 0.0


class TopicDriver:
    """The `Driver` that the gait node uses with `topics.enabled`.

    `receive` gives the joint states that have come since its last call, the latest first. `send`
    takes the goals in the order of the robot's joints. Angles are the URDF's, so no direction,
    gear or offset applies. Topics carry no stiffness, and cannot switch torque off.
    """

    has_imu = False  # the filter reads its topic
    fast = False
    failures = 0

    def __init__(
        self,
        robot: Robot,
        receive: Callable[[], Iterable[JointSample]],
        send: Callable[[list[float]], None],
    ) -> None:
        self._receive, self._send = receive, send
        self._names = [servo.joint for servo in robot.servos]
        self._indices = {name: index for index, name in enumerate(self._names)}
        self.readings = Readings(len(self._names))
        self.notes: list[str] = []
        self.configure(robot.settings)
        self.forget()

    def forget(self) -> None:
        """Drop all that is known of the joints, as after a simulator's reset."""
        readings, count = self.readings, len(self._names)
        self._driving = False
        readings.missed[:], readings.holding[:] = [-1] * count, [False] * count
        self._stamps = [0] * count
        self._strange_name = ""  # the latest that is none of ours
        readings.problem = self._problem()

    def open(self) -> None:
        """There is nothing to wait for: a simulator may start later than the nodes."""
        self.readings.connected = True

    def close(self) -> None:
        """The joints keep their last goals."""

    def configure(self, settings: Settings) -> None:
        """Take new parameters."""
        self._topic = settings.topics.joint_states
        self._silent_cycles = int(settings.safety.silent_time / settings.gait.nominal_dt)

    def read_imu(self) -> tuple[Vec3, Vec3] | None:
        """Return None; see `has_imu`."""
        return None

    def write(self, command: ServoCommand) -> None:
        """Send the goals while torque is on.

        When it goes off, the last goals are where the joints are, so that none presses on.
        """
        readings, was_driving = self.readings, self._driving
        self._driving = command.active and command.strength > 0.0
        if self._driving:
            self._send(command.goals)
        elif was_driving and not readings.problem:
            self._send(readings.positions)
        if self._driving != was_driving:
            readings.holding[:] = [self._driving] * len(self._names)

    def read_servos(self) -> None:
        """Take each joint's latest state. Several publishers may share the joints between them."""
        readings, unread = self.readings, set(range(len(self._names)))
        for sample in self._receive():
            self._take(sample, unread)
            if not unread:
                break
        for index in unread:
            readings.missed[index] += readings.missed[index] >= 0
        readings.problem = self._problem() if unread else ""

    def _take(self, sample: JointSample, unread: set[int]) -> None:
        readings = self.readings
        for column, (name, angle) in enumerate(zip(sample.names, sample.positions, strict=False)):
            index = self._indices.get(name)
            if index is None:
                self._strange_name = name
            # A stamp that repeats is an old reading sent again. Some simulators stamp nothing.
            elif index in unread and abs(angle) < _ABSURD_ANGLE:
                if sample.stamp_ns and sample.stamp_ns == self._stamps[index]:
                    continue
                unread.remove(index)
                self._stamps[index], readings.missed[index] = sample.stamp_ns, 0
                readings.positions[index] = angle
                readings.velocities[index] = _finite_at(sample.velocities, column)
                readings.torques[index] = _finite_at(sample.efforts, column)

    def _problem(self) -> str:
        """Word a silent joint's fault, for which a servo's remedy would be no help."""
        counts = zip(self._names, self.readings.missed, strict=True)
        silent = [name for name, missed in counts if not 0 <= missed <= self._silent_cycles]
        if not silent:
            return ""
        if len(silent) == len(self._names) and not self._strange_name:
            return (
                f"no new joint states on {self._topic}; check that the simulator or the "
                "controller runs, and topics.joint_states"
            )
        hint = f", which has '{self._strange_name:.60}'" if self._strange_name else ""
        return (
            f"{silent[0]} has no new position on {self._topic}{hint}; have it published under "
            "the URDF's name"
        )

    def restore_power(self) -> None:
        """There is no supply to switch."""

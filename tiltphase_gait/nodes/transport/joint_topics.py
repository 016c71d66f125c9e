"""The topics of a `TopicDriver`: joint states in, and goals out in one of three forms."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64, Float64MultiArray

from tiltphase_gait.drivers.topics import JointSample, check_topics, command_order, command_topics
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.cdr import stamp_of
from tiltphase_gait.robot.loading import Robot

# Gazebo sends a joint state in each step of its physics, ten for each of our cycles.
_KEPT_MESSAGES = 64


class JointTopics:
    """`GaitNode` gives `receive` and `send` to its driver. `stamp` returns the cycle's, in ns."""

    def __init__(self, node: Any, robot: Robot, stamp: Callable[[], int]) -> None:
        check_topics(robot)
        settings, self._stamp = robot.settings.topics, stamp
        self._kind, self._order = settings.command_type, command_order(robot)
        self._inbox: deque[bytes] = deque(maxlen=_KEPT_MESSAGES)
        node.create_subscription(
            JointState, settings.joint_states, self._keep, messages.INCOMING, raw=True
        )
        topics = command_topics(robot)
        if self._kind == "joint_state":
            names = [servo.joint for servo in robot.servos]
            self._named = messages.NamedValuesPublisher(node, topics[0], names)
        else:
            kind = Float64 if self._kind == "float64" else Float64MultiArray
            self._publishers = [node.create_publisher(kind, t, messages.OUTGOING) for t in topics]
            self._message = kind()
        # The names that these take, so that nothing else of the node's is published there.
        self.taken = {node.resolve_topic_name(name) for name in (settings.joint_states, *topics)}

    def _keep(self, data: bytes) -> None:
        self._inbox.append(data)

    def receive(self) -> Iterator[JointSample]:
        """Yield what has come since the last call, the latest first. Each is decoded when due."""
        waiting = list(self._inbox)
        self._inbox.clear()
        for data in reversed(waiting):
            try:
                state = deserialize_message(data, JointState)
            except Exception:  # each middleware has its own error
                continue
            yield JointSample(
                stamp_of(state), state.name, state.position, state.velocity, state.effort
            )

    def send(self, goals: list[float]) -> None:
        """Publish goals in rad, which follow the order of the robot's joints."""
        if self._kind == "joint_state":
            self._named.publish(self._stamp(), goals)
        elif self._kind == "array":
            self._message.data = [goals[index] for index in self._order]
            self._publishers[0].publish(self._message)
        else:
            for publisher, index in zip(self._publishers, self._order, strict=True):
                self._message.data = goals[index]
                publisher.publish(self._message)

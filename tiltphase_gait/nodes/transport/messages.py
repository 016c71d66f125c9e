"""Conversions between ROS messages and the core's values, and the topics' quality of service."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import Imu, JointState

from tiltphase_gait.maths.rotations import Quat, Vec3
from tiltphase_gait.nodes.transport.cdr import Format, ImuFormat, ImuSample, NamedValuesFormat
from tiltphase_gait.nodes.transport.publisher_lock import new_publisher_id

# tf2_msgs is optional. Without it no transforms are sent or recorded.
try:
    from tf2_msgs.msg import TFMessage as TFMessage
except ImportError:
    TFMessage = None

TRUNK_FRAME = "base_link"
IMU_FRAME = "imu_link"

# Publishing reliably and subscribing best-effort matches any other node.
OUTGOING = QoSProfile(depth=50)
INCOMING = QoSProfile(depth=50, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def stamped(message: Any, stamp_ns: int) -> Any:
    """Set the stamp in a message's header, and return the message."""
    stamp = message.header.stamp
    stamp.sec, stamp.nanosec = divmod(stamp_ns, 1_000_000_000)
    return message


def set_vector(field: Any, vector: Vec3) -> None:
    """Fill a Vector3 or a Point."""
    field.x, field.y, field.z = vector


def set_quaternion(field: Any, quaternion: Quat) -> None:
    """Fill a Quaternion from our order, which is (w, x, y, z)."""
    field.w, field.x, field.y, field.z = quaternion


class ImuPublisher:
    """Publishes sensor_msgs/Imu as bytes, with a publisher id, for the gait and the filter."""

    def __init__(self, node: Any, topic: str, frame: str) -> None:
        self._publisher = node.create_publisher(Imu, topic, OUTGOING)
        self.format = ImuFormat(frame, new_publisher_id())

    def publish(
        self, stamp_ns: int, gyro: Vec3, acceleration: Vec3, orientation: Quat | None = None
    ) -> None:
        """Send a sample in rad/s and m/s², in our frame. A raw one has no orientation."""
        self._publisher.publish(self.format.pack(stamp_ns, orientation, gyro, acceleration))


class NamedValuesPublisher:
    """Publishes a sensor_msgs/JointState with fixed names as bytes, for the gait and controller."""

    def __init__(self, node: Any, topic: str, names: Sequence[str]) -> None:
        self._publisher = node.create_publisher(JointState, topic, OUTGOING)
        self._format = NamedValuesFormat(names)

    def has_subscribers(self) -> bool:
        """Tell whether anything listens."""
        return bool(self._publisher.get_subscription_count())

    def publish(self, stamp_ns: int, *columns: Sequence[float]) -> None:
        """Send the positions, and any velocities and efforts."""
        self._publisher.publish(self._format.pack(stamp_ns, *columns))


def decode(data: bytes, kind: Any, layout: Format) -> Any:
    """Return a message's contents, or None if it is damaged."""
    if contents := layout.unpack(data):
        return contents
    try:
        message = deserialize_message(data, kind)
    except Exception:  # each middleware has its own error
        return None
    return layout.contents(message)


def _subscribe(
    node: Any, topic: str, kind: Any, layout: Format, callback: Callable[[Any], None]
) -> None:
    def receive(data: bytes) -> None:
        if contents := decode(data, kind, layout):
            callback(contents)

    node.create_subscription(kind, topic, receive, INCOMING, raw=True)


def subscribe_imu(node: Any, topic: str, callback: Callable[[ImuSample], None]) -> None:
    """Give the callback each sample on a topic. Damaged messages are dropped."""
    _subscribe(node, topic, Imu, ImuFormat(), callback)


def subscribe_named_values(
    node: Any, topic: str, names: Sequence[str], callback: Callable[[int, list[float]], None]
) -> None:
    """Give the callback each JointState's stamp in ns, and its positions ordered as `names`."""
    _subscribe(node, topic, JointState, NamedValuesFormat(names), lambda pair: callback(*pair))


def status(
    name: str, level: bytes, message: str, values: Mapping[str, object], hardware_id: str = ""
) -> Any:
    """Return one status of /diagnostics, with its values as text."""
    pairs = [KeyValue(key=key, value=str(value)) for key, value in values.items()]
    return DiagnosticStatus(
        level=level, name=name, message=message, hardware_id=hardware_id, values=pairs
    )

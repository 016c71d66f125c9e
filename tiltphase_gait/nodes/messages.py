"""Conversions between ROS messages and the core's values, and the topics' quality of service."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu, JointState

from tiltphase_gait.maths.rotations import Quat, Vec3

TRUNK_FRAME = "base_link"
IMU_FRAME = "imu_link"

# Publishing reliably and subscribing best-effort matches any other node.
OUTGOING = QoSProfile(depth=50)
INCOMING = QoSProfile(depth=50, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def stamp_of(message: Any) -> int:
    stamp = message.header.stamp
    return int(stamp.sec * 1_000_000_000 + stamp.nanosec)


def stamped(message: Any, stamp_ns: int) -> Any:
    stamp = message.header.stamp
    stamp.sec, stamp.nanosec = divmod(stamp_ns, 1_000_000_000)
    return message


def set_vector(field: Any, vector: Vec3) -> None:
    field.x, field.y, field.z = vector


def set_quaternion(field: Any, quaternion: Quat) -> None:
    field.w, field.x, field.y, field.z = quaternion


def vector_of(field: Any) -> Vec3:
    return field.x, field.y, field.z


def quaternion_of(field: Any) -> Quat:
    return field.w, field.x, field.y, field.z


class RawImuPublisher:
    """Publishers keep their message, since building one costs more than sending it."""

    def __init__(self, node: Any) -> None:
        self._publisher = node.create_publisher(Imu, "imu/data_raw", OUTGOING)
        self._message = Imu()
        self._message.header.frame_id = IMU_FRAME
        self._message.orientation_covariance[0] = -1.0

    def publish(self, stamp_ns: int, gyro: Vec3, acceleration: Vec3) -> None:
        set_vector(self._message.angular_velocity, gyro)
        set_vector(self._message.linear_acceleration, acceleration)
        self._publisher.publish(stamped(self._message, stamp_ns))


class NamedValuesPublisher:
    def __init__(self, node: Any, topic: str, names: Sequence[str]) -> None:
        self._publisher = node.create_publisher(JointState, topic, OUTGOING)
        self._message = JointState(name=list(names))

    def wanted(self) -> bool:
        return bool(self._publisher.get_subscription_count())

    def publish(
        self,
        stamp_ns: int,
        position: Sequence[float],
        velocity: Sequence[float] = (),
        effort: Sequence[float] = (),
    ) -> None:
        message = self._message
        message.position = array("d", position)
        message.velocity, message.effort = array("d", velocity), array("d", effort)
        self._publisher.publish(stamped(message, stamp_ns))


def status(
    name: str, level: bytes, message: str, values: Mapping[str, object], hardware_id: str = ""
) -> Any:
    pairs = [KeyValue(key=key, value=str(value)) for key, value in values.items()]
    return DiagnosticStatus(
        level=level, name=name, message=message, hardware_id=hardware_id, values=pairs
    )

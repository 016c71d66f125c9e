"""Records every topic of the three nodes, and their parameters, as a rosbag2 in mcap."""

import os
import time
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.msg import Log, ParameterEvent
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import String

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.description import check_bag_folder
from tiltphase_gait.params import NODES

# A power cut loses at most this many seconds.
_FLUSH_INTERVAL = 0.5
_OURS = QoSProfile(depth=1000)
_ANYONES = QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)
_LATCHED = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class RecorderNode(Node):  # type: ignore[misc]
    """It runs in a process of its own, so a slow disk never holds the loop up."""

    def __init__(self) -> None:
        super().__init__("recorder")
        folder = Path(self.declare_parameter("startup.record", "").value)
        stamped = self.declare_parameter("command.stamped", False).value
        check_bag_folder(folder)
        if folder.exists():
            folder.rmdir()
        self._types = get_typestore(Stores.ROS2_JAZZY)
        self._writer: Any = Writer(folder, version=8, storage_plugin=StoragePlugin.MCAP)
        self._writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
        self._writer.open()
        self._last_ns = self._unflushed = 0
        for name in NODES:
            self._record(f"{name}/parameters", String, _LATCHED)
        for topic in ("gait/state", "gait/actions", "joint_states", "joint_commands"):
            self._record(topic, JointState, _OURS)
        self._record("imu/data", Imu, _OURS)
        self._record("imu/data_raw", Imu, _ANYONES)
        self._record("odom", Odometry, _OURS)
        self._record("cmd_vel", TwistStamped if stamped else Twist, _ANYONES)
        self._record("/diagnostics", DiagnosticArray, _ANYONES)
        self._record("/parameter_events", ParameterEvent, _ANYONES)
        self._record("/rosout", Log, _ANYONES)
        self.create_timer(_FLUSH_INTERVAL, self._flush)

    def _record(self, topic: str, kind: Any, quality: Any) -> None:
        name = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
        connection = self._writer.add_connection(
            self.resolve_topic_name(topic), name, typestore=self._types
        )

        def write(data: bytes) -> None:
            # Readers expect the order of arrival, even if the clock is set back.
            self._last_ns = max(time.time_ns(), self._last_ns + 1)
            self._unflushed += 1
            self._guarded(self._writer.write, connection, self._last_ns, data)

        self.create_subscription(kind, topic, write, quality, raw=True)

    def _flush(self) -> None:
        storage = self._writer.storage
        if storage.chunk.bio.tell() and self._unflushed:
            self._unflushed = 0
            self._guarded(storage.close_chunk)
            self._guarded(storage.bio.flush)
            self._guarded(os.fsync, storage.bio.fileno())

    def _guarded(self, action: Any, *arguments: Any) -> None:
        try:
            action(*arguments)
        except OSError as error:
            raise TiltphaseError(f"recording stopped: {error.strerror}; free some space") from None

    def destroy_node(self) -> None:
        self._guarded(self._writer.close)
        super().destroy_node()

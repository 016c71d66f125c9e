"""Records every topic of the three nodes, and their parameters, as a rosbag2 in mcap."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.msg import Log, ParameterEvent
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.launch.description import check_bag_folder
from tiltphase_gait.nodes.recording.bag_writer import BagWriter
from tiltphase_gait.nodes.transport.messages import TFMessage
from tiltphase_gait.params import NODES

# A power cut loses at most this many seconds.
_FLUSH_INTERVAL = 0.5
# Our own publishers are reliable. Only a best-effort subscription matches anyone's.
_RELIABLE = QoSProfile(depth=1000)
_BEST_EFFORT = QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)
_LATCHED = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class RecorderNode(Node):  # type: ignore[misc]
    """Writes the bag. `main` runs it in a process of its own, so a slow disk delays no cycle."""

    def __init__(self) -> None:
        super().__init__("recorder")
        self._folder = Path(self.declare_parameter("startup.record", "").value)
        stamped = self.declare_parameter("command.stamped", False).value
        check_bag_folder(self._folder)
        self._bag: BagWriter = self._guarded(BagWriter, self._folder)
        self.on_destroy = contextlib.ExitStack()
        self.on_destroy.callback(self._guarded, self._bag.close)
        for topic in (*(f"{name}/parameters" for name in NODES), "robot_description"):
            self._record(topic, String, _LATCHED)
        for topic in ("gait/state", "gait/actions", "joint_states", "joint_commands"):
            self._record(topic, JointState, _RELIABLE)
        self._record("imu/data", Imu, _RELIABLE)
        self._record("imu/data_raw", Imu, _BEST_EFFORT)
        self._record("odom", Odometry, _RELIABLE)
        self._record("cmd_vel", TwistStamped if stamped else Twist, _BEST_EFFORT)
        self._record("joint_trajectory", JointTrajectory, _BEST_EFFORT)
        self._record("gait/goal_pose", PoseStamped, _BEST_EFFORT)
        self._record("gait/kick", PoseStamped, _BEST_EFFORT)
        self._record("gait/status", DiagnosticStatus, _LATCHED)
        self._record("gait/calibration", String, _LATCHED)
        self._record("/diagnostics", DiagnosticArray, _BEST_EFFORT)
        self._record("/parameter_events", ParameterEvent, _BEST_EFFORT)
        self._record("/rosout", Log, _BEST_EFFORT)
        if TFMessage:
            self._record("/tf", TFMessage, _BEST_EFFORT)
            self._record("/tf_static", TFMessage, _LATCHED)
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(_FLUSH_INTERVAL, lambda: self._guarded(self._bag.flush), clock=steady)

    def _record(self, topic: str, kind: Any, quality: Any) -> None:
        channel = self._bag.add_topic(self.resolve_topic_name(topic), kind, quality is _LATCHED)

        def write(data: bytes) -> None:
            self._bag.write(channel, time.time_ns(), data)

        self.create_subscription(kind, topic, write, quality, raw=True)

    def _guarded(self, action: Callable[..., Any], *arguments: Any) -> Any:
        """Call something that writes, and turn a failure of the disk into advice."""
        try:
            return action(*arguments)
        except OSError as error:
            raise TiltphaseError(
                f"cannot record into {self._folder}: {error.strerror}; free some space, or give "
                "another folder"
            ) from None

    def destroy_node(self) -> None:
        """Close the bag, and end the node."""
        self.on_destroy.close()
        super().destroy_node()

"""What a `RobotClient` hears of its robot, and how it waits for more."""

import json
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from itertools import count
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import String

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.maths.tilt_phase import fused_yaw
from tiltphase_gait.messages.status import Status, status_of
from tiltphase_gait.nodes.transport.commands import pose_of

# The status changes with each footfall, so this holds a few minutes of walking.
_KEPT_STATUSES = 2000
_KEPT_DIAGNOSTICS = 20
_SLICE = 0.02  # s for which one thread spins, before another may
_serial_numbers = count()


class RobotLink:
    """A hidden node with an executor of its own, so that it needs nobody to spin the user's.

    It has no thread. Messages wait in their queues until `wait` is called. Names are resolved by
    the user's `node`, after `prefix`, so its namespace and remappings hold.
    """

    def __init__(self, node: Any, prefix: str) -> None:
        self._names, self._prefix = node, prefix
        self.node = rclpy.create_node(
            f"_robot_client_{os.getpid()}_{next(_serial_numbers)}",
            namespace=node.get_namespace(),
            context=node.context,
            use_global_arguments=False,
            start_parameter_services=False,
            enable_rosout=False,
        )
        self._executor = SingleThreadedExecutor(context=node.context)
        self._executor.add_node(self.node)
        self._lock = threading.RLock()
        self._received = 0  # messages of all kinds
        self.status: Status | None = None
        self.message = ""  # of that status
        self.doing: dict[str, str] = {}  # all of its keys
        self.history: deque[Status] = deque(maxlen=_KEPT_STATUSES)  # the tasks' changes
        self.change_time = 0.0  # monotonic s at which the last of them was taken
        self.last_number = 0  # the highest so far
        self.starts = 0  # of the gait node, each of which begins the numbers again
        self.pose: Vec3 | None = None
        self.faults: list[str] | None = None
        self.calibration: dict[str, Any] = {}  # the latest on gait/calibration
        self._label = ""  # with which the gait's diagnostics begin
        self.gait_name = ""  # of its node
        statuses = QoSProfile(depth=_KEPT_STATUSES, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        latest = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
        for kind, topic, callback, quality in (
            (DiagnosticStatus, self.topic("gait/status"), self._on_status, statuses),
            (String, self.topic("gait/calibration"), self._on_calibration, statuses),
            (Odometry, self.topic("odom"), self._on_odometry, latest),
            (DiagnosticArray, "/diagnostics", self._on_diagnostics, _KEPT_DIAGNOSTICS),
        ):
            self.node.create_subscription(kind, topic, callback, quality)

    def topic(self, name: str) -> str:
        """Return the full name of one of the robot's topics."""
        return str(self._names.resolve_topic_name(self._prefix + name))

    def service(self, name: str) -> str:
        """Return the full name of one of the robot's services."""
        return str(self._names.resolve_service_name(self._prefix + name))

    def close(self) -> None:
        """Destroy the hidden node."""
        self._executor.shutdown()
        self.node.destroy_node()

    def wait(self, until: Callable[[], object], seconds: float) -> bool:
        """Take what has come, and go on until a condition holds. False if time runs out first."""
        deadline, patience = time.monotonic() + seconds, 0.0
        while True:
            with self._lock:
                self._take_all(patience)
                if until():
                    return True
            if time.monotonic() >= deadline:
                return False
            patience = _SLICE
            time.sleep(0.0)  # Another thread may want to halt the robot.

    def _take_all(self, patience: float) -> None:
        if not self.node.context.ok():
            raise TiltphaseError("ROS has been shut down")
        self._executor.spin_once(timeout_sec=patience)
        idle = 0
        # One call runs one callback at most, and may run none as it begins a new round.
        for _ in range(2 * _KEPT_STATUSES):
            before = self._received
            self._executor.spin_once(timeout_sec=0.0)
            idle = idle + 1 if self._received == before else 0
            if idle == 2:
                return

    def _on_status(self, message: Any) -> None:
        self._received += 1
        values = {pair.key: pair.value for pair in message.values}
        status = status_of(values)
        if status.number == 0 and self.last_number:
            self.history.clear()
            self.calibration = {}
            self.last_number, self.starts = 0, self.starts + 1
        if status != self.status:
            self.history.append(status)
            self.change_time = time.monotonic()
        self.status, self.message, self.doing = status, message.message, values
        self.last_number = max(self.last_number, status.number)
        self._label = message.name.partition(": ")[0]
        self.gait_name = self._label.rpartition("/")[2]

    def _on_calibration(self, message: Any) -> None:
        self._received += 1
        self.calibration = json.loads(message.data)

    def _on_odometry(self, message: Any) -> None:
        self._received += 1
        (x, y, _), rotation = pose_of(message.pose.pose.position, message.pose.pose.orientation)
        self.pose = x, y, fused_yaw(rotation)

    def _on_diagnostics(self, message: Any) -> None:
        self._received += 1
        for status in message.status:
            if status.name == f"{self._label}: mode":
                values = {pair.key: pair.value for pair in status.values}
                self.faults = values.get("faults", "").splitlines()

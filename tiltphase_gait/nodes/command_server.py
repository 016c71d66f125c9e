"""The services and topics by which other programs command the gait node."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.maths.tilt_phase import fused_yaw
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.cdr import stamp_of
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.requests import Requests
from tiltphase_gait.supervisor.supervisor import Supervisor

Request = Callable[[], Fault | None]
_TYPE_CHECK_INTERVAL = 2.0
_REPEAT_TIME = 5.0
# A stamp no further ahead than this, in seconds, means now on another computer's clock.
_CLOCKS_AGREE = 0.1


class CommandServer:
    def __init__(self, node: Any, supervisor: Supervisor, driver: Driver, odom_frame: str) -> None:
        self._node, self._supervisor, self._driver = node, supervisor, driver
        self._odom_frame = odom_frame
        self.requests = requests = Requests(supervisor)
        self._said: dict[str, tuple[str, float]] = {}
        self._twist = TwistStamped if node.settings.command.stamped else Twist
        for kind, topic, callback in (
            (self._twist, "cmd_vel", self._on_velocity),
            (JointTrajectory, "joint_trajectory", self._on_trajectory),
            (PoseStamped, "gait/goal_pose", self._on_goal),
        ):
            node.create_subscription(kind, topic, callback, messages.INCOMING)
        self._serve("gait/relax", requests.relax)
        self._serve("gait/torque_off", self._torque_off)
        self._serve("gait/walk", requests.walk)
        self._serve("gait/halt", requests.halt)
        self._next_type_check = 0.0

    def offer_switching_on(self) -> None:
        """Add the services that need the other nodes."""
        self._serve("gait/stand", partial(self._with_power, self.requests.stand))
        self._serve("gait/get_up", partial(self._with_power, self.requests.get_up))
        for name in self._supervisor.library.names:
            self._serve(f"motion/{name}", partial(self.requests.play, name))

    def _serve(self, name: str, request: Request) -> None:
        def respond(_: Any, response: Any) -> Any:
            refusal = request()
            if refusal:
                self._node.get_logger().warning(f"{name} refused: {refusal}")
            response.success = refusal is None
            response.message = str(refusal) if refusal else self.requests.outlook().name.lower()
            return response

        self._node.create_service(Trigger, name, respond)

    def _torque_off(self) -> Fault | None:
        refusal = self.requests.torque_off()
        self._driver.write(self._supervisor.command)
        return refusal

    def _with_power(self, request: Request) -> Fault | None:
        """Servos get their supply back only if nothing but their silence stands in the way."""
        refusal = request()
        if refusal and refusal.kind == FaultKind.SILENT:
            self._driver.restore_power()
        return refusal

    def _warn(self, topic: str, refusal: object) -> None:
        """A topic has no answer, so the log gets the reason, once in a while."""
        text, now = f"{topic} refused: {refusal}", time.monotonic()
        said, when = self._said.get(topic, ("", -math.inf))
        if refusal and now - when > (_REPEAT_TIME if text == said else 0.2):
            self._said[topic] = text, now
            self._node.get_logger().warning(text)

    def refusals(self, now: float) -> list[str]:
        return [text for text, when in self._said.values() if now - when < _REPEAT_TIME + 1.0]

    def _on_velocity(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        velocity = (twist.linear.x, twist.linear.y, twist.angular.z)
        if not self._supervisor.walk_command.set_velocity(time.monotonic(), velocity):
            self._warn("cmd_vel", "it is not finite, and counts as zero")

    def check_publishers(self, now: float) -> None:
        """ROS never delivers a message of another type, and says nothing of it."""
        if now < self._next_type_check or not self._supervisor.at_rest():
            return
        self._next_type_check = now + _TYPE_CHECK_INTERVAL
        topic = self._node.resolve_topic_name("cmd_vel")
        for publisher in self._node.get_publishers_info_by_topic(topic):
            kind = publisher.topic_type.rpartition("/")[2]
            if kind != self._twist.__name__:
                remedy = f"set command.stamped to {str(kind == 'TwistStamped').lower()}"
                self._warn(
                    "cmd_vel",
                    f"a publisher sends {kind}, not {self._twist.__name__}; {remedy} and restart",
                )

    def _on_trajectory(self, message: Any) -> None:
        if not message.points:
            self.requests.release_joints()
            return
        # As in ros2_control, a stamp in the future delays the start.
        ahead = (stamp_of(message) - time.time_ns()) * 1e-9
        delay = ahead if ahead > _CLOCKS_AGREE else 0.0
        times = [p.time_from_start.sec + 1e-9 * p.time_from_start.nanosec for p in message.points]
        rows = [point.positions.tolist() for point in message.points]
        refusal = self.requests.follow(list(message.joint_names), times, rows, delay)
        self._warn("joint_trajectory", refusal)

    def _on_goal(self, message: Any) -> None:
        frame, p, q = message.header.frame_id, message.pose.position, message.pose.orientation
        refusal: object
        if frame.strip("/") not in ("", "odom", self._odom_frame):
            refusal = f"its frame is '{frame}'; give it in '{self._odom_frame}'"
        else:
            refusal = self.requests.go_to((p.x, p.y, fused_yaw((q.w, q.x, q.y, q.z))))
        self._warn("gait/goal_pose", refusal)

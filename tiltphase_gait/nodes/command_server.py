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
_TYPE_CHECK_INTERVAL = 2.0  # s between looks at who publishes cmd_vel
# Seconds before a topic's refusal is logged again, and before a different one is. Both are guesses.
_REPEAT_TIME, _NEWS_TIME = 5.0, 0.2
# A stamp no further ahead than this, in seconds, means now on another computer's clock. A guess.
_CLOCKS_AGREE = 0.1


class CommandServer:
    """Turns the gait node's services and input topics into the supervisor's `Requests`.

    `GaitNode` makes one. Its callbacks run in the node's own thread, so they need no lock.
    """

    def __init__(self, node: Any, supervisor: Supervisor, driver: Driver, odom_frame: str) -> None:
        self._node, self._supervisor, self._driver = node, supervisor, driver
        self._odom_frame = odom_frame
        self.requests = requests = Requests(supervisor)
        self._refusals: dict[str, tuple[str, float]] = {}  # by topic: text, and when logged
        self._twist_type = TwistStamped if node.settings.command.stamped else Twist
        for kind, topic, callback in (
            (self._twist_type, "cmd_vel", self._on_velocity),
            (JointTrajectory, "joint_trajectory", self._on_trajectory),
            (PoseStamped, "gait/goal_pose", self._on_goal),
        ):
            node.create_subscription(kind, topic, callback, messages.INCOMING)
        self._serve("gait/relax", requests.relax)
        self._serve("gait/torque_off", self._torque_off)
        self._serve("gait/walk", requests.walk)
        self._serve("gait/halt", requests.halt)
        self._next_type_check = 0.0

    def offer_torque_on_services(self) -> None:
        """Add the services that can switch torque on, which need the other nodes."""
        self._serve("gait/stand", partial(self._with_power, self.requests.stand))
        self._serve("gait/get_up", partial(self._with_power, self.requests.get_up))
        for name in self._supervisor.library.names:
            self._serve(f"motion/{name}", partial(self.requests.play, name))

    def _serve(self, name: str, request: Request) -> None:
        """Offer a Trigger service, which answers with the coming mode or with the refusal."""

        def respond(_: Any, response: Any) -> Any:
            refusal = request()
            if refusal:
                self._node.get_logger().warning(f"{name} refused: {refusal}")
            response.success = refusal is None
            response.message = (
                str(refusal) if refusal else self.requests.expected_mode().name.lower()
            )
            return response

        self._node.create_service(Trigger, name, respond)

    def _torque_off(self) -> Fault | None:
        """Write the command at once, without waiting for the next cycle."""
        refusal = self.requests.torque_off()
        self._driver.write(self._supervisor.command)
        return refusal

    def _with_power(self, request: Request) -> Fault | None:
        """Servos get their supply back only if nothing but their silence stands in the way."""
        refusal = request()
        if refusal and refusal.kind == FaultKind.SILENT:
            self._driver.restore_power()
        return refusal

    def _refuse(self, topic: str, refusal: object) -> None:
        """A topic has no answer, so the log gets the reason, once in a while."""
        text, now = f"{topic} refused: {refusal}", time.monotonic()
        said, when = self._refusals.get(topic, ("", -math.inf))
        if refusal and now - when > (_REPEAT_TIME if text == said else _NEWS_TIME):
            self._refusals[topic] = text, now
            self._node.get_logger().warning(text)

    def refusals(self, now: float) -> list[str]:
        """Return the topics' recent refusals, for /diagnostics. `now` is monotonic, in s."""
        return [text for text, when in self._refusals.values() if now - when < _REPEAT_TIME + 1.0]

    def _on_velocity(self, message: Any) -> None:
        twist = getattr(message, "twist", message)
        velocity = (twist.linear.x, twist.linear.y, twist.angular.z)
        if not self._supervisor.walk_command.set_velocity(self._node.steady_time(), velocity):
            self._refuse("cmd_vel", "it is not finite, and counts as zero")

    def check_publishers(self, now: float) -> None:
        """Warn if cmd_vel is published with the wrong type, which ROS drops in silence.

        Asking takes time, so it is done only at rest. `now` is monotonic, in s.
        """
        if now < self._next_type_check or not self._supervisor.at_rest():
            return
        self._next_type_check = now + _TYPE_CHECK_INTERVAL
        topic = self._node.resolve_topic_name("cmd_vel")
        for publisher in self._node.get_publishers_info_by_topic(topic):
            kind = publisher.topic_type.rpartition("/")[2]
            if kind != self._twist_type.__name__:
                remedy = f"set command.stamped to {str(kind == 'TwistStamped').lower()}"
                cause = f"a publisher sends {kind}, not {self._twist_type.__name__}"
                self._refuse("cmd_vel", f"{cause}; {remedy} and restart")

    def _on_trajectory(self, message: Any) -> None:
        if not message.points:
            self.requests.release_joints()
            return
        # As in ros2_control, a stamp in the future delays the start.
        ahead = (stamp_of(message) - self._node.get_clock().now().nanoseconds) * 1e-9
        delay = ahead if ahead > _CLOCKS_AGREE else 0.0
        times = [p.time_from_start.sec + 1e-9 * p.time_from_start.nanosec for p in message.points]
        rows = [point.positions.tolist() for point in message.points]
        refusal = self.requests.follow(list(message.joint_names), times, rows, delay)
        self._refuse("joint_trajectory", refusal)

    def _on_goal(self, message: Any) -> None:
        frame, p, q = message.header.frame_id, message.pose.position, message.pose.orientation
        refusal: object
        if frame.strip("/") not in ("", "odom", self._odom_frame):
            refusal = f"its frame is '{frame}'; give it in '{self._odom_frame}'"
        else:
            refusal = self.requests.go_to((p.x, p.y, fused_yaw((q.w, q.x, q.y, q.z))))
        self._refuse("gait/goal_pose", refusal)

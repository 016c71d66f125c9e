"""The services, topics and actions by which other programs command the gait node."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory

from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.nodes.actions.goal import Goal
from tiltphase_gait.nodes.actions.navigation import NavigationGoal
from tiltphase_gait.nodes.actions.server import GoalServer, action_type
from tiltphase_gait.nodes.actions.trajectory import TrajectoryGoal
from tiltphase_gait.nodes.goal_frames import GoalFrames, tf2_lookup
from tiltphase_gait.nodes.pose_requests import PoseRequest, PoseRequests
from tiltphase_gait.nodes.status import StatusPublisher
from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.nodes.transport.commands import trajectory_of
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.requests import Requests
from tiltphase_gait.supervisor.supervisor import Supervisor

Request = Callable[[], Fault | None]
_TYPE_CHECK_INTERVAL = 2.0  # s between looks at who publishes cmd_vel
# Seconds before a topic's refusal is logged again, and before a different one is. Both are guesses.
_REPEAT_TIME, _NEWS_TIME = 5.0, 0.2
_FOLLOW_JOINT_TRAJECTORY = action_type("control_msgs", "FollowJointTrajectory")
_NAVIGATE_TO_POSE = action_type("nav2_msgs", "NavigateToPose")


class CommandServer:
    """Turns the gait node's inputs into the supervisor's `Requests`, and tells of their outcomes.

    `GaitNode` makes one, and calls `update` in each cycle. The callbacks run in the node's own
    thread, so they need no lock. `trunk` is the URDF's root.
    """

    def __init__(self, node: Any, supervisor: Supervisor, driver: Driver, trunk: str) -> None:
        self._node, self._supervisor, self._driver = node, supervisor, driver
        prefix = node.settings.frames.prefix
        self._frames = GoalFrames(supervisor, prefix, trunk, tf2_lookup(node, prefix + trunk))
        self._poses = PoseRequests(self._frames, supervisor.tasks)
        self._status = StatusPublisher(node, supervisor)
        self._actions: list[GoalServer] = []
        self._stamp = 0  # ns, of the last cycle, from which a new path counts
        self.requests = requests = Requests(supervisor)
        self._refusals: dict[str, tuple[str, float]] = {}  # by topic: text, and when logged
        self._twist_type = TwistStamped if node.settings.command.stamped else Twist
        for kind, topic, callback in (
            (self._twist_type, "cmd_vel", self._on_velocity),
            (JointTrajectory, "joint_trajectory", self._on_trajectory),
            (PoseStamped, "gait/goal_pose", self._on_goal),
            (PoseStamped, "gait/kick", self._on_ball),
        ):
            node.create_subscription(kind, topic, callback, messages.INCOMING)
        self._serve("gait/relax", requests.relax)
        self._serve("gait/torque_off", self._torque_off)
        self._serve("gait/walk", requests.walk)
        self._serve("gait/halt", requests.halt)
        self._serve("gait/calibrate", requests.calibrate)
        self._serve("gait/reset_odometry", self._reset_odometry)
        self._offer_actions()
        self._next_type_check = 0.0

    def update(self, now: float, stamp_ns: int) -> None:
        """Follow up the requests, after a cycle with this stamp. `now` is monotonic, in s."""
        self._stamp = stamp_ns
        self._frames.remember(stamp_ns)
        self._poses.update(now)
        changes = self._status.publish()
        for server in self._actions:
            server.update(changes, stamp_ns)
        self._check_publishers(now)

    def offer_torque_on_services(self) -> None:
        """Add the services that can switch torque on, which need the other nodes."""
        self._serve("gait/stand", partial(self._with_power, self.requests.stand))
        self._serve("gait/get_up", partial(self._with_power, self.requests.get_up))
        for name in self._supervisor.library.names:
            self._serve(f"motion/{name}", partial(self.requests.play, name))

    def _serve(self, name: str, request: Request) -> None:
        """Offer a Trigger service, which answers with the coming mode or with the refusal."""

        def respond(_: Any, response: Any) -> Any:
            self._poses.withdraw()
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

    def _check_publishers(self, now: float) -> None:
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
        refusal = self.requests.follow(*trajectory_of(message, self._stamp))
        self._refuse("joint_trajectory", refusal)

    def _goal_request(self, message: Any) -> PoseRequest:
        on_refusal = partial(self._refuse, "gait/goal_pose")
        return PoseRequest("goal", message, self.requests.go_to, on_refusal)

    def _on_goal(self, message: Any) -> None:
        self._poses.submit(self._goal_request(message))

    def _on_ball(self, message: Any) -> None:
        on_refusal = partial(self._refuse, "gait/kick")
        self._poses.submit(PoseRequest("kick", message, self.requests.kick, on_refusal))

    def _reset_odometry(self) -> Fault | None:
        self._frames.forget()
        return self.requests.reset_odometry()

    def _offer_actions(self) -> None:
        """Offer those whose packages are installed."""
        supervisor, odom = self._supervisor, self._frames.odom

        def follow(goal: Any) -> Goal:
            return TrajectoryGoal(supervisor, self.requests, self._stamp, goal)

        def navigate(goal: Any) -> Goal:
            return NavigationGoal(supervisor, self._poses, self._goal_request, odom, goal)

        for name, kind, begin in (
            ("gait/follow_joint_trajectory", _FOLLOW_JOINT_TRAJECTORY, follow),
            ("gait/navigate_to_pose", _NAVIGATE_TO_POSE, navigate),
        ):
            if kind is not None:
                self._actions.append(GoalServer(self._node, name, kind, begin))

"""A ROS node that commands the robot as its user would."""

import time
from collections.abc import Callable
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.nodes.main import make_executor
from tiltphase_gait.nodes.middleware import new_context

_COMMAND_INTERVAL = 0.05  # s between messages on `cmd_vel`


class Operator:
    """Does what a user does: calls the services, sends `cmd_vel` and reads `/diagnostics`.

    The demo, the live benchmarks and the live tests use it. It sends and receives only in `wait`,
    which the other methods that block call. `twist` is the message type of `cmd_vel`.
    """

    def __init__(self, namespace: str, twist: Any = Twist) -> None:
        self._context = new_context()
        self.node = rclpy.create_node("operator", namespace=namespace, context=self._context)
        self._executor = make_executor(self._context)
        self._executor.add_node(self.node)
        self._publisher = self.node.create_publisher(twist, "cmd_vel", 10)
        self._joints = self.node.create_publisher(JointTrajectory, "joint_trajectory", 10)
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, 10)
        self._prefix = (namespace.strip("/") + "/").lstrip("/")
        self._clients: dict[str, Any] = {}
        self._next_command = 0.0
        self.velocity: Vec3 | None = None  # m/s forward, m/s left and rad/s; None sends nothing
        self.statuses: dict[str, Any] = {}  # the latest diagnostics, by name
        self.watchdog: Callable[[], None] = lambda: None  # may raise, to end a wait

    def close(self) -> None:
        """Destroy the node and its context."""
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def _on_diagnostics(self, message: Any) -> None:
        for status in message.status:
            if status.name.startswith(self._prefix):
                self.statuses[status.name.removeprefix(self._prefix)] = status

    @property
    def mode(self) -> str:
        """The mode's name in the latest diagnostics, or empty before the first."""
        status = self.statuses.get("gait: mode")
        return str(status.values[0].value) if status else ""

    def command(self) -> None:
        """Send `cmd_vel`, if it is due."""
        if self.velocity is not None and (now := time.monotonic()) >= self._next_command:
            self._next_command, twist = now + _COMMAND_INTERVAL, Twist()
            twist.linear.x, twist.linear.y, twist.angular.z = map(float, self.velocity)
            self._publisher.publish(twist)

    def wait(self, seconds: float, until: Callable[[], object] = lambda: False) -> bool:
        """Keep the command going. Tells whether the condition came true in that time."""
        deadline = time.monotonic() + seconds
        while not until():
            self.watchdog()
            if time.monotonic() > deadline:
                return False
            self.command()
            self._executor.spin_once(timeout_sec=0.02)
        return True

    def move(self, names: list[str], points: dict[float, list[float]]) -> None:
        """Send a trajectory of angles by seconds from now. One with no points hands joints back."""
        message = JointTrajectory(joint_names=names)
        for seconds, angles in points.items():
            message.points.append(point := JointTrajectoryPoint(positions=angles))
            due = point.time_from_start
            due.sec, due.nanosec = divmod(round(seconds * 1e9), 10**9)
        self._joints.publish(message)

    def request(self, kind: Any, name: str, request: Any, timeout: float = 30.0) -> Any:
        """Call the service `name` of type `kind`, and return its response within `timeout` s."""
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        client, deadline = self._clients[name], time.monotonic() + timeout
        # A server that has only just been discovered can lose its first answer.
        while (
            self.wait(deadline - time.monotonic(), client.service_is_ready)
            and time.monotonic() < deadline
        ):
            future = client.call_async(request)
            if self.wait(3.0, future.done):
                return future.result()
        raise TiltphaseError(
            f"{name} does not answer; is traffic on the loopback interface blocked?"
        )

    def call(self, name: str) -> Any:
        """Call a Trigger service, and return its response."""
        return self.request(Trigger, name, Trigger.Request())

    def insist(self, name: str, timeout: float) -> None:
        """Call a Trigger service until it agrees. After `timeout` s its refusal is raised."""
        deadline = time.monotonic() + timeout
        while not (answer := self.call(name)).success:
            if time.monotonic() > deadline:
                raise TiltphaseError(f"{name} was refused: {answer.message}")
            self.wait(0.2)

    def stand(self, timeout: float = 30.0) -> None:
        """Ask until the nodes are ready, and wait for the halt pose."""
        self.insist("gait/stand", timeout)
        self.statuses.pop("gait: mode", None)
        if not self.wait(timeout, lambda: self.mode in ("standing", "walking", "fallen")):
            raise TiltphaseError(f"the robot did not stand up; it is {self.mode}")

"""The real nodes on a virtual robot, and an operator who commands them, all private to this run."""

import cmath
import contextlib
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.main import make_executor
from tiltphase_gait.nodes.realtime import isolate_ros
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.live.reset_service import serving_reset
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot
from tiltphase_gait.sim.twin import Variation

_COMMAND_INTERVAL = 0.05


class Operator:
    """Does what a user does: calls the services, sends `cmd_vel` and reads `/diagnostics`."""

    def __init__(self, namespace: str, twist: Any = Twist) -> None:
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node("operator", namespace=namespace, context=self._context)
        self._executor = make_executor(self._context)
        self._executor.add_node(self.node)
        self._publisher = self.node.create_publisher(twist, "cmd_vel", 10)
        self._joints = self.node.create_publisher(JointTrajectory, "joint_trajectory", 10)
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._on_diagnostics, 10)
        self._prefix = (namespace.strip("/") + "/").lstrip("/")
        self._clients: dict[str, Any] = {}
        self._next_command = 0.0
        self.velocity: Vec3 | None = None  # none sends nothing
        self.statuses: dict[str, Any] = {}
        self.watchdog: Callable[[], None] = lambda: None

    def close(self) -> None:
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def _on_diagnostics(self, message: Any) -> None:
        for status in message.status:
            if status.name.startswith(self._prefix):
                self.statuses[status.name.removeprefix(self._prefix)] = status

    @property
    def mode(self) -> str:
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
        return self.request(Trigger, name, Trigger.Request())

    def stand(self, timeout: float = 30.0) -> None:
        """Ask until the nodes are ready, and wait for the halt pose."""
        deadline = time.monotonic() + timeout
        while not (answer := self.call("gait/stand")).success:
            if time.monotonic() > deadline:
                raise TiltphaseError(f"gait/stand was refused: {answer.message}")
            self.wait(0.2)
        self.statuses.pop("gait: mode", None)
        if not self.wait(timeout, lambda: self.mode in ("standing", "walking", "fallen")):
            raise TiltphaseError(f"the robot did not stand up; it is {self.mode}")


@dataclass
class Rig:
    robot: VirtualRobot
    operator: Operator
    nodes: NodeProcesses
    description: Description
    log: Path


@contextlib.contextmanager
def live_rig(
    description: Description,
    variation: Variation | None = None,
    prepare: Callable[[VirtualRobot], object] = lambda robot: None,
) -> Iterator[Rig]:
    """Start everything. `prepare` may tamper with the virtual robot before the nodes meet it."""
    isolate_ros()
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tiltphase-")))
        model = load_robot(
            description.robot, description.params, description.overrides, description.namespace
        )
        robot = stack.enter_context(VirtualRobot(model, folder, variation))
        prepare(robot)
        description = replace(
            description,
            overrides={**description.overrides, **robot.overrides, "command.stamped": False},
            namespace=description.namespace or f"twin{os.getpid()}",
            target="sim",
        )
        stack.enter_context(serving_reset(robot, description.namespace))
        log = stack.enter_context((folder / "nodes.log").open("ab"))
        nodes = NodeProcesses(description.processes(description.load()), log)
        rig = Rig(robot, Operator(description.namespace), nodes, description, folder / "nodes.log")
        stack.callback(rig.operator.close)
        stack.callback(lambda: rig.nodes.stop())

        def watchdog() -> None:
            if rig.nodes.ended():
                raise TiltphaseError("a node has ended:\n" + rig.log.read_text()[-1500:])

        rig.operator.watchdog = watchdog
        yield rig


def true_velocity(rig: Rig, seconds: float) -> Vec3:
    """Wait, and return the twin's mean velocity in its own heading frame."""
    start, travel = time.monotonic(), 0j
    first = before = rig.robot.pose()
    while (elapsed := time.monotonic() - start) < seconds:
        rig.operator.wait(0.04)
        after = rig.robot.pose()
        step = complex(after[0] - before[0], after[1] - before[1])
        travel, before = travel + step * cmath.exp(-0.5j * (before[2] + after[2])), after
    return travel.real / elapsed, travel.imag / elapsed, (before[2] - first[2]) / elapsed

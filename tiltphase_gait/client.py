"""`RobotClient`, which commands a running robot over ROS as `Biped` does without it."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from std_srvs.srv import Trigger
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.inputs import floats, vec3
from tiltphase_gait.messages.status import CANCELLED, RUNNING, SUCCEEDED, Status
from tiltphase_gait.nodes.transport.commands import set_level_pose
from tiltphase_gait.nodes.transport.robot_link import RobotLink

__all__ = ["RobotClient", "Status"]

# Seconds for the robot's nodes to start and be found, and for a mode to follow a request.
_START_TIME, _MODE_TIME = 30.0, 10.0
# A peer that has only just been found can lose a message. This is longer than the gait waits for a
# transform, so a request that has had no answer by then was lost.
_ANSWER_TIME, _ATTEMPTS = 3.0, 3
_FAULT_LAG = 0.1  # s by which diagnostics may follow the outcome that a fault has caused
_DISCOVERY_TIME = 2.0  # s for which one service may be found later than another


class RobotClient:
    """The robot whose names begin with `namespace`, as seen from your rclpy `node`.

    A request for a task waits for its outcome, and returns its `Status`, also if that is "failed"
    or "refused". With `wait=False` it returns once the robot has heard it. Bad input, and a robot
    that does not answer, raise `TiltphaseError`. It never spins `node`, and works in its callbacks
    and from several threads.
    """

    def __init__(self, node: Any, namespace: str = "") -> None:
        self._link = link = RobotLink(node, namespace and namespace.rstrip("/") + "/")
        self._services: dict[str, Any] = {}
        self._publishers = {
            name: link.node.create_publisher(kind, link.topic(name), 10)
            for name, kind in (
                ("gait/goal_pose", PoseStamped),
                ("gait/kick", PoseStamped),
                ("joint_trajectory", JointTrajectory),
            )
        }
        self._twist_type: Any = None  # known once the gait's subscription is
        self._found: set[str] = set()  # the topics to which the gait is known to listen

    def close(self) -> None:
        """Leave the ROS graph. The robot goes on with its task."""
        self._link.close()

    # What the robot tells

    @property
    def status(self) -> Status:
        """The running task, or else the latest: its `number`, `task`, `outcome` and `reason`."""
        self._expect("gait/status", lambda: self._link.status)
        assert self._link.status is not None
        return self._link.status

    @property
    def message(self) -> str:
        """The cause and the remedy, if that task has not succeeded."""
        self._expect("gait/status", lambda: self._link.status)
        return self._link.message

    @property
    def mode(self) -> str:
        """waiting, rising, standing, walking, relaxing, fallen, disconnected or playing."""
        self._expect("gait/status", lambda: self._link.status)
        return self._link.doing["mode"]

    @property
    def support(self) -> str:
        """Which feet bear weight: left, right, both or none."""
        self._expect("gait/status", lambda: self._link.status)
        return self._link.doing["support"]

    @property
    def pose(self) -> tuple[float, float, float]:
        """Odometry: x and y in metres, and yaw in radians."""
        self._expect("odom", lambda: self._link.pose)
        assert self._link.pose is not None
        return self._link.pose

    @property
    def faults(self) -> list[str]:
        """Those now in force, warnings included, each with its cause and remedy."""
        self._expect("gait/status", lambda: self._link.faults is not None)
        self._link.wait(lambda: False, self._link.change_time + _FAULT_LAG - time.monotonic())
        return list(self._link.faults or ())

    @property
    def calibration(self) -> dict[str, float]:
        """New values by parameter name, from the last `calibrate` that succeeded; else empty."""
        return dict(self._calibration().get("parameters", {}))

    @property
    def calibration_report(self) -> str:
        """What that routine measured, as a table for the robot's owner."""
        return str(self._calibration().get("report", ""))

    def _calibration(self) -> dict[str, Any]:
        """Its topic may be a little behind the status."""
        link = self._link
        self._expect("gait/status", lambda: link.status)
        done = [s.number for s in list(link.history) if s[1:3] == ("calibrate", SUCCEEDED)]
        if done:
            self._expect("gait/calibration", lambda: link.calibration.get("number", 0) >= done[-1])
        return link.calibration

    # Tasks

    def stand(self, *, wait: bool = True) -> Status:
        """Switch torque on at the measured pose, and ease into the halt pose."""
        return self._call_for_task("stand", "gait/stand", wait)

    def relax(self, *, wait: bool = True) -> Status:
        """Come to rest, and ease the torque off."""
        return self._call_for_task("relax", "gait/relax", wait)

    def get_up(self, *, wait: bool = True) -> Status:
        """From however the robot lies, to standing."""
        return self._call_for_task("get_up", "gait/get_up", wait)

    def play(self, name: str, *, wait: bool = True) -> Status:
        """Play one of the robot's motions. A walking robot stops first."""
        self._service("gait/stand")  # The motions' services appear with this one.
        if not self._link.wait(lambda: name in self._motions(), _DISCOVERY_TIME):
            known = ", ".join(self._motions()) or "none"
            raise TiltphaseError(f"the robot has no motion '{name}'; it has {known}")
        return self._call_for_task(f"motion/{name}", f"motion/{name}", wait)

    def go_to(
        self, x: float, y: float, yaw: float, *, frame: str = "odom", wait: bool = True
    ) -> Status:
        """Walk to a pose, in m and rad, and come to rest there."""
        goal = set_level_pose(PoseStamped(), frame, vec3("the goal", (x, y, yaw)))
        publisher = self._publisher("gait/goal_pose")
        return self._begin("goal", lambda: publisher.publish(goal), wait)

    def kick(
        self, x: float, y: float, direction: float, *, frame: str = "odom", wait: bool = True
    ) -> Status:
        """Walk to the ball at x and y, and kick it along `direction`.

        Calling it again during the task only updates the ball.
        """
        ball = set_level_pose(PoseStamped(), frame, vec3("the ball", (x, y, direction)))
        publisher, status = self._publisher("gait/kick"), self.status
        if status[1:3] != ("kick", RUNNING):
            return self._begin("kick", lambda: publisher.publish(ball), wait)
        publisher.publish(ball)
        return self.wait_for(status) if wait else status

    def calibrate(self, *, wait: bool = True) -> Status:
        """From standing, run the calibration routine."""
        return self._call_for_task("calibrate", "gait/calibrate", wait)

    def wait_for(self, status: Status, timeout: float = math.inf) -> Status:
        """Return how an earlier task has ended, or after `timeout` s, that it is still running."""
        link, starts = self._link, self._link.starts

        def latest() -> Status:
            changes = reversed(list(link.history))
            return next((each for each in changes if each.number == status.number), status)

        def over() -> bool:
            if link.starts != starts or not link.node.count_publishers(link.topic("gait/status")):
                raise TiltphaseError(f"the gait node has ended during '{status.task}'")
            if latest().outcome != RUNNING:
                return True
            now = link.status
            # Only one task runs at a time, so the network has lost the end of ours.
            if now and now.number > status.number and now.outcome == RUNNING:
                link.history.append(status._replace(outcome=CANCELLED, reason="replaced"))
            return latest().outcome != RUNNING

        if status.outcome == RUNNING:
            link.wait(over, timeout)
            return latest()
        return status

    # Requests that are no tasks. A refusal raises `TiltphaseError`.

    def walk(self, *, wait: bool = True) -> Status:
        """Keep stepping, even at zero velocity. This waits for the first step."""
        return self._call("gait/walk", wait, lambda: self._link.doing["state"] == "walking")

    def halt(self, *, wait: bool = True) -> Status:
        """End the walk, the goal or the motion. This waits until the robot is at rest."""
        moving = ("walking", "playing", "rising")
        return self._call("gait/halt", wait, lambda: self._link.doing["mode"] not in moving)

    def torque_off(self, *, wait: bool = True) -> Status:
        """Go limp at once."""
        limp = ("limp", "fallen")
        return self._call("gait/torque_off", wait, lambda: self._link.doing["state"] in limp)

    def set_velocity(self, forward: float, left: float, turn: float) -> None:
        """Walk at m/s, m/s and rad/s, until `command.timeout` passes without another call."""
        velocity = vec3("the velocity", (forward, left, turn))
        if self._twist_type is None:
            stamped = self._gaits_subscription("cmd_vel").topic_type.endswith("Stamped")
            kind, link = TwistStamped if stamped else Twist, self._link
            self._publishers["cmd_vel"] = link.node.create_publisher(
                kind, link.topic("cmd_vel"), 10
            )
            self._twist_type = kind
        message = self._twist_type()
        twist = getattr(message, "twist", message)
        twist.linear.x, twist.linear.y, twist.angular.z = velocity
        self._publisher("cmd_vel").publish(message)

    def set_joints(self, angles: Mapping[str, Any]) -> None:
        """Move the named joints to angles in radians, and hold them. Legs only at rest."""
        if not isinstance(angles, Mapping):
            raise TiltphaseError("set_joints takes a mapping from joint names to angles")
        point = JointTrajectoryPoint(
            positions=floats("the angles", [*angles.values()], len(angles))
        )
        message = JointTrajectory(joint_names=[str(name) for name in angles], points=[point])
        self._publisher("joint_trajectory").publish(message)

    def release_joints(self) -> None:
        """Hand all joints back to the gait."""
        self._publisher("joint_trajectory").publish(JointTrajectory())

    # Reaching the robot

    def _expect(self, name: str, condition: Callable[[], object]) -> None:
        if not self._link.wait(condition, _START_TIME):
            raise self._silence(name)

    def _silence(self, name: str) -> TiltphaseError:
        return TiltphaseError(
            f"the robot does not answer on {self._link.topic(name)}; check that its nodes run, "
            "and the namespace and ROS_DOMAIN_ID"
        )

    def _motions(self) -> list[str]:
        stem = self._link.service("motion") + "/"
        names = [name for name, _ in self._link.node.get_service_names_and_types()]
        return sorted(name.removeprefix(stem) for name in names if name.startswith(stem))

    def _gaits_subscription(self, name: str) -> Any:
        """Wait for it. A recorder or a viewer may have been found before."""

        def found() -> list[Any]:
            listeners = self._link.node.get_subscriptions_info_by_topic(self._link.topic(name))
            return [each for each in listeners if each.node_name == self._link.gait_name]

        self._expect(name, found)
        return found()[0]

    def _publisher(self, name: str) -> Any:
        publisher = self._publishers[name]
        if name not in self._found:
            self._gaits_subscription(name)
            self._expect(name, publisher.get_subscription_count)
            self._found.add(name)
        return publisher

    def _service(self, name: str) -> Any:
        if name not in self._services:
            self._services[name] = self._link.node.create_client(Trigger, self._link.service(name))
        self._expect(name, self._services[name].service_is_ready)
        return self._services[name]

    def _call_for_task(self, task: str, name: str, wait: bool) -> Status:
        service = self._service(name)
        return self._begin(task, lambda: service.call_async(Trigger.Request()), wait)

    def _begin(self, task: str, send: Callable[[], object], wait: bool) -> Status:
        """Send a request, and take the next task of its kind for ours."""
        self._expect("gait/status", lambda: self._link.status)
        link, before = self._link, self._link.last_number

        def ours() -> list[Status]:
            changes = list(link.history)  # which another thread may add to
            return [each for each in changes if each.number > before and each.task == task]

        for _ in range(_ATTEMPTS):
            send()
            if link.wait(ours, _ANSWER_TIME):
                return self.wait_for(ours()[0], math.inf if wait else 0.0)
        raise self._silence("gait/status")

    def _call(self, name: str, wait: bool, done: Callable[[], bool]) -> Status:
        link, service, before = self._link, self._service(name), self.status
        for _ in range(_ATTEMPTS):
            answer = service.call_async(Trigger.Request())
            if link.wait(answer.done, _ANSWER_TIME):
                break
        else:
            raise self._silence(name)
        if not answer.result().success:
            raise TiltphaseError(answer.result().message)
        if wait:
            self.wait_for(before, _MODE_TIME)
            link.wait(done, _MODE_TIME)
        return self.status

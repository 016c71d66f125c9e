"""The topics by which a program pushes the live twin, places its ball, and sees where both are."""

import math
from typing import Any

from geometry_msgs.msg import Point, PointStamped, PoseStamped, Vector3

from tiltphase_gait.nodes.transport import messages
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot

_WORLD = "twin_world"
_PERIOD = 1 / 30  # s, as a camera's
_BALL_AHEAD = 3.0  # lengths from hip to ankle, at the start and after a reset
_FURTHEST_BALL = 1e3  # m
_HARDEST_PUSH = 10.0  # m/s of the whole robot; more would only upset the physics


class TwinTopics:
    """Serves them on a node. The true places are for tests and examples: the gait reads none."""

    def __init__(self, node: Any, robot: VirtualRobot) -> None:
        self._node, self._robot = node, robot
        self._pose = node.create_publisher(PoseStamped, "twin/pose", messages.OUTGOING)
        node.create_subscription(Vector3, "twin/push", self._on_push, messages.INCOMING)
        self._ball = None
        if robot.twin.variation.ball:
            self._ball = node.create_publisher(PointStamped, "twin/ball", messages.OUTGOING)
            node.create_subscription(Point, "twin/place_ball", self._on_place, messages.INCOMING)
        self.put_ball_back()
        node.create_timer(_PERIOD, self._publish)

    def put_ball_back(self) -> None:
        """Lay the ball, if there is one, ahead of where the robot starts."""
        if self._ball:
            with self._robot.lock:
                self._robot.twin.place_ball(_BALL_AHEAD * self._robot.robot.body.leg_scale, 0.0)

    def _on_push(self, impulse: Any) -> None:
        size, most = math.hypot(impulse.x, impulse.y), _HARDEST_PUSH * self._robot.robot.mass
        if not size <= most or impulse.z != 0.0:
            self._refuse("twin/push", f"give x and y of at most {most:.0f} N·s in all, and no z")
        elif self._robot.held:
            self._refuse("twin/push", "the twin is held until it has torque; call gait/stand")
        else:
            with self._robot.lock:
                self._robot.twin.push(size, math.atan2(impulse.y, impulse.x))

    def _on_place(self, point: Any) -> None:
        if not math.hypot(point.x, point.y) <= _FURTHEST_BALL:
            self._refuse("twin/place_ball", "give a finite place within a kilometre")
            return
        with self._robot.lock:
            self._robot.twin.place_ball(point.x, point.y)

    def _refuse(self, topic: str, remedy: str) -> None:
        self._node.get_logger().warning(f"{topic} refused: {remedy}")

    def _publish(self) -> None:
        twin = self._robot.twin
        ball = self._ball if self._ball and self._ball.get_subscription_count() else None
        if not (ball or self._pose.get_subscription_count()):
            return
        pose, point = PoseStamped(), PointStamped()
        with self._robot.lock:
            stamp = self._node.get_clock().now().nanoseconds
            position, orientation = twin.position, twin.orientation
            place = twin.ball_state[0] if ball else position
        pose.header.frame_id = point.header.frame_id = _WORLD
        messages.set_vector(pose.pose.position, position)
        messages.set_quaternion(pose.pose.orientation, orientation)
        self._pose.publish(messages.stamped(pose, stamp))
        if ball:
            messages.set_vector(point.point, place)
            ball.publish(messages.stamped(point, stamp))

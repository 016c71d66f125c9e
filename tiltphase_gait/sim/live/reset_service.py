"""The node `twin`, which serves `twin/reset` and the twin's topics beside a virtual robot."""

import contextlib
from collections.abc import Iterator
from typing import Any

import rclpy
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from std_srvs.srv import Trigger

from tiltphase_gait.nodes.middleware import new_context
from tiltphase_gait.nodes.spinning import spinning
from tiltphase_gait.sim.live.twin_topics import TwinTopics
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot

_PATIENCE = 1.0  # s for the gait's answer


async def _call(node: Any, client: Any) -> None:
    """Call a Trigger service, and wait a while for its answer."""
    over = Future()

    def end(_: object = None) -> None:
        if not over.done():
            over.set_result(None)

    timer = node.create_timer(_PATIENCE, end)
    client.call_async(Trigger.Request()).add_done_callback(end)
    await over
    node.destroy_timer(timer)


@contextlib.contextmanager
def serving_reset(robot: VirtualRobot, namespace: str = "") -> Iterator[None]:
    """While entered, run a node in a thread through which programs handle the twin."""

    async def respond(_: Any, response: Any) -> Any:
        with robot.lock:
            robot.reset()
            topics.put_ball_back()
        # The twin is back at the origin, which the robot has no way to sense.
        if odometry.service_is_ready():
            await _call(node, odometry)
        response.success, response.message = True, "on its feet; call gait/stand"
        return response

    context = new_context()
    node = rclpy.create_node("twin", namespace=namespace.strip("/"), context=context)
    topics = TwinTopics(node, robot)
    odometry = node.create_client(Trigger, "gait/reset_odometry")
    # In a group of its own, since it awaits the others' callbacks.
    node.create_service(Trigger, "twin/reset", respond, callback_group=ReentrantCallbackGroup())
    try:
        with spinning(node):
            yield
    finally:
        context.shutdown()

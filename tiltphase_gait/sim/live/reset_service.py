"""`twin/reset`, served beside a virtual robot."""

import contextlib
from collections.abc import Iterator
from typing import Any

import rclpy
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger

from tiltphase_gait.nodes.realtime import avoid_shared_memory
from tiltphase_gait.nodes.spinning import spinning
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot


@contextlib.contextmanager
def serving_reset(robot: VirtualRobot, namespace: str = "") -> Iterator[None]:
    """While entered, run a node in a thread that sets the robot on its feet on request."""

    def respond(_: Any, response: Any) -> Any:
        robot.reset()
        response.success, response.message = True, "on its feet; call gait/stand"
        return response

    avoid_shared_memory()
    context = rclpy.Context()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("twin", namespace=namespace.strip("/"), context=context)
    node.create_service(Trigger, "twin/reset", respond)
    try:
        with spinning(node):
            yield
    finally:
        context.shutdown()

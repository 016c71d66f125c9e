"""`twin/reset`, served beside a virtual robot."""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger

from tiltphase_gait.nodes.realtime import avoid_shared_memory
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot


@contextlib.contextmanager
def serving_reset(robot: VirtualRobot, namespace: str = "") -> Iterator[None]:
    """While entered, run a node in a thread that sets the robot on its feet on request."""

    def respond(_: Any, response: Any) -> Any:
        robot.reset()
        response.success, response.message = True, "on its feet; call gait/stand"
        return response

    avoid_shared_memory()
    context, done = rclpy.Context(), threading.Event()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("twin", namespace=namespace.strip("/"), context=context)
    node.create_service(Trigger, "twin/reset", respond)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(node)

    def spin() -> None:
        while not done.is_set():
            executor.spin_once(timeout_sec=0.5)

    thread = threading.Thread(target=spin, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        executor.wake()
        thread.join()
        executor.shutdown()
        node.destroy_node()
        context.shutdown()

"""Serves a node from a thread of its own, so that its callbacks hold up nothing else."""

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor

from tiltphase_gait.nodes.background import in_background


@contextlib.contextmanager
def spinning(node: Any) -> Iterator[None]:
    """Run a node's callbacks while entered, and then destroy the node."""
    waker = node.create_guard_condition(lambda: None)
    executor = SingleThreadedExecutor(context=node.context)
    executor.add_node(node)

    def spin(done: threading.Event) -> None:
        with contextlib.suppress(ExternalShutdownException):
            while not done.is_set():
                executor.spin_once()

    try:
        with in_background(spin, wake=waker.trigger):
            yield
    finally:
        executor.shutdown()
        node.destroy_node()

"""Entry points of the nodes' processes."""

import importlib
import os
import sys
import time
from typing import Any

import tiltphase_gait
from tiltphase_gait._extras import missing
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes import middleware, realtime, shutdown
from tiltphase_gait.nodes.simulated_time import LONGEST_STOP
from tiltphase_gait.supervisor.modes import Mode

# Imported only when used, so that each process loads no more than it runs.
_CLASSES = {
    "imu_filter": ("imu_filter", "ImuFilterNode"),
    "tilt_phase_controller": ("controller", "ControllerNode"),
    "gait": ("gait", "GaitNode"),
    "recorder": ("recording.recorder", "RecorderNode"),
}
# Seconds for which the other nodes stay after Ctrl-C: at most, which covers a stop and a relax;
# at first, to hear whether the gait is moving; and after each state which says that it is.
_LONGEST_LINGER, _FIRST_LINGER, _NEXT_LINGER = 7.0, 0.4, 0.3
_MOVING_MODES = (Mode.RISING, Mode.WALKING, Mode.RELAXING, Mode.PLAYING)


def make_executor(context: Any = None) -> Any:
    """Return the events executor if rclpy has it, which takes half the usual one's time."""
    try:
        from rclpy.experimental import EventsExecutor as Executor
    except ImportError:
        from rclpy.executors import SingleThreadedExecutor as Executor
    return Executor(context=context)


def _linger(node: Any, executor: Any) -> None:
    """Ctrl-C reaches all nodes together, but the gait needs its feedback until it has stopped."""
    from tiltphase_gait.nodes.transport.messages import subscribe_named_values

    simulated = node.get_parameter("use_sim_time").value
    limit = time.monotonic() + (LONGEST_STOP if simulated else _LONGEST_LINGER)
    until = time.monotonic() + _FIRST_LINGER

    def on_state(_: int, values: list[float]) -> None:
        nonlocal until
        if values and values[0] in _MOVING_MODES:
            until = min(time.monotonic() + _NEXT_LINGER, limit)

    subscribe_named_values(node, "gait/state", ["mode"], on_state)
    while time.monotonic() < until:
        executor.spin_once(timeout_sec=0.05)


def _run(names: list[str]) -> None:
    """Make the named nodes, and spin them until a signal comes. The gait, if any, is the last."""
    # During start-up nothing moves, so a signal may end the process at once.
    shutdown.on_signal(lambda: os._exit(0))
    # NumPy would start a thread for each core, and all would get real-time priority.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    with middleware.without_shared_memory(rclpy.get_rmw_implementation_identifier()):
        rclpy.init(args=sys.argv, signal_handler_options=SignalHandlerOptions.NO)
    executor, nodes = make_executor(), []
    for name in names:
        module, kind = _CLASSES[name]
        nodes.append(getattr(importlib.import_module(f"tiltphase_gait.nodes.{module}"), kind)())
        executor.add_node(nodes[-1])
    with shutdown.stop_requests() as stop:
        if names != ["recorder"]:
            realtime.prepare()
        if names[-1] == "gait":
            if reason := tiltphase_gait._INTERPRETED_BECAUSE:
                nodes[-1].get_logger().info(f"the core runs interpreted, as {reason}")
            nodes[-1].run(executor, stop)
        else:
            while not stop.is_set():
                executor.spin_once(timeout_sec=0.1)
            _linger(nodes[0], executor)
    for node in nodes:
        node.on_destroy.close()
    shutdown.end_soon()
    executor.shutdown()
    for node in nodes:
        node.destroy_node()
    rclpy.shutdown()


def _main(*names: str) -> int:
    try:
        _run(list(names))
    except ModuleNotFoundError as error:
        problem = missing(error.name)
    except TiltphaseError as error:
        problem = str(error)
    else:
        return 0
    print(f"{names[-1]}: {problem}", file=sys.stderr, flush=True)
    return 1


def imu_filter() -> int:
    """Run the `imu_filter` node. Like the others below, this returns the exit code."""
    return _main("imu_filter")


def tilt_phase_controller() -> int:
    """Run the `tilt_phase_controller` node."""
    return _main("tilt_phase_controller")


def gait() -> int:
    """Run the `gait` node."""
    return _main("gait")


def all_nodes() -> int:
    """Run the same three nodes, with the same topics, in one process."""
    return _main("imu_filter", "tilt_phase_controller", "gait")


def recorder() -> int:
    """Run the node that records a bag."""
    return _main("recorder")


if __name__ == "__main__":
    sys.exit(globals()[sys.argv.pop(1)]())

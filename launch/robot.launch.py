"""The three nodes on a robot."""

from launch.actions import OpaqueFunction

from launch import LaunchDescription
from tiltphase_gait.nodes.launch import launching


def _actions(context):
    """Return the processes to start, once the launch arguments have their values."""
    port = context.launch_configurations["port"]
    return launching.robot_nodes(launching.describe(context, {"bus.port": port} if port else {}))


def generate_launch_description():
    """The entry point of `ros2 launch`."""
    names = ("robot", "port", "params", "namespace", "record", "single_process", "save_to")
    return LaunchDescription([*launching.declare(*names), OpaqueFunction(function=_actions)])

"""The three nodes on a robot."""

from launch.actions import OpaqueFunction

from launch import LaunchDescription
from tiltphase_gait.nodes import launching


def _actions(context):
    port = context.launch_configurations["port"]
    return launching.robot_nodes(launching.describe(context, {"bus.port": port} if port else {}))


def generate_launch_description():
    names = ("robot", "port", "params", "namespace", "record", "single_process", "save_to")
    return LaunchDescription([*launching.declare(*names), OpaqueFunction(function=_actions)])

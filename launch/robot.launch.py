"""The three nodes on a robot, or over topics on a simulator's."""

from dataclasses import replace

from launch.actions import OpaqueFunction

from launch import LaunchDescription
from tiltphase_gait.nodes.launch import launching


def _actions(context):
    """Return the processes to start, once the launch arguments have their values."""
    port = context.launch_configurations["port"]
    overrides = {"bus.port": port} if port else {}
    if launching.is_set(context, "topics"):
        overrides["topics.enabled"] = True
    description = launching.describe(context, overrides)
    simulated = launching.is_set(context, "use_sim_time")
    return launching.robot_nodes(replace(description, use_sim_time=simulated))


def generate_launch_description():
    """The entry point of `ros2 launch`."""
    names = ("robot", "port", "params", "namespace", "record", "single_process", "save_to")
    arguments = launching.declare(*names, "topics", "use_sim_time")
    return LaunchDescription([*arguments, OpaqueFunction(function=_actions)])

"""The filter and the controller on a bag's inputs, below /tiltphase_replay, where no robot is."""

from dataclasses import replace
from pathlib import Path

from launch.actions import ExecuteProcess, OpaqueFunction

from launch import LaunchDescription
from tiltphase_gait.nodes import launching, replaying


def _actions(context):
    description = replace(launching.describe(context, {"imu.source": "topic"}), target="replay")
    bag, players = context.launch_configurations["bag"], []
    if bag:
        bag = Path(bag).expanduser()
        description = replaying.matched_to(bag, description)
        command = replaying.player(description, bag, launching.is_set(context, "loop"))
        ending = launching.ending("ros2 bag play", essential=True)
        players.append(ExecuteProcess(cmd=command, output="screen", on_exit=ending))
    description.load()
    processes = replaying.nodes(description, own_player=bool(bag))
    return [*(launching.node(process, essential=True) for process in processes), *players]


def generate_launch_description():
    names = ("robot", "params", "namespace", "bag", "loop", "save_to")
    return LaunchDescription([*launching.declare(*names), OpaqueFunction(function=_actions)])

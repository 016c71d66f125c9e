"""The three nodes on the twin, through a virtual servo bus."""

import atexit
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from launch.actions import OpaqueFunction

from launch import LaunchDescription
from tiltphase_gait.nodes import launching
from tiltphase_gait.nodes.description import Process
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.virtual_robot import port_overrides


def _actions(context):
    description = launching.describe(context, {})
    folder = Path(tempfile.mkdtemp(prefix="tiltphase-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    overrides = port_overrides(load_robot(description.robot, description.params), folder)
    arguments = ["--robot", description.robot, "--folder", str(folder)]
    arguments += [word for path in description.params for word in ("--params", str(path))]
    arguments += ["--viewer"] if launching.is_set(context, "viewer") else []
    # Building the model can outlast the usual wait for a port.
    overrides["bus.startup_timeout"] = 30.0
    nodes = launching.robot_nodes(replace(description, overrides=overrides))
    return [launching.node(Process("twin", arguments), essential=True), *nodes]


def generate_launch_description():
    names = ("robot", "params", "namespace", "record", "single_process", "save_to", "viewer")
    return LaunchDescription([*launching.declare(*names), OpaqueFunction(function=_actions)])

"""The three nodes on the twin, through a virtual servo bus."""

import atexit
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from launch.actions import OpaqueFunction

from launch import LaunchDescription
from tiltphase_gait._extras import missing
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.launch import launching
from tiltphase_gait.nodes.launch.description import Process
from tiltphase_gait.robot.loading import load_robot


def _actions(context):
    """Return the twin's process and the nodes, once the launch arguments have their values."""
    try:
        from tiltphase_gait.sim.live.virtual_robot import port_overrides
    except ModuleNotFoundError as error:
        raise TiltphaseError(missing(error.name.partition(".")[0])) from None

    description = replace(launching.describe(context, {}), target="sim")
    folder = Path(tempfile.mkdtemp(prefix="tiltphase-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    robot = load_robot(description.robot, description.params, namespace=description.namespace)
    overrides = port_overrides(robot, folder)
    arguments = ["--robot", description.robot, "--folder", str(folder)]
    arguments += ["--namespace", description.namespace] if description.namespace else []
    arguments += [word for path in description.params for word in ("--params", str(path))]
    arguments += ["--viewer"] if launching.is_set(context, "viewer") else []
    arguments += ["--bit-flips", context.launch_configurations["bit_flips"]]
    arguments += ["--ros-args", "-r", f"__ns:={description.node_namespace}"]
    # Building the model can outlast the usual wait for a port.
    overrides["bus.startup_timeout"] = 30.0
    nodes = launching.robot_nodes(replace(description, overrides=overrides))
    return [launching.node(Process("twin", arguments), essential=True), *nodes]


def generate_launch_description():
    """The entry point of `ros2 launch`."""
    names = ("robot", "params", "namespace", "record", "single_process", "save_to", "viewer")
    arguments = launching.declare(*names, "bit_flips")
    return LaunchDescription([*arguments, OpaqueFunction(function=_actions)])

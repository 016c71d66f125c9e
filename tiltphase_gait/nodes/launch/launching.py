"""Turns a `Description` into the actions of a launch file.

Owners copy the launch files, so the functions that those call keep their names and arguments.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.launch.description import STOP_TIME, Description, Process
from tiltphase_gait.params import Value
from tiltphase_gait.robot import urdf
from tiltphase_gait.robot.loading import robot_files

# The default and the description of each launch argument.
_ARGUMENTS = {
    "robot": ("op3", "op3, igus_op, or a folder with a URDF and a YAML file"),
    "params": ("", "parameter files, separated by commas; later ones win"),
    "namespace": ("", "namespace of the nodes and their topics"),
    "port": ("", "serial port of the servos; the default is the robot's bus.port"),
    "topics": ("false", "open no port, and drive the joints over topics, as in a simulator"),
    "use_sim_time": ("false", "follow /clock"),
    "record": ("", "new folder to record a bag into"),
    "single_process": ("false", "run the three nodes in one process"),
    "save_to": ("", "file that gait/save_parameters writes"),
    "viewer": ("true", "open MuJoCo's viewer if there is a display"),
    "bit_flips": ("0", "share of a virtual BNO055's reads in which a top bit flips, as on a Pi"),
    "bag": ("", "bag to play; without one, run `ros2 bag play --clock` yourself"),
    "loop": ("false", "play the bag over and over"),
}


def declare(*names: str) -> list[Any]:
    """Return the actions that declare these launch arguments."""
    rows = [(name, *_ARGUMENTS[name]) for name in names]
    return [DeclareLaunchArgument(n, default_value=value, description=d) for n, value, d in rows]


def is_set(context: Any, name: str) -> bool:
    """Read a launch argument that is true or false. One that was not declared is false."""
    word = str(context.launch_configurations.get(name, "false")).lower()
    if word not in ("true", "false", "1", "0"):
        raise TiltphaseError(f"{name}:={word} must be true or false")
    return word in ("true", "1")


def describe(context: Any, overrides: Mapping[str, Value]) -> Description:
    """Return what the launch arguments ask for, with these parameters on top."""
    given = context.launch_configurations

    def path(name: str) -> Path | None:
        return Path(given[name]).expanduser() if given.get(name) else None

    params = given["params"]
    files = [params] if Path(params).is_file() else params.split(",")
    return Description(
        robot=given["robot"],
        params=[Path(name.strip()).expanduser() for name in files if name.strip()],
        overrides=overrides,
        # The second is what an including file pushed.
        namespace=given["namespace"] or given.get("ros_namespace", ""),
        record=path("record"),
        single_process=is_set(context, "single_process"),
        save_to=path("save_to"),
    )


def ending(name: str, essential: bool) -> Callable[[Any, Any], list[Any]]:
    """Return an exit handler. The launch ends with an essential process, and fails with any.

    If another node was merely killed, the gait stays, to bring the robot to rest and to say why.
    """

    def on_exit(event: Any, context: Any) -> list[Any]:
        code = event.returncode

        def fail(_: Any) -> None:
            # Only an exception gives `ros2 launch` an exit code other than 0.
            raise TiltphaseError(f"{name} ended with code {code}")

        if code > 0 or (code and essential and not context.is_shutdown):
            return [OpaqueFunction(function=fail)]
        return [Shutdown(reason=f"{name} ended")] if essential and not context.is_shutdown else []

    return on_exit


def node(process: Process, essential: bool = False) -> Any:
    """Return the action that runs a process. The launch ends when an `essential` one does."""
    name = process.executable
    return Node(
        package="tiltphase_gait",
        executable=name,
        arguments=process.arguments,
        output="screen",
        sigterm_timeout=str(STOP_TIME),
        # A full disk is no reason to stop a robot.
        on_exit=None if name == "recorder" else ending(name, essential),
    )


def robot_nodes(description: Description) -> list[Any]:
    """Return the three nodes, with the recorder and robot_state_publisher where they apply."""
    robot = description.load()
    *others, gait = description.processes(robot)
    actions = [*map(node, others), node(gait, essential=True)]
    try:
        get_package_prefix("robot_state_publisher")
    except PackageNotFoundError:
        return actions
    texts = {
        "robot_description": urdf.read_text(robot_files(description.robot)[0]),
        "frame_prefix": robot.settings.frames.prefix,
    }
    publisher = Node(
        package="robot_state_publisher",
        executable="robot_state_publisher",
        namespace=description.node_namespace,
        parameters=[
            {k: ParameterValue(text, value_type=str) for k, text in texts.items() if text},
            {"use_sim_time": description.use_sim_time},
        ],
    )
    return [*actions, publisher]

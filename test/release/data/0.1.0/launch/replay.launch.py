"""The filter and the controller on a bag's inputs. No gait node runs, so no servo can move."""

from launch.actions import ExecuteProcess, OpaqueFunction

from launch import LaunchDescription
from tiltphase_gait.nodes import launching
from tiltphase_gait.nodes.description import Process
from tiltphase_gait.params import CONTROLLER, IMU_FILTER


def _actions(context):
    description = launching.describe(context, {"imu.source": "topic"})
    description.load()
    arguments = description.node_arguments({"use_sim_time": True})
    actions = [launching.node(Process(name, arguments), True) for name in (IMU_FILTER, CONTROLLER)]
    bag = context.launch_configurations["bag"]
    if bag:
        # The recorded imu/data and gait/actions stay out, or they would mix with the new ones.
        prefix = ("/" + description.namespace.strip("/")).rstrip("/")
        topics = [f"{prefix}/{name}" for name in ("imu/data_raw", "gait/state", "joint_states")]
        command = ["ros2", "bag", "play", bag, "--clock", "100", "--delay", "2"]
        command += ["--loop"] if launching.is_set(context, "loop") else []
        actions.append(ExecuteProcess(cmd=[*command, "--topics", *topics], output="screen"))
    return actions


def generate_launch_description():
    names = ("robot", "params", "namespace", "bag", "loop")
    return LaunchDescription([*launching.declare(*names), OpaqueFunction(function=_actions)])

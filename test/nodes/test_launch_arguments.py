"""What robot.launch.py asks for, with a mock in place of the launch system, which has no wheel."""

import runpy
import sys
from types import SimpleNamespace
from unittest import mock

import pytest

import tiltphase_gait.nodes.launch
from tiltphase_gait.params import NODES
from tiltphase_gait.robot.loading import share_folder

MODULES = (
    "ament_index_python.packages",
    "launch",
    "launch.actions",
    "launch_ros.actions",
    "launch_ros.parameter_descriptions",
)


@pytest.mark.parametrize("word", ["true", "false"])
def test_topics_and_simulated_time_reach_every_node(word, tmp_path):
    system, package = mock.Mock(), vars(tiltphase_gait.nodes.launch)
    with mock.patch.dict(sys.modules, dict.fromkeys(MODULES, system)), mock.patch.dict(package):
        sys.modules.pop("tiltphase_gait.nodes.launch.launching", None)
        package.pop("launching", None)
        file = runpy.run_path(str(share_folder() / "launch" / "robot.launch.py"))
        file["generate_launch_description"]()
        given = {
            c.args[0]: c.kwargs["default_value"] for c in system.DeclareLaunchArgument.mock_calls
        }
        assert given["topics"] == given["use_sim_time"] == "false"
        given |= {"topics": word, "use_sim_time": word, "port": str(tmp_path / "port")}
        file["_actions"](SimpleNamespace(launch_configurations=given))
    nodes = {call.kwargs["executable"]: call.kwargs for call in system.Node.mock_calls}
    for name in NODES:
        for setting in ("topics.enabled:=true", "use_sim_time:=true"):
            assert (setting in nodes[name]["arguments"]) == (word == "true")
    assert {"use_sim_time": word == "true"} in nodes["robot_state_publisher"]["parameters"]

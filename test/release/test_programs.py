"""A release's programs and launch files, which owners have copied, still run."""

import contextlib
import importlib
import io
import re
import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from tiltphase_gait import TiltphaseError
from tiltphase_gait._moved import MOVED

DATA = Path(__file__).parent / "data"
NODES = ["imu_filter", "tilt_phase_controller", "gait"]
# ROS's launch system is not on PyPI. test/nodes/test_launch.py has the real one, where it can.
LAUNCH_SYSTEM = (
    *("ament_index_python", "ament_index_python.packages", "launch", "launch.actions"),
    *("launch_ros", "launch_ros.actions", "launch_ros.parameter_descriptions"),
)


def printed(program):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        runpy.run_path(str(DATA / program), run_name="__main__")
    return out.getvalue()


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.\d+", text)]


def test_the_programs_of_the_docs():
    *_, frequency = numbers(printed("0.1.0/programs/python_md.py"))
    assert 2.0 < frequency < 9.0
    assert printed("0.2.0/programs/python_md.py") == "walking\n"


def test_the_example_with_a_gait_of_its_own():
    tilt, arms = numbers(printed("0.2.0/programs/own_gait.py"))
    assert tilt == pytest.approx(0.25, abs=0.02)
    assert 0.05 < arms <= 0.5


def test_the_example_with_a_model_of_its_own(monkeypatch):
    robot = DATA / "0.2.0" / "robots" / "op3"
    monkeypatch.setattr(sys, "argv", ["", str(robot), str(robot / "op3.urdf")])
    out = printed("0.2.0/programs/own_mujoco_model.py")
    truly, odometry = numbers(out)
    assert out.startswith("walking")
    assert 1.3 < truly < 2.0
    assert odometry == pytest.approx(truly, rel=0.1)


@pytest.fixture
def launch_system(monkeypatch):
    """Put one stand-in in place of all its modules, and forget afterwards whatever imported it."""

    def forget():
        for name in [name for name in sys.modules if name.endswith(".launching")]:
            del sys.modules[name]
            package, _, module = name.rpartition(".")
            vars(sys.modules[package]).pop(module, None)

    stand_in = mock.Mock()
    for name in LAUNCH_SYSTEM:
        monkeypatch.setitem(sys.modules, name, stand_in)
    forget()
    yield stand_in
    forget()


@pytest.mark.parametrize(
    ("name", "given", "started", "told"),
    [
        ("robot", {"port": "/dev/mine"}, [*NODES, "robot_state_publisher"], "/dev/mine"),
        ("sim", {}, [*NODES, "robot_state_publisher", "twin"], "bus.startup_timeout:=30.0"),
        ("replay", {"bag": "{}/bag"}, NODES[:2], "use_sim_time:=true"),
    ],
    ids=["robot", "sim", "replay"],
)
def test_a_copied_launch_file_starts_its_nodes(launch_system, release, name, given, started, told):
    file = runpy.run_path(str(release / "launch" / f"{name}.launch.py"))
    file["generate_launch_description"]()
    declared = launch_system.DeclareLaunchArgument.call_args_list
    arguments = {call.args[0]: call.kwargs["default_value"] for call in declared}
    arguments |= {key: value.format(release) for key, value in given.items()}
    make_actions = launch_system.OpaqueFunction.call_args.kwargs["function"]
    make_actions(SimpleNamespace(launch_configurations=arguments))

    nodes = {call.kwargs["executable"]: call.kwargs for call in launch_system.Node.call_args_list}
    assert sorted(nodes) == sorted(started)
    assert told in " ".join(nodes["imu_filter"]["arguments"])
    if "bag" in given:
        player = launch_system.ExecuteProcess.call_args.kwargs["cmd"]
        assert player[:4] == ["ros2", "bag", "play", arguments["bag"]]


def test_the_copied_sim_launch_file_names_a_missing_extra(launch_system, monkeypatch):
    monkeypatch.delitem(sys.modules, "tiltphase_gait.sim.virtual_robot", raising=False)
    monkeypatch.setitem(MOVED, "tiltphase_gait.sim.virtual_robot", "mujoco")
    monkeypatch.setitem(sys.modules, "mujoco", None)
    file = runpy.run_path(str(DATA / "0.2.0" / "launch" / "sim.launch.py"))
    with pytest.raises(TiltphaseError, match="mujoco is missing"):
        file["_actions"](None)


@pytest.mark.parametrize("old", MOVED)
def test_an_old_name_gives_the_moved_module_itself(launch_system, old):
    module = importlib.import_module(old)
    assert module is importlib.import_module(MOVED[old])
    assert module.__spec__.name == MOVED[old]

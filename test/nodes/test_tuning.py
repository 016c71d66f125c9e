"""Sliders and saving, on real rclpy nodes in this process."""

import json
import threading

import pytest
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger

from tiltphase_gait.files import parameter_files
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.nodes.parameters import panel
from tiltphase_gait.nodes.parameters.saving import TuningSaver
from tiltphase_gait.nodes.parameters.tunable import TunableNode
from tiltphase_gait.nodes.parameters.tuning_file import TuningFile, default_path
from tiltphase_gait.params import CONTROLLER, DECLARED, GAIT, IMU_FILTER, NODES
from tiltphase_gait.robot.loading import robot_files, robot_settings


class Tuned(TunableNode):
    def __init__(self, name):
        self.warnings, self.retuned = [], 0
        super().__init__(name)

    def retune(self):
        self.retuned += 1

    def get_logger(self):
        return self

    def warning(self, text):
        self.warnings.append(text)

    info = debug = staticmethod(lambda text: None)

    def set(self, name, value):
        return self.set_parameters([Parameter(name, value=value)])[0]


@pytest.fixture
def start(monkeypatch, tmp_path):
    """Return a function that starts nodes, which lack the callbacks that Humble lacks."""
    monkeypatch.setenv("ROS_HOME", str(tmp_path))
    for when in ("pre", "post"):
        monkeypatch.delattr(Node, f"add_{when}_set_parameters_callback", raising=False)
    nodes = []

    def begin(*names, **options):
        arguments = Description("op3", **options).node_arguments()
        rclpy.init(args=arguments, signal_handler_options=rclpy.SignalHandlerOptions.NO)
        nodes.extend(Tuned(name) for name in names)
        return nodes

    yield begin
    for node in nodes:
        node.destroy_node()
    rclpy.try_shutdown()


def test_each_panel_opens_on_its_main_sliders_and_none_is_endless(start):
    for name, node in zip(NODES, start(*NODES), strict=True):
        listed = [key for key in node.get_parameters_by_prefix("") if key in DECLARED]
        assert tuple(listed[: len(panel.FIRST[name])]) == panel.FIRST[name]
        for descriptor in node.describe_parameters(listed):
            for span in descriptor.floating_point_range:
                assert span.from_value <= node.settings[descriptor.name] <= span.to_value < 1e4


def test_a_short_slider_limits_no_program(start):
    gait, imu = start(GAIT, IMU_FILTER)
    (span,) = gait.describe_parameter("joints.l_knee.offset").floating_point_range
    assert span.to_value - span.from_value == pytest.approx(0.5)
    assert gait.set("joints.l_knee.offset", 1).successful
    assert gait.settings.joint("l_knee").offset == 1.0
    assert gait.retuned == 1
    assert not gait.set("joints.l_knee.offset", 7.0).successful
    assert "no joint" in gait.set("joints.l_nee.offset", 0.1).reason
    assert imu.set("attitude.integral_time", 1e12).successful
    assert not imu.describe_parameter("attitude.integral_time").floating_point_range


def test_a_dependent_value_follows_or_the_change_is_refused(start):
    (gait,) = start(GAIT, overrides={"gait.frequency": 3.0, "gait.frequency_max": 4.0})
    assert gait.set("gait.frequency", 3.5).successful
    assert gait.get_parameter("gait.frequency_max").value == 4.0
    assert gait.set("gait.frequency", 5.0).successful
    assert gait.get_parameter("gait.frequency_max").value == gait.settings.gait.frequency_max == 5.5
    refusal = gait.set("gait.frequency_max", 4.0)
    assert not refusal.successful
    assert "gait.frequency is above" in refusal.reason
    assert gait.warnings == [f"refused: {refusal.reason}"]
    assert gait.get_parameter("gait.frequency_max").value == 5.5


def test_a_conflict_in_a_file_is_logged_once_and_blocks_nothing(start):
    gait, controller = start(
        GAIT, CONTROLLER, overrides={"gait.frequency": 5.0, "gait.frequency_max": 4.0}
    )
    assert ["gait.frequency is above" in text for text in gait.warnings] == [True]
    assert not controller.warnings
    assert gait.set("stride.lift", 0.1).successful


@pytest.mark.parametrize("target", ["", "replay"])
def test_a_robot_takes_only_its_own_section(start, tmp_path, target):
    section = "/{}/gait:\n  ros__parameters:\n    joints.head_pan.offset: {}\n"
    team = tmp_path / "team.yaml"
    team.write_text(section.format("red", 0.1) + section.format("blue", -0.2))
    (gait,) = start(GAIT, params=[team], namespace="red", target=target)
    assert gait.get_parameter("joints.head_pan.offset").value == 0.1
    assert Description("op3", [team], namespace="red").load().settings.joint("head_pan").offset > 0


def call_save(nodes):
    executor = SingleThreadedExecutor()
    for node in nodes:
        executor.add_node(node)
    client = nodes[0].create_client(Trigger, "gait/save_parameters")
    assert client.wait_for_service(30.0)
    for _ in range(20):
        answer = client.call_async(Trigger.Request())
        executor.spin_until_future_complete(answer, 3.0)
        if answer.done() and answer.result().success:
            return answer.result().message
    raise AssertionError(answer.result())


def test_saving_leaves_the_nodes_thread_alone_and_start_up_names_an_unused_file(start, monkeypatch):
    parameter_files.write(default_path("op3", "red"), {"stride.lift": 0.2})
    nodes = start(*NODES, namespace="red")
    TuningSaver(nodes[-1], "op3")
    assert f"lies unused; add {default_path('op3', 'red')}" in nodes[-1].warnings[0]
    writers, write = [], parameter_files.write
    monkeypatch.setattr(
        parameter_files, "write", lambda *a: (writers.append(threading.current_thread()), write(*a))
    )
    assert nodes[1].set("lean.limit", 0.0371).successful
    assert nodes[2].set("joints.l_knee.offset", 0.02).successful
    assert call_save(nodes) == str(default_path("op3", "red"))
    saved = parameter_files.read(default_path("op3", "red"))
    assert saved == {"lean.limit": 0.0371, "joints.l_knee.offset": 0.02}
    assert writers and threading.main_thread() not in writers


def test_a_replay_saves_too(start):
    nodes = start(IMU_FILTER, CONTROLLER, target="replay")
    assert nodes[1].set("lean.limit", 0.0371).successful
    assert call_save(nodes) == str(default_path("op3", target="replay"))
    assert parameter_files.read(default_path("op3", target="replay")) == {"lean.limit": 0.0371}


def test_robots_twins_and_replays_share_no_file():
    places = [(n, t) for n in ("", "/red", "/a/b", "/a_b", "/sim") for t in ("", "sim", "replay")]
    assert len({default_path("op3", *place) for place in places}) == len(places)
    assert default_path("op3", "/").parts[-2:] == ("tiltphase_gait", "op3_tuning.yaml")


def save(path, changes, params=(), robot="op3"):
    """Start, tune and save."""
    settings = robot_settings(robot, params).updated(changes)
    return TuningFile(path, robot, params, "/").save(settings)


def test_no_save_loses_an_earlier_one(tmp_path):
    path = tmp_path / "tuning.yaml"
    parameter_files.write(path.with_suffix(".yaml.bak"), {"stride.sway": 0.11})
    tunings = [{"stride.lift": 0.11}, {"lean.limit": 0.11}, {"lean.limit": 0.12}, {}]
    notes = [save(path, tuning) for tuning in tunings for _ in range(2)]
    kept = [parameter_files.read(file) for file in tmp_path.iterdir()]
    assert all(tuning in kept for tuning in [*tunings, {"stride.sway": 0.11}])
    assert "stride.lift" in notes[2][0]
    assert len(kept) == 6


def test_a_save_holds_the_files_that_it_was_tuned_on(tmp_path):
    mine, path = tmp_path / "mine.yaml", tmp_path / "tuning.yaml"
    parameter_files.write(mine, {"joints.l_knee.direction": -1, "stride.lift": 0.2})
    shipped = robot_settings("op3").stride.lift
    save(path, {"stride.lift": shipped, "bus.port": "/dev/elsewhere"}, [mine])
    assert parameter_files.read(path) == {"joints.l_knee.direction": -1, "stride.lift": shipped}
    file = TuningFile(path, "op3", [mine], "/")
    assert file.unused(robot_settings("op3", [mine]), path)
    assert not file.unused(robot_settings("op3", [mine, path]), path)


def test_safety_limits_are_named_and_not_saved(tmp_path):
    teleop, path = tmp_path / "teleop.yaml", tmp_path / "tuning.yaml"
    parameter_files.write(teleop, {"command.timeout": 0.0})
    (note,) = save(path, {"safety.max_temperature": 95, "stride.lift": 0.2}, [teleop])
    assert "command.timeout: 0.0, safety.max_temperature: 95.0" in note
    assert parameter_files.read(path) == {"stride.lift": 0.2}
    assert "# command.timeout: 0.0" in path.read_text()
    # One that the owner wrote into the file stays.
    parameter_files.write(path, {"safety.max_temperature": 55.0})
    save(path, {"safety.max_temperature": 95}, [path])
    assert parameter_files.read(path) == {"safety.max_temperature": 55.0}


def test_saving_over_a_robots_own_file_keeps_its_wiring(tmp_path):
    for file in robot_files("op3"):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    save(tmp_path / "op3.yaml", {"stride.lift": 0.2}, robot=str(tmp_path))
    wanted = robot_settings("op3").updated({"stride.lift": 0.2})
    assert json.dumps(dict(robot_settings(tmp_path))) == json.dumps(dict(wanted))

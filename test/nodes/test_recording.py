"""Record a live run, then replay it offline and through the real nodes."""

import importlib.util
import io
import json
import os
import shutil

import numpy as np
import pytest
from live import expect, listen, rig_for, set_parameter, walk_some_way
from rclpy.serialization import deserialize_message
from rosbags.rosbag2 import Reader
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import Imu, JointState
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory

from tiltphase_gait.logs.output import ACTION_COLUMNS
from tiltphase_gait.nodes.launch.description import Description, Process
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.transport.cdr import stamp_of
from tiltphase_gait.nodes.transport.messages import LATCHED
from tiltphase_gait.params import NODES
from tiltphase_gait.sim.live.operator_node import Operator

pytestmark = pytest.mark.live
NAMESPACE = f"bag{os.getpid()}"


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bags") / "walk"
    with rig_for(record=folder, namespace=NAMESPACE) as rig:
        operator = rig.operator
        expect(operator, lambda: operator.node.count_subscribers("gait/actions") > 1)
        # As robot_state_publisher does.
        model = operator.node.create_publisher(String, "robot_description", LATCHED)
        model.publish(String(data="<robot/>"))
        joints = operator.node.create_publisher(JointTrajectory, "joint_trajectory", 1)
        expect(operator, lambda: joints.get_subscription_count() > 1)
        operator.node.create_timer(0.5, lambda: joints.publish(JointTrajectory()))
        operator.stand()
        walk_some_way(rig)
        assert set_parameter(
            operator, "tilt_phase_controller", "pd.arm.p_gain_sagittal", 1.0
        ).successful
        # Changes within one cycle would share a mark in the report.
        walk_some_way(rig, 0.05)
        assert set_parameter(operator, "tilt_phase_controller", "pd.rate_window", 9).successful
        assert set_parameter(operator, "gait", "gait.frequency", 5.0).successful
        walk_some_way(rig)
        with rig.robot.lock:
            rig.robot.twin.push(8.0, 0.0)
        expect(operator, lambda: operator.mode == "fallen")
        states = listen(operator, JointState, "gait/state")
        expect(operator, lambda: len(states) > 20)
    return folder


def replayed(tiltphase, *arguments):
    code, out, err = tiltphase("replay", *arguments)
    assert code == 0, err
    return np.genfromtxt(io.StringIO(out), delimiter=",", names=True)


def largest_difference(rows):
    return max(np.nanmax(np.abs(rows[name] - rows[f"recorded_{name}"])) for name in ACTION_COLUMNS)


def test_the_bag_has_every_topic(bag):
    with Reader(bag) as reader:
        topics = {topic for topic, info in reader.topics.items() if info.msgcount}
        assert f"/{NAMESPACE}/gait/goal_pose" in reader.topics
    assert "/tf" in topics or not importlib.util.find_spec("tf2_msgs")
    ours = [
        "cmd_vel",
        "imu/data_raw",
        "imu/data",
        "gait/state",
        "gait/actions",
        "joint_states",
        "joint_commands",
        "odom",
        "joint_trajectory",
        "gait/status",
        "robot_description",
    ]
    assert topics >= {
        "/diagnostics",
        *(f"/{NAMESPACE}/{name}" for name in [*ours, *(f"{node}/parameters" for node in NODES)]),
    }


def test_it_replays_to_the_recorded_actions(bag, tiltphase):
    rows = replayed(tiltphase, bag)
    assert np.isfinite(rows["recorded_arm_y"][rows["mode"] == 3]).sum() > 200
    assert np.nanmax(np.abs(rows["recorded_arm_y"])) > 0.1
    assert largest_difference(rows) < 1e-9


def test_other_gains_give_other_actions(bag, tiltphase, tmp_path):
    (tmp_path / "p.yaml").write_text("pd.arm.enabled: false\ngait.frequency: 2\nattitude.gain: 3")
    plain, other = (
        replayed(tiltphase, bag),
        replayed(tiltphase, bag, "--params", tmp_path / "p.yaml"),
    )
    assert not other["arm_y"].any()
    assert np.median(other["frequency"][other["mode"] == 3]) < 2.6
    assert np.abs(other["py"] - plain["py"]).max() > 0.001


@pytest.mark.parametrize("padding", [b"", bytes(5000)], ids=["cut", "cut and padded"])
def test_a_bag_cut_short_replays_up_to_the_cut(bag, tiltphase, tmp_path, padding):
    (source,) = bag.glob("*.mcap")
    data = source.read_bytes()
    (tmp_path / source.name).write_bytes(data[: len(data) * 3 // 4] + padding)
    whole, part = replayed(tiltphase, bag), replayed(tiltphase, tmp_path)
    assert 0.5 * len(whole) < len(part) < len(whole)
    assert largest_difference(part) < 1e-9


def test_the_report_marks_falls_and_changes(bag, tiltphase, tmp_path):
    assert tiltphase("replay", bag, "--report", tmp_path / "r.html")[0] == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    data = json.loads(page.partition('application/json">')[2].partition("</script>")[0])
    changes = [text for _, kind, text in data["events"] if kind == "change"]
    assert changes == ["pd.arm.p_gain_sagittal = 1.0", "pd.rate_window = 9"]
    assert sum(kind == "fall" for _, kind, _ in data["events"]) == 1
    assert "'stand' succeeded" in [text for _, kind, text in data["events"] if kind == "task"]
    assert "recorded_swing_out_x" in data["names"]
    assert "http" not in page


def test_recording_never_overwrites(bag, tiltphase, tmp_path):
    shutil.copytree(bag, tmp_path / "old")
    code, _, err = tiltphase(
        "run", "--robot", "op3", "--port", "absent", "--record", tmp_path / "old"
    )
    assert code == 1
    assert "exists already" in err


def test_the_real_nodes_follow_a_looping_bag_on_simulated_time(bag):
    kinds = {f"/{NAMESPACE}/imu/data_raw": Imu, f"/{NAMESPACE}/gait/state": JointState}
    cycles = {}
    with Reader(bag) as reader:
        for connection, _, data in reader.messages(
            [c for c in reader.connections if c.topic in kinds]
        ):
            message = deserialize_message(bytes(data), kinds[connection.topic])
            cycles.setdefault(stamp_of(message), {})[connection.topic] = message
    complete = [cycle for _, cycle in sorted(cycles.items()) if len(cycle) == 2][-450:]
    arguments = Description("op3", namespace=NAMESPACE).node_arguments({"use_sim_time": True})
    nodes, operator = (
        NodeProcesses([Process(name, arguments) for name in NODES[:2]]),
        Operator(NAMESPACE),
    )
    try:
        node, actions = operator.node, listen(operator, JointState, "gait/actions")
        publishers = {
            topic: node.create_publisher(kind, topic, 10) for topic, kind in kinds.items()
        }
        clock = node.create_publisher(Clock, "/clock", 10)

        def play(cycle, patience):
            count = len(actions)
            for topic, message in cycle.items():
                publishers[topic].publish(message)
            clock.publish(Clock(clock=message.header.stamp))
            return operator.wait(patience, lambda: len(actions) > count)

        expect(operator, lambda: play(complete[-1], 0.2))
        laps = []
        for _ in range(2):
            operator.wait(0.7)
            actions.clear()
            assert all(play(cycle, 20.0) for cycle in complete)
            laps.append(np.array([message.position for message in actions]))
    finally:
        operator.close()
        nodes.stop()
    assert np.abs(laps[0][:, 1]).max() > 0.1
    np.testing.assert_allclose(laps[1], laps[0], rtol=0, atol=1e-9)

"""The real nodes on a simulator that is not ours."""

import contextlib
import math
import os
from types import SimpleNamespace

import pytest
from geometry_msgs.msg import PoseStamped
from live import expect, listen, said, set_parameter
from nav_msgs.msg import Odometry
from other_simulator import OtherSimulator
from sensor_msgs.msg import Imu, JointState

from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.transport.cdr import stamp_of
from tiltphase_gait.sim.live.operator_node import Operator

pytestmark = pytest.mark.live
NAMESPACE = f"topics{os.getpid()}"


@contextlib.contextmanager
def running(simulator, overrides=None, **options):
    overrides = {"topics.enabled": True, "safety.stand_speed": 2.0, **(overrides or {})}
    description = Description(
        "op3", overrides=overrides, namespace=NAMESPACE, use_sim_time=True, **options
    )
    nodes = NodeProcesses(description.processes(description.load()))
    operator = Operator(NAMESPACE)

    def watchdog():
        assert not nodes.ended()
        assert simulator.upright()

    operator.watchdog = watchdog
    try:
        with simulator:
            yield SimpleNamespace(operator=operator, nodes=nodes)
    finally:
        operator.close()
        clean = nodes.stop()  # with a clock that stands still
    assert clean


def pass_time(operator, simulator, seconds):
    end = simulator.time_ns + seconds * 1e9
    expect(operator, lambda: simulator.time_ns > end)


def walk_some_way(operator, simulator):
    start = simulator.pose()[0]
    operator.velocity = (0.15, 0.0, 0.0)
    expect(operator, lambda: simulator.pose()[0] > start + 0.15)


def test_it_walks_to_a_goal_in_a_slow_simulator_that_pauses(tmp_path, tiltphase):
    simulator, goal = OtherSimulator(NAMESPACE, speed=0.4), PoseStamped()
    goal.pose.position.x, goal.pose.position.y = 0.8, 0.3
    with running(simulator, record=tmp_path / "bag") as rig:
        operator, node = rig.operator, rig.operator.node
        goals = node.create_publisher(PoseStamped, "gait/goal_pose", 1)
        operator.stand()
        assert [
            p.node_name
            for p in node.get_publishers_info_by_topic(node.resolve_topic_name("joint_states"))
        ] == ["other"]
        assert not set_parameter(operator, "gait", "use_sim_time", False).successful
        goals.publish(goal)
        expect(operator, lambda: simulator.pose()[0] > 0.2)

        states = listen(operator, JointState, "gait/state")
        expect(operator, lambda: states)
        simulator.paused = True
        operator.wait(3.0)
        assert 0 <= simulator.time_ns - stamp_of(states[-1]) < 10_000_000
        assert not said(operator, "no IMU samples")
        simulator.paused = False

        expect(operator, lambda: operator.mode == "standing")
        assert math.dist(simulator.pose()[:2], (0.8, 0.3)) < 0.1
    code, out, _ = tiltphase("replay", tmp_path / "bag")
    steps = {line.split(",")[1] for line in out.splitlines()[2:]}
    assert code == 0 and "0.01" in steps


def test_an_array_drives_it_and_a_reset_begins_again():
    simulator = OtherSimulator(NAMESPACE, "array", "legs/commands", speed=2.0, patient=True)
    settings = {
        "topics.command_type": "array",
        "topics.commands": "legs/commands",
        "topics.joint_order": ", ".join(simulator.names),
    }
    with running(simulator, settings, single_process=True) as rig:
        operator, odometry = rig.operator, listen(rig.operator, Odometry, "odom")
        operator.stand()
        operator.velocity = (0.15, 0.0, 0.6)
        expect(operator, lambda: simulator.pose()[2] > 0.6)
        simulator.reset()
        expect(operator, lambda: operator.mode == "waiting")
        commands = simulator.commands
        pass_time(operator, simulator, 0.5)
        assert simulator.commands == commands  # although cmd_vel goes on

        operator.velocity = None
        operator.stand()
        walk_some_way(operator, simulator)
        pose = odometry[-1].pose.pose
        assert stamp_of(odometry[-1]) <= simulator.time_ns
        assert math.dist((pose.position.x, pose.position.y), simulator.pose()[:2]) < 0.08
        assert abs(pose.orientation.z) < 0.1

        # cmd_vel times out on the simulator's clock.
        operator.velocity = None
        expect(operator, lambda: operator.mode == "standing")


def test_a_topic_for_each_joint_drives_it_and_a_missing_joint_stops_it():
    commands = "op3/{joint}_position/command"
    simulator = OtherSimulator(
        NAMESPACE, "float64", commands, patient=True, steps_per_tick=4, prefix="op3/", stamps=False
    )
    settings = {
        "topics.command_type": "float64",
        "topics.commands": commands,
        "topics.joint_states": "op3/joint_states",
        "topics.imu": "op3/imu",
    }
    with running(simulator, settings) as rig:
        operator = rig.operator
        relayed = listen(operator, Imu, "imu/data_raw")
        operator.stand()
        assert 0 < stamp_of(relayed[-1]) <= simulator.time_ns
        walk_some_way(operator, simulator)
        simulator.hidden = {"head_pan"}
        expect(operator, lambda: said(operator, "head_pan has no new position on op3/joint_states"))
        expect(operator, lambda: operator.mode == "standing")
        assert "head_pan" in operator.call("gait/walk").message

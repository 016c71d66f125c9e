"""The three nodes under real rclpy, walking the twin through the real SDK."""

import math
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from geometry_msgs.msg import TwistStamped
from live import (
    BEST_EFFORT,
    LONG,
    expect,
    listen,
    rig_for,
    said,
    set_parameter,
    walk_some_way,
)
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import DescribeParameters, ListParameters
from sensor_msgs.msg import Imu, JointState

from tiltphase_gait.bench.demo import true_velocity
from tiltphase_gait.files import parameter_files
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.nodes.launch.description import Description, Process
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.transport.cdr import stamp_of
from tiltphase_gait.params import DECLARED, NODES
from tiltphase_gait.sim.live.operator_node import Operator

pytestmark = pytest.mark.live


@pytest.mark.both_forms
def test_run_walks_on_stand_and_cmd_vel_and_stops_on_ctrl_c(op3, plugged, tiltphase):
    virtual, namespace = plugged(op3), f"run{os.getpid()}"
    command = [
        sys.executable,
        "-m",
        "tiltphase_gait",
        "run",
        "--robot",
        "op3",
        "--namespace",
        namespace,
    ]
    operator = Operator(namespace)
    process = subprocess.Popen(
        [*command, "--port", str(virtual.terminal.path)], start_new_session=True
    )
    try:
        operator.velocity = (0.15, 0.0, 0.0)
        expect(operator, lambda: operator.mode == "waiting")
        assert "gait/stand first" in operator.call("gait/walk").message
        assert virtual.held
        assert "in use" in tiltphase("run", "--robot", "op3", "--port", virtual.terminal.path)[2]
        odometry, crouched = listen(operator, Odometry, "odom"), virtual.twin.position[2]
        operator.stand()
        expect(operator, lambda: virtual.pose()[0] > 0.4)
        assert virtual.twin.position[2] > crouched + 0.005
        operator.velocity = None
        expect(operator, lambda: operator.mode == "standing")
        assert odometry[-1].pose.pose.position.x == pytest.approx(virtual.pose()[0], rel=0.25)

        operator.velocity = (0.3, 0.0, 0.0)
        expect(operator, lambda: virtual.pose()[0] > 1.0)
        states = listen(operator, JointState, "gait/state")
        os.killpg(process.pid, signal.SIGINT)
        expect(operator, lambda: process.poll() is not None)
        assert process.returncode == 0
        assert states[-1].position[states[-1].name.index("stepping")] == 0
        assert all(servo.torque_on for servo in virtual.bus.servos)
        assert not virtual.twin.touched_floor
    finally:
        operator.close()
        process.terminate()
        process.wait(LONG)


@pytest.mark.parametrize(
    ("robot", "overrides", "single_process"),
    [
        (
            "igus_op",
            {"bus.board": "cm740", "bus.gyro_axes": "x y z", "bus.accelerometer_axes": "-y x -z"},
            False,
        ),
        ("op3", {"bus.board": "none", "imu.source": "witmotion", "imu.mount_roll": 3.1416}, False),
        ("op3", {"imu.source": "text", "imu.gyro_scale": 0.001}, True),
    ],
    ids=[
        "protocol 1 with a CM-740",
        "no board and an upside-down WitMotion",
        "text IMU in one process",
    ],
)
def test_other_hardware_walks(robot, overrides, single_process):
    with rig_for(robot, overrides, single_process=single_process) as rig:
        rig.operator.stand()
        walk_some_way(rig, 0.3)
        assert true_velocity(rig, 2.0)[0] == pytest.approx(0.15, rel=0.3)


def test_a_step_in_the_gyro_shows_in_that_same_cycles_goals():
    quiet = {"reflex.enabled": False, "step.enabled": False, "pd.rate_window": 2, "arms.swing": 0.0}
    with rig_for(overrides=quiet) as rig:
        operator, shoulder = rig.operator, rig.robot.bus.servo("l_sho_pitch")
        operator.stand()
        operator.call("gait/walk")
        expect(operator, lambda: operator.mode == "walking")
        operator.wait(1.5)
        delays = []
        # A larger step would be doubted as a spike, and wait for the next sample.
        for _ in range(7):
            with rig.robot.lock:
                rig.robot.gyro_error, began = (0.0, 3.0, 0.0), time.monotonic()
            expect(operator, lambda began=began: rig.robot.cycles[-2][0] > began)
            rig.robot.gyro_error = (0.0, -3.0, 0.0)
            expect(operator, lambda began=began: rig.robot.cycles[-4][0] > began)
            rig.robot.gyro_error = (0.0, 0.0, 0.0)
            with rig.robot.lock:
                first = next(written for sampled, written in rig.robot.cycles if sampled > began)
                goals = [
                    w for w in rig.robot.bus.writes if (w.device, w.address) == (shoulder.id, 116)
                ]
            at = next(k for k, write in enumerate(goals) if write.time >= first)
            jumps = np.diff([write.value for write in goals[at - 6 : at + 2]])
            delays.append(int(np.argmax(jumps > 55)) - 5)
            operator.wait(1.0)
            if rig.robot.twin.touched_floor:
                break
        # A noisy machine may miss a deadline now and then.
        assert np.median(delays) == 0


def test_live_tuning_and_saving(tmp_path):
    saved = tmp_path / "saved.yaml"
    (tmp_path / "mine.yaml").write_text(
        "joints.head_pan.offset: 0\nlean.limit: 0\n", encoding="utf-16"
    )
    with rig_for(params=[tmp_path / "mine.yaml"], save_to=saved) as rig:
        operator = rig.operator
        operator.stand()
        listed = set()
        for node in NODES:
            names = operator.request(
                ListParameters, f"{node}/list_parameters", ListParameters.Request()
            ).result.names
            request = DescribeParameters.Request(names=[name for name in names if name in DECLARED])
            for each in operator.request(
                DescribeParameters, f"{node}/describe_parameters", request
            ).descriptors:
                listed.add(each.name)
                assert each.description
                assert each.read_only == DECLARED[each.name].read_only
                if (
                    isinstance(DECLARED[each.name].default, float)
                    and DECLARED[each.name].high < 1e9
                ):
                    (bounds,) = each.floating_point_range
                    assert bounds.step == 0
                    assert math.isfinite(bounds.to_value - bounds.from_value)
        assert listed == set(DECLARED)

        walk_some_way(rig, 0.05)
        actions = listen(operator, JointState, "gait/actions")
        for node, name, value in (
            ("tilt_phase_controller", "lean.speed_gain", 1),
            ("tilt_phase_controller", "lean.limit", 0.0371),
            ("tilt_phase_controller", "pd.rate_window", 7.0),
            ("imu_filter", "attitude.gain", 0.6),
            ("gait", "gait.frequency", 5),
        ):
            assert set_parameter(operator, node, name, value).successful
        expect(
            operator, lambda: actions and actions[-1].position[ACTION_NAMES.index("lean_y")] > 0.03
        )
        for name, value, reason in (
            ("gait.frequency", 99.0, "from 1.5 to 8"),
            ("gait.frequency", math.nan, "from 1.5 to 8"),
            ("gait.frequency", "fast", "a number"),
            ("bus.baud", 57600, "read-only"),
        ):
            result = set_parameter(operator, "gait", name, value)
            assert not result.successful
            assert reason in result.reason.lower()
        assert rig.log.read_text().count("refused: parameter") == 4
        walk_some_way(rig, 0.1)
        assert operator.call("gait/save_parameters").success
    assert parameter_files.read(saved) == {
        "joints.head_pan.offset": 0.0,
        "attitude.gain": 0.6,
        "pd.rate_window": 7,
        "lean.speed_gain": 1.0,
        "lean.limit": 0.0371,
        "gait.frequency": 5.0,
    }


def test_faults_reach_diagnostics_and_an_unplugged_port_is_reopened():
    with rig_for() as rig:
        operator, virtual = rig.operator, rig.robot
        operator.stand()
        walk_some_way(rig, 0.05)
        virtual.bus.servo("r_el").silent = True
        expect(
            operator,
            lambda: (
                said(operator, "servo r_el r_el does not answer") and operator.mode == "standing"
            ),
        )
        assert "r_el" in operator.call("gait/walk").message
        virtual.bus.servo("r_el").silent = False
        operator.stand()
        walk_some_way(rig, 0.05)

        operator.velocity = None
        expect(operator, lambda: operator.mode == "standing")
        with virtual.lock:
            virtual.terminal.unplug()
        expect(operator, lambda: operator.mode == "disconnected")
        assert not operator.call("gait/stand").success
        with virtual.lock:
            virtual.terminal.plug()
        operator.velocity = (0.15, 0.0, 0.0)
        expect(operator, lambda: operator.mode == "waiting")
        operator.wait(1.0)
        assert operator.mode == "waiting"
        assert all(servo.torque_on for servo in virtual.bus.servos)
        operator.stand()
        walk_some_way(rig, 0.1)


def test_the_gait_comes_to_rest_and_exits_after_the_other_nodes_have_gone():
    with rig_for() as rig:
        operator, nodes = rig.operator, rig.nodes
        operator.stand()
        walk_some_way(rig, 0.1)
        for name in NODES[:2]:
            nodes.running[name].kill()
        expect(operator, lambda: said(operator, "standing: no "))
        nodes.gait.terminate()
        assert nodes.gait.wait(LONG) == 0
        assert all(servo.torque_on for servo in rig.robot.bus.servos)
        assert not rig.robot.twin.touched_floor


def test_the_filter_copes_with_best_effort_publishers_and_bad_stamps():
    namespace = f"imu{os.getpid()}"
    nodes = NodeProcesses(
        [Process("imu_filter", Description("op3", namespace=namespace).node_arguments())]
    )
    operator = Operator(namespace)
    try:
        expect(operator, lambda: said(operator, "no IMU samples on imu/data_raw"))
        heard, publisher = (
            listen(operator, Imu, "imu/data"),
            operator.node.create_publisher(Imu, "imu/data_raw", BEST_EFFORT),
        )

        def send(seconds, rate, acceleration=9.81):
            message = Imu()
            message.header.stamp.sec, message.header.stamp.nanosec = divmod(
                round(seconds * 1e9), 10**9
            )
            message.angular_velocity.z, message.linear_acceleration.z = rate, acceleration
            publisher.publish(message)
            operator.wait(0.01)

        expect(
            operator,
            lambda: send(0, 1.0) or (len(heard) > 50 and said(operator, "stamps are zero")),
        )
        assert abs(heard[-1].orientation.z - heard[0].orientation.z) > 0.1
        assert stamp_of(heard[-1]) > 0
        for sample in ((60, 0.0), (60.01, math.nan), (60.02, 0.0, math.inf), (60.03, 0.0, 0.0)):
            send(*sample)
        expect(operator, lambda: send(0.01, 0.0) or stamp_of(heard[-1]) == 10**7)
        assert heard[-1].orientation.w == pytest.approx(1.0)
        assert all(math.isfinite(message.orientation.w) for message in heard)
    finally:
        operator.close()
        assert nodes.stop()


@pytest.mark.parametrize("overrides", [{}, {"bus.board": "none", "imu.source": "witmotion"}])
def test_strangers_move_nothing_and_a_relax_outlasts_ctrl_c(overrides):
    with rig_for(overrides=overrides | {"frames.prefix": "red/"}) as rig:
        operator, virtual = rig.operator, rig.robot
        odometry, attitudes = listen(operator, Odometry, "odom"), listen(operator, Imu, "imu/data")
        operator.stand()
        expect(operator, lambda: attitudes and attitudes[-1].angular_velocity_covariance[0] > 0)
        assert (odometry[-1].header.frame_id, odometry[-1].child_frame_id) == (
            "red/odom",
            attitudes[-1].header.frame_id,
        )
        assert min(odometry[-1].pose.covariance[::7]) > 0

        # It lies on its side and spins, and even bears the stamps of the robot's own samples.
        lying = Imu()
        lying.orientation.w = lying.orientation.x = math.sqrt(0.5)
        lying.angular_velocity.x, lying.linear_acceleration.y = 3.0, 9.81
        topics = [operator.node.create_publisher(Imu, t, 10) for t in ("imu/data", "imu/data_raw")]

        def intrude():
            lying.header = attitudes[-1].header
            for topic in topics:
                topic.publish(lying)
            operator.wait(0.01)
            # A filter with a serial IMU of its own does not listen to imu/data_raw.
            raw = bool(overrides) or said(operator, "on imu/data_raw,")
            return raw and said(operator, "publishes on imu/data,")

        expect(operator, intrude)
        for _ in range(50):
            intrude()
        assert operator.statuses["gait: mode"].message == "standing"
        assert virtual.pose() == pytest.approx((0, 0, 0), abs=0.02)

        stranger = Operator(rig.description.namespace, TwistStamped)
        expect(operator, lambda: "set command.stamped to true" in rig.log.read_text())
        stranger.close()

        with virtual.lock:
            virtual.twin.push(12.0, 0.0)
        expect(operator, lambda: operator.mode == "fallen")
        assert operator.call("twin/reset").success
        operator.stand()
        assert operator.mode == "standing"
        assert operator.call("gait/relax").message == "relaxing"
        virtual.held = True
        assert rig.nodes.stop(), rig.log.read_text()
        assert not any(servo.torque_on for servo in virtual.bus.servos)

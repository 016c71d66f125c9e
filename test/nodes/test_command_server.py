"""What the gait node makes of its inputs, and tells of them."""

import json
import math
from types import SimpleNamespace

import pytest
from desk import KNEE, PAN
from diagnostic_msgs.msg import DiagnosticStatus
from served import PaperNode, Served, pose_message
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tiltphase_gait.maths.rotations import about_y, about_z, multiply
from tiltphase_gait.motion.calibration.result import Calibration, Estimate
from tiltphase_gait.nodes.goal_frames import NoTransformYet
from tiltphase_gait.nodes.reporting import HealthReporter
from tiltphase_gait.nodes.transport.commands import set_seconds, trajectory_of
from tiltphase_gait.nodes.transport.messages import stamped

AHEAD = (1.0, 0.0, 0.0)


def test_no_change_is_lost_between_two_cycles_and_nothing_is_sent_without_one(monkeypatch):
    robot = Served(monkeypatch)
    robot.run(0.5)
    assert not robot.node.sent["gait/status"]
    for _ in range(50):
        robot.send("gait/goal_pose", pose_message("odom", AHEAD))
    robot.send("gait/halt")
    robot.run(0.01)
    told = robot.told()
    assert told[::2] == ["goal running"] * 50
    assert told[1::2] == ["goal cancelled replaced"] * 49 + ["goal cancelled halt"]


def test_a_status_has_the_robots_state_and_a_refusals_remedy(monkeypatch):
    robot = Served(monkeypatch)
    robot.send("gait/torque_off")
    robot.run(0.01)
    robot.send("gait/goal_pose", pose_message("odom", AHEAD))
    robot.run(0.01)
    limp, refused = robot.node.sent["gait/status"]
    assert (limp.level, limp.message) == (DiagnosticStatus.OK, "")
    assert (refused.level, refused.message[-21:]) == (
        DiagnosticStatus.WARN,
        "call gait/stand first",
    )
    values = {pair.key: pair.value for pair in refused.values}
    assert values.pop("support") in ("left", "right", "both", "none")
    assert values == {
        "number": "2",
        "task": "goal",
        "outcome": "refused",
        "reason": "posture",
        "mode": "waiting",
        "state": "limp",
    }


def test_a_calibrations_result_is_sent_with_its_tasks_number(monkeypatch):
    robot = Served(monkeypatch)
    supervisor = robot.desk.supervisor
    assert robot.send("gait/calibrate").success
    robot.run(0.1)
    assert not robot.node.sent["gait/calibration"]
    estimates = [Estimate(name, 0.1, 0.01, True) for name in ("l_knee", "delay", "stiff", "band")]
    supervisor.calibration.result = Calibration({"joints.l_knee.offset": 0.1}, estimates, 0.0)
    supervisor.walk_command.pilot.finished = True
    supervisor.tasks.review(supervisor.state)
    robot.run(0.1)
    (record,) = (json.loads(message.data) for message in robot.node.sent["gait/calibration"])
    assert (record["number"], record["parameters"]) == (2, {"joints.l_knee.offset": 0.1})
    assert "l_knee" in record["report"]


# Frames


def placed(robot, x, y, yaw, pitch=0.0):
    """Let one cycle pass with odometry at a pose, and return its stamp."""
    odometry = robot.desk.supervisor.odometry

    def place():
        odometry.position = (x, y, 0.25)
        odometry.trunk_to_odom = multiply(about_z(yaw), about_y(pitch))

    robot.after_cycle = place
    robot.run(0.01)
    return robot.stamp


def goal_of(robot, message):
    robot.send("gait/goal_pose", message)
    return robot.desk.supervisor.walk_command.pilot._goal


@pytest.mark.parametrize("prefix", ["", "red/"])
def test_a_goal_counts_from_where_the_robot_was_at_its_stamp(monkeypatch, prefix):
    robot = Served(monkeypatch, overrides={"frames.prefix": prefix})
    then = placed(robot, 1.0, 2.0, math.pi / 2)
    placed(robot, 5.0, 0.0, 0.0)
    for frame, stamp, wanted in (
        ("odom", then, (0.5, 0.1, 0.3)),
        ("base_link", then, (0.9, 2.5, 0.3 + math.pi / 2)),
        ("base_link", 0, (5.5, 0.1, 0.3)),
    ):
        message = pose_message(prefix + frame, (0.5, 0.1, 0.3), stamp)
        assert goal_of(robot, message) == pytest.approx(wanted)


def test_the_trunk_leans_and_the_footprint_does_not(monkeypatch):
    robot = Served(monkeypatch)
    placed(robot, 0.0, 0.0, 0.0, pitch=0.5)
    here, there = (
        goal_of(robot, pose_message("base_footprint", (x, 0.0, 0.0))) for x in (0.0, 1.0)
    )
    assert (here[0] < -0.05, there[0] - here[0]) == (True, pytest.approx(1.0))
    assert goal_of(robot, pose_message("base_link", AHEAD))[0] == pytest.approx(math.cos(0.5))


def test_another_frame_goes_through_the_trunk_at_the_time_of_its_transform(monkeypatch):
    robot = Served(monkeypatch, lambda frame, stamp: (((-1.0, 0.0, 0.0), about_z(1.0)), then))
    then = placed(robot, 3.0, 0.0, 0.0)
    placed(robot, 4.0, 0.0, 0.0)
    wanted = (2.0 + math.cos(1.0), math.sin(1.0), 1.0)
    assert goal_of(robot, pose_message("map", AHEAD)) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("frame", "late", "yaw", "reason", "words"),
    [
        ("map", 0, 0.0, "frame", "tf2_ros is not installed; give it in 'odom'"),
        ("blue/base_link", 0, 0.0, "frame", "'blue/base_link' cannot be used"),
        ("base_link", 60, 0.0, "frame", "60.0 s behind"),
        ("base_footprint", -60, 0.0, "frame", "60.0 s ahead of"),
        ("base_link", 0, math.nan, "invalid", "not finite"),
        ("odom", 0, math.nan, "invalid", "not finite"),
    ],
)
def test_a_pose_that_cannot_be_used_is_refused(monkeypatch, frame, late, yaw, reason, words):
    robot = Served(monkeypatch)
    robot.send("gait/goal_pose", pose_message(frame, (1.0, 0.0, yaw), robot.stamp - late * 10**9))
    robot.run(0.01)
    assert robot.told() == [f"goal refused {reason}"]
    assert words in robot.node.log[0]


class LateTransform:
    known = False

    def __call__(self, frame, stamp):
        if not self.known:
            raise NoTransformYet("nobody publishes it")
        return ((0.0, 0.0, 0.0), about_z(0.0)), 0


@pytest.mark.parametrize(
    ("halt", "seconds", "told"),
    [(False, 1.0, "running"), (True, 1.0, "cancelled replaced"), (False, 2.1, "refused frame")],
)
def test_a_goal_waits_a_while_for_its_transform_unless_halted(monkeypatch, halt, seconds, told):
    robot = Served(monkeypatch, lookup := LateTransform())
    robot.send("gait/goal_pose", pose_message("map", AHEAD))
    robot.run(seconds)
    if halt:
        robot.send("gait/halt")
    lookup.known = True
    robot.run(0.5)
    assert robot.told() == [f"goal {told}"]
    assert (robot.desk.state == "walking") == (told == "running")


def test_a_stream_in_an_unknown_frame_is_refused_too(monkeypatch):
    robot = Served(monkeypatch, LateTransform())
    for _ in range(25):
        robot.send("gait/goal_pose", pose_message("map", AHEAD))
        robot.run(0.1)
    assert "goal refused frame" in robot.told()


# Trajectories


@pytest.mark.parametrize(
    ("points", "stamp", "delay"),
    [(2, 0.0, 0.0), (2, 99.95, -0.05), (1, 99.95, 0.0), (1, 100.05, 0.0), (1, 40.0, -60.0)],
)
def test_a_stamp_becomes_a_delay(points, stamp, delay):
    message = JointTrajectory(points=[JointTrajectoryPoint() for _ in range(points)])
    set_seconds(message.points[-1].time_from_start, 1.5)
    _, times, _, found = trajectory_of(stamped(message, round(stamp * 1e9)), 100 * 10**9)
    assert (times[-1], found) == pytest.approx((1.5, delay))


def test_an_old_trajectory_is_refused_in_the_log(monkeypatch):
    robot = Served(monkeypatch)
    message = JointTrajectory(
        joint_names=["head_pan"], points=[JointTrajectoryPoint(positions=[1])]
    )
    robot.send("joint_trajectory", stamped(message, robot.stamp - 60 * 10**9))
    assert "stamped 60.0 s behind the robot's clock" in robot.node.log[0]


# Diagnostics


def diagnosed(robot, spoil):
    """Return the statuses' messages after ten cycles, each of which `spoil` has touched."""
    desk, node = robot.desk, PaperNode(None)
    bus = SimpleNamespace(readings=desk.readings, failures=10, fast=False)
    health = HealthReporter(node, desk.robot, desk.supervisor, bus)
    for _ in range(10):
        spoil(desk.readings)
        health.count_cycle(0.01, 0.001, True)
    health.publish(0.0, 0, [])
    return {status.name: status.message for status in node.sent["/diagnostics"][0].status}


@pytest.mark.parametrize(
    ("joints", "words"),
    [([KNEE], "from l_knee are being lost; check"), (range(20), "and others"), ([], "the bus")],
)
def test_lost_replies_name_their_joints(monkeypatch, joints, words):
    def lose(readings):
        readings.missed[:] = [int(k in joints) for k in range(20)]

    assert words in diagnosed(Served(monkeypatch), lose)["gait: bus"]


def test_a_target_beyond_a_servos_reach_is_reported_whoever_gave_it(monkeypatch):
    def narrow(readings):
        readings.reaches[PAN] = (0.5, 1.0)

    assert "head_pan is asked for" in diagnosed(Served(monkeypatch), narrow)["gait: warnings"]

"""The two actions, with stand-ins for their packages' classes. test_client.py has the real ones."""

from functools import partial
from types import SimpleNamespace

import pytest
from builtin_interfaces.msg import Duration
from desk import LYING, PAN
from geometry_msgs.msg import PoseStamped
from served import Served, pose_message
from std_msgs.msg import Header
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint, MultiDOFJointTrajectory

from tiltphase_gait.nodes.transport.commands import seconds_of, set_seconds
from tiltphase_gait.nodes.transport.messages import stamped

FOLLOW = SimpleNamespace(
    Result=partial(SimpleNamespace, error_code=0, error_string=""),
    Feedback=lambda: SimpleNamespace(
        header=Header(), **{name: JointTrajectoryPoint() for name in ("desired", "actual", "error")}
    ),
)
NAVIGATE = SimpleNamespace(
    Result=partial(SimpleNamespace, error_code=0, error_msg=""),
    Feedback=lambda: SimpleNamespace(
        current_pose=PoseStamped(), navigation_time=Duration(), estimated_time_remaining=Duration()
    ),
)


class Handle:
    """As rclpy's ServerGoalHandle, which allows one end."""

    def __init__(self, robot, action, request):
        self.robot, self.request, self.is_cancel_requested = robot, request, False
        self.feedback, self.ends = [], []
        self.publish_feedback = self.feedback.append
        for end in ("succeed", "abort", "canceled"):
            setattr(self, end, partial(self.ends.append, end))
        robot.send(action, self)

    def execute(self):
        self.executing = True

    def end(self, seconds):
        """Run for so long, and return how it has ended and its result."""
        self.robot.run(seconds)
        (end,) = self.ends
        assert self.executing
        return end, *vars(self.result).values()


@pytest.fixture
def robot(monkeypatch):
    return Served(monkeypatch, kinds=(FOLLOW, NAVIGATE))


def follow(robot, angles, seconds=1.0, late=0, path=(), goal=(), extra_time=0):
    point = JointTrajectoryPoint(positions=list(angles.values()))
    set_seconds(point.time_from_start, seconds)
    trajectory = JointTrajectory(joint_names=list(angles), points=[point])
    request = SimpleNamespace(
        trajectory=stamped(trajectory, late and robot.stamp - late * 10**9),
        multi_dof_trajectory=MultiDOFJointTrajectory(),
        path_tolerance=[SimpleNamespace(name=name, position=size) for name, size in path],
        goal_tolerance=[SimpleNamespace(name=name, position=size) for name, size in goal],
        goal_time_tolerance=Duration(sec=extra_time),
    )
    return Handle(robot, "gait/follow_joint_trajectory", request)


def navigate(robot, x, frame="odom"):
    request = SimpleNamespace(pose=pose_message(frame, (x, 0.0, 0.0)))
    return Handle(robot, "gait/navigate_to_pose", request)


def lagging(robot, rad):
    positions = robot.desk.readings.positions
    robot.after_cycle = lambda: positions.__setitem__(PAN, robot.desk.target("head_pan") - rad)


def test_a_trajectory_gives_feedback_and_succeeds_once_it_is_over(robot):
    lagging(robot, 0.01)
    handle = follow(robot, {"head_pan": 0.8})
    robot.run(0.95)
    assert not handle.ends
    assert handle.end(0.1) == ("succeed", 0, "")
    half = handle.feedback[5]
    assert (len(handle.feedback), half.joint_names) == (10, ["head_pan"])
    assert (*half.desired.positions, *half.actual.positions) == pytest.approx(
        (0.4, 0.39), abs=0.005
    )
    assert list(half.error.positions) == pytest.approx([0.01])


def test_a_leg_that_its_speed_limit_makes_late_is_waited_for_unless_the_goal_says_no(robot):
    start = robot.desk.target("l_hip_pitch")
    assert follow(robot, {"l_hip_pitch": start - 1.4}, 0.1).end(1.6)[0] == "succeed"
    assert follow(robot, {"l_hip_pitch": start}, 0.1, extra_time=1).end(1.2)[:2] == ("abort", -5)


@pytest.mark.parametrize(
    ("options", "end", "code"),
    [
        ({}, "abort", -5),
        ({"goal": [("head_pan", 0.0)]}, "abort", -5),
        ({"goal": [("head_pan", 0.1)]}, "succeed", 0),
        ({"goal": [("head_pan", -1.0)]}, "succeed", 0),
        ({"path": [("head_pan", 0.05)]}, "abort", -4),
    ],
)
def test_the_measured_angle_is_held_to_the_tolerances(robot, options, end, code):
    lagging(robot, 0.07)
    found = follow(robot, {"head_pan": 0.8}, **options).end(2.2)
    assert (*found[:2], found[2][:8]) == (end, code, "head_pan" * bool(code))


def test_a_point_out_of_reach_is_no_success(robot):
    assert follow(robot, {"head_tilt": 3.0}).end(2.2)[:2] == ("abort", -5)


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ({"angles": {"tail": 0.5}}, -2, "no joint 'tail'"),
        ({"angles": {}}, -1, "malformed"),
        ({"angles": {"head_pan": 0.5}, "late": 60}, -3, "60.0 s behind"),
        ({"angles": {"head_pan": 0.5}, "goal": [("tail", 0.1)]}, -2, "'tail'"),
    ],
)
def test_a_refused_trajectory_aborts_with_its_code_and_moves_nothing(robot, options, code, words):
    end, found, text = follow(robot, **options).end(0.5)
    assert (end, found, words in text, robot.desk.target("head_pan")) == ("abort", code, True, 0.0)


def test_a_cancelled_trajectory_stops_where_it_is(robot):
    handle = follow(robot, {"head_pan": 0.8})
    robot.run(0.5)
    handle.is_cancel_requested = True
    assert handle.end(1.0)[0] == "canceled"
    assert robot.desk.target("head_pan") == pytest.approx(0.4, abs=0.02)


def test_a_goal_replaces_only_those_that_share_a_joint_and_their_other_joints_stop(robot):
    head, arm = follow(robot, {"head_pan": 0.8, "head_tilt": 0.4}), follow(robot, {"l_el": -0.5})
    robot.run(0.5)
    assert follow(robot, {"head_pan": 0.0}).end(1.1)[0] == arm.end(0.0)[0] == "succeed"
    assert "head_pan was taken over" in head.end(0.0)[2]
    assert robot.desk.target("head_tilt") == pytest.approx(0.2, abs=0.02)


def test_a_fall_aborts_both(robot):
    head, walk = follow(robot, {"head_pan": 0.8}), navigate(robot, 1.0)
    robot.desk.tilt = LYING["back"]
    assert head.end(0.1) == ("abort", -1, "head_pan was taken over: the robot is fallen")
    assert walk.end(0.0) == ("abort", 9000, "fell: the robot fell; call gait/get_up")


def test_navigation_gives_feedback_and_its_cancellation_stops_the_robot(robot):
    handle = navigate(robot, 1.0, "base_link")
    robot.run(1.05)
    last = handle.feedback[-1]
    assert last.distance_remaining == pytest.approx(
        1.0 - last.current_pose.pose.position.x, abs=0.01
    )
    assert seconds_of(last.navigation_time) == pytest.approx(1.0, abs=0.02)
    assert 1.0 < seconds_of(last.estimated_time_remaining) < 60.0
    handle.is_cancel_requested = True
    assert (handle.end(4.0)[0], robot.desk.state) == ("canceled", "standing")
    assert robot.told() == ["goal running", "goal cancelled action"]


def test_each_goal_gets_its_own_outcome(robot):
    first, refused, second = navigate(robot, 1.0), navigate(robot, 1e9), navigate(robot, 0.0)
    first.is_cancel_requested = True
    assert second.end(0.5) == ("succeed", 0, "")
    assert first.end(0.0)[2].startswith("replaced: ")
    assert refused.end(0.0)[2].startswith("invalid: ")

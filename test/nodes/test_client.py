"""`RobotClient`, the twin's topics, and where they are installed the actions and tf2, all live."""

import importlib.util
import math
import threading

import pytest
from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Point, PointStamped, PoseStamped, TransformStamped, Vector3
from live import expect, listen, rig_for
from rclpy.action import ActionClient
from served import pose_message
from trajectory_msgs.msg import JointTrajectoryPoint

from tiltphase_gait import TiltphaseError
from tiltphase_gait.client import RobotClient
from tiltphase_gait.nodes.transport.messages import LATCHED
from tiltphase_gait.sim.variation import Ball, Variation

pytestmark = pytest.mark.live


def needs(package):
    absent = importlib.util.find_spec(package) is None
    return pytest.mark.skipif(absent, reason=f"{package} is not installed")


@pytest.fixture(scope="module")
def rig():
    with rig_for(variation=Variation(ball=Ball())) as rig:
        yield rig


@pytest.fixture
def client(rig):
    """The robot stands at the origin."""
    client = RobotClient(rig.operator.node)
    client.torque_off()
    assert rig.operator.call("twin/reset").success
    expect(rig.operator, lambda: client.stand().outcome == "succeeded")
    yield client
    client.close()


def send(rig, topic, message):
    publisher = rig.operator.node.create_publisher(type(message), topic, 1)
    expect(rig.operator, publisher.get_subscription_count)
    rig.operator.wait(0.2)
    publisher.publish(message)


def test_arriving_being_halted_and_falling_each_have_their_outcome(rig, client):
    arrived = client.go_to(0.2, 0.0, 0.0, frame="base_footprint")
    assert (arrived[1:], client.mode) == (("goal", "succeeded", ""), "standing")
    assert client.pose[0] == pytest.approx(0.2, abs=0.05) == rig.robot.pose()[0]

    halting = threading.Timer(0.5, client.halt)
    halting.start()
    assert client.go_to(0.0, 2.0, 0.0) == (arrived.number + 1, "goal", "cancelled", "halt")
    halting.join()
    assert client.mode == "standing"

    running = client.go_to(0.0, 2.0, 0.0, wait=False)
    assert client.wait_for(running, timeout=0.1).outcome == "running"
    send(rig, "twin/push", Vector3(x=-8.0))
    assert client.wait_for(running) == (running.number, "goal", "failed", "fell")
    expect(rig.operator, lambda: rig.robot.twin.tilt[1] < -1.2)
    # While it braces, it is busy.
    expect(rig.operator, lambda: client.go_to(0.0, 0.0, 0.0)[2:] == ("refused", "posture"))
    assert "gait/get_up" in client.message
    with pytest.raises(TiltphaseError, match="gait/get_up"):
        client.walk()

    heard = []
    rig.operator.node.create_subscription(DiagnosticStatus, "gait/status", heard.append, LATCHED)
    expect(rig.operator, lambda: heard)
    assert heard[0].values[2].value == "refused"

    assert rig.operator.call("twin/reset").success
    expect(rig.operator, lambda: client.stand().outcome == "succeeded")
    assert client.pose == pytest.approx(rig.robot.pose(), abs=0.04)


def test_joints_faults_the_ball_and_bad_input(rig, client):
    client.set_joints({"head_pan": 0.5, "head_tilt": 3.0})
    expect(rig.operator, lambda: any("head_tilt is asked" in fault for fault in client.faults))
    expect(rig.operator, lambda: rig.robot.twin.angles[18] > 0.45)
    client.release_joints()
    with pytest.raises(TiltphaseError, match=r"no motion 'moon walk'; it has .*sit"):
        client.play("moon walk")
    with pytest.raises(TiltphaseError, match="the goal"):
        client.go_to(math.nan, 0.0, 0.0)

    calibrating = client.calibrate(wait=False)
    assert calibrating[1:3] == ("calibrate", "running")
    assert client.halt() == client.wait_for(calibrating) != calibrating
    assert client.calibration == {}

    balls = listen(rig.operator, PointStamped, "twin/ball")
    poses = listen(rig.operator, PoseStamped, "twin/pose")
    send(rig, "twin/push", Vector3(x=math.inf))
    send(rig, "twin/place_ball", Point(x=1.0, y=-0.5))
    expect(rig.operator, lambda: poses and balls and balls[-1].point.y < -0.4)
    assert (balls[-1].point.x, balls[-1].point.z) == pytest.approx((1.0, 0.07), abs=0.01)
    expect(rig.operator, lambda: client.set_velocity(0.1, 0, 0) or poses[-1].pose.position.x > 0.05)
    assert client.relax()[1:3] == ("relax", "succeeded")


def test_a_kick_takes_updates_of_the_ball_and_sends_it_off(rig, client):
    (x, y, _), _ = rig.robot.twin.ball_state
    running = client.kick(x + 0.3, y + 0.3, 0.0, wait=False)
    assert client.kick(x, y, 0.0) == (running.number, "kick", "succeeded", "")
    expect(rig.operator, lambda: rig.robot.twin.ball_state[0][0] > x + 0.5)


def act(rig, kind, name, goal, cancel=False):
    """Return a goal's final status, its result and its feedback."""
    operator, feedback = rig.operator, []
    actions = ActionClient(operator.node, kind, name)
    expect(operator, actions.server_is_ready)
    operator.wait(0.3)
    sent = actions.send_goal_async(goal, lambda message: feedback.append(message.feedback))
    expect(operator, sent.done)
    answer = sent.result().get_result_async()
    if cancel:
        expect(operator, lambda: len(feedback) > 5)
        sent.result().cancel_goal_async()
    expect(operator, answer.done)
    return answer.result().status, answer.result().result, feedback


@needs("control_msgs")
def test_a_real_client_follows_a_trajectory(rig, client):
    from control_msgs.action import FollowJointTrajectory as Follow

    def turn(joint, angle, seconds, cancel=False):
        goal, point = Follow.Goal(), JointTrajectoryPoint(positions=[angle])
        point.time_from_start.sec = seconds
        goal.trajectory.joint_names, goal.trajectory.points = [joint], [point]
        return act(rig, Follow, "gait/follow_joint_trajectory", goal, cancel)

    status, result, feedback = turn("head_pan", 0.8, 1)
    assert (status, result.error_code) == (GoalStatus.STATUS_SUCCEEDED, Follow.Result.SUCCESSFUL)
    assert feedback[-1].actual.positions[0] > 0.6
    assert rig.robot.twin.angles[18] == pytest.approx(0.8, abs=0.05)
    assert turn("head_pan", -0.8, 5, cancel=True)[0] == GoalStatus.STATUS_CANCELED
    status, result, _ = turn("tail", 0.8, 1)
    assert (status, result.error_code) == (GoalStatus.STATUS_ABORTED, Follow.Result.INVALID_JOINTS)
    assert rig.robot.twin.angles[18] > 0.3


@needs("nav2_msgs")
def test_a_real_client_navigates(rig, client):
    from nav2_msgs.action import NavigateToPose as Navigate

    def go(x, cancel=False):
        goal = Navigate.Goal(pose=pose_message("odom", (x, 0.0, 0.0)))
        return act(rig, Navigate, "gait/navigate_to_pose", goal, cancel)

    status, _, feedback = go(0.3)
    assert (status, rig.robot.pose()[0]) == (
        GoalStatus.STATUS_SUCCEEDED,
        pytest.approx(0.3, abs=0.05),
    )
    assert feedback[0].distance_remaining > 0.25 > 0.05 > feedback[-1].distance_remaining
    assert go(-3.0, cancel=True)[0] == GoalStatus.STATUS_CANCELED
    expect(rig.operator, lambda: client.mode == "standing" and client.status.reason == "action")
    assert go(1e9)[0] == GoalStatus.STATUS_ABORTED


@needs("tf2_ros")
def test_a_goal_in_a_frame_of_tf2s(rig, client):
    from tf2_ros import StaticTransformBroadcaster

    transform = TransformStamped(child_frame_id="odom")
    transform.header.frame_id, transform.transform.translation.x = "map", 5.0
    broadcaster = StaticTransformBroadcaster(rig.operator.node)
    broadcaster.sendTransform(transform)
    assert client.go_to(5.0, 0.2, 0.0, frame="map").outcome == "succeeded"
    assert rig.robot.pose() == pytest.approx((0.0, 0.2, 0.0), abs=0.06)
    assert client.go_to(0.0, 0.0, 0.0, frame="moon")[2:] == ("refused", "frame")
    assert "moon" in client.message

import math

import pytest
from senses import ARMATURE, DAMPING, DT, SERVO, STALL, STIFFNESS

from tiltphase_gait.estimation.tracking import TrackedJoint, Tracking
from tiltphase_gait.messages.servo_io import ServoCommand

INERTIA = 0.01


def follow(joint, goal, cycles, angle=0.0, stiffness=STIFFNESS, lag=0.0, dt=DT):
    for _ in range(cycles):
        joint.update(dt, goal, stiffness, angle, lag)
    return joint


def engaged(angles):
    tracking, command = (
        Tracking([SERVO] * len(angles), [INERTIA] * len(angles)),
        ServoCommand(len(angles)),
    )
    command.strength, command.goals = 1.0, list(angles)
    command.stiffnesses = [STIFFNESS] * len(angles)
    tracking.update(DT, command, angles)
    return tracking, command


def test_it_begins_at_rest():
    joint, tracking = TrackedJoint(SERVO, INERTIA), Tracking([], [])
    assert (joint.angle, joint.goal, joint.speed, joint.error, joint.torque) == (0, 0, 0, 0, 0)
    assert (joint.stiffness, tracking.lag, tracking.moves) == (STIFFNESS, 0.0, False)


def test_a_goal_acts_two_cycles_after_it_was_sent():
    joint = TrackedJoint(SERVO, INERTIA)
    assert [follow(joint, goal, 1).goal for goal in (0.1, 0.2, 0.3, 0.4)] == [0, 0, 0.1, 0.2]


@pytest.mark.parametrize("goal", [0.2, -1.5])
def test_the_model_obeys_the_servos_law(goal):
    angle = speed = 0.0
    for _ in range(10_000):
        drive = max(min(STIFFNESS * (goal - angle), STALL), -STALL)
        speed += 1e-5 * (drive - DAMPING * speed) / (INERTIA + ARMATURE)
        angle += 1e-5 * speed
    joint = follow(TrackedJoint(SERVO, INERTIA), goal, 1002, dt=1e-4)
    assert (joint.error, joint.speed) == pytest.approx((angle, speed), rel=5e-3)


def test_a_step_feels_the_spring_at_its_middle_so_that_a_stiff_servo_settles():
    joint = follow(TrackedJoint(SERVO, INERTIA), 0.001, 3, stiffness=2000.0)
    torque = 2000.0 * (0.001 - joint.error / 2) - DAMPING * joint.speed
    assert (INERTIA + ARMATURE) * joint.speed / DT == pytest.approx(torque)
    assert follow(joint, 0.001, 300, stiffness=2000.0).error == pytest.approx(0.001)


@pytest.mark.parametrize(
    ("angle", "torque"), [(0.2, 2.0), (0.35, -1.0), (-0.5, STALL), (1.0, -STALL)]
)
def test_a_joint_that_stays_off_its_goal_shows_the_torque(angle, torque):
    joint = follow(TrackedJoint(SERVO, INERTIA), 0.3, 300, angle, stiffness=20.0)
    assert (joint.torque, joint.drive()) == pytest.approx((torque, torque / STALL))


def test_a_late_reading_is_no_torque():
    joint = follow(TrackedJoint(SERVO, INERTIA), 0.1, 6, lag=0.02)
    assert joint.torque == pytest.approx(STIFFNESS * (joint.error - 0.02 * joint.speed))


@pytest.mark.parametrize("change", [{"strength": 0.99}, {"engagement": 1}])
def test_the_model_restarts_where_the_joints_are_unless_they_have_had_full_torque(change):
    tracking, command = engaged([0.1, 0.2])
    assert [joint.goal for joint in tracking.joints] == [0.1, 0.2]
    tracking.update(DT, command, [0.0, 0.0])
    assert [joint.torque for joint in tracking.joints] == pytest.approx([1.0, 2.0])
    setattr(command, *next(iter(change.items())))
    tracking.update(DT, command, [0.5, 0.6])
    assert [(joint.goal, joint.torque) for joint in tracking.joints] == [(0.5, 0), (0.6, 0)]
    command.strength = 1.0
    tracking.update(DT, command, [0.4, 0.6])
    assert tracking.joints[0].torque == pytest.approx(1.0)


def test_it_tells_whether_any_reading_has_ever_changed():
    tracking, command = engaged([0.1, 0.2])
    seen = [tracking.update(DT, command, [a, 0.2]) or tracking.moves for a in (0.1, 0.11, 0.11)]
    assert seen == [False, True, True]


def learnt_lag(delay, speed, seconds):
    """Two joints turn steadily, and their readings are late."""
    (tracking, command), ideal = engaged([0.0, 0.0]), TrackedJoint(SERVO, INERTIA)
    for cycle in range(round(seconds / DT)):
        goal = speed * DT * cycle
        angle = follow(ideal, goal, 1).error - delay * ideal.speed
        command.goals = [goal, -goal]
        tracking.update(DT, command, [angle, -angle])
    return tracking.lag


@pytest.mark.parametrize(
    ("delay", "lag"), [(0.04, 0.04), (-0.02, -0.02), (0.2, 0.08), (-0.1, -0.03)]
)
def test_the_delay_is_learnt_within_bounds(delay, lag):
    assert learnt_lag(delay, 3.0, 8.0) == pytest.approx(lag, rel=0.02)


@pytest.mark.parametrize("seconds", [2.0, 10.0])
def test_slow_joints_teach_little_and_late(seconds):
    square = 2 * 0.3**2 * (1.0 - math.exp(-(seconds - 0.13) / 2.0))  # once they are up to speed
    assert learnt_lag(0.04, 0.3, seconds) == pytest.approx(0.04 * square / (square + 0.3), rel=0.02)

"""Walking to a pose: judged by the twin's ground truth, and then the steering alone."""

import math

import pytest
from desk import DT, STILL, Desk, about, seconds_until

from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.motion.goal import GoalFollower
from tiltphase_gait.params import Settings
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode


def sent_to(robot, goal):
    """Return the walk at its end, and the headings on the way."""
    walk, headings = Lockstep(robot), []
    walk.run(1.5)
    walk.biped.go_to(*goal)
    while walk.supervisor.walk_command.pilot:
        assert walk.run(0.1) and walk.time < 45
        headings.append(walk.twin.yaw)
    return walk, headings


@pytest.mark.parametrize("goal", [(1.0, 0.5, 1.0), (-0.3, -0.2, -3.0)])
def test_it_ends_at_the_goal(robot, goal):
    walk, _ = sent_to(robot, goal)
    assert walk.mode == Mode.STANDING
    assert math.dist(walk.twin.position[:2], goal[:2]) < 0.06
    assert abs(math.remainder(walk.twin.yaw - goal[2], math.tau)) < 0.06


@pytest.mark.parametrize(("distance", "turns"), [(0.3, False), (2.0, True)])
def test_it_turns_first_only_where_that_is_quicker(igus, distance, turns):
    assert (max(sent_to(igus, (0.0, distance, 0.0))[1]) > 1.0) == turns


@pytest.mark.parametrize(("velocity", "cancels"), [(0.0, False), (0.1, True)])
def test_a_command_cancels_the_goal_unless_it_is_zero(op3, velocity, cancels):
    desk = Desk(op3).stand()
    assert desk.requests.go_to((50.0, 0.0, 0.0)) is None
    desk.velocity = (velocity, 0.0, 0.0)
    desk.run(0.5)
    desk.velocity = None
    desk.run(5.0)
    assert (desk.mode == Mode.STANDING) == cancels
    desk.requests.halt()
    desk.run(5.0)
    assert desk.mode == Mode.STANDING


def test_a_goal_that_never_comes_nearer_is_given_up(op3):
    desk = Desk(op3).stand()
    desk.requests.go_to((0.5, 0.0, 3.0))
    desk.until(lambda: FaultKind.GOAL_MISSED in desk.faults, 60.0)
    desk.reach(Mode.STANDING)


# This robot's limits are 0.5 m/s forward, 0.3 backward, 0.2 sideways and 1.25 rad/s. At 70 % of
# them it cruises at the speeds below.
LEG = 0.4
STRIDES = {"forward": 0.5, "backward": 0.3, "sideways": 0.2, "turn": 0.5}
SETTINGS = Settings({"gait.frequency": 2.5} | {f"stride.{way}": s for way, s in STRIDES.items()})
LIMITS = VelocityMap(LEG, SETTINGS)
FORWARD, BACKWARD, SIDEWAYS, TURN = 0.35, 0.21, 0.14, 0.875
START = (1.0, -2.0, 2.5)


def placed(x, y, yaw):
    """Return a pose in the odometry frame, from one that is seen from `START`."""
    cos, sin = math.cos(START[2]), math.sin(START[2])
    heading = math.remainder(START[2] + yaw, math.tau)
    return START[0] + cos * x - sin * y, START[1] + sin * x + cos * y, heading


def follower_to(x, y, yaw):
    return GoalFollower(placed(x, y, yaw), START, LEG, LIMITS)


@pytest.mark.parametrize(
    ("goal", "velocity"),
    [
        ((2.0, 0.0, 0.0), (FORWARD, 0.0, 0.0)),
        ((-2.0, 0.0, 0.0), (-BACKWARD, 0.0, 0.0)),
        ((0.0, -0.7, 0.0), (0.0, -SIDEWAYS, 0.0)),
        # On the ellipse of the limits, where 0.6² + 0.8² = 1.
        ((1.2 * FORWARD, 1.6 * SIDEWAYS, 0.0), (0.6 * FORWARD, 0.8 * SIDEWAYS, 0.0)),
        # Close by, speed and turn are in proportion to the error.
        ((0.08, -0.05, 0.2), (0.088, -0.055, 0.3)),
        ((-0.1, 0.0, -2.0), (-0.11, 0.0, -TURN)),
        ((0.0, 0.0, 1.0), (0.0, 0.0, TURN)),
    ],
)
def test_the_first_velocity(goal, velocity):
    follower = follower_to(*goal)
    assert not (follower.stepping or follower.finished or follower.missed)
    assert follower.update(DT, START, True) == pytest.approx(velocity, abs=1e-9)
    assert follower.stepping and not follower.finished


@pytest.mark.parametrize(
    ("goal", "heading"),
    [
        # Turning there and back pays beyond π / TURN / (1 / SIDEWAYS − 1 / FORWARD) = 0.84 m.
        ((0.0, 0.81, 0.0), 0.0),
        ((0.0, 0.87, 0.0), math.pi / 2),
        # And to a goal behind, beyond 2π / TURN / (1 / BACKWARD − 1 / FORWARD) = 3.77 m.
        ((-3.7, 0.0, 0.0), 0.0),
        ((-3.85, 0.0, 0.0), math.pi),
        ((0.0, 1.0, -1.7), -math.pi / 2),
        ((1.0, 0.0, 2.0), 0.0),
        ((0.6, 0.0, 0.2), 0.0),
        ((0.0, -0.6, 0.3), 0.3),
    ],
)
def test_it_travels_with_the_quickest_heading(goal, heading):
    turn = follower_to(*goal).update(DT, placed(0.0, 0.0, heading - 0.1), True)[2]
    assert turn == pytest.approx(1.5 * 0.1)


@pytest.mark.parametrize(("error", "share"), [(0.4, 1.0), (0.75, 0.75), (-1.25, 0.25), (1.6, 0.0)])
def test_from_afar_it_turns_before_it_walks(error, share):
    x, y, _ = follower_to(3.0, 0.0, 0.0).update(DT, placed(0.0, 0.0, -error), True)
    assert math.hypot(x / FORWARD, y / SIDEWAYS) == pytest.approx(share)
    assert x * math.sin(error) == pytest.approx(y * math.cos(error))


@pytest.mark.parametrize(("legs", "turn"), [(1.23, 0.0), (1.17, TURN)])
def test_it_takes_the_goals_heading_only_when_it_is_near(legs, turn):
    velocity = follower_to(3.0, 0.0, 2.0).update(DT, placed(3.0 - legs * LEG, 0.0, 0.0), True)
    assert velocity == pytest.approx((FORWARD, 0.0, turn), abs=1e-9)


@pytest.mark.parametrize(
    ("legs", "yaw", "arrived"), [(0.059, 0.029, True), (0.061, 0.0, False), (0.0, -0.031, False)]
)
def test_a_robot_that_stands_within_the_tolerance_has_arrived(legs, yaw, arrived):
    follower = follower_to(0.6 * legs * LEG, 0.8 * legs * LEG, yaw)
    assert (follower.update(DT, START, True) == STILL) == arrived
    assert (follower.finished, follower.stepping, follower.missed) == (arrived, not arrived, False)


@pytest.mark.parametrize(
    ("legs", "yaw", "stops"), [(0.034, 0.014, True), (0.036, 0.0, False), (0.0, 0.016, False)]
)
def test_a_robot_that_walks_aims_for_less_than_that(legs, yaw, stops):
    follower = follower_to(legs * LEG, 0.0, yaw)
    assert (follower.update(DT, START, False) == STILL) == stops
    assert (follower.stepping, follower.finished) == (not stops, False)


def time_until_it_stops(follower, pose, limit=10.0):
    return seconds_until(lambda: follower.update(DT, pose, False) and not follower.stepping, limit)


def test_a_sway_through_the_goal_is_no_arrival():
    seconds = time_until_it_stops(follower_to(0.1, 0.0, 0.0), placed(0.1, 0.0, 0.0))
    assert seconds == pytest.approx(0.3 * math.log(0.1 / (0.035 * LEG)), abs=0.02)


def test_a_stop_is_judged_once_the_robot_has_stood_for_a_while():
    follower = follower_to(0.0, 0.0, 0.0)
    for standing in [False] + [True] * 50 + [False] * 100:
        assert follower.update(DT, START, standing) == STILL and not follower.finished
    assert seconds_until(lambda: follower.update(DT, START, True) and follower.finished) == about(
        0.6
    )
    assert not follower.missed


@pytest.mark.parametrize(
    ("legs", "yaw", "missed"), [(0.29, 0.085, False), (0.31, 0.0, True), (0.0, 0.095, True)]
)
def test_after_three_approaches_of_eight_seconds_only_a_wide_miss_counts(legs, yaw, missed):
    follower = follower_to(legs * LEG, 0.0, yaw)
    for _ in range(3):
        assert not follower.finished
        assert time_until_it_stops(follower, START) == pytest.approx(8.0, abs=0.021)
        assert seconds_until(
            lambda: follower.update(DT, START, True) and (follower.stepping or follower.finished)
        ) == about(0.6)
    assert (follower.finished, follower.stepping, follower.missed) == (True, False, missed)


def test_those_seconds_begin_afresh_if_the_robot_is_pushed_away():
    follower = follower_to(0.2, 0.0, 0.0)
    assert time_until_it_stops(follower, START, 5.0) == math.inf
    follower.update(DT, placed(-1.0, 0.0, 0.0), False)
    assert time_until_it_stops(follower, START) == about(8.0)


def test_it_gives_up_after_twice_the_slowest_way_and_the_three_approaches():
    follower, allowed = follower_to(0.6, 0.8, 0.0), 2.0 * (1.0 / SIDEWAYS + math.pi / TURN) + 24.0
    assert follower.update(allowed - 0.05, START, False) != STILL
    assert follower.update(0.1, START, False) == STILL
    assert (follower.finished, follower.stepping, follower.missed) == (True, False, True)


@pytest.mark.parametrize(
    ("goal", "velocity"),
    [
        ((2.0, 0.0, 0.0), (1.2 * FORWARD, 0.0, 0.0)),
        ((0.0, 0.5, 0.0), (0.0, SIDEWAYS, 0.0)),
        ((0.0, 0.0, 2.0), (0.0, 0.0, TURN)),
    ],
)
def test_quicker_steps_at_full_speed_raise_only_that_limit(goal, velocity):
    limits = VelocityMap(LEG, SETTINGS.updated({"pace.enabled": True, "pace.frequency_gain": 0.5}))
    follower = GoalFollower(goal, STILL, LEG, limits)
    assert follower.update(DT, STILL, True) == pytest.approx(velocity, abs=1e-9)

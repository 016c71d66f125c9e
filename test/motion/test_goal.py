"""Walking to a pose, judged by the twin's ground truth."""

import math

import pytest
from desk import Desk

from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode


def sent_to(robot, goal):
    """Return the walk at its end, and the headings on the way."""
    walk, headings = Lockstep(robot), []
    walk.run(1.5)
    walk.biped.go_to(*goal)
    while walk.supervisor.walk_command.goal_follower:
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

import math

import pytest
from desk import DT, STILL, bare_op3, seconds_until

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.motion.goal import GoalFollower
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.walk_command import WalkCommand

LEG = bare_op3().body.leg_scale
# The limits are then one leg per second in each direction, and one radian per second.
SETTINGS = Settings(
    {f"stride.{way}": 0.4 for way in ("forward", "backward", "sideways", "turn")}
    | {"gait.frequency": 2.5, "command.timeout": 0.75, "command.dead_zone": 0.1}
)


@pytest.fixture
def walker():
    return Walker(bare_op3().body, SETTINGS)


@pytest.fixture
def command(walker):
    command = WalkCommand(walker, Odometry(bare_op3().body), SETTINGS)
    command.configure(SETTINGS)
    return command


def send_to(goal, command, walker):
    command.pilot = GoalFollower(goal, STILL, LEG, walker.velocity_map)


def test_at_first_nothing_is_wanted(command):
    assert not (command.wants_steps() or command.missed_goal or command.update(0.0, True, 1.0))
    assert command.command == STILL


def test_a_change_in_any_one_direction_becomes_a_share_of_the_limits(command):
    for x, y, turn in [(0.3, 0.0, 0.0), (0.3, -0.4, 0.0), (0.3, -0.4, 0.5), (-0.2, -0.4, 0.5)]:
        assert command.set_velocity(5.0, (x * LEG, y * LEG, turn))
        assert command.wants_steps() and command.update(5.0, False, 1.0)
        assert command.command == pytest.approx((x, y, turn))


@pytest.mark.parametrize(("turn", "counts"), [(0.099, False), (0.101, True)])
def test_a_command_within_the_dead_zone_neither_walks_nor_cancels_a_goal(
    command, walker, turn, counts
):
    command.set_velocity(0.0, (0.0, 0.0, turn))
    assert command.wants_steps() == command.update(0.0, True, 1.0) == counts
    send_to((1.0, 0.0, 0.0), command, walker)
    command.set_velocity(0.0, (0.0, 0.0, turn))
    assert (command.pilot is None) == counts


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize(
    ("value", "finite"), [(math.nan, False), (-math.inf, False), (math.inf, False), (1e308, True)]
)
def test_what_is_not_finite_counts_as_zero_and_what_is_huge_as_the_limit(
    command, axis, value, finite
):
    command.set_velocity(0.0, (0.1, 0.1, 0.1))
    assert command.set_velocity(0.0, tuple(value if k == axis else 0.1 for k in range(3))) == finite
    assert command.update(0.0, False, 1.0) == finite
    assert command.command == pytest.approx([finite * (k == axis) for k in range(3)], abs=1e-3)


def test_a_command_expires_and_the_same_one_starts_the_robot_again(command):
    for now in (10.0, 20.0):
        command.set_velocity(now, (0.0, 0.0, 0.5))
        assert command.update(now + 0.74, False, 1.0)
        assert not command.update(now + 0.76, False, 1.0)
        assert (command.command, command.wants_steps()) == (STILL, False)


def test_with_no_timeout_a_command_lasts(command):
    command.configure(SETTINGS.updated({"command.timeout": 0}))
    command.set_velocity(0.0, (0.0, 0.0, 0.5))
    assert command.update(1e6, False, 1.0)


@pytest.mark.parametrize(("share", "expected"), [(0.25, (0.15, 0.0, 0.2)), (0.6, (0.3, 0.0, 0.4))])
def test_lowered_limits_keep_the_path_and_leave_a_slow_command(command, share, expected):
    command.set_velocity(0.0, (0.3 * LEG, 0.0, 0.4))
    command.update(0.0, False, share)
    assert command.command == pytest.approx(expected)


def test_new_limits_keep_the_velocity(command, walker):
    command.set_velocity(0.0, (0.0, 0.0, 0.5))
    walker.configure(SETTINGS.updated({"stride.turn": 0.8}))
    command.configure(SETTINGS)
    assert command.command == pytest.approx((0.0, 0.0, 0.25))


def test_stepping_in_place_never_expires(command):
    command.step_in_place = True
    assert command.wants_steps() and command.update(1e6, False, 1.0)
    assert command.command == STILL


def test_clearing_forgets_all_three_but_takes_the_same_velocity_again(command, walker):
    command.set_velocity(0.0, (0.0, 0.0, 0.5))
    command.update(0.0, False, 1.0)
    command.step_in_place = True
    send_to((1.0, 0.0, 0.0), command, walker)
    command.clear()
    assert (command.wants_steps(), command.command) == (False, STILL)
    command.set_velocity(0.0, (0.0, 0.0, 0.5))
    assert command.wants_steps()


def test_a_goal_steers(command, walker):
    send_to((5.0, 0.0, 0.0), command, walker)
    assert command.wants_steps() and command.update(0.0, True, 1.0)
    assert command.command == pytest.approx((0.7, 0.0, 0.0))


def test_a_goal_that_is_reached_is_forgotten(command, walker):
    send_to(STILL, command, walker)
    assert not (command.update(0.0, True, 1.0) or command.wants_steps() or command.missed_goal)


def test_a_goal_that_is_missed_is_told_of_once(command, walker):
    send_to((0.5 * LEG, 0.0, 0.0), command, walker)
    walker.state.dt = 50 * DT
    seconds_until(lambda: not command.update(0.0, True, 1.0) and not command.wants_steps())
    assert command.missed_goal
    assert not (command.update(0.0, True, 1.0) or command.missed_goal)

import math

import pytest
from formulas import near
from handmade import DEFAULTS, group, state_with

from tiltphase_gait.gait.extensions.speed_governor import SpeedGovernor

VALUES = group("governor", enabled=True, start=0.7, lowest=0.5, climb=0.1, rocking=0.04)
FORWARD, BACKWARD = (1.0, 0.0, 0.0), (-1.0, 0.0, 0.0)
SIDEWAYS, TURN = (0.0, -1.0, 0.0), (0.0, 0.0, 1.0)


@pytest.fixture
def governor():
    return SpeedGovernor(DEFAULTS.updated(VALUES))


def allowed(governor, command):
    return math.hypot(*governor.limited(command, math.hypot(*command)))


def walk(governor, asked, seconds, swing=0.0, disturbance=0.0, mean=0.0, roll=0.0):
    """The trunk pitches back and forth by `swing` rad. Returns the share that is then allowed."""
    state = state_with(frequency=4.0)
    for k in range(round(100 * seconds)):
        command = governor.limited(asked, math.hypot(*asked))
        deviation = (roll, mean + swing * (-1) ** k)
        governor.update(state, command, math.hypot(*command), deviation, disturbance)
    return allowed(governor, asked)


def test_only_forward_and_backward_begin_below_their_limits(governor):
    ways = (FORWARD, BACKWARD, SIDEWAYS, TURN, (0.6, 0.0, 0.0), (0.0, 0.0, 0.0))
    assert [allowed(governor, way) for way in ways] == near([0.7, 0.7, 1, 1, 0.6, 0])
    assert governor.limited((-0.8, 0.0, 0.6), 1.0) == near((-0.8 * 5.8 / 7, 0, 0.6 * 5.8 / 7))


def test_a_calm_robot_climbs_to_its_limit_without_a_word(governor):
    assert (walk(governor, FORWARD, 1.0, swing=0.02), governor.holding_back) == (near(0.8), False)
    assert (walk(governor, FORWARD, 3.0), governor.holding_back) == (1.0, False)
    assert allowed(governor, BACKWARD) == near(0.7)


def test_a_calm_slow_walk_proves_nothing(governor):
    walk(governor, (0.6, 0.0, 0.0), 10.0)
    assert allowed(governor, FORWARD) == near(0.7)


@pytest.mark.parametrize("way", [FORWARD, BACKWARD, SIDEWAYS, TURN])
def test_a_robot_that_rocks_is_held_back_in_that_direction_alone(governor, way):
    before = {other: allowed(governor, other) for other in (FORWARD, BACKWARD, SIDEWAYS, TURN)}
    assert (walk(governor, way, 6.0, swing=0.2), governor.holding_back) == (near(0.5), True)
    assert {other: allowed(governor, other) for other in before} == near(before | {way: 0.5})
    assert (allowed(governor, (0.4, 0.0, 0.0)), governor.holding_back) == (near(0.4), False)


@pytest.mark.parametrize(("share", "rate"), [(0.85, 0.05), (1, 0), (1.3, -0.1), (2.5, -0.2)])
def test_the_ceiling_moves_by_how_near_the_rocking_is_to_what_is_allowed(governor, share, rate):
    swing = share * 0.04 / 0.7**2
    walk(governor, (0.0, 0.0, 0.0), 5.0, swing)
    assert walk(governor, FORWARD, 0.05, swing) == pytest.approx(0.7 + 0.05 * rate, abs=3e-4)


@pytest.mark.parametrize(("roll", "share"), [(0.03, 1.0), (0.0625, 0.8), (-0.111, 0.6)])
def test_the_more_it_rocks_the_slower_it_settles(governor, roll, share):
    assert walk(governor, FORWARD, 30.0, roll=roll) == pytest.approx(share, abs=0.002)
    assert governor.holding_back == (share < 1.0)


def test_a_steady_lean_is_no_rocking(governor):
    walk(governor, (0.0, 0.0, 0.0), 5.0, mean=0.2)
    assert walk(governor, FORWARD, 1.0, mean=0.2) == near(0.8)


def test_placed_steps_drop_the_ceiling_and_it_climbs_back_slowly_once(governor):
    assert walk(governor, FORWARD, 0.5, disturbance=1.0) == near(0.6)
    assert (walk(governor, FORWARD, 1.0), governor.holding_back) == (near(0.63), True)
    assert (walk(governor, FORWARD, 15.0), governor.holding_back) == (1.0, False)
    walk(governor, FORWARD, 6.0, swing=0.2)
    walk(governor, (0.0, 0.0, 0.0), 5.0)
    assert walk(governor, FORWARD, 1.0) == near(0.6)


def test_a_push_at_a_slow_walk_costs_no_speed(governor):
    walk(governor, (0.3, 0.0, 0.0), 3.0, swing=0.1, disturbance=1.0)
    assert allowed(governor, FORWARD) == near(0.7)


def test_retuning_keeps_what_was_found_unless_the_start_or_the_lowest_says_otherwise(governor):
    walk(governor, FORWARD, 1.0)
    for changes, forward, backward in (
        ({"governor.climb": 0.2}, 0.8, 0.7),
        ({"governor.lowest": 0.75}, 0.8, 0.75),
        ({"governor.start": 0.6}, 0.6, 0.6),
    ):
        governor.configure(DEFAULTS.updated(VALUES | changes))
        assert [allowed(governor, way) for way in (FORWARD, BACKWARD)] == near([forward, backward])

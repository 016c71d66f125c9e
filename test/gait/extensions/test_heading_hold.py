import math

import pytest
from formulas import near
from handmade import DEFAULTS, group

from tiltphase_gait.gait.extensions.heading_hold import HeadingHold


def holding(yaw=None, **changes):
    """A full turning command gives 4 rad/s, so the command is half of the error."""
    hold, values = HeadingHold(), {"enabled": True, "gain": 2, "max_error": 0.4} | changes
    hold.configure(DEFAULTS.updated(group("heading", **values)), 4.0)
    if yaw is not None:
        hold.reset(yaw)
    return hold


@pytest.mark.parametrize("turned", [0.1, -0.1])
def test_a_robot_that_was_turned_is_steered_back_until_it_is_there(turned):
    hold = holding(1.0)
    assert [hold.update(0.01, 0.0, 1.0 + turned) for _ in range(2)] == near([-turned / 2] * 2)
    assert hold.update(0.01, 0.0, 1.0) == near(0)


def test_a_turn_that_falls_short_is_made_up():
    assert holding().update(0.1, 0.8, 0.02) == near(0.03)


@pytest.mark.parametrize("way", [1.0, -1.0])
def test_passing_half_a_turn_is_no_error(way):
    hold = holding(way * 3.0)
    for k in range(1, 30):
        assert hold.update(0.01, way, math.remainder(way * (3.0 + 0.01 * k), math.tau)) == near(0)
    assert holding(way * 3.1).update(0.01, 0.0, -way * 3.1) == near(-way * (math.tau - 6.2) / 2)


def test_an_error_beyond_the_largest_is_forgotten():
    hold = holding(0.0)
    assert hold.update(0.01, 0.0, 1.5) == near(-0.2)
    assert hold.update(0.01, 0.0, 1.1) == near(0)


def test_a_twist_is_steered_out_whole_unless_a_turn_is_commanded():
    hold = holding(0.0, max_twist=1.0)
    hold.update(0.01, 0.0, 0.9)
    assert hold.update(0.01, 0.0, 0.1) == near(-0.05)
    hold.update(0.01, 0.0, 1.5)
    assert hold.update(0.01, 0.0, 0.5) == near(0)
    hold.update(0.01, 0.0, 1.4)
    assert hold.update(0.0, 0.1, 1.4) == near(-0.2)


@pytest.mark.parametrize(("error", "command"), [(0.58, 0.29), (0.9, 0.3), (-0.9, -0.3)])
def test_a_stuck_robot_is_not_wrenched_round(error, command):
    assert holding(0.0, max_error=1.0).update(1.0, error, 0.0) == near(command)


def test_a_reset_takes_the_present_heading_as_the_right_one():
    hold = holding(0.0)
    hold.update(0.01, 0.0, 0.3)
    hold.reset(2.0)
    assert hold.update(0.01, 0.0, 2.0) == 0


@pytest.mark.parametrize(("integral_time", "lasting"), [(0.0, 0.2), (2.0, 0.0)])
def test_only_the_integral_term_cancels_a_veer(integral_time, lasting):
    hold, yaw = holding(0.0, integral_time=integral_time), 0.0
    for _ in range(2000):
        yaw += 0.01 * (0.4 + 4.0 * hold.update(0.01, 0.0, yaw))
    assert yaw == pytest.approx(lasting, abs=1e-4)


def test_the_veer_that_is_learnt_is_bounded_and_is_forgotten_at_a_reset():
    hold = holding(0.0, integral_time=2.0)
    assert hold.update(0.5, 0.0, -0.2) == near(0.1 + 0.025)
    assert hold.update(50.0, 0.0, -0.2) == near(0.1 + 0.15)
    assert hold.update(0.01, 0.0, 0.0) == near(0.15)
    hold.reset(0.0)
    assert hold.update(0.01, 0.0, 0.0) == 0


@pytest.mark.parametrize("change", [{"heading.enabled": False}, {"heading.integral_time": 0.0}])
def test_a_veer_is_forgotten_when_its_term_is_switched_off(change):
    hold, on = holding(0.0, integral_time=2.0), group("heading", enabled=True, integral_time=2.0)
    hold.update(1.0, 0.0, -0.2)
    hold.configure(DEFAULTS.updated(on | change), 4.0)
    assert hold.update(0.01, 0.0, 0.0) == near(0)


def test_switched_off_it_adds_nothing():
    assert holding(0.0, enabled=False).update(0.01, 1.0, 0.3) == 0

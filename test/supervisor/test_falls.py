"""When the robot braces, and how that ends."""

import math

import pytest
from desk import DT, LYING, STILL, about
from desk_states import AUTO, has_torque, playing, standing

BRACE = {"safety.brace": True}
# A pendulum as long as the OP3's leg has this time constant, in s.
PENDULUM = 0.15


def tipped(desk, size, rate, heading=0.5 * math.pi, seconds=0.15):
    """Hold the trunk at a tilt in rad, with a rate outward in rad/s."""
    way = (math.cos(heading), math.sin(heading))
    desk.tilt, desk.rate = (size * way[0], size * way[1]), (rate * way[0], rate * way[1], 0.0)
    desk.run(seconds)
    return desk


@pytest.mark.parametrize("heading", [0.0, 1.0, 3.0, -2.0])
@pytest.mark.parametrize(
    ("size", "ahead", "state"),
    [(0.56, 1.38, "bracing"), (0.56, 1.32, "standing"), (0.54, 2.0, "standing")],
)
def test_it_braces_once_the_capture_point_is_far_beyond_the_fall_angle(heading, size, ahead, state):
    desk = tipped(standing(BRACE), 0.65 * size, 0.65 * (ahead - size) / PENDULUM, heading)
    assert (desk.state, has_torque(desk)) == (state, True)


def test_one_jolt_of_the_rate_is_no_fall():
    assert tipped(standing(BRACE), 0.45, 6.0, seconds=DT).state == "standing"


def test_without_the_brace_nothing_happens_before_the_fall_angle():
    assert tipped(standing(), 0.6, 6.0).state == "standing"


def test_a_motion_may_swing_the_trunk_up_to_the_fall_angle():
    desk = tipped(playing("nod", BRACE), 0.6, 6.0)
    assert desk.state == "playing"
    assert tipped(desk, 0.7, 6.0).state == "bracing"


@pytest.mark.parametrize(("size", "rate"), [(0.7, 0.9), (1.15, 5.0)])
def test_a_robot_that_is_laid_down_or_already_lies_just_goes_limp(size, rate):
    desk = tipped(standing(BRACE), size, rate, seconds=DT)
    assert (desk.state, has_torque(desk)) == ("fallen", False)


def test_a_robot_with_a_hot_servo_just_goes_limp():
    desk = standing(BRACE)
    desk.readings.temperatures[3] = 90.0
    desk.run(0.1)
    assert tipped(desk, 0.7, 5.0, seconds=DT).state == "fallen"


def bracing(overrides=None):
    desk = tipped(standing(BRACE | (overrides or {})), 0.7, 5.0, seconds=DT)
    assert desk.state == "bracing"
    return desk


@pytest.mark.parametrize(("lands", "seconds"), [(True, 0.15), (False, 0.99)])
@pytest.mark.parametrize(("auto", "state"), [({}, "fallen"), (AUTO, "resting_to_get_up")])
def test_it_is_limp_soon_after_landing_or_else_after_a_second(lands, seconds, auto, state):
    desk = bracing(auto)
    desk.tilt, desk.rate = LYING["front"], STILL if lands else (0.0, 1.6, 0.0)
    assert desk.until(lambda: not has_torque(desk)) == about(seconds)
    assert desk.state == state


@pytest.mark.parametrize("asking", ["torque_off", "relax"])
def test_torque_off_ends_the_bracing_at_once(asking):
    desk = bracing(AUTO)
    assert getattr(desk.requests, asking)() is None
    desk.cycle()
    assert (desk.state, has_torque(desk)) == ("fallen", False)


def test_a_halt_lets_it_brace_but_not_get_up():
    desk = bracing(AUTO)
    desk.requests.halt()
    assert "falling" in str(desk.requests.stand())
    desk.run(0.5)
    assert desk.state == "bracing"
    desk.run(0.6)
    assert desk.state == "fallen"

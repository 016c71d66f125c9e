import math

import numpy as np
import pytest
from formulas import floats, near
from handmade import DEFAULTS, group
from hypothesis import given, settings
from hypothesis import strategies as st

from tiltphase_gait.gait.extensions.velocity_map import VelocityMap

TUNING = group("stride", forward=0.5, backward=0.25, sideways=0.1, turn=0.3) | {"gait.frequency": 3}
YIELDS = group("command", yield_forward=0.9, yield_backward=0.8, yield_sideways=0.7, yield_turn=1.1)
SLOW = group("command", slow_yield_forward=0.2, slow_yield_backward=0.1)
SLOW |= group("command", slow_yield_sideways=-0.2, slow_yield_turn=0.3)
PACE = group("pace", enabled=True, frequency_gain=-0.4)
shares = st.floats(-1, 1)


def mapping(values=None):
    return VelocityMap(0.4, DEFAULTS.updated(TUNING | (values or {})))


@pytest.mark.parametrize(
    ("values", "factors"),
    [({}, (1, 1, 1, 1)), (YIELDS, (0.9, 0.8, 0.7, 1.1)), (SLOW, (1.15, 1.075, 0.85, 1.225))],
)
def test_speed_is_step_length_times_step_rate_times_yield(values, factors):
    forward, backward, sideways, turn = 0.25 * 3 * np.array([0.2, 0.1, 0.04, 0.3]) * factors
    assert mapping(values).velocity((0.25, 0.25, -0.25)) == near((forward, sideways, -turn))
    assert mapping(values).velocity((-0.25, -0.25, 0.25)) == near((-backward, -sideways, turn))


@pytest.mark.parametrize(
    ("enabled", "gain", "extra"),
    [(True, 1, 0.5), (True, -0.7, -0.35), (True, -2, -0.375), (False, 1, 0)],
)
def test_the_step_rate_follows_the_forward_speed_but_falls_by_a_quarter_at_most(
    enabled, gain, extra
):
    velocities, command = (
        mapping(group("pace", enabled=enabled, frequency_gain=gain)),
        (-0.5, 0.2, 0.3),
    )
    assert velocities.pace_frequency(command) == near(extra)
    assert velocities.velocity(command) == near((3 + extra) * np.array([-0.05, 0.008, 0.09]))


@settings(max_examples=40)
@given(shares, shares, shares)
def test_velocities_map_to_commands_and_back(x, y, z):
    velocities = mapping(YIELDS | SLOW | PACE)
    command = (0.4 * x, 0.4 * y, 0.4 * z)
    assert velocities.command(velocities.velocity(command)) == near(command, 1e-5)
    assert math.hypot(*velocities.command((1e308 * x, 50 * y, 50 * z))) <= 1 + 1e-9


@pytest.mark.parametrize("forward", [-0.95, -0.7, 0.7, 0.85, 0.95])
def test_near_the_limits_where_the_search_is_slowest_the_speed_is_met_to_a_thousandth(forward):
    velocities = mapping(YIELDS | SLOW | PACE)
    asked = velocities.velocity((forward, 0.1, -0.1))
    assert velocities.velocity(velocities.command(asked)) == pytest.approx(asked, rel=1e-3)


@pytest.mark.parametrize("roundness", [1.0, 1.5, 2.0])
def test_a_velocity_beyond_the_limits_keeps_its_curve_and_is_scaled_to_them(roundness):
    velocities, way = mapping({"command.roundness": roundness}), np.array([-0.5, 0.3, -0.4])
    edge = way / np.linalg.norm(way, roundness)
    for size in (0.99, 1.01, 50.0):
        assert velocities.command(velocities.velocity(floats(size * edge))) == near(
            min(size, 1) * edge
        )


@pytest.mark.parametrize("axis", range(3))
def test_the_faintest_and_the_wildest_velocities_give_sound_commands(axis):
    way = np.eye(3)[axis]
    assert mapping().command(floats(1e-6 * way))[axis] > 0
    assert mapping().command(floats(np.where(way, -math.inf, 0.0))) == near(-way)
    assert mapping().command(floats(np.where(way, math.nan, 0.1))) == (0, 0, 0)
    assert mapping().command((0.0, 0.0, 0.0)) == (0, 0, 0)

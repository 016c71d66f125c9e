import math

import numpy as np
import pytest
from hypothesis import given
from strategies import angles, close, reals

from tiltphase_gait.maths import shaping


@given(angles, reals(0, 1), reals(0, 2), reals(0, 2))
def test_soft_coercion_is_odd_bounded_and_never_steep(x, step, limit, buffer):
    y = shaping.soft(x, limit, buffer)
    assert abs(y) <= limit
    assert y == -shaping.soft(-x, limit, buffer)
    assert -1e-12 <= shaping.soft(x + step, limit, buffer) - y <= step + 1e-12


@given(reals(0.01, 1))
def test_deadband_joins_its_line_smoothly(zone):
    below, above = (shaping.dead(2 * zone + step, zone) for step in (-1e-7, 1e-7))
    assert (above - below) / 2e-7 == pytest.approx(1, abs=1e-4)
    assert shaping.dead(-5 * zone, zone) == pytest.approx(-4 * zone)


@pytest.mark.parametrize("x", [-3.0, -0.6, 0.0, 0.3, 0.9, 1.4, 3.0])
def test_hard_limits_and_ramps_agree_with_numpy(x):
    assert shaping.clamp(x, -0.5, 1.0) == np.clip(x, -0.5, 1.0)
    assert shaping.clip(x, 0.7) == np.clip(x, -0.7, 0.7)
    line = np.interp(x, (-0.5, 1.5), (4.0, -1.0))
    assert close(shaping.ramp(x, -0.5, 4.0, 1.5, -1.0), line)
    assert close(shaping.ramp(x, 1.5, -1.0, -0.5, 4.0), line)
    assert close(shaping.ease(x), math.sin(math.pi / 2 * np.clip(x, 0, 1)) ** 2)


def test_a_ramp_of_no_width_gives_the_middle():
    assert shaping.ramp(9.0, 1.0, 2.0, 1.0, 5.0) == 3.5


def test_soft_coercion_is_straight_until_the_buffer_and_then_closes_in_exponentially():
    assert shaping.soft(0.6, 0.8, 0.2) == pytest.approx(0.6)
    for buffers in (0.5, 1, 3):
        x, gap = 0.6 + 0.2 * buffers, 0.2 * math.exp(-buffers)
        assert close(shaping.soft(x, 0.8, 0.2), 0.8 - gap)
        assert close(shaping.soft_below(x, 0.8, 0.2), 0.8 - gap)
        assert close(shaping.soft_above(1 - x, 0.2, 0.2), 0.2 + gap)
    assert (shaping.soft_below(-9.0, 0.8, 0.2), shaping.soft_above(9.0, 0.2, 0.2)) == (-9, 9)


def test_a_buffer_wider_than_the_limit_flattens_the_curve_from_zero_on():
    assert shaping.soft(1e-7, 0.3, 0.6) / 1e-7 == pytest.approx(math.exp(-0.5))
    assert close(shaping.soft(0.2, 0.3, 0.3 + 1e-12), shaping.soft(0.2, 0.3, 0.3))
    assert close(shaping.soft(50.0, 0.3, 0.6), 0.3)


def test_no_buffer_or_no_limit_makes_coercion_hard():
    assert [shaping.soft(x, 0.5, 0.0) for x in (0.4, 0.6)] == [0.4, 0.5]
    assert shaping.soft(0.4, 0.0, 0.1) == 0


def test_deadbands_are_quadratic_near_their_onset():
    assert [shaping.dead(x, 0.5) for x in (-0.5, 0.0, 0.75, 1.25)] == [-0.125, 0, 0.28125, 0.75]
    assert [shaping.dead_above(x, 2.0, 0.5) for x in (0.0, 2.0, 2.5, 4.0)] == [0, 0, 0.125, 1.5]
    assert shaping.dead(0.0, 0.0) == 0


def test_a_low_pass_reaches_nine_tenths_in_its_settling_time():
    share = shaping.settling_share(0.02, 1.5)
    assert close((1 - share) ** 75, 0.1)

import numpy as np
import pytest
from strategies import close

from tiltphase_gait.maths.interpolation import hermite, hermite3, monotone_slope, smoothstep


@pytest.mark.parametrize("u", [0.0, 0.3, 0.5, 1.0])
def test_a_cubic_is_found_again_from_its_ends_and_their_slopes(u):
    span = 1.7
    cubics = [np.polynomial.Polynomial(c) for c in np.random.default_rng(0).normal(size=(3, 4))]
    ends = [
        tuple(float(cubic.deriv(order)(time)) for cubic in cubics)
        for time in (0.0, span)
        for order in (0, 1)
    ]
    assert close(hermite3(*ends, span, u), [cubic(u * span) for cubic in cubics])


def test_a_smoothstep_is_level_beyond_its_ends():
    assert [smoothstep(x) for x in (-0.5, 0.25, 0.5, 1.5)] == [0, 5 / 32, 0.5, 1]


def test_a_knots_slope_is_the_harmonic_mean_and_zero_where_the_path_turns_or_rests():
    chords = [(0.2, 0.6), (-3.0, -1.0), (2.0, -1.0), (0.0, 1.0), (0.0, 0.0)]
    assert close([monotone_slope(*pair) for pair in chords], [0.3, -1.5, 0, 0, 0])


def test_a_shallow_segment_between_steep_ones_does_not_overshoot():
    slope = monotone_slope(100.0, 1.0)
    path = [hermite(0.0, slope, 1.0, slope, 1.0, k / 50) for k in range(51)]
    assert min(np.diff(path)) >= 0

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import close, reals, tilts

from tiltphase_gait.maths import ellipses, shaping

semi_axes = st.tuples(reals(0.01, 2), reals(0.01, 2))


@given(tilts, semi_axes)
def test_elliptical_operations_keep_direction(u, axes):
    bounded = (ellipses.clip2(u, axes), ellipses.soft2(u, axes, 0.1))
    for x, y in (
        *bounded,
        *(f(u, axes) for f in (ellipses.dead2, ellipses.gain2, ellipses.beyond2)),
    ):
        assert close(x * u[1], y * u[0])
        assert x * u[0] + y * u[1] >= 0
    assert all(math.hypot(x / axes[0], y / axes[1]) <= 1 + 1e-9 for x, y in bounded)


def test_one_zero_semi_axis_silences_both():
    assert ellipses.gain2((1.0, 1.0), (0.0, 2.0)) == (0, 0)
    assert ellipses.dead2((1.0, 1.0), (0.0, 2.0)) == (1, 1)
    assert ellipses.radius((2.0, 0.0), 1.0, 0.0) == 0


@pytest.mark.parametrize("angle", [0.0, 0.7, 2.0, -1.1])
@pytest.mark.parametrize("times", [0.0, 0.5, 1.5, 4.0])
def test_each_operation_is_its_scalar_law_with_the_radius_along_the_vector(angle, times):
    axes, edge = (0.3, 1.0), np.array((0.3 * math.cos(angle), math.sin(angle)))
    radius, u = math.hypot(*edge), tuple((times * edge).tolist())
    length, along = times * radius, edge / radius
    assert close(ellipses.radius(axes, *along.tolist()), radius)
    assert close(ellipses.clip2(u, axes), min(times, 1) * edge)
    assert close(ellipses.beyond2(u, axes), max(times - 1, 0) * edge)
    assert close(ellipses.gain2(u, axes), radius * times * edge)
    assert close(ellipses.soft2(u, axes, 0.2), shaping.soft(length, radius, 0.2) * along)
    assert close(ellipses.dead2(u, axes), shaping.dead(length, radius) * along)

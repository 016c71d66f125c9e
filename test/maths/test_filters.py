import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import close

from tiltphase_gait.maths.filters import HoldFilter, LineFit, MeanFilter


@settings(max_examples=10)
@given(st.integers(0, 1000), st.integers(2, 50), st.integers(2, 50), st.sampled_from([0.0, 1.8e9]))
def test_filters_match_their_definitions_across_a_change_of_window(seed, first, second, epoch):
    random = np.random.default_rng(seed)
    times = epoch + np.cumsum(random.uniform(0.008, 0.022, 700))
    inputs = random.uniform(0, 1, (700, 2))
    mean, fit, hold = MeanFilter(), LineFit(), HoldFilter()
    for k, (t, (x, y)) in enumerate(zip(times.tolist(), inputs.tolist(), strict=True)):
        window = first if k < 600 else second
        for each in (mean, fit, hold):
            each.resize(window)
        latest = slice(max(k + 1 - window, 0), k + 1)
        average, peak = mean.update((x, y)), hold.update(x)
        fit.update(t, (x, y))
        if k in (1, 30, 515, 600, 699):
            assert close(average, inputs[latest].sum(axis=0) / window)
            assert peak == inputs[latest, 0].max()
            assert close(fit.value, inputs[latest].mean(axis=0))
            assert np.allclose(
                fit.slope, np.polyfit(times[latest] - t, inputs[latest], 1)[0], atol=1e-6
            )


@pytest.mark.parametrize("window", [1, 3, 301])
def test_every_output_is_right_from_a_reset_on(window):
    mean, fit, hold = MeanFilter(), LineFit(), HoldFilter()
    for each in (mean, fit, hold):
        each.resize(window)
    for k in range(7):
        mean.update((9.0, -9.0)), fit.update(float(k), (9.0 * k, 9.0)), hold.update(9.0)
    for each in (mean, fit, hold):
        each.reset()
    assert (fit.value, fit.slope) == ((0, 0), (0, 0))
    inputs = np.random.default_rng(window).uniform(0, 1, (540, 2))
    got, wanted = [], []
    for k, u in enumerate(map(tuple, inputs.tolist())):
        latest = inputs[max(k + 1 - window, 0) : k + 1]
        t = 0.01 * (np.arange(len(latest)) - (len(latest) - 1) / 2)
        fit.update(50 + 0.01 * k, u)
        got.append([*mean.update(u), hold.update(u[0]), *fit.value, *fit.slope])
        slope = t @ latest / (t @ t or 1)
        wanted.append([*latest.sum(0) / window, latest[:, 0].max(), *latest.mean(0), *slope])
    assert np.allclose(got, wanted, atol=1e-6)


def test_new_filters_have_their_shortest_window():
    mean, fit, hold = MeanFilter(), LineFit(), HoldFilter()
    for t, x in enumerate((5.0, 3.0, 2.0)):
        assert (mean.update((x, -x)), hold.update(x)) == ((x, -x), x)
        fit.update(float(t), (x, -x))
    assert (fit.value, fit.slope) == ((2.5, -2.5), (-1, 1))


def test_a_wider_hold_takes_in_a_peak_that_had_passed():
    hold = HoldFilter()
    for x in (0.9, 0.0, 0.0):
        hold.update(x)
    hold.resize(4)
    assert [hold.update(0.0), hold.update(0.0)] == [0.9, 0.0]


def test_samples_of_one_time_have_no_slope():
    fit = LineFit()
    for t, x in ((0.0, 0.0), (0.5, 1.0), (0.5, 3.0)):
        fit.update(t, (x, x))
    assert (fit.value, fit.slope) == ((2, 2), (0, 0))


def test_the_rounding_of_a_huge_input_is_gone_within_a_lap():
    mean = MeanFilter()
    mean.resize(2)
    for x in (1e20, *[1.0] * 600):
        result = mean.update((x, x))
    assert result == (1, 1)

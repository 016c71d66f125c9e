import math

import numpy as np
import pytest

from tiltphase_gait.attitude.rest import RestDetector

BIAS, UP = (0.1, -0.2, 0.3), (0.0, 0.0, 9.81)


def resting(samples=100):
    rest = RestDetector()
    for _ in range(samples):
        rest.update(0.01, BIAS, UP, 0.02)
    return rest


def test_the_means_are_those_of_the_rest_whatever_the_bias_and_noise():
    random, rest = np.random.default_rng(0), resting()
    rest.reset()
    assert (rest.duration, rest.noise) == (0, 0)
    gyros, forces = random.normal(BIAS, 0.005, (300, 3)), random.normal(UP, 0.05, (300, 3))
    for gyro, force in zip(gyros.tolist(), forces.tolist(), strict=True):
        rest.update(0.01, tuple(gyro), tuple(force), 0.02)
    assert rest.duration == pytest.approx(2.99)
    assert rest.mean_gyro == pytest.approx(gyros.mean(axis=0))
    assert rest.mean_acceleration == pytest.approx(forces.mean(axis=0))
    assert rest.noise == pytest.approx(0.005 * math.sqrt(3), rel=0.2)


def test_the_noise_is_known_at_once_is_capped_and_is_forgotten():
    rest = resting(1)
    rest.update(0.01, (0.1, -0.2, 0.32), UP, 0.02)
    assert rest.noise == pytest.approx(0.02 / math.sqrt(2))
    for k in range(200):
        rest.update(0.01, (k % 2, 0.0, 0.0), UP, 0.02)
    assert rest.noise == 0.06
    for _ in range(61):
        rest.update(0.01, (1.0, 0.0, 0.0), UP, 0.02)
    # From a variance of (2 × 0.06)², by two time constants of 0.3 s.
    assert rest.noise == pytest.approx(0.12 / math.e, rel=0.01)


@pytest.mark.parametrize(("share", "rests"), [(0.99, True), (1.01, False)])
def test_a_turn_beyond_the_tolerance_and_twice_the_noise_ends_the_rest(share, rests):
    # The step itself counts as noise, with the weight of one sample in 0.31 s.
    step, rest = share * 0.02 / (1 - 2 * math.sqrt(0.5 / 31)), resting()
    rest.update(0.01, (0.1 + step, -0.2, 0.3), UP, 0.02)
    assert rest.duration == pytest.approx(1.0 if rests else 0.0)
    assert rest.mean_gyro[0] == pytest.approx(0.1 + (step / 101 if rests else step))


@pytest.mark.parametrize(
    ("samples", "share", "rests"),
    [(99, 0.99, True), (99, 1.01, False), (10, 5, True), (12, 5, False)],
)
def test_a_sway_of_the_smoothed_acceleration_ends_a_rest_that_has_settled(samples, share, rests):
    rest = resting(samples)
    rest.update(0.01, BIAS, (share * 11 * 0.012 * 9.81, 0.0, 9.81), 0.02)
    assert (rest.duration > 0) == rests


def test_a_sample_that_takes_no_time_is_harmless():
    rest = resting(1)
    rest.update(0.0, BIAS, UP, 0.02)
    assert (rest.duration, rest.noise) == (0, 0)

import numpy as np
import pytest

from tiltphase_gait.attitude.gyro_calibration import GyroCalibration
from tiltphase_gait.attitude.rest import RestDetector
from tiltphase_gait.params import Settings

ZERO = (0.0, 0.0, 0.0)


def rest_of(duration=0.0, mean=ZERO, noise=0.0):
    rest = RestDetector()
    rest.duration, rest.mean_gyro, rest.noise = duration, mean, noise
    return rest


def started():
    calibration = GyroCalibration(Settings())
    assert calibration.update(0.01, ZERO, ZERO, rest_of(9.0, (0.1, 0.0, 0.0))) == ZERO
    return calibration


def test_it_is_the_authors_procedure_through_two_spells_of_stillness():
    dt, calibration = 1 / 32, started()
    calibration.reset()
    gyros = np.random.default_rng(0).normal((0.01, -0.02, 0.03), 0.003, (520, 3))
    gyros[400] += 0.1
    ours, bias, short, long, still = ZERO, np.zeros(3), gyros[0], gyros[0], -1

    def towards(value, target, settling_time):
        return target + 0.1 ** (dt / settling_time) * (value - target)

    for gyro in gyros:
        short, long = towards(short, gyro, 2), towards(long, gyro, 8)
        still = still + 1 if np.linalg.norm(gyro - short) <= 0.023 else 0
        if (time := still * dt - 1.5) >= 0:
            long = long if time else short
            target = short + min(time / 8, 1) * (long - short)
            bias = towards(bias, target, np.interp(time, (0, 1.2), (3, 0.2)))
        ours = calibration.update(dt, tuple(gyro.tolist()), ours, rest_of())
        assert np.abs(ours - bias).max() < 1e-12
    assert ours == pytest.approx((0.01, -0.02, 0.03), abs=0.002)


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize(
    ("duration", "rate", "taken"), [(0.5, -0.36, True), (0.49, 0.3, False), (0.5, -0.37, False)]
)
def test_a_short_rest_gives_a_first_guess(axis, duration, rate, taken):
    mean = tuple(rate * (k == axis) for k in range(3))
    assert started().update(0.01, mean, ZERO, rest_of(duration, mean)) == (mean if taken else ZERO)


@pytest.mark.parametrize(
    ("first", "second", "change", "taken"),
    [
        (2.69, 0.5, 0.01, True),
        (2.71, 2.69, 0.2, False),
        (2.71, 2.71, 0.09, False),
        (2.71, 2.71, 0.11, True),
    ],
)
def test_after_a_long_rest_only_another_that_refutes_it_is_taken_whole(
    first, second, change, taken
):
    calibration, old, new = started(), (0.1, 0.0, 0.0), (0.1 + change, 0.0, 0.0)
    assert calibration.update(0.01, old, ZERO, rest_of(first, old)) == old
    assert calibration.update(0.01, new, old, rest_of(second, new)) == (new if taken else old)


def test_a_first_guess_is_refined_without_waiting_for_the_low_pass():
    calibration, guess, true = started(), (0.3, 0.0, 0.0), (0.31, 0.0, 0.0)
    bias = calibration.update(0.01, guess, ZERO, rest_of(3.0, guess))
    for _ in range(280):
        bias = calibration.update(0.01, true, bias, rest_of())
    assert bias == pytest.approx(true, abs=0.001)


@pytest.mark.parametrize(
    ("rate", "bias", "jitter", "noise", "learns"),
    [
        (0.099, -0.2, 0, 0, True),
        (0.101, -0.2, 0, 0, False),
        (0.299, 0.2, 0, 0, True),
        (0.301, 0.2, 0, 0, False),
        (0.0, 0.2, 0.022, 0, True),
        (0.0, 0.2, 0.024, 0, False),
        (0.0, 0.2, 0.057, 0.02, True),
        (0.0, 0.2, 0.062, 0.02, False),
    ],
)
def test_neither_a_turn_nor_shaking_is_learnt(rate, bias, jitter, noise, learns):
    calibration, learnt = GyroCalibration(Settings()), (bias, 0.0, 0.0)
    for k in range(170):
        gyro = (rate, jitter * (-1) ** k * (k > 0), 0.0)
        learnt = calibration.update(0.01, gyro, learnt, rest_of(noise=noise))
    assert (learnt[0] != bias) == learns

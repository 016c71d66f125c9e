import cmath
import math

import pytest

from tiltphase_gait.attitude.checks import FreezeCheck, UnitCheck

DT, STILL, UP = 0.01, (0.0, 0.0, 0.0), (0.0, 0.0, 9.81)
SPIN = (0.0, 0.0, 61.1)  # just over 2000 °/s on each of three axes
both_sides = pytest.mark.parametrize("share", [0.97, 1.03])


def verdicts(samples, check=None):
    check = check or UnitCheck()
    return [(check.update(DT, gyro, force), check.degrees)[1] for gyro, force in samples]


def coning(by_gyro, by_gravity, seconds=6):
    """Yield a wobble at 1 Hz, whose filtered tilt rate by each sensor grows to these rad/s."""
    delay = cmath.exp(-1j * math.tau * DT)

    def low_pass(time):
        return DT / (DT + time * (1 - delay))

    rate = by_gyro / abs(low_pass(0.1) - low_pass(0.5))
    tilt = by_gravity / abs(low_pass(0.1) * (1 - delay) / DT)
    for k in range(100 * seconds):
        turn = min(k / 200, 1) / delay**k
        yield (rate * turn.real, rate * turn.imag, 0.0), (tilt * turn.real, tilt * turn.imag, 1.0)


def suspecting():
    check = UnitCheck()
    assert verdicts([(SPIN, UP)] * 42 + [((0.0, 0.0, 1.0), UP)] * 200, check)[-1]
    return check


@both_sides
def test_a_swing_that_gravity_does_not_show_may_reach_two_rad_a_second(share):
    assert any(verdicts(coning(2 * share, 0))) == (share > 1)


@both_sides
def test_a_faster_one_must_be_matched_by_gravity(share):
    assert any(verdicts(coning(share * math.sqrt(60) * 0.4, 0.4))) == (share > 1)


def test_a_large_bias_is_no_sign():
    assert not any(verdicts([((30.0, 0.0, 0.0), UP)] * 200))


def jittering(rate, samples):
    for k, ((x, y, z), force) in enumerate(samples):
        yield (x + rate * (-1) ** k * (k > 0), y, z), force


@both_sides
def test_a_gyro_at_rest_may_have_only_so_much_noise(share):
    found = verdicts(jittering(0.06 * share, [(STILL, UP)] * 100))
    assert found[-1] == (share > 1)


@both_sides
@pytest.mark.parametrize(("by_gyro", "by_gravity"), [(0, math.sqrt(0.02)), (0.1 / math.sqrt(2), 0)])
def test_noise_is_no_sign_while_either_sensor_shows_movement(share, by_gyro, by_gravity):
    samples = list(coning(share * by_gyro, share * by_gravity, 9))
    assert verdicts([*samples[:400], *jittering(0.1, samples[400:])])[-1] == (share < 1)


def test_one_knock_is_no_sign():
    assert not any(verdicts([(STILL, UP)] * 200 + [((20.0, 0.0, 0.0), UP)] + [(STILL, UP)] * 400))


@pytest.mark.parametrize(
    ("rate", "every", "found"), [(61.1, 10, True), (61.1, 11, False), (60.9, 1, False)]
)
def test_rates_beyond_any_gyros_range_must_come_often(rate, every, found):
    assert any(verdicts(((0.0, 0.0, rate * (k % every == 0)), UP) for k in range(700))) == found


def test_the_verdict_needs_three_tenths_of_a_second_of_signs():
    assert verdicts([(SPIN, UP)] * 50).index(True) in (39, 40)


def test_the_verdict_lasts_for_thirty_seconds_after_the_last_sign():
    check = suspecting()
    assert verdicts([(STILL, UP)] * 1000 + [(SPIN, UP)] * 11, check)[-1]
    assert verdicts([(STILL, UP)] * 3100, check).index(False) == pytest.approx(3010, abs=3)


@pytest.mark.parametrize(
    ("by_gyro", "by_gravity", "cleared"),
    [(0.103, 0.1, True), (0.097, 0.1, False), (0.97, 0.5, True), (1.03, 0.5, False)],
)
def test_movement_on_which_both_sensors_agree_clears_it_sooner(by_gyro, by_gravity, cleared):
    assert verdicts(coning(by_gyro, by_gravity), suspecting())[-1] == (not cleared)


def test_up_is_the_direction_of_the_acceleration_smoothed_over_a_tenth_of_a_second():
    check = UnitCheck()
    check.update(DT, STILL, UP)
    assert check.up == pytest.approx((0, 0, 1))
    check.update(0.1, STILL, (4.0, 0.0, 0.0))
    assert check.up == pytest.approx((0.5, 0, 0.5))


@pytest.mark.parametrize(
    ("dt", "rate", "force", "taken"),
    [
        (DT, 3.9e4, 0.9e9, True),
        (DT, 0, 1e-11, True),
        (0, 0, 1, False),
        (DT, 4e4, 1, False),
        (DT, math.nan, 1, False),
        (DT, 0, 0, False),
        (DT, 0, 1e9, False),
    ],
)
def test_garbage_is_ignored(dt, rate, force, taken):
    check = UnitCheck()
    check.update(dt, (rate, 0.0, 0.0), (0.0, 0.0, force))
    assert check.up == pytest.approx((0, 0, float(taken)))


def watching(values):
    check = FreezeCheck()
    for value in values:
        check.update(DT, (value, 0.0, 9.81))
    return check


@pytest.mark.parametrize(
    ("values", "noisy"),
    [
        ([], False),
        ([0.1, 0.2, 0.1, 0.2, 0.1], False),
        ([0.1, 0.2, 0.1, 0.2, 0.1, 0.2], True),
        ([0.01 * k for k in range(50)], False),
        ([0.1 * (k // 3 % 2) for k in range(50)], True),
        ([0.1 * (k // 4 % 2) for k in range(50)], False),
        ([1.1e-5 * (k % 2) for k in range(50)], True),
        ([0.9e-5 * (k % 2) for k in range(50)], False),
        ([0.0, 0.1] * 5 + [0.01 * k for k in range(99)], False),
    ],
)
def test_noise_is_values_that_keep_reversing(values, noisy):
    assert watching(values).was_noisy == noisy


@pytest.mark.parametrize(
    ("count", "repeats", "stuck"), [(0.0039, 101, True), (0.0039, 99, False), (0.0041, 101, False)]
)
def test_a_sensor_with_fine_counts_is_stuck_after_a_second_without_change(count, repeats, stuck):
    check = watching([0.0, 9.81 * count] * 10 + [1.0] * (repeats + 1))
    assert check.duration == pytest.approx(repeats * DT)
    assert check.stuck_at_rest() == stuck
    check.update(DT, UP)
    assert (check.duration, check.stuck_at_rest()) == (0, False)


def test_an_ideal_sensor_at_rest_is_not_stuck():
    assert not watching([0.001 * min(k, 50) for k in range(300)]).stuck_at_rest()
    assert not watching([0.0, 1.0] * 10 + [1.0 + 1e-9] * 200).stuck_at_rest()

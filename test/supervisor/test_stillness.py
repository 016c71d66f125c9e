import math

import pytest
from desk import DT, STILL, seconds_until

from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.stillness import Stillness

G = 9.81


def fed(seconds, rate=STILL, sideways=0.0, stillness=None, calibrating=True):
    """Give a constant rate in rad/s, and a sideways acceleration in g."""
    if stillness is None:
        stillness = Stillness()
        stillness.configure(Settings({"gyro_calibration.enabled": calibrating}))
    for _ in range(round(seconds / DT)):
        stillness.update(DT, rate, (0.0, sideways * G, G))
    return stillness


@pytest.mark.parametrize(("rate", "still_time"), [(0.058, 1.0), (0.062, 0.0)])
def test_a_trunk_that_turns_is_not_still(rate, still_time):
    assert fed(1.0, (0.0, 0.0, rate)).still_time == pytest.approx(still_time)


@pytest.mark.parametrize(("nudge", "noticed"), [(0.06, False), (0.066, True)])
def test_a_nudge_starts_the_still_time_afresh(nudge, noticed):
    # After a step, means over 0.1 s and 0.3 s part by 0.39 of it at most, and 0.025 g is too much.
    stillness = fed(1.0, sideways=nudge, stillness=fed(1.0))
    assert 0.5 < stillness.still_time < 1.0 if noticed else stillness.still_time > 1.99


def test_gravity_is_at_first_the_plain_mean_and_then_forgets():
    assert fed(0.1, sideways=0.2, stillness=fed(0.1)).mean_acceleration == pytest.approx(
        (0.0, 0.1 * G, G)
    )
    left = fed(0.3, stillness=fed(1.0, sideways=0.2)).mean_acceleration[1] / (0.2 * G)
    assert left == pytest.approx(1.0 / math.e, rel=0.03)


@pytest.mark.parametrize(("calibrating", "bias"), [(True, 0.13), (False, 0.05)])
def test_a_bias_about_the_vertical_counts_only_if_it_can_be_learnt(calibrating, bias):
    stillness = fed(0.1, (0.03, -0.04, 0.12), calibrating=calibrating)
    assert stillness.residual_bias() == pytest.approx(bias)


@pytest.mark.parametrize(
    ("seconds", "bias", "biased"),
    [(4.0, 0.0119, False), (4.0, 0.013, True), (0.04, 0.0175, False), (0.04, 0.0185, True)],
)
def test_little_bias_may_remain_but_the_first_samples_are_judged_mildly(seconds, bias, biased):
    assert fed(seconds, (bias, 0.0, 0.0)).biased() == biased


@pytest.mark.parametrize(
    ("rest", "bias", "proven"), [(0.53, 0.0115, True), (0.53, 0.0125, False), (0.47, 0.0, False)]
)
def test_turning_is_no_bias_once_the_gyro_has_been_sound_at_rest(rest, bias, proven):
    stillness = fed(0.2, (0.5, 0.0, 0.0), stillness=fed(rest, (bias, 0.0, 0.0)))
    assert stillness.biased() != proven


def test_a_rate_that_lasts_while_gravity_stays_is_a_new_bias():
    stillness = fed(1.0)
    seconds = seconds_until(lambda: fed(DT, (0.1, 0.0, 0.0), stillness=stillness).biased())
    # The slow mean comes within 0.012 rad/s of the rate, which is then steady for half a second.
    assert seconds == pytest.approx(0.3 * math.log(0.1 / 0.012) + 0.5, abs=0.03)


def test_a_rate_that_lasts_while_gravity_moves_is_not():
    stillness = fed(1.0)
    for count in range(200):
        assert not fed(DT, (0.3, 0.0, 0.0), 0.3 * DT * count, stillness).biased()

import math

import pytest
from handmade import DEFAULTS, actions_with, configured, group

from tiltphase_gait.gait.extensions.push_reflex import PushReflex
from tiltphase_gait.gait.walker import Walker

STILL, SLOPE = (0.0, 0.0, 0.0), (0.2, -0.3)
SHOVE = (2.0, 0.0, 0.0)


def standing(cycles=60, tilt=SLOPE, reflex=None, enabled=True):
    values = group("reflex", enabled=enabled, threshold=0.1, lookahead=0.2)
    reflex = configured(reflex or PushReflex(), values)
    assert not any(reflex.pushed(0.01, tilt, STILL) for _ in range(cycles))
    return reflex


@pytest.mark.parametrize(("size", "pushed"), [(0.099, False), (0.101, True)])
@pytest.mark.parametrize("way", [(1.0, 0.0), (0.0, -1.0), (-0.6, 0.8)])
def test_a_push_is_a_tilt_from_the_standing_pose_now_or_soon(size, pushed, way):
    for now in (0.0, 0.5, 1.0):
        tilt = tuple(slope + now * size * part for slope, part in zip(SLOPE, way, strict=True))
        rate = (*((1 - now) * size * part / 0.2 for part in way), 5.0)
        assert standing().pushed(0.01, tilt, rate) == pushed


@pytest.mark.parametrize(("cycles", "armed"), [(0, False), (49, False), (51, True)])
def test_it_is_armed_by_half_a_second_of_quiet(cycles, armed):
    assert standing(cycles).pushed(0.01, SLOPE, SHOVE) == armed
    for interrupt in (PushReflex.disarm, lambda reflex: reflex.pushed(0.01, SLOPE, SHOVE)):
        reflex = standing()
        interrupt(reflex)
        assert standing(cycles, (0.0, 0.0), reflex).pushed(0.01, (0.0, 0.0), SHOVE) == armed


@pytest.mark.parametrize(("size", "pushed"), [(0.097, False), (0.103, True)])
def test_a_tilt_that_lasts_becomes_the_standing_pose_in_half_a_second(size, pushed):
    reflex = standing(50, (0.06, -0.06), standing(60, (0.0, 0.0)))
    adapted = 0.06 * (1 - 1 / math.e)
    tilt = (adapted + 0.6 * size, -adapted - 0.8 * size)
    assert reflex.pushed(0.01, tilt, STILL) == pushed


@pytest.mark.parametrize(("rate", "right"), [(0.3, True), (0.2, False)])
def test_the_side_is_that_of_the_predicted_tilt(rate, right):
    reflex = standing(tilt=(0.0, 0.0))
    assert reflex.pushed(0.01, (-0.05, 0.3), (rate, 0.0, 0.0))
    assert reflex.tipping_right == right


def test_switched_off_it_never_steps():
    assert not standing(enabled=False).pushed(0.01, SLOPE, SHOVE)


@pytest.mark.parametrize(("roll_rate", "unloaded"), [(2.0, "left"), (-2.0, "right")])
def test_the_reflex_first_lifts_the_foot_that_a_push_has_unloaded(op3, roll_rate, unloaded):
    reflex, walker = standing(100, (0.0, 0.0)), Walker(op3.body, DEFAULTS)
    assert reflex.pushed(0.01, (0.0, 0.0), (roll_rate, 0.0, 0.0))
    walker.start_after_push(0.0, reflex.tipping_right)
    for _ in range(15):
        walker.update(actions_with(frequency=3.2), True, 0.0, (0.0, 0.0))
    left, right = walker.generator.left.tip[2], walker.generator.right.tip[2]
    assert (left - right if unloaded == "left" else right - left) > 0.01


def stopping(velocity=(0.0, 0.0), **values):
    """A reflex whose robot has just stopped, and been set moving by some m/s: right and forward."""
    values = group("reflex", enabled=True, threshold=0.1, lookahead=0.2) | values
    usual = {"standing.enabled": True, "gait.nominal_pitch": 0.3, "robot.leg_length": 0.5}
    reflex = configured(PushReflex(), usual | values)
    reflex.feel(0.01, (0.0, 0.0), (110.0 * velocity[1], -110.0 * velocity[0], 9.81))
    return reflex


@pytest.mark.parametrize(
    ("way", "share"), [((1, 0), 0.5), ((-1, 0), 0.5), ((0, 1), 1), ((0, -1), 1)]
)
@pytest.mark.parametrize(
    ("by_gyro", "by_accelerometer", "steps"),
    [
        (0.101, 0.101, True),
        (0.099, 0.5, False),
        (0.199, 0.099, False),
        (0.201, 0.0, True),
    ],
)
def test_as_it_settles_both_sensors_must_show_a_toppling_or_the_gyro_twice(
    way, share, by_gyro, by_accelerometer, steps
):
    reflex = stopping([0.5 * by_accelerometer * part / (0.2 * share) for part in way])
    rate = (*(by_gyro * part / (0.2 * share) for part in way), 5.0)
    assert reflex.toppling((0.0, 0.3), rate) == steps
    assert reflex.tipping_right == (steps and way[0] > 0)


@pytest.mark.parametrize(("rate", "steps"), [(0.13, True), (0.12, False), (-0.2, False)])
def test_a_tilt_counts_only_while_it_grows(rate, steps):
    assert stopping().toppling((0.0, 0.5), (0.0, rate, 0.0)) == steps
    assert stopping().toppling((-0.4, 0.3), (-2.0 * rate, 0.0, 0.0)) == steps


def test_it_tries_three_times_and_thrice_more_for_twice_the_tilt_until_it_has_stood_quietly():
    reflex = stopping()
    mild, severe = ((0.0, 0.45), (0.0, 0.2, 0.0)), ((0.0, 0.55), (0.0, 0.3, 0.0))
    assert [reflex.toppling(*mild) for _ in range(4)] == [True, True, True, False]
    assert [reflex.toppling(*severe) for _ in range(4)] == [True, True, True, False]
    assert not any(reflex.pushed(0.01, (0.0, 0.3), STILL) for _ in range(60))
    assert reflex.toppling(*mild)


@pytest.mark.parametrize("switch", ["reflex.enabled", "standing.enabled"])
def test_without_the_standing_balance_or_the_reflex_it_waits_for_rest(switch):
    assert not stopping(**{switch: False}).toppling((0.0, 0.6), (0.0, 2.0, 0.0))

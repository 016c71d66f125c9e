import math

import pytest
from handmade import configured, group

from tiltphase_gait.gait.extensions.ground_reflexes import GroundReflexes

LEG = 0.4


def reflexes(give=0.2, stub_lift=0.1):
    return configured(GroundReflexes(LEG), group("ground", give=give, stub_lift=stub_lift))


def after(ground, steps, early=0.0, stubbed=0.0):
    for _ in range(round(100 * steps)):
        ground.update(0.01, early, stubbed)
    return ground


@pytest.mark.parametrize("early", [0.5, -0.5])
def test_a_foot_that_bears_too_soon_draws_back_and_a_late_one_reaches_down(early):
    height = after(reflexes(), 0.1, early).left_height
    assert height == pytest.approx(0.1 * 0.2 * LEG * early, rel=0.05)


def test_the_height_is_limited_and_levels_out_within_a_step():
    ground = after(reflexes(), 2.0, early=5.0)
    assert ground.left_height == pytest.approx(0.05 * LEG)
    assert after(ground, 1.0).left_height == pytest.approx(0.05 * LEG / math.e, rel=0.01)


@pytest.mark.parametrize(("stubbed", "share"), [(0.005, 0.5), (0.05, 1.0), (-0.05, 0.0)])
def test_a_stub_lifts_the_next_steps_by_how_clear_it_is(stubbed, share):
    lift = after(reflexes(), 3.0, stubbed=stubbed).lift
    assert lift == pytest.approx(0.1 * LEG * share, abs=1e-5)


def test_the_lift_rises_within_a_step_and_sinks_over_eight():
    ground, full = after(reflexes(), 0.3, stubbed=1.0), 0.1 * LEG
    assert ground.lift == pytest.approx(full * (1 - 1 / math.e), rel=0.02)
    assert after(ground, 4.3).lift == pytest.approx(0.5 * full, rel=0.02)
    assert after(ground, 6.0).lift < 0.001 * full


def test_by_default_and_after_a_reset_it_adds_nothing():
    off, used = after(configured(GroundReflexes(LEG), {}), 1, 1, 1), after(reflexes(), 1, 1, 1)
    used.reset()
    assert (off.lift, off.left_height, after(used, 0.1).lift, used.left_height) == (0, 0, 0, 0)

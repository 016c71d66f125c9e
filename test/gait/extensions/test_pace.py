import math

import pytest
from formulas import near
from handmade import DEFAULTS, group
from stick_figure import FIGURE, LEG, TIP_LEG

from tiltphase_gait.gait.extensions.pace import Pace


def tuned(pace=None, **changes):
    values = {"enabled": True, "narrowing": 0.1, "rise": 0.05, "crouch": 0.2} | changes
    pace, settings = pace or Pace(FIGURE), DEFAULTS.updated(group("pace", **values))
    pace.configure(settings)
    pace.shape_steps(settings)
    return pace


@pytest.mark.parametrize(
    ("forward", "speed"), [(0.0, 0), (0.5, 0.5), (-0.5, 0.5), (1.5, 1.5), (-3.0, 2)]
)
def test_at_speed_either_way_the_stance_is_narrower_and_taller(forward, speed):
    assert tuned().narrowing(forward) == near(0.1 * LEG * speed)
    assert tuned().hip_rise(forward) == near(0.05 * TIP_LEG * speed)


@pytest.mark.parametrize(("forward", "share"), [(0.0, 1), (-0.25, 0.75), (1.0, 0), (1.5, 0)])
def test_the_crouch_is_deepest_in_place_and_gone_at_full_speed(forward, share):
    pace = tuned(rise=0.0)
    pace.update(9.0, True)
    assert pace.hip_rise(forward) == near(-0.2 * TIP_LEG * share)


def test_sinking_and_rising_each_take_four_steps():
    pace = tuned()
    assert pace.at_standing_height()
    for walking, progress in zip(
        [True] * 6 + [False] * 5, (1, 2, 3, 4, 4, 4, 3, 2, 1, 0, 0), strict=True
    ):
        pace.update(1.0, walking)
        assert pace.hip_rise(0.0) == near(-0.2 * TIP_LEG * math.sin(math.pi * progress / 8) ** 2)
        assert pace.at_standing_height() == (progress == 0)
    pace.update(2.0, True)
    pace.reset()
    assert pace.at_standing_height()


@pytest.mark.parametrize("off", [{"enabled": False}, {"crouch": 0.0}])
def test_without_a_crouch_a_stop_need_not_wait(off):
    pace = tuned(**off)
    pace.update(2.0, True)
    assert pace.at_standing_height()


def test_switched_off_it_changes_nothing():
    pace = tuned()
    pace.update(4.0, True)
    assert tuned(pace, enabled=False).narrowing(0.5) == pace.hip_rise(0.5) == 0

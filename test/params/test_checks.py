import pytest

from tiltphase_gait.params import Settings
from tiltphase_gait.params.checks import conflicts


@pytest.mark.parametrize(
    ("lower", "upper", "value"),
    [
        ("gait.frequency", "gait.frequency_max", 3.0),
        ("hip_height.lowest", "hip_height.nominal", 0.9),
        ("hip_height.instability_onset", "hip_height.instability_full", 0.3),
        ("swing_out.steer_fade_start", "swing_out.steer_fade_end", 0.1),
        ("safety.stand_speed", "safety.max_goal_speed", 1.5),
    ],
)
def test_a_pair_may_be_equal_but_not_the_wrong_way_round(lower, upper, value):
    assert conflicts(Settings({lower: value, upper: value})) == []
    (conflict,) = conflicts(Settings({lower: value + 0.01, upper: value}))
    assert conflict.startswith(f"{lower} is above {upper}; ")

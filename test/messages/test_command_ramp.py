import pytest
from formulas import near
from handmade import state_with

from tiltphase_gait.messages.command_ramp import ramped

RATES = {"ramp_forward": 0.5, "ramp_backward": 0.3, "ramp_sideways": 0.7, "ramp_turn": 1.1}


@pytest.mark.parametrize(
    ("now", "target", "rates"),
    [
        (0.0, 1.0, (0.5, 0.7, 1.1)),
        (0.4, 1.0, (0.5, 0.7, 1.1)),
        (-0.4, -1.0, (-0.3, -0.7, -1.1)),
        (0.4, -1.0, (-1.0, -1.4, -2.2)),
        (-0.4, 1.0, (0.6, 1.4, 2.2)),
    ],
)
def test_each_direction_has_its_rate_and_brakes_twice_as_fast(now, target, rates):
    state = state_with(**RATES, braking_factor=2.0, dt=0.02, command=[target] * 3)
    assert ramped((now, now, now), state) == near([now + 0.02 * rate for rate in rates])


@pytest.mark.parametrize("now", [(0.1, 0.2, 0.3), (-0.3, -0.2, -0.1)])
def test_a_target_within_one_cycles_reach_is_met(now):
    target = (now[0] + 0.001, now[1] - 0.002, now[2] + 0.003)
    assert ramped(now, state_with(**RATES, command=target)) == near(target)

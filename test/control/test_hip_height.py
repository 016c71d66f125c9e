import pytest
from formulas import near
from handmade import DEFAULTS, deviation_with, group, state_with

from tiltphase_gait.control.hip_height import HipHeight

# A cycle takes twice its nominal time, so that the two cannot be confused.
STATE = state_with(dt=0.04, nominal_dt=0.02)


def hip_height(**changes):
    values = {"nominal": 0.9, "lowest": 0.7, "rate_limit": 0.2, "settling_time": 1.0}
    values |= {"instability_rate_limit": 0.5, "instability_onset": 0.1, "instability_full": 0.3}
    return HipHeight(DEFAULTS.updated(group("hip_height", **values | changes)))


def rocked(action, speed, cycles):
    mean = (0.1 + speed[0] * STATE.dt, 0.2 + speed[1] * STATE.dt)
    deviation = deviation_with(mean=mean, previous_mean=(0.1, 0.2))
    return [action.update(STATE, deviation) for _ in range(cycles)]


@pytest.mark.parametrize(
    ("changes", "speed"),
    [({}, 0.25), ({"use_lateral": False}, 0.2), ({"use_sagittal": False}, 0.15)],
)
def test_the_instability_settles_to_nine_tenths_of_the_rocking_speed(changes, speed):
    action = hip_height(**changes)
    rocked(action, (0.15, -0.2), 50)
    assert action.instability == near(0.9 * speed)


def test_one_blow_raises_the_instability_no_faster_than_its_limit():
    action = hip_height()
    rocked(action, (50.0, 0.0), 2)
    assert action.instability == near(2 * 0.04 * 0.5)


@pytest.mark.parametrize(
    ("speed", "height"), [(0.09, 0.9), (0.15, 0.85), (0.25, 0.75), (0.31, 0.7)]
)
def test_the_hips_sink_in_proportion_between_onset_and_full_instability(speed, height):
    assert rocked(hip_height(), (speed, 0.0), 300)[-1] == near(height, 1e-6)


@pytest.mark.parametrize("full", [0.2, 0.1])
def test_a_full_instability_that_is_not_above_the_onset_makes_a_switch(full):
    for speed, height in ((0.19, 0.9), (0.21, 0.7)):
        action = hip_height(instability_onset=0.2, instability_full=full)
        assert rocked(action, (speed, 0.0), 200)[-1] == near(height)


def test_the_hips_sink_no_faster_than_their_limit_and_a_reset_raises_them():
    action = hip_height(instability_onset=0.0, instability_full=0.1)
    assert rocked(action, (50.0, 0.0), 3) == near([0.896, 0.892, 0.888])
    action.reset()
    assert (action.height, action.instability) == (0.9, 0.0)


def test_switched_off_it_keeps_the_nominal_height():
    assert set(rocked(hip_height(enabled=False), (1.0, 1.0), 50)) == {0.9}

import pytest
from formulas import near, softly
from handmade import configured, deviation_with, group

from tiltphase_gait.control.integral import IntegralFeedback
from tiltphase_gait.messages.actions import Actions

TUNING = {
    **group("integral", input_limit=(0.1, 0.2), gain=4, mean_window=1),
    **group("integral", bound=(0.8, 1.2), bound_buffer=0.0),
    **group("integral.foot", gain=0.2, limit=1.0, limit_buffer=0.02),
    **group("integral.hip", gain=0.1, limit_x=0.4, limit_y=0.4, limit_buffer=0.01),
}


def feedback(changes=None):
    return configured(IntegralFeedback(), TUNING | (changes or {}))


def held(integral, tilt, cycles, dt=0.1):
    actions = Actions()
    for _ in range(cycles):
        integral.update(dt, deviation_with(tilt=tilt), actions)
    return actions


def test_a_lasting_tilt_turns_the_feet_with_it_and_shifts_the_hips_against_it():
    integral = feedback()
    actions = held(integral, (0.02, 0.05), 3)
    # By the trapezoid rule from zero, the first cycle counts half: 4 × 0.25 s.
    assert integral.integral == near((0.02, 0.05))
    assert (actions.continuous_foot, actions.hip_shift) == (
        near((0.004, 0.01)),
        near((-0.005, 0.002)),
    )


@pytest.mark.parametrize(("tilt", "counted"), [((0.5, 0), (0.1, 0)), ((0, -0.5), (0, -0.2))])
def test_a_push_counts_no_more_than_the_input_limit(tilt, counted):
    integral = feedback()
    held(integral, tilt, 3)
    assert integral.integral == near(counted)


def test_the_integral_stops_at_its_bound_and_leaves_it_at_once():
    integral = feedback()
    held(integral, (0.1, 0.0), 100)
    assert integral.integral == near((0.8, 0))
    held(integral, (-0.1, 0.0), 2)
    assert integral.integral == near((0.76, 0))


def test_the_bound_sets_in_softly():
    integral = feedback({"integral.bound_buffer": 0.4})
    held(integral, (0.0, 0.2), 1, dt=2.5)
    assert integral.integral == near((0, softly(1.0, 1.2, 0.4)))


def test_the_actions_follow_the_mean_of_the_integral():
    actions = held(feedback({"integral.mean_window": 2}), (0.0, 0.05), 3)
    assert actions.continuous_foot == near((0, 0.2 * (0.03 + 0.05) / 2))


def test_each_action_has_its_own_soft_limits():
    tight = {"integral.foot.limit": 0.15} | group("integral.hip", limit_x=0.11, limit_y=0.07)
    forward, right = (held(feedback(tight), tilt, 30) for tilt in ((0.0, 0.2), (0.1, 0.0)))
    assert forward.continuous_foot == near((0, softly(0.24, 0.15, 0.02)))
    assert right.continuous_foot == near((softly(0.16, 0.15, 0.02), 0))
    assert forward.hip_shift == near((-softly(0.12, 0.11, 0.01), 0))
    assert right.hip_shift == near((0, softly(0.08, 0.07, 0.01)))


def test_each_action_is_switched_off_alone():
    no_foot = held(feedback({"integral.foot.enabled": False}), (0.02, 0.05), 3)
    no_hip = held(feedback({"integral.hip.enabled": False}), (0.02, 0.05), 3)
    assert (no_foot.continuous_foot, no_foot.hip_shift) == ((0, 0), near((-0.005, 0.002)))
    assert (no_hip.continuous_foot, no_hip.hip_shift) == (near((0.004, 0.01)), (0, 0))


def test_a_reset_forgets_the_last_slope():
    integral = feedback({"integral.mean_window": 20})
    held(integral, (0.05, 0.05), 10)
    integral.reset()
    assert held(integral, (0.0, 0.0), 1).values() == Actions().values()

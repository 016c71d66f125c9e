import pytest
from formulas import near, softly
from handmade import configured, deviation_with, group

from tiltphase_gait.control.pd_feedback import PdFeedback
from tiltphase_gait.messages.actions import Actions

TUNING = {
    **group("pd", rate_window=3, p_deadband=(0.01, 0.02), d_deadband=(0.1, 0.2)),
    **group("pd.arm", p_gain=(2, 3), d_gain=(0.2, 0.3), limit=1.0, limit_buffer=0.2),
    **group("pd.foot", p_gain=(0.5, 0.7), d_gain=(0.05, 0.07), limit=0.3, limit_buffer=0.1),
}


def answer(mean, rate=(0.0, 0.0), changes=None, pd=None):
    """Return the arm's and the foot's tilt, after a sample that the rate's window has left."""
    pd, actions = pd or configured(PdFeedback(), TUNING | (changes or {})), Actions()
    for t in (-5.0, 0.0, 0.01, 0.02):
        tilt = (rate[0] * t, rate[1] * t) if t >= 0 else (1.0, 1.0)
        pd.update(t, deviation_with(tilt=tilt, mean=mean), actions)
    return *actions.arm, *actions.support_foot


@pytest.mark.parametrize(
    ("mean", "rate", "arm", "foot"),
    [
        ((0.11, 0.0), (0.0, 0.0), (0.2, 0.0), (0.05, 0.0)),
        ((0.0, -0.12), (0.0, 0.0), (0.0, -0.3), (0.0, -0.07)),
        ((0.0, 0.0), (-1.1, 0.0), (-0.2, 0.0), (-0.05, 0.0)),
        ((0.0, 0.0), (0.0, 1.2), (0.0, 0.3), (0.0, 0.07)),
        ((0.11, 0.0), (1.1, 0.0), (0.4, 0.0), (0.1, 0.0)),
        ((0.0, 0.12), (0.0, 1.2), (0.0, 0.6), (0.0, 0.14)),
    ],
)
def test_both_actions_are_gains_times_what_is_beyond_the_deadbands(mean, rate, arm, foot):
    assert answer(mean, rate) == near((*arm, *foot))


def test_each_action_is_softly_limited_to_its_own_circle():
    arm, foot = softly(3 * 0.38, 1.0, 0.2), softly(0.7 * 0.38, 0.3, 0.1)
    assert answer((0.0, 0.4)) == near((0, arm, 0, foot))
    assert answer((30.0, -40.0)) == near((0.6, -0.8, 0.18, -0.24))


def test_each_action_is_switched_off_alone():
    assert answer((0.11, 0.0), changes={"pd.arm.enabled": False}) == near((0, 0, 0.05, 0))
    assert answer((0.11, 0.0), changes={"pd.foot.enabled": False}) == near((0.2, 0, 0, 0))


def test_a_reset_forgets_the_rate():
    pd, actions = configured(PdFeedback(), TUNING), Actions()
    answer((0.0, 0.0), (1.0, 1.0), pd=pd)
    pd.reset()
    pd.update(0.03, deviation_with(tilt=(0.5, 0.5)), actions)
    assert actions.arm == actions.support_foot == (0, 0)

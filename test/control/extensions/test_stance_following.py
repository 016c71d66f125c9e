import pytest
from formulas import near
from handmade import DEFAULTS, group, state_with

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.control.extensions.stance_following import StanceFollowing
from tiltphase_gait.messages.actions import Actions


@pytest.mark.parametrize(("follows", "limit"), [(True, 0.96), (False, 0.9)])
def test_the_height_limit_can_follow_the_stance(follows, limit):
    settings = DEFAULTS.updated(group("hip_height", follow_stance=follows, nominal=0.9))
    controller, state = TiltPhaseController(settings), state_with(hip_height=0.96)
    assert controller.follow(0.0, state, (0.0, 0.0)).hip_height_max == pytest.approx(limit)
    assert controller.update(0.0, state, (0.0, 0.0)).hip_height_max == pytest.approx(limit)


def test_a_crouch_keeps_its_depth_unless_the_gait_would_refuse_the_message():
    following = StanceFollowing(
        DEFAULTS.updated(group("hip_height", follow_stance=True, nominal=1))
    )
    state, actions = state_with(hip_height=0.6), Actions()
    assert following.shifted(0.75, state) == near(0.35)
    actions.hip_height_max = following.shifted(0.3, state)
    assert actions.hip_height_max < 0.35
    assert Actions().load(actions.values())

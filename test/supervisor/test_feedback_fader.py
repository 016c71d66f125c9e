import pytest
from desk import DT

from tiltphase_gait.messages.actions import ACTION_NAMES, Actions
from tiltphase_gait.supervisor.feedback_fader import FeedbackFader

NOMINAL_RATE = 3.0
ASKED = {name: 0.3 + 0.01 * k for k, name in enumerate(ACTION_NAMES)} | {"frequency": 5.0}
del ASKED["revision"]


@pytest.fixture
def fader():
    fader, actions = FeedbackFader(), Actions()
    assert actions.load([ASKED.get(name, 0.0) for name in ACTION_NAMES])
    fader.actions = actions
    return fader


def after(fader, seconds, trusted, timing=True):
    for _ in range(round(seconds / DT)):
        actions = fader.update(DT, trusted, NOMINAL_RATE, timing)
    assert actions is fader.faded
    return {n: v for n, v in zip(ACTION_NAMES, actions.values(), strict=True) if n in ASKED}


def scaled(share):
    """The hips do not rise as feedback fades, and the step rate goes to the nominal one."""
    kept = {"hip_height_max": ASKED["hip_height_max"], "frequency": NOMINAL_RATE + 2.0 * share}
    return pytest.approx({name: share * value for name, value in ASKED.items()} | kept)


def test_trusted_actions_pass_unchanged(fader):
    assert after(fader, DT, True) == ASKED


@pytest.mark.parametrize(("seconds", "share"), [(0.1, 0.75), (0.15, 0.5), (0.3, 0.0), (1.0, 0.0)])
def test_others_fade_smoothly_over_three_tenths_of_a_second(fader, seconds, share):
    assert after(fader, seconds, False) == scaled(share)


def test_they_return_as_smoothly_however_long_they_were_away(fader):
    after(fader, 1.0, True)
    assert after(fader, 0.15, False) == scaled(0.5)
    after(fader, 1.0, False)
    assert after(fader, 0.1, True) == scaled(0.25)
    assert after(fader, 0.21, True) == ASKED


def test_a_new_walk_begins_with_full_feedback(fader):
    after(fader, 1.0, False)
    fader.reset()
    assert after(fader, 0.15, False) == scaled(0.5)


def test_overruling_the_timing_leaves_the_other_actions(fader):
    assert after(fader, DT, True, timing=False) == ASKED | {"frequency": NOMINAL_RATE}


def test_new_parameters_of_the_controller_are_told_of_once(fader):
    told = [fader.retuned]
    for revision in (0, 1, 1, 2):
        fader.actions.revision = revision
        after(fader, DT, True)
        told.append(fader.retuned)
    assert told == [False, False, True, False, True]

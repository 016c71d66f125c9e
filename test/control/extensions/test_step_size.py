import pytest
from formulas import near
from handmade import DEFAULTS, configured, deviation_with, group, state_with

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.control.extensions.step_size import StepSize

VALUES = group("step", size_gain=3, size_deadband=0.02)


def offsets(*pitches):
    action, state = configured(StepSize(), VALUES), state_with(frequency=4.0)
    return [action.update(state, deviation_with(tilt=(0.3, pitch))) for pitch in pitches]


@pytest.mark.parametrize(("pitch", "offset"), [(0, 0), (0.12, 0.3), (-0.12, -0.3), (0.5, 0.8)])
def test_the_steps_go_with_a_tilt_that_lasts(pitch, offset):
    assert offsets(*[pitch] * 500)[-1] == near(offset)


def test_they_follow_within_a_step_but_ignore_a_shake():
    assert offsets(*[0.12] * 25)[-1] == pytest.approx(0.23, abs=0.01)
    assert max(map(abs, offsets(*[0.12, 0.12, -0.12, -0.12] * 50))) < 0.01


def test_the_controller_asks_for_them_without_leaning_into_them():
    controller = TiltPhaseController(DEFAULTS.updated(VALUES | {"expected.offset_sagittal": 0.0}))
    for k in range(300):
        actions = controller.update(0.01 * k, state_with(), (0.0, 0.12))
    assert (actions.step_offset_vx, actions.lean) == (pytest.approx(0.3, abs=1e-3), (0, 0))
    controller.reset()
    assert controller.update(3.0, state_with(), (0.0, 0.0)).step_offset_vx == near(0)

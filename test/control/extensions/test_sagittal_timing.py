import pytest
from formulas import near
from handmade import DEFAULTS, state_with

from tiltphase_gait.control.controller import TiltPhaseController


@pytest.mark.parametrize(
    ("forward", "pitch", "change"),
    [(1.0, -0.1, -0.5), (0.5, 0.1, 0.25), (-1.0, 0.1, -0.5), (0.0, 0.1, 0.0)],
)
def test_the_legs_wait_for_a_trunk_that_hangs_back_and_hurry_after_it(forward, pitch, change):
    upright = {"expected.amplitude_lateral": 0.0, "expected.offset_sagittal": 0.0}
    controller = TiltPhaseController(DEFAULTS.updated({"timing.sagittal_gain": 5.0, **upright}))
    state = state_with(command=(forward, 0.0, 0.0))
    for k in range(300):
        actions = controller.update(0.01 * k, state, (0.0, pitch))
    assert actions.frequency - state.frequency == near(change)

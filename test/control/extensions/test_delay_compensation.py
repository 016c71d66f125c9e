import numpy as np
import pytest
from formulas import near
from handmade import DEFAULTS

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.control.extensions.delay_compensation import DelayCompensation
from tiltphase_gait.messages.gait_state import GaitState


def test_each_lead_is_the_rate_times_its_own_lookahead():
    times = {"swing_plane.lookahead": 0.1, "timing.lookahead": 0.05}
    compensation = DelayCompensation(DEFAULTS.updated(times))
    assert compensation.swing_plane_lead((2.0, -3.0)) == near((0.2, -0.3))
    assert compensation.timing_lead((2.0, -3.0)) == near(0.1)


def test_prediction_acts_on_a_tilt_that_is_yet_to_come():
    def acted(lookahead, ahead):
        times = {"swing_plane.lookahead": lookahead, "timing.lookahead": lookahead}
        controller, state = TiltPhaseController(DEFAULTS.updated(times)), GaitState(DEFAULTS)
        state.phase = 1.5
        for t in (0.01 * np.arange(20)).tolist():
            actions = controller.update(t, state, (0.8 * (t + ahead), 1.2 * (t + ahead)))
        return *actions.swing_plane, 0.1 * actions.frequency

    assert acted(0.04, 0.0) == pytest.approx(acted(0.0, 0.04), abs=0.005)
    assert acted(0.04, 0.0) != pytest.approx(acted(0.0, 0.0), abs=0.01)

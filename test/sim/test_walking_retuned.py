"""New parameters take effect in mid-walk, and smoothly."""

import numpy as np
import pytest

from tiltphase_gait.params import DECLARED
from tiltphase_gait.sim.lockstep import Lockstep


@pytest.mark.parametrize(
    "change",
    [
        {"stance.hip_height": 0.8},
        {"stance.hip_height": 0.62},
        {"stance.width": 0.3},
        {"gait.nominal_pitch": 0.2},
        {"gait.double_support_phase": 1.2},
        {"stride.sway": 0.15, "stride.lift": 0.2},
        {"pace.enabled": False},
        {"expected.offset_sagittal": 0.3},
        {"arms.roll": 0.9},
        {"pd.mean_window": 20, "integral.mean_window": 1},
        {"effort.knee": 0.8, "actuator.gravity": 0.0},
    ],
    ids=str,
)
@pytest.mark.parametrize("moment", [1.0, 1.08])
def test_retuning_takes_effect_without_a_jerk(op3, change, moment):
    walks = [Lockstep(op3), Lockstep(op3)]
    for walk in walks:
        walk.march(moment)
    settings = op3.settings.updated(change)
    if DECLARED[next(iter(change))].node == "gait":
        walks[1].supervisor.configure(settings)
    else:
        # A blend takes in that cycle's own change of the actions too, so both robots get one.
        walks[0].controller.configure(op3.settings, 1)
        walks[1].controller.configure(settings, 1)
    gaps = []
    for _ in range(80):
        for walk in walks:
            walk.cycle()
        gaps.append(np.abs(np.subtract(*(walk.supervisor.command.goals for walk in walks))).max())
    # Walking itself moves a goal by up to 0.1 rad in a cycle.
    assert gaps[0] < 0.03
    assert max(gaps) > 2e-4


@pytest.mark.parametrize("moment", [1.0, 1.08])
def test_the_blend_itself_adds_no_jerk(op3, moment):
    moves = []
    for revision in (0, 1):
        walk = Lockstep(op3)
        walk.march(moment)
        walk.controller.configure(op3.settings, revision)
        before = walk.supervisor.command.goals[:]
        walk.cycle()
        moves.append(np.abs(np.subtract(walk.supervisor.command.goals, before)))
    assert (moves[1] - moves[0]).max() < 0.03

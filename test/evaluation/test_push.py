import pytest

from tiltphase_gait.evaluation import parallel, push
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation


@pytest.mark.parametrize("limit", [0.01, 0.4, 1.1, 2.9])
def test_the_hardest_push_is_the_last_that_is_withstood_16_times(op3, monkeypatch, limit):
    def trial(robot, impulse, seed, number, variation):
        return push.Recovery(number >= (4 if impulse <= limit else 5), [], False)

    monkeypatch.setattr(push, "push_trial", trial)
    monkeypatch.setattr(parallel, "core_count", lambda: 1)
    impulse, count = push.hardest_push(op3, 0, Variation())
    if limit < 0.1:
        assert (impulse, count) == (0.0, 0)
    else:
        assert count == 16
        assert limit / 1.2 < impulse <= limit


def test_a_robot_that_stays_up_without_stepping_passes_only_the_quick_trial(op3):
    walk = Lockstep(op3)
    walk.run(2.0)
    quick, full = (push.push(walk, 0.01, 0.0, quick) for quick in (True, False))
    assert quick.withstood
    assert len(quick.deviations) * walk.dt < 1.0
    assert not walk.fallen
    assert not full.withstood
    assert len(full.deviations) * walk.dt == pytest.approx(4.0)

import pytest
from desk import DT, observed

from tiltphase_gait.motion.behaviour import Behaviour, Ending


def test_unless_it_says_otherwise_a_behaviour_stands_on_both_feet_and_has_every_joint():
    start = [0.1, 0.2]
    behaviour = Behaviour("new", start, Ending.HOLDING)
    start[0] = 9.0
    assert (behaviour.targets, behaviour.used_joints) == ([0.1, 0.2], [True, True])
    assert (behaviour.left_support, behaviour.min_effort, behaviour.ending) == (0.5, 0.0, None)
    assert behaviour.on_feet and behaviour.stays_upright
    assert not (behaviour.limp or behaviour.land_early() or behaviour.approaching_start())
    with pytest.raises(NotImplementedError):
        behaviour.update(DT, observed())

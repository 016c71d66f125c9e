import math

import numpy as np
import pytest
from desk import DT, about

from tiltphase_gait.supervisor.target_blend import TargetBlend


def blended(start, targets, speed, shortest):
    blend, rows = TargetBlend(len(start)), [start]
    blend.update(DT, start)
    blend.begin(targets, speed, shortest)
    while not blend.done() and len(rows) < 1000:
        blend.update(DT, targets)
        rows.append(blend.angles[:])
    return np.array(rows)


def test_targets_pass_unchanged_until_a_blend_begins():
    blend = TargetBlend(2)
    assert blend.done()
    blend.update(DT, [0.3, -0.2])
    assert blend.angles == [0.3, -0.2]


@pytest.mark.parametrize("far", [1.5, -1.1])
def test_the_furthest_joint_just_reaches_the_speed_and_all_arrive_together(far):
    rows = blended([0.2, 0.5], [far, 0.1], 0.8, 0.5)
    speeds = np.abs(np.diff(rows, axis=0)) / DT
    assert speeds.max() == pytest.approx(0.8, rel=1e-3)
    assert speeds[[0, -1]].max() < 0.01
    assert (rows[:, 0] - 0.2) / (far - 0.2) == pytest.approx((0.5 - rows[:, 1]) / 0.4)
    assert rows[-1] == pytest.approx([far, 0.1])


def test_a_small_jump_takes_the_shortest_time():
    assert DT * (len(blended([0.0], [0.01], 0.8, 0.7)) - 1) == about(0.7)


def test_targets_that_move_are_followed_during_the_blend():
    blend = TargetBlend(1)
    blend.begin([0.4], math.inf, 1.0)
    blend.update(0.5, [1.0])
    assert blend.angles == pytest.approx([1.0 - 0.4 / 2])

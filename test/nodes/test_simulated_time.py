"""When cycles are due on a simulator's clock."""

import numpy as np
import pytest

from tiltphase_gait.nodes.simulated_time import SimulatedTime

MS = 1_000_000


def cycles(clock, ticks):
    """Return each cycle's stamp in ms, its steady time, and whether a reset came before it."""
    found = []
    for tick in ticks:
        clock.observe(round(tick * MS))
        while clock.is_due():
            reset = clock.start_cycle()
            found.append((clock.stamp_ns // MS, clock.seconds, reset))
    return found


@pytest.mark.parametrize("tick", [1, 8, 10, 1000 / 60, 32])
def test_cycles_are_one_period_apart_whatever_the_tick(tick):
    found = cycles(SimulatedTime(10 * MS), np.arange(500, 1500, tick))
    assert [stamp for stamp, _, _ in found][:95] == list(range(500, 1450, 10))
    assert np.diff([seconds for _, seconds, _ in found]) == pytest.approx(0.01)


def test_nothing_is_due_before_the_clock_begins_or_while_it_stands():
    clock = SimulatedTime(10 * MS)
    assert cycles(clock, [0, 0]) == []
    assert len(cycles(clock, [20] * 50)) == 1


def test_a_leap_ahead_is_not_made_up():
    found = cycles(SimulatedTime(10 * MS), [10, 60_000])
    assert [stamp for stamp, _, _ in found] == [10, 59_970, 59_980, 59_990, 60_000]


def test_a_reset_is_told_once_and_steady_time_goes_on():
    found = cycles(SimulatedTime(10 * MS), [5000, 5010, 0, 10, 20, 15, 30])
    assert [(stamp, reset) for stamp, _, reset in found] == [
        (5000, False),
        (5010, False),
        (10, True),
        (20, False),
        (30, False),
    ]
    assert all(0.009 < step < 0.031 for step in np.diff([seconds for _, seconds, _ in found]))


def test_a_cycle_waits_half_a_period_for_its_own_imu_sample():
    clock = SimulatedTime(10 * MS)
    clock.observe(100 * MS)
    assert clock.awaits_imu(90 * MS)
    assert not clock.awaits_imu(97 * MS)
    clock.observe(105 * MS)
    assert not clock.awaits_imu(90 * MS)

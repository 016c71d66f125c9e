import numpy as np
import pytest

from tiltphase_gait.attitude.stamps import StampClock

EPOCH = 1_800_000_000 * 10**9


def steps(clock, times):
    """Return the steps for stamps in seconds after the epoch."""
    return [clock.step(EPOCH + round(time * 1e9)) for time in times]


def running(period=0.01, **options):
    """Return a clock whose stamps have come regularly, up to the epoch."""
    clock = StampClock(**options)
    steps(clock, period * np.arange(-100, 1))
    return clock


def test_faulty_stamps_give_sound_steps():
    clock = StampClock()
    seen = []
    for seconds in (0, 0, 60, 60.02, 60.02, 60.01, 600, 0.01):
        seen.append((round(clock.step(round(seconds * 1e9)), 2), clock.guessed, clock.rewound))
    guessed, plain = (0.01, True, False), (0.01, False, False)
    slower = (0.02, True, False)
    measured, rewound = (0.02, False, False), (0.01, False, True)
    assert seen == [
        guessed,
        guessed,
        plain,
        measured,
        slower,
        slower,
        (0.02, False, False),
        rewound,
    ]


@pytest.mark.parametrize("period", [0.002, 0.01, 0.02])
def test_steps_add_up_to_the_span_of_uneven_groups(period):
    clock, random, stamps = StampClock(), np.random.default_rng(1), []
    while len(stamps) < 2000:
        stamps += [EPOCH + round(len(stamps) * period * 1e9)] * random.integers(1, 5)
    steps = [clock.step(stamp) for stamp in stamps]
    assert min(steps) > 0
    assert sum(steps) == pytest.approx((stamps[-1] - stamps[0]) * 1e-9, abs=0.1)


def test_the_nominal_period_serves_until_one_is_measured():
    clock = StampClock(0.02)
    assert (clock.rewound, clock.guessed) == (False, False)
    assert steps(clock, [0, 0.004, 0.012]) == pytest.approx([0.02, 0.004, 0.008])
    assert clock.period == pytest.approx(0.006)


def test_the_period_follows_a_change_over_about_twenty_samples():
    clock = running()
    steps(clock, [0.03])
    assert clock.period == pytest.approx(0.011)


@pytest.mark.parametrize(
    ("period", "gap", "step"),
    [(0.01, 0.099, 0.099), (0.01, 0.101, 0.01), (0.05, 0.149, 0.149), (0.05, 0.151, 0.05)],
)
def test_lost_samples_are_bridged_and_a_pause_is_not(period, gap, step):
    assert steps(running(period), [gap]) == pytest.approx([step])


@pytest.mark.parametrize(("gap", "step"), [(0.49, 0.49), (0.51, 0.01)])
def test_the_first_gap_may_be_that_of_a_slow_sensor(gap, step):
    assert steps(StampClock(), [0, gap])[1] == pytest.approx(step)


def test_a_late_sample_takes_a_period_which_the_next_ones_pay_back():
    clock = running()
    assert steps(clock, [-0.029]) == pytest.approx([0.01])
    assert clock.guessed
    assert steps(clock, [0.01, 0.02, 0.03]) == pytest.approx([0.000975, 0.009025, 0.01])


def test_a_stamp_further_back_is_a_clock_that_was_set_and_owes_nothing():
    clock = running()
    assert steps(clock, [0, -0.031]) == pytest.approx([0.01, 0.01])
    assert (clock.guessed, clock.rewound) == (False, False)
    assert steps(clock, [-0.021]) == pytest.approx([0.01])


@pytest.mark.parametrize(("size", "step"), [(50, 0.03), (51, 0.01)])
def test_a_burst_may_share_a_stamp_but_a_longer_run_of_them_was_stuck(size, step):
    times = [0] * (size - 1) + [0.01 * size + 0.02]
    assert steps(running(), times)[-1] == pytest.approx(step)


@pytest.mark.parametrize(
    ("wait", "period"), [(0.03, 0.011), (0.099, 0.01445), (0.101, 0.01), (0, 0.01)]
)
def test_stuck_stamps_give_way_to_the_receivers_clock(wait, period):
    clock = running()
    given = [clock.step(EPOCH, EPOCH + round(k * wait * 1e9)) for k in range(51)]
    assert given == pytest.approx([0.01] * 50 + [period])


def test_the_receivers_clock_stands_in_for_stamps_of_zero():
    clock = StampClock()
    assert [clock.step(0, EPOCH + k * 4_000_000) for k in (0, 1)] == pytest.approx([0.01, 0.004])
    assert clock.guessed


@pytest.mark.parametrize(
    ("replaying", "stamp", "received", "rewound"),
    [
        (True, 109.51, 110.01, False),
        (True, 109.49, 109.49, True),
        (False, 100.49, 110.01, True),  # where the stream began
        (False, 100.51, 110.01, False),
        (False, 99.49, 110.01, False),
        (False, 0.49, 110.01, True),  # a simulator that starts again
        (False, 0.51, 110.01, False),
        (False, 100.0, 100.49, False),  # the computer's clock was set
        (False, 100.0, 100.51, True),
    ],
)
def test_a_rewind_is_told_from_a_clock_that_was_set(replaying, stamp, received, rewound):
    clock = StampClock(replaying=replaying)
    for time in range(100 * 10**9, 110 * 10**9 + 1, 50_000_000):
        clock.step(time, time)
    step = clock.step(round(stamp * 1e9), round(received * 1e9))
    assert (clock.rewound, step) == (rewound, pytest.approx(0.01 if rewound else 0.05))
    clock.step(round((stamp + 0.02) * 1e9))
    assert not clock.rewound


def test_each_rewind_sets_a_new_start():
    clock = running()
    for stamp in (10**8, EPOCH, EPOCH - 10**9):
        clock.step(stamp)
    assert not clock.rewound


def test_one_sample_without_any_time_does_not_begin_the_stream_again():
    clock = running()
    assert clock.step(0) == pytest.approx(0.01)
    assert (clock.guessed, clock.rewound) == (True, False)
    assert steps(clock, [0.01]) == pytest.approx([0.01])
    assert (clock.guessed, clock.rewound) == (False, False)

import itertools
from dataclasses import replace

import pytest
from rack import AX, BYTE, MX, STS, Rack, X

from tiltphase_gait.drivers.bus.timing import CycleTiming, measure_latency, measure_timing
from tiltphase_gait.drivers.dynamixel.boards import BOARDS

QUICK = CycleTiming(
    0.01, 0.001, [0, 1], False, base_time=0.004, group_time=0.003, single_time=0.0014, singles=0
)


@pytest.mark.parametrize(
    ("changes", "singles", "cycle", "goal_rate", "reading_rate", "fits"),
    [
        ({}, 0, 0.007, 100, 100, True),
        ({"latency": 0.005}, 0, 0.007, 100, 100, True),
        ({"latency": 0.0051}, 0, 0.007, 100, 100, False),
        ({"group_time": 0.008}, 0, 0.012, 100, 75, True),
        ({"group_time": 0.012}, 0, 0.016, 100, 50, True),
        ({"group_time": 0.0121}, 0, 0.0161, 1 / 0.01005, 0.5 / 0.01005, False),
        ({"singles": 1}, 1, 0.0084, 100, 100, True),
        ({"singles": 29}, 2, 0.0098, 100, 200 / 29, True),
        ({"singles": 31}, 2, 0.0098, 100, 200 / 31, False),
        ({"singles": 3, "single_time": 0.005}, 1, 0.012, 100, 25, True),
    ],
)
def test_the_rates_follow_from_what_fits_into_a_period(
    changes, singles, cycle, goal_rate, reading_rate, fits
):
    timing = replace(QUICK, **changes)
    assert (timing.singles_per_cycle, timing.fits) == (singles, fits)
    assert (timing.cycle, timing.goal_rate, timing.reading_rate) == pytest.approx(
        (cycle, goal_rate, reading_rate)
    )


def test_it_gives_its_figures_and_blames_the_adapter_only_if_that_is_slow():
    timing = replace(QUICK, group_time=0.008, latency=0.002)
    assert str(timing) == (
        "a reply takes 2.0 ms beyond its wire time, so a cycle is busy for 12.0 of 10 ms: "
        "goals at 100 Hz, joint readings at 75 Hz"
    )
    assert str(replace(timing, fast=True)) == f"{timing}, with fast sync read"
    assert "baud rate" in timing.remedy
    assert "latency timer" in replace(timing, latency=0.0021).remedy


@pytest.mark.parametrize(("model", "delay"), [(X, (9, 250)), (MX, (5, 250)), (STS, (7, 0))])
def test_the_latency_is_without_wire_time_return_delay_and_a_busy_computer(model, delay):
    rack = Rack(model)
    rack.servos[0].put(*delay)
    (found,), latencies = rack.found(), itertools.cycle([0.009, 0.02, 0.003, 0.01, 0.004, 0.03])
    rack.loses = lambda packet: setattr(rack, "latency", next(latencies))
    assert measure_latency(rack.link, found) == pytest.approx(0.003)


def test_the_latency_is_never_negative_and_that_of_a_silent_servo_is_long():
    rack = Rack(X)
    (found,), rack.latency = rack.found(), -BYTE
    assert measure_latency(rack.link, found) == 0
    rack.servos[0].silent = True
    assert measure_latency(rack.link, found) == pytest.approx(0.05, abs=0.001)


@pytest.mark.parametrize(
    ("model", "fast", "slack"), [(X, True, 8), (X, False, 0), (MX, False, 7), (STS, False, 0)]
)
def test_the_estimates_are_what_the_traffic_takes(model, fast, slack):
    """The slack, in bytes, is a shared reply's header, or the motion that a status includes."""
    rack = Rack(*[model] * 12)
    for servo in rack.servos:
        servo.fast_read = fast
    servos, link = rack.found(), rack.link
    table, ids, imu = servos[0].table, [found.id for found in servos], BOARDS["opencr"].sensors
    timing = measure_timing(link, servos, imu, 0.02)

    def took(action, *arguments):
        start = rack.time = rack.port.free_at()
        action(*arguments)
        return rack.port.free_at() - start

    single, wanted = took(link.read, 1, table.status), dict.fromkeys(ids, table.motion)
    if model == MX:
        group = took(link.group_read, wanted | {1: table.status})
    else:
        group = single / 2 + (
            took(link.fast_read, ids, table.motion) if fast else took(link.group_read, wanted)
        )
    goals = took(link.sync_write, table.goal, dict.fromkeys(ids, 2048))
    assert (timing.period, timing.grouped, timing.fast, timing.singles) == (
        0.02,
        [*range(12)],
        fast,
        0,
    )
    assert timing.single_time == pytest.approx(single)
    assert timing.group_time == pytest.approx(group, abs=(slack + 0.1) * BYTE)
    assert timing.base_time == pytest.approx(0.0025 + goals + took(link.read, 1, imu))
    assert measure_timing(link, servos, None, 0.02).base_time == pytest.approx(0.0025 + goals)


def test_servos_without_a_group_read_are_singles():
    for models, grouped in (((AX, MX, MX), [1, 2]), ((AX, AX), [])):
        rack = Rack(*models)
        timing = measure_timing(rack.link, rack.found(), None, 0.01)
        assert (timing.grouped, timing.singles) == (grouped, len(models) - len(grouped))
        assert (timing.group_time == 0) == (not grouped)


@pytest.mark.parametrize("instruction", [0x82, 0x8A])
@pytest.mark.parametrize("lost", [2, 3])
def test_each_kind_of_group_read_gets_three_tries(instruction, lost):
    rack, count = Rack(X, X), itertools.count()
    rack.loses = lambda packet: packet[7] == instruction and next(count) < lost
    timing = measure_timing(rack.link, rack.found(), None, 0.01)
    # Only the first silent servo leaves the group.
    assert timing.grouped == ([1] if (instruction, lost) == (0x82, 3) else [0, 1])
    assert timing.fast == ((instruction, lost) != (0x8A, 3))

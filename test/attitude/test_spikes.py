import math

import pytest

from tiltphase_gait.attitude.spikes import SpikeFilter
from tiltphase_gait.attitude.stream import ImuStream, StreamWarning
from tiltphase_gait.params import Settings

DT, UP = 0.01, (0.0, 0.0, 9.81)


def cleaned(rates, jolts=()):
    """Return the roll rates that come out after a rest, and the count. Jolts are in g."""
    spikes, out = SpikeFilter(), []
    for _ in range(50):
        spikes.update(DT, (0.0, 0.0, 0.0), UP)
    for k, rate in enumerate(rates):
        jolt = jolts[k] if k < len(jolts) else 0.0
        spikes.update(DT, (rate, 0.0, 0.0), (9.81 * jolt, 0.0, 9.81))
        out.append(spikes.gyro[0])
    return out, spikes.count


@pytest.mark.parametrize("spike", [35.7, -35.7, 17.9, 8.9, -4.5])
@pytest.mark.parametrize("length", [1, 2])
def test_a_flipped_bit_is_dropped_and_counted(spike, length):
    assert cleaned([0.1, *[spike] * length, 0.2]) == ([0.1, *[0.1] * length, 0.2], length)


def test_a_small_jump_passes():
    assert cleaned([3.9, 0.0]) == ([3.9, 0.0], 0)


def test_a_jump_that_lasts_is_late_and_loses_no_turn():
    out, count = cleaned([10.0] * 4)
    assert (out, count) == (pytest.approx([0.0, 0.0, 30.0, 10.0]), 0)


@pytest.mark.parametrize(
    ("rate", "jolt", "kept"),
    [(11.0, 3.0, True), (12.0, 3.0, False), (23.0, 8.0, True), (35.7, 14.0, False)],
)
def test_an_impact_that_the_accelerometer_confirms_is_kept_at_once(rate, jolt, kept):
    assert cleaned([rate], [jolt])[0] == [rate * kept]


def test_a_gyro_that_always_jumps_is_left_to_the_check_of_its_unit():
    rates = [20.0 * math.sin(k) for k in range(300)]
    assert cleaned(rates)[0][-100:] == rates[-100:]


@pytest.mark.parametrize(
    ("jolt", "rate", "kept"), [(33.0, 0.0, False), (14.0, 0.0, True), (33.0, 1.1, True)]
)
def test_a_wild_acceleration_is_dropped_unless_the_gyro_confirms_it(jolt, rate, kept):
    spikes = SpikeFilter()
    spikes.update(DT, (0.0, 0.0, 0.0), UP)
    spikes.update(DT, (rate, 0.0, 0.0), (9.81 * jolt, 0.0, 9.81))
    assert spikes.acceleration[0] == 9.81 * jolt * kept
    spikes.update(DT, (rate, 0.0, 0.0), (9.81 * jolt * kept, 0.0, 9.81))
    assert spikes.count == (not kept)


def test_the_stream_warns_and_its_attitude_stays():
    stream = ImuStream(Settings())
    for k in range(100):
        stream.update(10**9 + k * 10**7, (35.7 * (k == 50), 0.0, 0.0), UP)
    assert stream.take_warnings() == {StreamWarning.SPIKES: 1}
    assert stream.filter.tilt() == pytest.approx((0.0, 0.0))

"""Stamps, units and starts that a real driver may give the filter."""

import math

import numpy as np
import pytest

from tiltphase_gait import Settings
from tiltphase_gait.attitude.stamps import StampClock
from tiltphase_gait.attitude.stream import ImuStream, StreamWarning

EPOCH = 1_800_000_000 * 10**9
TICK = 10_000_000


def rocking(count, amplitude=0.3):
    """Yield the true roll, and a noisy gyro and accelerometer."""
    random = np.random.default_rng(0)
    for k in range(count):
        roll, before = (amplitude * math.sin(0.05 * max(j - 100, 0)) for j in (k, k - 1))
        gyro = random.normal((100 * (roll - before), 0, 0), 0.003)
        force = random.normal((0, 9.81 * math.sin(roll), 9.81 * math.cos(roll)), 0.05)
        yield roll, tuple(gyro.tolist()), tuple(force.tolist())


def worst_error(stream, stamp, received=lambda k: 0, count=1000):
    errors = []
    for k, (roll, gyro, force) in enumerate(rocking(count)):
        assert stream.update(stamp(k), gyro, force, received(k))
        errors.append(abs(stream.filter.tilt()[0] - roll))
    return math.degrees(max(errors[50:]))


@pytest.mark.parametrize("size", [2, 3, 5, 10])
def test_stamps_that_come_in_groups_count_their_time_once(op3, size):
    assert worst_error(ImuStream(op3.settings), lambda k: EPOCH + k // size * size * TICK) < 1.0


@pytest.mark.parametrize("jump", [-0.2, -0.6, -5.0, -3600.0, 0.4, 3600.0])
@pytest.mark.parametrize("our_clock", [False, True])
def test_a_clock_that_is_set_leaves_the_estimate_alone(op3, jump, our_clock):
    def stamp(k):
        return EPOCH + k * TICK + (k >= 630) * round(jump * 1e9)

    stream = ImuStream(op3.settings)
    assert worst_error(stream, stamp, stamp if our_clock else lambda k: EPOCH + k * TICK) < 1.0


@pytest.mark.parametrize(("replaying", "back_to"), [(False, 0), (True, 0), (True, 200)])
def test_a_rewind_restarts_the_filter(op3, replaying, back_to):
    stream = ImuStream(op3.settings, replaying=replaying)
    for k in (*range(500), back_to):
        stream.update(EPOCH + k * TICK, (0.0, 0.0, 1.0), (0.0, 0.0, 9.81))
    assert stream.filter.trunk_to_world[0] == pytest.approx(1.0, abs=1e-4)


@pytest.mark.parametrize("amplitude", [0.0, 0.02, 0.6])
@pytest.mark.parametrize("scale", [1.0, math.degrees(1)])
def test_degrees_are_told_from_radians(op3, amplitude, scale):
    stream = ImuStream(op3.settings)
    for k, (_, gyro, force) in enumerate(rocking(400, amplitude)):
        stream.update(EPOCH + k * TICK, tuple(scale * part for part in gyro), force)
    assert (StreamWarning.DEGREES in stream.take_warnings()) == (scale > 1)


def test_dropped_samples_and_stuck_stamps_lose_no_time():
    dropping, stuck = ImuStream(Settings()), StampClock()
    for k in range(101):
        dropping.update(EPOCH + k * TICK, (0.0, 0.0, math.nan if k % 2 else 1.0), (0.0, 0.0, 9.81))
    assert 2 * math.acos(dropping.filter.trunk_to_world[0]) == pytest.approx(1.0, abs=0.02)
    steps = [stuck.step(EPOCH, EPOCH + k * 2_500_000) for k in range(200)]
    assert steps[-1] == pytest.approx(0.0025, rel=0.01)


def test_the_noise_is_measured(op3):
    stream = ImuStream(op3.settings)
    for k, (_, gyro, force) in enumerate(rocking(400, 0.0)):
        stream.update(EPOCH + k * TICK, gyro, force)
    assert stream.gyro_variance == pytest.approx(0.003**2, rel=0.25)
    assert stream.force_variance == pytest.approx(0.05**2, rel=0.25)


STILL, UP = (0.0, 0.0, 0.0), (0.0, 0.0, 9.81)


def test_warnings_are_counted_once_and_come_gravest_first():
    stream = ImuStream(Settings())
    assert stream.update(0, STILL, UP)
    assert not stream.update(0, (math.nan, 0.0, 0.0), UP)
    assert [*stream.take_warnings().items()] == [
        (StreamWarning.UNUSABLE, 1),
        (StreamWarning.STAMPS, 2),
    ]
    assert stream.take_warnings() == {}


@pytest.mark.parametrize("stamped", [True, False])
@pytest.mark.parametrize(("period", "count"), [(0.0205, 0), (0.0215, 3)])
def test_a_sensor_under_50_hz_is_named_after_five_samples(stamped, period, count):
    stream = ImuStream(Settings())
    assert stream.dt == 0.01
    for k in range(8):
        stamp, dt = (EPOCH + round(k * period * 1e9), 0.0) if stamped else (0, period)
        stream.update(stamp, STILL, UP, dt=dt)
    assert stream.dt == pytest.approx(period)
    assert stream.take_warnings() == ({StreamWarning.SLOW: count} if count else {})


def test_values_that_stop_changing_are_named():
    stream = ImuStream(Settings())
    for k in range(130):
        stream.update(EPOCH + k * TICK, STILL, (0.01 * (k % 2) if k < 20 else 0.5, 0.0, 9.81))
    assert [*stream.take_warnings()] == [StreamWarning.FROZEN]


def test_a_sample_stands_in_for_dropped_ones_for_a_tenth_of_a_second():
    stream = ImuStream(Settings())
    for k in range(31):
        stream.update(EPOCH + k * TICK, (0.0, 0.0, math.nan if 0 < k < 30 else 0.1), UP)
    assert 2 * stream.filter.trunk_to_world[3] == pytest.approx(0.1 * (0.005 + 0.11), rel=1e-3)


def test_the_noise_is_known_at_once_and_forgotten_over_a_second():
    stream = ImuStream(Settings())
    assert (stream.gyro_variance, stream.force_variance) == (0, 0)
    for k in range(2):
        stream.update(EPOCH + k * TICK, (0.6 * k, 0.0, 0.0), UP)
    assert stream.gyro_variance == pytest.approx(0.6**2 / 6 / 2)
    variances = []
    for k in range(2, 203):
        stream.update(EPOCH + k * TICK, (0.6, 0.0, 0.0), UP)
        variances.append(stream.gyro_variance)
    assert variances[200] / variances[100] == pytest.approx(math.exp(-1), rel=0.01)

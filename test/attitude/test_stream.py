"""Stamps, units and starts that a real driver may give the filter."""

import math

import numpy as np
import pytest

from tiltphase_gait import AttitudeFilter, Settings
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


@pytest.mark.parametrize("period", [0.002, 0.01, 0.02])
def test_steps_add_up_to_the_span_of_uneven_groups(period):
    clock, random, stamps = StampClock(), np.random.default_rng(1), []
    while len(stamps) < 2000:
        stamps += [EPOCH + round(len(stamps) * period * 1e9)] * random.integers(1, 5)
    steps = [clock.step(stamp) for stamp in stamps]
    assert min(steps) > 0
    assert sum(steps) == pytest.approx((stamps[-1] - stamps[0]) * 1e-9, abs=0.1)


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


@pytest.mark.parametrize("up", [(0, 0, -9.81), (1e-9, 0, -1), (9.81, 0, 0), (3, -4, -5)])
def test_the_filter_starts_from_the_accelerometer(op3, up):
    for settings in (op3.settings, Settings()):
        estimate = AttitudeFilter(settings)
        for _ in range(100):
            estimate.update(0.01, (0, 0, 0), up)
        angle = math.atan2(math.hypot(*up[:2]), up[2])
        assert math.hypot(*estimate.tilt()) == pytest.approx(angle, abs=0.1)


def test_the_error_of_a_saturated_gyro_is_mended_at_the_next_rest(op3):
    estimate = AttitudeFilter(op3.settings)
    for count in range(600):
        estimate.update(0.01, (0, 0, 0), (0, 0, 9.81) if count < 450 else (-9.81, 0, 0))
    assert estimate.tilt() == pytest.approx((0, 0.5 * math.pi), abs=0.03)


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

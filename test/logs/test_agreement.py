"""A gyro that contradicts its accelerometer is named, and a sound one never is."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from replays import EPOCH, IMU, IMU_LOGS, replayed, write

from tiltphase_gait.logs.agreement import AgreementCheck
from tiltphase_gait.maths.rotations import about, conjugate, multiply, rotate
from tiltphase_gait.nodes.transport.cdr import ImuFormat
from tiltphase_gait.sim.lockstep import Lockstep


def waved(seed, period=0.01, seconds=6):
    """Return the gyro and the acceleration of a noisy sensor that is turned about all axes."""
    random, attitude, rows = np.random.default_rng(seed), (1.0, 0.0, 0.0, 0.0), []
    sizes, paces, phases = random.uniform((0.6, 1, 0), (1.5, 3, 6), (3, 3)).T
    for t in np.arange(0, seconds, period):
        rate = sizes * np.sin(paces * t + phases)
        size = np.linalg.norm(rate)
        attitude = multiply(attitude, about(tuple((rate / size).tolist()), float(size * period)))
        rows.append([*rate, *rotate(conjugate(attitude), (0.0, 0.0, 9.81))])
    return np.array(rows) + random.normal(0, [0.003] * 3 + [0.1] * 3, (len(rows), 6))


def checked(rows, period=0.01):
    check = AgreementCheck()
    for row in np.asarray(rows).tolist():
        check.update(period, tuple(row[:3]), tuple(row[3:]))
    return check


@pytest.mark.parametrize(
    ("name", "cause"),
    [("gyro_x_reversed", "reversed on x;"), ("gyro_57_times_too_small", "57 times too little")],
)
def test_logs_and_bags_get_the_warning(tiltphase, tmp_path, name, cause):
    log = IMU_LOGS / f"{name}.csv"
    messages = [
        ("/imu", IMU, stamp, ImuFormat("imu").pack(stamp, None, row[:3], row[3:]))
        for t, *row in np.loadtxt(log, delimiter=",", skiprows=1).tolist()
        for stamp in [EPOCH + round(t * 1e9)]
    ]
    for path in (log, write(tmp_path / "bag", messages)):
        err = replayed(tiltphase, path, "--robot", "op3")[1]
        assert "the gyro and the accelerometer disagree" in err
        assert cause in err


FAULTS = {
    "reversed on y;": np.diag([1, -1, 1]),
    "reversed on x and y and z;": -np.eye(3),
    "the gyro's y, -x, z;": np.array([[0, -1, 0], [1, 0, 0], [0, 0, 1]]),
    "about 2 times too much": 2 * np.eye(3),
    "about 8 times too little": np.eye(3) / 8,
    "57 times too little": math.radians(1) * np.eye(3),
    "does not show the turns": np.zeros((3, 3)),
}


@settings(max_examples=15)
@given(
    seed=st.integers(0, 9999),
    cause=st.sampled_from(list(FAULTS)),
    period=st.sampled_from([0.004, 0.01, 0.05]),
    unit=st.sampled_from([1, 1 / 9.81, 102]),
)
def test_each_fault_is_named_at_any_rate_and_unit(seed, cause, period, unit):
    gyro, acceleration = np.hsplit(waved(seed, period), 2)
    assert not checked(np.c_[gyro, acceleration * unit], period).disagreement()
    assert (
        cause in checked(np.c_[gyro @ FAULTS[cause].T, acceleration * unit], period).disagreement()
    )


def test_a_gyro_that_turns_at_rest_is_told():
    assert (
        "gravity does not" in checked(np.tile([0.6, -0.4, 0, 0, 0, 9.81], (300, 1))).disagreement()
    )


def test_a_short_motion_counts_in_a_long_rest():
    rest = np.tile([0, 0, 0, 0, 0, 9.81], (6000, 1))
    assert "reversed on x;" in checked(np.r_[rest, waved(1) * [-1, 1, 1, 1, 1, 1]]).disagreement()


def test_an_acceleration_without_gravity_is_told_in_motion_too():
    shaken = 5 * np.sin(np.arange(600)[:, None] * [0.15, 0.2, 0.27])
    assert checked(np.c_[shaken / 20, shaken]).weightless
    assert not checked(np.c_[shaken / 20, shaken + np.array([0, 0, 9.81])]).weightless


@pytest.mark.slow
def test_a_robot_that_walks_and_falls_raises_no_doubt(op3):
    run, rows = Lockstep(op3.tuned({"safety.brace": False})), []  # so it falls on its face
    run.velocity = (0.2, 0.0, 0.3)
    for k in range(700):
        if k == 500:
            run.twin.push(8.0, 0.0)
        run.cycle()
        rows.append(np.concatenate(run.twin.imu()))
    assert run.fallen
    assert not checked(rows[:500]).disagreement()
    assert not checked(rows).disagreement()
    assert "disagree" in checked(np.array(rows) * [1, -1, 1, 1, 1, 1]).disagreement()

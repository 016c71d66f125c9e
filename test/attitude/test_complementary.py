import json
import math

import numpy as np
import pytest
from transforms3d.quaternions import qconjugate, qmult, rotate_vector

from tiltphase_gait.attitude.complementary import AttitudeFilter, imu_to_trunk
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import conjugate, rotate
from tiltphase_gait.maths.tilt_phase import fused_yaw, quat_from_tilt
from tiltphase_gait.params import Settings

STILL, UP = (0.0, 0.0, 0.0), (0.0, 0.0, 9.81)
OURS = {"attitude.acceleration_time_constant": 2.0}
# The accelerometer then corrects next to nothing.
WEAK = {"attitude.gain": 0.05, "attitude.startup_gain": 0.05}


def settled(settings, gyro=STILL, acceleration=UP, seconds=8):
    estimate = AttitudeFilter(settings)
    for _ in range(100 * seconds):
        estimate.update(0.01, gyro, acceleration)
    return estimate


def test_quick_learning_finds_the_tilt_and_leaves_the_heading(op3):
    up = rotate(conjugate(quat_from_tilt((0.3, -0.5))), UP)
    estimate = settled(op3.settings, acceleration=up, seconds=1)
    assert estimate.tilt() == pytest.approx((0.3, -0.5), abs=0.01)
    assert abs(fused_yaw(estimate.trunk_to_world)) < 0.01


def test_gyro_bias_is_learnt_at_rest_but_not_from_a_steady_turn(op3):
    assert settled(op3.settings, (0.01, -0.02, 0.005)).bias == pytest.approx((0.01, -0.02, 0.005))
    assert settled(op3.settings, (0.0, 0.0, 0.5)).bias == pytest.approx(STILL, abs=1e-9)


def test_one_mounting_setting_serves_the_filter_and_the_calibration(op3):
    mounted = op3.settings.updated({"imu.mount_roll": math.pi})
    estimate = settled(mounted, (0.0, 0.01, 0.0), (0.0, 0.0, -9.81), 20)
    assert estimate.tilt() == pytest.approx((0, 0), abs=1e-3)
    assert estimate.bias == pytest.approx((0, -0.01, 0), abs=1e-6)


@pytest.mark.parametrize("bad", [0.0, math.nan, math.inf, -1e300, 1e5])
@pytest.mark.parametrize("smoothing", [0.0, 2.0])
def test_a_bad_sample_harms_nothing(bad, smoothing):
    estimate = settled(Settings({"attitude.acceleration_time_constant": smoothing}))
    estimate.update(0.01, STILL, (bad, 0.0, 0.0))
    estimate.update(0.01, (bad, 0.0, 0.0), UP)
    for _ in range(200):
        assert math.hypot(*estimate.tilt()) < 0.12
        estimate.update(0.01, STILL, UP)


def test_without_acceleration_the_gyro_alone_is_used():
    assert settled(Settings(), (0.1, 0.0, 0.0), STILL, 2).tilt()[0] == pytest.approx(0.2, abs=1e-3)


def test_the_world_frame_low_pass_rejects_shaking(tiltphase, tmp_path):
    t = np.arange(3000) / 100
    shake = 6 * np.sin(2 * np.pi * t) * (t > 5)
    zero = np.zeros_like(t)
    rows = np.c_[t, zero, zero, zero, shake, zero, 9.81 + shake, zero + 1, zero, zero, zero]
    np.savetxt(
        tmp_path / "shaken.csv", rows, delimiter=",", header="t,gx,gy,gz,ax,ay,az,qw,qx,qy,qz"
    )
    errors = json.loads(tiltphase("bench", "attitude", tmp_path, "--json")[1])["shaken"]
    assert errors["ours"] < 0.6
    assert errors["authors"] > 5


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


def test_the_bare_filter_is_the_authors_step_by_step():
    estimate, random = AttitudeFilter(Settings()), np.random.default_rng(0)
    q, bias, blend, old_feedback, old_rate = np.array([1.0, 0, 0, 0]), np.zeros(3), 0.0, 0.0, 0.0
    for _ in range(250):
        dt, gyro, force = random.uniform(0, 0.04), random.normal(0, 1, 3), random.normal(UP, 2)
        blend = min(1, blend + dt / 3)
        gain, time = np.interp(blend, (0, 1), (10, 2.2)), np.interp(blend, (0, 1), (1.25, 2.65))
        x, y, z = rotate_vector(force / np.linalg.norm(force), q)
        measured = qmult((1 + z, y, -x, 0), q)
        error = qmult(qconjugate(q), measured / np.linalg.norm(measured))
        feedback = 2 * gain * error[0] * error[1:]
        bias = bias - dt * (feedback + old_feedback) / (2 * time)
        rate = qmult(q, (0, *(gyro - bias + feedback))) / 2
        q = q + dt * (rate + old_rate) / 2
        q, old_feedback, old_rate = q / np.linalg.norm(q), feedback, rate
        assert estimate.update(dt, gyro, force)
    assert estimate.trunk_to_world == pytest.approx(q, abs=1e-9)
    assert estimate.bias == pytest.approx(bias, abs=1e-9)
    assert estimate.rate_in_trunk == pytest.approx(gyro - bias, abs=1e-9)
    assert estimate.acceleration_in_trunk == pytest.approx(force)


@pytest.mark.parametrize(
    ("dt", "rate", "force", "usable"),
    [
        (0.0, 0, 1, True),
        (-1e-9, 0, 1, False),
        (9.99, 0, 1, True),
        (10.0, 0, 1, False),
        (math.nan, 0, 1, False),
        (0.01, 99.9, 0.999e6, True),
        (0.01, 100, 1, False),
        (0.01, 0, 1e6, False),
    ],
)
def test_a_sample_beyond_any_sensor_is_refused_and_changes_nothing(dt, rate, force, usable):
    estimate = AttitudeFilter(Settings(OURS))
    assert estimate.update(dt, (rate, 0, 0), (force, 0, 0)) is usable
    assert (estimate.trunk_to_world != (1, 0, 0, 0)) == usable
    assert (estimate.acceleration_in_trunk != STILL) == usable


def test_a_vector_of_another_length_is_an_error():
    with pytest.raises(TiltphaseError, match="acceleration must be 3"):
        AttitudeFilter(Settings()).update(0.01, STILL, (0, 9.81))


def test_the_mounting_turns_the_imus_axes_into_the_trunks():
    mounting = imu_to_trunk(
        Settings({"imu.mount_pitch": math.pi / 2, "imu.mount_yaw": math.pi / 2})
    )
    assert rotate(mounting, (1.0, 2.0, 3.0)) == pytest.approx((-2, 3, -1))


def rolled(angle):
    return (0.0, 9.81 * math.sin(angle), 9.81 * math.cos(angle))


def test_a_reset_filter_is_as_a_new_one_and_a_configured_one_goes_on(op3):
    used, new = (
        settled(op3.settings, (0.01, 0.02, 0.03), rolled(1.0), 4),
        AttitudeFilter(op3.settings),
    )
    before = used.trunk_to_world, used.bias
    used.configure(op3.settings)
    assert (used.trunk_to_world, used.bias) == before
    used.reset()
    for k in range(80):
        states = [
            (e.trunk_to_world, e.bias, e.rate_in_trunk, e.acceleration_in_trunk)
            for e in (used, new)
        ]
        assert states[0] == states[1], k
        for estimate in (used, new):
            estimate.update(0.01, (0.01, 0.02, 0.03), rolled(0.99))


def test_calibration_can_be_turned_on_while_running():
    estimate = settled(Settings(), (0.0, 0.0, 0.05), seconds=1)
    assert estimate.bias[2] == 0
    estimate.configure(Settings({"gyro_calibration.enabled": True}))
    for _ in range(2):
        estimate.update(0.01, (0.0, 0.0, 0.05), UP)
    assert estimate.bias[2] == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("overrides", "degrees", "aligned"), [(OURS, 10, True), ({}, 119, False), ({}, 121, True)]
)
def test_the_authors_filter_starts_level_unless_it_is_upside_down(overrides, degrees, aligned):
    estimate = AttitudeFilter(Settings(overrides))
    estimate.update(0.01, STILL, STILL)  # a board that is still booting
    estimate.update(0.0, STILL, rolled(math.radians(degrees)))
    assert math.degrees(estimate.tilt()[0]) == pytest.approx(degrees * aligned)


@pytest.mark.parametrize(
    ("overrides", "error", "aligned"), [(OURS, 0.065, True), (OURS, 0.057, False), ({}, 0.3, False)]
)
def test_half_a_second_of_rest_overrules_an_estimate_that_is_off(overrides, error, aligned):
    estimate = AttitudeFilter(Settings(overrides | WEAK | {"attitude.startup_integral_time": 1e12}))
    estimate.update(0.01, STILL, UP)
    for rate in (*[error / 0.1] * 10, 0.0):
        estimate.update(0.01, (rate, 0.0, 0.0), UP)
    tilts = []
    for _ in range(52):
        estimate.update(0.01, STILL, UP)
        tilts.append(estimate.tilt()[0])
    assert tilts[48] == pytest.approx(error, rel=0.04)
    assert tilts[51] == pytest.approx(0 if aligned else error, rel=0.04, abs=1e-6)


@pytest.mark.parametrize(("dt", "share"), [(0.01, 1.0), (0.024, 1.0), (0.026, 0.5)])
def test_ours_takes_a_rate_for_its_whole_period_unless_samples_were_lost(dt, share):
    estimate = AttitudeFilter(Settings(OURS))
    estimate.update(dt, (0.0, 0.0, 1.0), UP)
    assert fused_yaw(estimate.trunk_to_world) == pytest.approx(share * dt, rel=1e-3)


def first_correction(force, seconds=4, samples=1):
    """Return the roll that a sideways force gives, from rest."""
    estimate = settled(Settings(OURS | {"attitude.integral_time": 1e12}), seconds=seconds)
    for _ in range(samples):
        estimate.update(0.01, STILL, (0.0, force, 9.81))
    return estimate.tilt()[0]


def test_the_low_pass_lets_its_share_of_a_sample_through_and_less_of_a_spike():
    share, gain, dt = 0.01 / (0.01 + 2.0), 2.2, 0.01
    assert first_correction(9.81) == pytest.approx(gain * dt * share, rel=1e-3)
    capped = math.atan2(16 * share, 1 - share)
    assert first_correction(9e5, samples=2) == 0.0
    assert first_correction(9e5, samples=3) == pytest.approx(gain * dt * math.sin(capped), rel=1e-3)


def test_the_low_pass_is_short_during_quick_learning():
    blend = 1.01 / 3
    share, gain = 0.01 / (0.01 + 2.0 * blend**2), 10 + blend * (2.2 - 10)
    assert first_correction(9.81, seconds=1) == pytest.approx(gain * 0.01 * share, rel=1e-3)


def test_a_lasting_tilt_is_found_without_overshoot():
    estimate, tilts = settled(Settings(OURS | {"attitude.integral_time": 1e12}), seconds=3), []
    for _ in range(1200):
        estimate.update(0.01, STILL, rolled(0.04))
        tilts.append(estimate.tilt()[0])
    assert max(tilts) == tilts[-1] == pytest.approx(0.04, rel=0.01)


def test_a_first_sample_that_takes_no_time_leaves_nothing_to_correct_by():
    estimate = AttitudeFilter(Settings(OURS))
    assert estimate.update(0.0, STILL, UP)
    assert estimate.trunk_to_world == (1, 0, 0, 0)

"""The fit, on exact samples of a robot whose errors are known."""

import math
import re

import numpy as np
import pytest

from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.maths.rotations import (
    about,
    conjugate,
    from_roll_pitch_yaw,
    multiply,
    rotate,
    scale,
)
from tiltphase_gait.motion.calibration.fit import PRIOR, Fit
from tiltphase_gait.motion.calibration.poses import poses_of
from tiltphase_gait.motion.calibration.result import conclude, implausibility
from tiltphase_gait.motion.calibration.samples import Sample
from tiltphase_gait.motion.calibration.stance import Stance, rotation_vector, small_rotation

ERRORS = np.radians([3, -2, 1, 4, -3, 2, -1, 2.5, -4, 1.5, 3, -2, 2, -3, 1])
HIPS = [1, 2, 7, 8]  # roll and pitch
HEADINGS = (0.0, 0.5 * math.pi, math.pi)


def samples_of(
    robot, errors=ERRORS, slope=0.0, headings=HEADINGS, noise=0.0, softness=1.0, bend=0.0
):
    """The poses as encoders and an IMU with these errors would have them."""
    body, random, samples = robot.body, np.random.default_rng(0), []
    stance, angles, gravity = Stance(body), list(robot.halt_pose()), GravityModel(body)
    stance.measure(angles)
    stance.turned, stance.apart = (0.0, 0.0, 0.0), (0.0, 0.15, 0.0)
    zeros = np.r_[errors[:12], np.zeros(len(angles) - 12)]
    for number, heading in enumerate(headings):
        up_in_floor = rotate(about((math.sin(heading), math.cos(heading), 0.0), slope), (0, 0, 1.0))
        for turn, (x, y, z) in poses_of(number):
            stance.floor_to_trunk = conjugate(from_roll_pitch_yaw(*turn))
            floor = scale((-x, -y, -1.08 - z), body.leg_scale)
            stance.floor_in_trunk = rotate(stance.floor_to_trunk, floor)
            stance.solve(angles)
            up = rotate(stance.floor_to_trunk, up_in_floor)
            gravity.update(angles, 0.5, up, 0.0, 1.0)
            read = np.array(angles) - zeros + noise * random.standard_normal(len(angles))
            read[HIPS] += bend * np.array(gravity.torques)[HIPS]
            ways = np.sign(read - samples[-1].angles) if samples else 0.0
            torques = softness * np.array(gravity.torques) + 0.1 * ways
            seen = rotate(conjugate(small_rotation(tuple(errors[12:].tolist()))), up)
            stiffnesses = [20.0] * len(angles)
            samples.append(
                Sample(number, heading, read.tolist(), torques.tolist(), stiffnesses, seen)
            )
    return samples


def fitted(robot, samples):
    fit = Fit(robot.body)
    for _ in fit.solve(samples):
        pass
    return fit


@pytest.mark.parametrize("slope", [0.0, 0.04])
def test_it_finds_every_error_and_tells_them_from_the_floors_slope(op3, slope):
    fit = fitted(op3, samples_of(op3, slope=slope))
    assert fit.errors == pytest.approx(ERRORS, abs=3e-4)
    assert fit.slope == pytest.approx(slope, abs=3e-4)
    assert implausibility(op3.body, fit) == ""


def test_a_hip_bracket_that_bends_is_not_taken_for_a_wrong_zero(op3):
    fit = fitted(op3, samples_of(op3, bend=0.01))  # rad for each N·m
    assert fit.errors == pytest.approx(ERRORS, abs=6e-4)


def test_the_turns_tell_the_ankles_from_the_slope_twice_as_well(op3):
    spread = np.sqrt(np.diag(fitted(op3, samples_of(op3, headings=[0.0] * 3)).covariance))
    with_turns = np.sqrt(np.diag(fitted(op3, samples_of(op3)).covariance))
    assert spread[4] > 2.0 * with_turns[4]


def test_noise_widens_the_uncertainties_to_cover_the_errors(op3):
    quiet, noisy = (fitted(op3, samples_of(op3, noise=noise)) for noise in (0.0, 0.005))
    spread = np.sqrt(np.diag(noisy.covariance))
    assert (spread > 3.0 * np.sqrt(np.diag(quiet.covariance))).sum() >= 12
    assert (np.abs(noisy.errors - ERRORS) < 2.0 * spread).all()


def test_a_few_poses_on_a_soles_edge_do_no_harm(op3):
    samples = samples_of(op3)
    for k in (3, 20, 21, 40):
        samples[k].angles[5] += 0.1
    assert fitted(op3, samples).errors == pytest.approx(ERRORS, abs=1e-3)


def test_the_work_comes_in_pieces_of_less_than_a_sample(op3):
    samples = samples_of(op3)
    assert sum(1 for _ in Fit(op3.body).solve(samples)) > 2 * len(samples)


def result_of(robot, samples):
    return conclude(robot.body, robot.settings, fitted(robot, samples), samples, [0.004, 0.006])


def test_the_parameters_undo_the_errors_on_top_of_the_present_ones(op3):
    mounting = {"imu.mount_roll": 3.0, "imu.mount_pitch": 0.5 * math.pi, "imu.mount_yaw": -1.0}
    robot = op3.tuned({"joints.l_knee.offset": 0.3, **mounting})
    found = result_of(robot, samples_of(op3)).parameters
    assert found["joints.l_knee.offset"] == pytest.approx(0.3 - ERRORS[3], abs=3e-4)
    assert found["joints.r_ank_roll.offset"] == pytest.approx(-ERRORS[11], abs=3e-4)
    new, old = (from_roll_pitch_yaw(*(each[k] for k in mounting)) for each in (found, mounting))
    assert rotation_vector(multiply(new, conjugate(old))) == pytest.approx(ERRORS[12:], abs=3e-4)
    assert len(found) == 15
    robot.settings.updated(found)


def test_it_reports_the_delay_and_the_knees(op3):
    result = result_of(op3, samples_of(op3, softness=0.8))
    assert {e.name: e.value for e in result.estimates[-3:]} == pytest.approx(
        {"delay": 0.025, "stiffness": 1.25, "dead_band": 0.01}, rel=0.02
    )
    assert "l_knee                +4.00° ± 0.0" in result.report()
    assert result.report().count("corrected") == 15


def test_errors_within_their_uncertainties_change_nothing(op3):
    result = result_of(op3, samples_of(op3, errors=0.0 * ERRORS, noise=0.01))
    assert max(abs(e.value) for e in result.estimates[:15]) > 1e-3
    assert np.abs(list(result.parameters.values())).max() < 1e-12
    assert "corrected" not in result.report()


@pytest.mark.parametrize(("deviations", "corrected"), [(2.9, 0), (3.1, 15)])
def test_errors_count_from_three_standard_deviations(op3, deviations, corrected):
    samples = samples_of(op3)
    fit = fitted(op3, samples)
    fit.errors, fit.covariance = np.full(15, 0.005 * deviations), 0.005**2 * np.eye(15)
    result = conclude(op3.body, op3.settings, fit, samples, [0.0])
    assert sum(estimate.used for estimate in result.estimates) == corrected


def test_what_is_not_seen_stays_as_it_was(op3):
    samples = samples_of(op3)
    fit = fitted(op3, samples)
    fit.covariance[0, 0] = (0.6 * PRIOR) ** 2
    result = conclude(op3.body, op3.settings, fit, samples, [0.0])
    assert result.parameters["joints.l_hip_yaw.offset"] == 0.0
    assert result.parameters["joints.l_hip_roll.offset"] != 0.0
    assert result.report().count("left: not seen") == 1


@pytest.mark.parametrize(
    ("index", "words"), [(3, "l_knee .* 17°.*calibrate joints"), (13, "imu_y .* 17°.*tilt-check")]
)
def test_an_error_that_no_builder_would_leave_is_refused(op3, index, words):
    errors = ERRORS.copy()
    errors[index] = 0.3
    assert re.search(words, implausibility(op3.body, fitted(op3, samples_of(op3, errors))))


def test_so_are_a_reversed_joint_and_a_steep_floor(op3):
    samples = samples_of(op3)
    for sample in samples:
        sample.angles[2] *= -1.0
    assert "calibrate wiring" in implausibility(op3.body, fitted(op3, samples))
    assert "level" in implausibility(op3.body, fitted(op3, samples_of(op3, slope=0.2)))

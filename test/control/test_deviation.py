import math

import numpy as np
import pytest
from formulas import near, tilt_of, turned
from handmade import configured, group, state_with
from transforms3d.quaternions import quat2mat

from tiltphase_gait.control.deviation import Deviation


def expecting(offset=(0.0, 0.0), amplitude=(0.0, 0.0), lag=(0.0, 0.0)):
    return group("expected", offset=offset, amplitude=amplitude, lag=lag)


@pytest.mark.parametrize("phase", [-2.0, 0.4, 3.0])
def test_a_robot_that_rocks_as_expected_does_not_deviate(phase):
    deviation = configured(Deviation(), expecting((0.01, 0.2), (0.1, 0.05), (-0.5, 1.2)))
    tilt = (0.01 + 0.1 * math.sin(phase + 0.5), 0.2 + 0.05 * math.sin(phase - 1.2))
    deviation.update(0.0, state_with(phase=phase, nominal_pitch=0.15), tilt)
    assert (deviation.expected, deviation.tilt) == (near(tilt), near((0.0, 0.0)))


@pytest.mark.parametrize(
    ("body", "expected", "pitch"),
    [((0.5, -0.7), (0.2, 0.3), 0.25), ((-0.9, 0.4), (0.3, -0.1), -0.3), ((0.3, 0.2), (0, 0), 0.0)],
)
def test_the_deviation_is_the_papers_with_the_yaw_found_by_bisection(body, expected, pitch):
    def difference(yaw):
        return (
            turned(y=pitch) @ turned(*body).T @ turned(z=yaw) @ turned(*expected) @ turned(y=-pitch)
        )

    low, high = -1.0, 1.0
    for _ in range(45):
        yaw = (low + high) / 2
        rotation = difference(yaw)
        low, high = (low, yaw) if rotation[1, 0] > rotation[0, 1] else (yaw, high)
    deviation = configured(Deviation(), expecting(expected))
    deviation.update(0.0, state_with(nominal_pitch=pitch), body)
    assert deviation.tilt == near(-tilt_of(rotation))
    assert quat2mat(deviation.mismatch) == near(difference(0.0))


def test_the_mean_is_of_the_deviation_and_the_fit_of_the_body_tilt():
    windows = {"pd.mean_window": 4, "tilt_fit.window": 3}
    deviation = configured(Deviation(), expecting((0.0, 0.1)) | windows)
    for k, pitch in enumerate((0.9, 0.2, 0.3, 0.5, 0.7)):
        deviation.update(0.1 * k, state_with(), (0.0, pitch))
    assert (deviation.mean, deviation.previous_mean) == (near((0, 0.325)), near((0, 0.375)))
    assert (deviation.body_fit.value, deviation.body_fit.slope) == (near((0, 0.5)), near((0, 2)))
    deviation.reset()
    assert (
        deviation.tilt == deviation.mean == deviation.previous_mean == deviation.expected == (0, 0)
    )
    deviation.update(1.0, state_with(), (0.0, 0.5))
    assert (deviation.mean, deviation.previous_mean) == (near((0, 0.1)), (0, 0))
    assert (deviation.body_fit.value, deviation.body_fit.slope) == (near((0, 0.5)), (0, 0))


def test_a_new_waveform_is_eased_in_during_a_walk_and_taken_at_once_before_one():
    deviation, state, shares = configured(Deviation(), expecting()), state_with(), []
    deviation.update(0.0, state, (0.0, 0.0))
    configured(deviation, expecting((0.1, -0.2)))
    for k in range(33):
        deviation.update(0.01 * k, state, (0.0, 0.0))
        shares.append(np.divide(deviation.expected, (0.1, -0.2)))
    assert 0 < shares[0].min() <= shares[0].max() < 0.04
    assert shares[-1] == near([1 - 1 / math.e] * 2, 0.02)
    deviation.reset()
    deviation.update(1.0, state, (0.0, 0.0))
    assert deviation.expected == near((0.1, -0.2))

import math

import numpy as np
import pytest
from formulas import floats, near, slope_of, smooth, turned
from handmade import DEFAULTS, group

from tiltphase_gait.gait.keypoints import FootPath

D = 0.5
APEX, HALF_SWING = (math.pi + D) / 2, (math.pi - D) / 2
PHASES = [-math.pi, D - math.pi, -HALF_SWING, 0.0, D, APEX]
POINTS = (
    np.array(
        [(9, 12, 1), (6, 11, 0.5), (0.5, 10, 0.2), (-5, 11.5, -0.4), (-8, 13, -0.1), (1, 12.5, 5)]
    )
    / 100
)
SWING, EXCHANGE = floats(turned(0.1, -0.3)[:, 2]), floats(turned(0.05, -0.1)[:, 2])


def path_with(**stride):
    path = FootPath(DEFAULTS.updated({"gait.double_support_phase": D} | group("stride", **stride)))
    for point, position in zip(path.points, POINTS, strict=True):
        point.position = floats(position)
    return path


def sampler(**stride):
    path = path_with(**stride)
    return lambda phase: np.array(path.sample(math.remainder(phase, math.tau), SWING, EXCHANGE))


def chord(first, last):
    return (POINTS[last] - POINTS[first]) / (PHASES[last] - PHASES[first])


def test_the_keypoints_have_the_authors_phases_and_factors():
    points, grounded = path_with().points, np.array(PHASES[:5])
    # On the ground the stride falls steadily.
    stride = 1 - 2 * (grounded + math.pi) / (math.pi + D)
    kappa = math.sin(math.pi * D / (math.pi + D))
    assert [point.phase for point in points] == near(PHASES)
    assert [point.stride_factor for point in points] == near([*stride, 0])
    assert [point.sway_factor for point in points] == near([kappa, -kappa, -1, -kappa, kappa, 1])


@pytest.mark.parametrize("stride", [{}, {"squareness": 2.5, "apex_speed": 0.5}])
def test_the_foot_passes_each_keypoint_without_a_jerk(stride):
    sample = sampler(**stride)
    for phase, position in zip(PHASES, POINTS, strict=True):
        assert sample(phase) == near(position)
        assert slope_of(sample, phase - 1e-5) == near(slope_of(sample, phase + 1e-5), 1e-4)
    assert sample(math.pi) == near(POINTS[0])


@pytest.mark.parametrize(
    ("index", "first", "normal"), [(0, 0, SWING), (1, 0, EXCHANGE), (3, 3, SWING), (4, 3, EXCHANGE)]
)
def test_in_double_support_the_foot_moves_within_the_plane_of_the_moment(index, first, normal):
    mean = chord(first, first + 1)
    in_plane = mean - (mean @ normal) * np.array(normal)
    assert slope_of(sampler(), PHASES[index]) == near(in_plane, 1e-6)


def test_in_mid_stance_it_has_the_mean_velocity_of_single_support():
    assert slope_of(sampler(), PHASES[2]) == near(chord(1, 3), 1e-6)


def test_the_acceleration_is_continuous_at_the_apex():
    sample = sampler()
    before, after = (
        slope_of(lambda x: slope_of(sample, x, 1e-4), APEX + way * 3e-4, 1e-4) for way in (-1, 1)
    )
    assert before == near(after, 1e-3)


def test_the_speed_at_the_apex_can_be_lowered():
    assert slope_of(sampler(apex_speed=0.5), APEX) == near(slope_of(sampler(), APEX) / 2, 1e-6)


@pytest.mark.parametrize(("phase", "ground"), [(D + HALF_SWING / 2, 4), (APEX + HALF_SWING / 2, 0)])
def test_squareness_raises_the_flanks_along_the_planes_normal(phase, ground):
    # Half way up, a squareness of 3 is at 1 − (1/2)³ of the height.
    height = (POINTS[5] - POINTS[ground]) @ SWING
    raised = sampler(squareness=3)(phase) - sampler()(phase)
    assert raised == near((7 / 8 - 1 / 2) * height * np.array(SWING))


@pytest.mark.parametrize(
    ("phase", "progress", "support", "apex", "landing"),
    [
        (-math.pi, 0, 0, 0, 1),
        (D / 4 - math.pi, 0, smooth(0.25), 0, smooth(0.75)),
        (D - math.pi, 0, 1, 0, 0),
        (0.0, 0, 1, 0, 0),
        (D / 4, 0, smooth(0.75), 0, 0),
        (D, 0, 0, 0, 0),
        (D + 0.9 * HALF_SWING, 0.45, 0, smooth(0.9), 0),
        (APEX, 0.5, 0, 1, 0),
        (APEX + 0.1 * HALF_SWING, 0.55, 0, smooth(0.9), smooth(0.1)),
        (math.pi, 1, 0, 0, 1),
    ],
)
def test_the_weights_of_the_foots_tilts_over_a_stride(phase, progress, support, apex, landing):
    path = path_with()
    weights = (path.swing_progress, path.support_weight, path.apex_weight, path.landing_weight)
    assert [weight(phase) for weight in weights] == near([progress, support, apex, landing])


def test_the_yaw_goes_through_the_keypoints_and_keeps_the_grounds_rate_at_both_ends_of_the_swing():
    path = path_with()
    for point in path.points:
        assert path.stride_factor(point.phase) == near(point.stride_factor)
    for phase in (-1.0, D + 1e-5, math.pi - 1e-5):
        assert slope_of(path.stride_factor, phase) == near(-2 / (math.pi + D), 1e-4)
    assert path.stride_factor(math.pi) == near(1)

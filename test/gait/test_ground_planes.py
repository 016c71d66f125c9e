import numpy as np
import pytest
from formulas import floats, near, turned
from handmade import DEFAULTS, group

from tiltphase_gait.gait.ground_planes import GroundPlanes
from tiltphase_gait.gait.keypoints import FootPath

# The six keypoints of each foot in a curve, at which the two feet's steps differ.
FLAT = (
    np.array(
        [
            [(9, 13, 0), (6, 11, 0), (1, 10, 0), (-4, 12, 0), (-8, 14, 0), (1, 15, 0)],
            [(12, -10, 0), (7, -9, 0), (-2, -8, 0), (-9, -10, 0), (-11, -12, 0), (-2, -13, 0)],
        ]
    )
    / 100
)
TILT = np.array([0.15, -0.3])


def tilted(tilt=TILT, press_in=0.5):
    shares = group("stride", plane_exchange=0.6, plane_mid_stance=0.3, press_in=press_in)
    paths = FootPath(DEFAULTS), FootPath(DEFAULTS)
    for path, flat in zip(paths, FLAT, strict=True):
        for point, position in zip(path.points, flat, strict=True):
            point.position = floats(position)
    planes = GroundPlanes(*paths, DEFAULTS.updated(shares))
    planes.tilt(floats(tilt))
    return planes, np.array([[point.position for point in path.points] for path in paths])


def normal(share):
    return turned(*share * TILT)[:, 2]


def test_level_ground_changes_nothing():
    assert tilted((0.0, 0.0))[1] == near(FLAT)


def test_until_they_are_tilted_the_planes_are_level():
    planes = GroundPlanes(FootPath(DEFAULTS), FootPath(DEFAULTS), DEFAULTS)
    assert planes.swing_normal == planes.exchange_normal == (0, 0, 1)


def test_each_keypoint_turns_into_its_plane_and_the_planes_only_rise_or_sink():
    planes, points = tilted()
    assert (planes.swing_normal, planes.exchange_normal) == (near(normal(1)), near(normal(0.6)))
    shares = (1, 0.6, 0.3, 1, 0.6, 0.3)
    rises = [points[:, k] - FLAT[:, k] @ turned(*share * TILT).T for k, share in enumerate(shares)]
    swing, exchange = rises[0][0, 2], rises[1][0, 2]
    for rise, height in zip(rises, (swing, exchange, 0, swing, exchange, 0), strict=True):
        assert rise == near(np.array([(0, 0, height)] * 2))


@pytest.mark.parametrize("share", [0.0, 0.3, 1.0])
def test_pressing_in_and_easing_off_divide_the_planes_return(share):
    mean = tilted(press_in=share)[1].mean(axis=0)
    pressed, eased = (mean[0] - mean[1]) @ normal(1), (mean[4] - mean[3]) @ normal(1)
    assert pressed + eased > 0.005
    assert pressed / (pressed + eased) == near(share)


def test_single_support_is_level_in_the_mid_stance_plane():
    mean = tilted()[1].mean(axis=0)
    assert ((mean[1] + mean[3]) / 2 - mean[2]) @ normal(0.3) == near(0)


def test_an_upright_plane_keeps_the_feet_within_a_few_steps_lengths():
    assert abs(tilted((0.0, np.pi / 2))[1]).max() < 0.3

import pytest
from formulas import floats, near, softly, turned
from handmade import configured, deviation_with, group
from transforms3d.quaternions import mat2quat

from tiltphase_gait.control.swing_plane import SwingPlane


def swing_plane(**changes):
    plain = {"mean_window": 1, "deadband": (0, 0), "gain": 1, "limit": (1, 1), "limit_buffer": 0.05}
    return configured(SwingPlane(), group("swing_plane", **plain | changes))


def plane(action, mismatch, lead=(0.0, 0.0)):
    return action.update(deviation_with(mismatch=floats(mat2quat(mismatch))), lead)


def test_the_plane_has_the_grounds_normal_even_if_the_mismatch_has_yaw():
    mismatch = turned(0.3, -0.4, 0.5)
    assert turned(*plane(swing_plane(), mismatch))[:, 2] == near(mismatch[:, 2])


@pytest.mark.parametrize(
    ("tilt", "expected"),
    [((0.12, 0), (0.05, 0)), ((0, -0.24), (0, -0.1)), ((0.42, 0), (softly(0.2, 0.15, 0.05), 0))],
)
def test_it_follows_a_share_of_the_tilt_beyond_its_deadband_up_to_its_limit(tilt, expected):
    action = swing_plane(deadband=(0.02, 0.04), gain=0.5, limit=(0.15, 0.3))
    assert plane(action, turned(*tilt)) == near(expected)


def test_the_plane_tilts_against_a_deviation_that_is_yet_to_come():
    assert plane(swing_plane(), turned(0.1, 0.1), (0.03, -0.02)) == near((0.07, 0.12))


def test_it_fades_in_over_its_window_after_each_reset():
    action = swing_plane(mean_window=2)
    for _ in range(2):
        assert [plane(action, turned(y=0.2))[1] for _ in range(3)] == near([0.1, 0.2, 0.2])
        action.reset()


def test_it_can_be_switched_off():
    assert plane(swing_plane(enabled=False), turned(0.2, 0.2)) == (0, 0)

"""One joint that another program moves, against "Moving joints" in docs/ros-interface.md."""

import numpy as np
import pytest
from desk import DT, about, seconds_until

from tiltphase_gait.motion.joint_path import JointPath

FAST = 1e3  # rad/s, which limits nothing
# Corners are rounded off by a lag of 0.012 s, which covers this share of the way in each cycle.
ROUNDING = DT / (DT + 0.012)


def taken(times, angles, start=0.0, delay=0.0, is_leg=False):
    path = JointPath(-2.0, 3.0, is_leg)
    path.follow(start, times, angles, delay)
    return path


def angles_of(path, seconds, own_target=0.0, max_speed=FAST):
    return np.array([path.update(DT, own_target, max_speed) for _ in range(round(seconds / DT))])


def aims_of(path, seconds):
    """Return where the joint is heading in each cycle, with the rounding undone."""
    angles = np.array([path.angle, *angles_of(path, seconds)])
    return angles[:-1] + np.diff(angles) / ROUNDING


def test_a_new_joint_is_free():
    path = JointPath(-1.0, 1.0, False)
    path.release()
    assert not (path.held or path.active)


def test_a_jump_is_rounded_off():
    angles = angles_of(taken([0.0], [1.0], start=0.2), 0.03)
    assert 1.0 - angles == pytest.approx(0.8 * (1.0 - ROUNDING) ** np.arange(1, 4))


@pytest.mark.parametrize("delay", [0.0, 0.3])
def test_one_point_is_reached_from_rest_to_rest_after_the_delay_and_then_held(delay):
    share = np.clip((DT * np.arange(1, 101) - delay) / 0.4, 0.0, 1.0)
    aims = aims_of(taken([0.4], [1.2], 0.2, delay), 1.0)
    assert aims == pytest.approx(0.2 + 3.0 * share**2 - 2.0 * share**3)


def test_points_are_passed_on_time_at_the_harmonic_mean_of_the_speeds_with_no_overshoot():
    # At 1, 3, −2 and −1 rad/s. Half way, a cubic is off its chord by span × (v₀ − v₁) / 8.
    aims = aims_of(taken([0.4, 0.6, 1.0, 1.2], [0.5, 1.1, 0.3, 0.1], start=0.1), 1.3)
    assert aims[[39, 59, 99, 119, 129]] == pytest.approx([0.5, 1.1, 0.3, 0.1, 0.1])
    halves = [0.3 - 0.4 * 1.5 / 8, 0.8 + 0.2 * 1.5 / 8, 0.7 + 0.4 / 6, 0.2 - 0.2 / 6]
    assert aims[[19, 49, 79, 109]] == pytest.approx(halves)
    assert (aims.min(), aims.max()) == pytest.approx((0.1, 1.1))


def test_a_first_point_that_is_due_at_once_and_points_within_one_cycle_are_passed():
    aims = aims_of(taken([0.0, 0.002, 0.004, 0.01, 0.41], [0.5, 0.9, 0.1, 0.6, 0.2]), 0.21)
    assert aims[[0, 20]] == pytest.approx([0.6, 0.4])


@pytest.mark.parametrize(("angle", "limit"), [(6.0, 3.0), (-6.0, -2.0)])
def test_a_point_beyond_a_limit_is_taken_to_be_at_it(angle, limit):
    assert aims_of(taken([0.4], [angle]), 0.5)[[19, 49]] == pytest.approx([0.5 * limit, limit])


@pytest.mark.parametrize("sign", [1.0, -1.0])
@pytest.mark.parametrize(
    ("is_leg", "allowed", "speed"), [(False, 6.0, 6.0), (True, 6.0, 1.0), (True, 0.4, 0.4)]
)
def test_a_leg_moves_at_one_radian_a_second_at_most(is_leg, allowed, speed, sign):
    angles = angles_of(taken([0.0], [2.0 * sign], is_leg=is_leg), 0.2, max_speed=allowed)
    assert np.diff(angles, prepend=0.0) / DT == pytest.approx([speed * sign] * 20)


@pytest.mark.parametrize("released", [False, True])
def test_a_new_path_begins_where_the_joint_is(released):
    path = taken([0.0], [1.0])
    angles_of(path, 0.5)
    if released:
        path.release()
    here = angles_of(path, 0.02)[-1]
    path.follow(-1.0, [1.0], [here], 0.0)
    assert (path.held, angles_of(path, DT)[0]) == (True, pytest.approx(here, abs=1e-3))


@pytest.mark.parametrize(
    ("is_leg", "offset", "seconds"), [(False, 0.3, 0.6), (False, -1.8, 1.2), (True, 0.9, 0.9)]
)
def test_a_joint_is_handed_back_gently_to_a_target_that_may_move(is_leg, offset, seconds):
    path = taken([0.0], [0.2 + offset], start=0.2 + offset, is_leg=is_leg)
    angles_of(path, 0.3, own_target=0.2)
    path.release()
    assert angles_of(path, seconds / 3, own_target=0.5)[-1] == pytest.approx(0.5 + 0.75 * offset)
    assert (path.held, path.active) == (False, True)
    path.release()
    assert seconds_until(lambda: path.update(DT, 0.5, FAST) and not path.active) == about(
        seconds * 2 / 3
    )
    assert path.angle == pytest.approx(0.5)


def test_a_joint_that_is_handed_back_before_its_first_cycle_stays_put():
    path = taken([0.0], [1.0], start=0.4)
    path.release()
    assert angles_of(path, 0.1, own_target=0.4) == pytest.approx([0.4] * 10)


# Streams


def streamed(points, gap, due=0.0, delay=0.0, is_leg=False):
    """Return a path that has just been given the last of these points."""
    path = taken([due], points[:1], points[0], is_leg=is_leg)
    for point in points[1:]:
        angles_of(path, gap)
        path.follow(0.0, [due], [point], delay)
    return path


def ramp(speed, gap, count=12):
    """Return points that come to zero at a steady speed."""
    return [speed * gap * (k + 1 - count) for k in range(count)]


@pytest.mark.parametrize("speed", [1.0, -0.5])
@pytest.mark.parametrize(("gap", "due"), [(0.02, 0.0), (0.04, 0.0), (0.04, 0.02)])
def test_a_stream_is_led_by_the_servos_lag(speed, gap, due):
    aims = aims_of(streamed(ramp(speed, gap), gap, due), gap)
    assert aims == pytest.approx(speed * (DT * np.arange(1, len(aims) + 1) + 0.032 - due))


@pytest.mark.parametrize(("gap", "lead"), [(0.02, 0.03), (0.14, 0.05)])
def test_a_late_point_is_led_only_so_far_and_two_missed_ones_end_the_stream(gap, lead):
    aims, missed = aims_of(streamed(ramp(1.0, gap), gap), 0.5), round(2 * gap / DT) - 1
    shares = np.array([1.0, 0.75, 0.25, 0.0])
    assert aims[[missed, missed + 5, missed + 10, missed + 15]] == pytest.approx(
        shares * (lead + 0.032), abs=1e-9
    )


def believed_speed(path):
    """Of a stream whose last point was zero."""
    return aims_of(path, DT)[0] / (DT + 0.032)


@pytest.mark.parametrize(
    ("speeds", "believed"),
    [
        ([0.2], 0.2),
        ([5.0], 0.3),
        ([0.0, -5.0], -0.3),
        ([1.0, 5.0], 1.8),
        ([-2.0, -5.0], -3.3),
        ([2.0, -2.0], -0.3),
        ([0.2, 2.0], 0.6),
        ([5.0, 0.0], 0.0),
    ],
)
def test_a_speed_is_believed_only_as_far_as_the_last_one_bears_it_out(speeds, believed):
    points = np.cumsum([0.0, *speeds]) * 0.02
    assert believed_speed(streamed((points - points[-1]).tolist(), 0.02)) == pytest.approx(believed)


def test_a_point_that_comes_late_changes_the_period_only_a_little():
    path = streamed(ramp(1.0, 0.02, 13)[:-1], 0.02)
    angles_of(path, 0.04)
    path.follow(0.0, [0.0], [0.0], 0.0)
    assert believed_speed(path) == pytest.approx(0.02 / (0.02 + 0.15 * 0.02))


def test_points_in_a_burst_are_no_great_speed():
    path = taken([0.0], [-0.001], start=-0.001)
    path.update(0.002, 0.0, FAST)
    path.follow(0.0, [0.0], [0.0], 0.0)
    assert aims_of(path, DT)[0] == pytest.approx(0.001 / 0.005 * (1.5 * 0.002 + 0.032), rel=0.01)


def test_a_stream_is_not_led_past_a_limit():
    assert aims_of(
        streamed([3.0 + point for point in ramp(1.0, 0.02)], 0.02), 0.1
    ).max() == pytest.approx(3.0)


@pytest.mark.parametrize(
    "options", [{"gap": 0.16}, {"due": 0.15}, {"delay": 0.01}, {"is_leg": True}], ids=str
)
def test_points_that_are_far_apart_or_timed_or_for_a_leg_are_no_stream(options):
    path = streamed(ramp(0.5, 0.05), **({"gap": 0.05} | options))
    assert angles_of(path, 0.6).max() == pytest.approx(0.0, abs=1e-9)


@pytest.mark.parametrize("between", ["a trajectory", "a release"])
def test_a_stream_begins_afresh_after(between):
    path = streamed(ramp(1.0, 0.02), 0.02)
    path.release() if between == "a release" else path.follow(0.0, [0.1, 0.2], [0.0, 0.0], 0.0)
    angles_of(path, 0.02)
    path.follow(0.0, [0.0], [0.5], 0.0)
    assert aims_of(path, 0.05) == pytest.approx([0.5] * 5)


def test_a_trajectory_ends_a_stream():
    path = streamed(ramp(1.0, 0.02), 0.02)
    path.follow(0.0, [0.1, 0.2], [0.5, 0.2], 0.0)
    assert aims_of(path, 0.2)[[9, 19]] == pytest.approx([0.5, 0.2])

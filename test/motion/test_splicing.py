"""How a new trajectory takes over from the last, by its stamp and at the present speed."""

import math

import numpy as np
import pytest
from desk import DT, PAN, Desk
from desk_states import standing
from hypothesis import given
from hypothesis import strategies as st

from tiltphase_gait.motion.joint_path import JointPath
from tiltphase_gait.motion.spline import Spline
from tiltphase_gait.supervisor.faults import FaultKind


def run(path, seconds):
    return [path.update(DT, 0.0, 6.0) for _ in range(round(seconds / DT))]


def moving():
    """Return a joint half way from 0 to 2 rad, at 1.5 rad/s, and its angles so far."""
    path = JointPath(-3.0, 3.0, False)
    path.follow(0.0, [2.0], [2.0], 0.0)
    return path, run(path, 1.0)


@pytest.mark.parametrize("rate", [10, 50])
def test_a_point_that_is_repeated_is_reached_nearly_on_time(rate):
    path, angles = JointPath(-3.0, 3.0, False), []
    for _ in range(3 * rate):
        path.follow(0.0, [1.0], [1.0], 0.0)
        angles += run(path, 1 / rate)
    assert DT * np.argmax(np.array(angles) > 0.9) < 1.4
    assert max(angles) <= 1.0 and angles[-1] > 0.99


def test_a_repeated_point_turns_a_moving_joint_round():
    path, _ = moving()
    for _ in range(100):
        path.follow(0.0, [1.0], [0.0], 0.0)
        run(path, 0.02)
    assert path.angle < 0.05


@pytest.mark.parametrize("first", [0.0, 0.1], ids="first point at {} s".format)
@pytest.mark.parametrize("ahead", [0.0, 0.004, -0.03, 0.25], ids="stamped {} s ahead".format)
def test_a_window_that_is_sent_again_and_again_is_followed(first, ahead):
    def wanted(t):
        return 0.4 * (1.0 - math.cos(math.pi * max(t, 0.0)))

    path, angles, times = JointPath(-3.0, 3.0, False), [], [first + 0.1 * k for k in range(6)]
    for count in range(200):
        path.follow(0.0, times, [wanted(0.02 * count + ahead + t) for t in times], ahead)
        angles += run(path, 0.02)
    errors = [angle - wanted(DT * (k + 1)) for k, angle in enumerate(angles)]
    # Rounding the corners alone lags by 0.015 rad.
    assert np.abs(errors[50:]).max() < 0.025


@pytest.mark.parametrize("span", [0.5, 2.0, 20.0])
@pytest.mark.parametrize("target", [2.5, 1.2, 0.5])
def test_a_new_path_begins_at_the_present_speed_and_never_swings_far_out(target, span):
    path, angles = moving()
    path.follow(0.0, [span], [target], 0.0)
    angles += run(path, span + 0.2)
    assert (angles[100] - angles[99]) / DT == pytest.approx(1.5, abs=0.1)
    assert max(angles) <= max(target, 1.0 + 1.5**2 / (2 * 20.0)) + 0.02
    assert angles[-1] == pytest.approx(target, abs=1e-4)


def test_until_a_later_stamp_the_last_path_goes_on():
    (path, _), (undisturbed, _) = moving(), moving()
    path.follow(0.0, [1.0], [0.0], 0.5)
    assert run(path, 0.5) == pytest.approx(run(undisturbed, 0.5))
    assert run(path, 1.2)[-1] == pytest.approx(0.0, abs=1e-4)


def test_a_later_message_with_an_earlier_stamp_replaces_one_that_waits():
    path, _ = moving()
    path.follow(0.0, [1.0], [-2.0], 2.0)
    path.follow(0.0, [1.0], [1.5], 0.0)
    assert run(path, 4.0)[120:] == pytest.approx([1.5] * 280, abs=1e-4)


def test_points_that_are_past_are_left_out():
    path = JointPath(-3.0, 3.0, False)
    path.follow(0.0, [1.0, 2.0, 3.0], [-1.0, 0.5, 1.0], -1.5)
    angles = run(path, 1.6)
    assert min(angles) >= 0.0
    assert (angles[50], angles[-1]) == pytest.approx((0.5, 1.0), abs=0.01)


def test_a_joint_that_was_held_back_by_its_speed_limit_starts_from_where_it_is():
    path = JointPath(-3.0, 3.0, True)
    path.follow(0.0, [0.1], [2.0], 0.0)
    run(path, 0.5)
    path.follow(0.0, [1.0], [0.0], 0.0)
    assert max(run(path, 1.0)) < 0.6


def test_paths_that_wait_do_not_pile_up():
    spline = Spline(0.0, 0.0, 0.0)
    for count in range(12_000):
        spline.splice(3600.0 + 0.02 * count, [0.0], [1.0])
    assert len(spline._times) < 10_010


points = st.lists(st.tuples(st.floats(1e-6, 1.0), st.floats(-1.0, 1.0)), min_size=1, max_size=4)


@given(st.lists(st.tuples(points, st.booleans(), st.floats(-2, 1), st.integers(0, 30)), max_size=8))
def test_whatever_came_before_the_joint_ends_at_the_last_point(messages):
    path = JointPath(-1.0, 1.0, False)
    for pairs, at_once, delay, cycles in messages:
        gaps, angles = map(list, zip(*pairs, strict=True))
        path.follow(0.0, (np.cumsum(gaps) - at_once * gaps[0]).tolist(), angles, delay)
        assert all(abs(angle) <= 1.0 for angle in run(path, cycles * DT))
    if messages:
        assert run(path, 6.0)[-1] == pytest.approx(angles[-1], abs=1e-6)


# What the sender is told


def warnings(desk):
    return [str(fault) for fault in desk.supervisor.monitor.warnings()]


@pytest.mark.parametrize(("delay", "words"), [(-60.0, "60.0 s behind"), (1.7e9, "s ahead of")])
def test_a_trajectory_that_is_never_due_is_refused_with_the_clocks_difference(delay, words):
    desk = standing()
    assert words in str(desk.requests.follow(["head_pan"], [1.0], [[0.5]], delay))
    assert not any(desk.watch("head_pan", 0.2))


@pytest.mark.parametrize(
    ("delay", "words"), [(3600.0, "3600.0 s ahead of"), (-3.0, "3.0 s behind")]
)
def test_one_that_is_far_from_now_is_taken_with_a_warning(delay, words):
    desk = standing()
    assert desk.requests.follow(["head_pan"], [5.0], [[0.5]], delay) is None
    assert words in warnings(desk)[0]


def test_a_point_with_the_stamp_of_a_cameras_image_is_followed_without_remark():
    desk = standing()
    assert desk.requests.follow(["head_pan"], [0.0], [[0.5]], -0.3) is None
    assert (desk.watch("head_pan", 0.3)[-1], warnings(desk)) == (pytest.approx(0.5, abs=1e-3), [])


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_a_point_beyond_the_servos_reach_is_reported_and_not_strained_for(op3, sign):
    desk = Desk(op3).stand()
    desk.readings.reaches[PAN] = (-1.05, 1.05)
    desk.requests.follow(["head_pan"], [0.2], [[sign]])
    assert not desk.faults
    desk.requests.follow(["head_pan"], [0.2, 0.5], [[0.0], [2.0 * sign]])
    assert (
        f"head_pan is asked for {2 * sign:.2f} rad, but reaches only -1.05 to" in warnings(desk)[0]
    )
    assert desk.watch("head_pan", 1.0)[-1] == pytest.approx(1.05 * sign)


def test_so_is_one_beyond_the_joints_limits():
    desk = standing()
    desk.requests.follow(["head_tilt"], [0.2], [[3.0]])
    assert desk.faults == {FaultKind.OUT_OF_REACH}

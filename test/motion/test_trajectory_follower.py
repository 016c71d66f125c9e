"""Joints that another program commands."""

import math

import numpy as np
import pytest
from desk import DT, KNEE, PAN, TILT, Desk, bare_op3

from tiltphase_gait.motion.trajectory_follower import TrajectoryFollower, trajectory_flaw
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode


def watched(desk, joint, seconds):
    return np.array(desk.watch(joint, seconds))


def test_a_timed_trajectory_passes_its_points_and_holds_the_last(op3):
    desk = Desk(op3).walk()
    assert desk.requests.follow(["head_pan"], [1.0, 1.5, 3.0], [[0.5], [0.8], [-0.4]]) is None
    path = watched(desk, "head_pan", 4.0)
    assert path[[100, 150, 300, 399]] == pytest.approx([0.5, 0.8, -0.4, -0.4], abs=0.01)
    assert path.max() <= 0.8
    assert np.abs(np.diff(path, 2)).max() < 0.002
    assert desk.mode == Mode.WALKING


def test_a_stream_is_followed_smoothly_and_ends_at_its_last_point(op3):
    desk, path = Desk(op3).stand(), []
    for count in range(60):
        desk.requests.follow(["head_pan"], [0.0], [[last := 0.5 * math.sin(count * math.tau / 33)]])
        path += [*watched(desk, "head_pan", 0.03)]
    # Its points are up to 0.095 rad apart.
    assert np.abs(np.diff(path, 2))[20:].max() < 0.03
    assert watched(desk, "head_pan", 0.5)[-1] == pytest.approx(last, abs=1e-6)


def test_a_far_point_is_limited_in_speed_and_range(op3):
    desk = Desk(op3).stand()
    desk.requests.follow(["head_tilt"], [0.0], [[6.0]])
    path = watched(desk, "head_tilt", 1.0)
    assert np.diff(path).max() == pytest.approx(0.01 * op3.settings.motion.joint_speed)
    assert path[-1] == pytest.approx(op3.body.joints[desk.names.index("head_tilt")].upper)


def test_a_taken_arm_leaves_the_feedback_and_blends_back(op3):
    taken, free = Desk(op3).walk(), Desk(op3).walk()
    taken.requests.follow(["l_sho_pitch"], [0.5], [[-1.2]])
    for desk in (taken, free):
        desk.run(1.0)
        desk.tilt = (0.0, 0.2)
    assert watched(taken, "l_sho_pitch", 1.0) == pytest.approx(-1.2)
    assert np.ptp(watched(free, "l_sho_pitch", 1.0)) > 0.1
    taken.requests.release_joints()
    back, natural = watched(taken, "l_sho_pitch", 3.0), watched(free, "l_sho_pitch", 3.0)
    assert np.abs(np.diff(back - natural)).max() < 0.03
    assert back[-50:] == pytest.approx(natural[-50:], abs=1e-3)


def test_legs_are_refused_while_walking_and_forbid_it_while_taken(op3):
    desk = Desk(op3).walk()
    refusal = desk.requests.follow(["head_pan", "l_knee"], [0.0], [[0.5, 1.5]])
    assert (refusal.kind, refusal.joint) == (FaultKind.LEG_IN_USE, "l_knee")
    assert not watched(desk, "head_pan", 0.2).any()
    desk.velocity = None
    desk.reach(Mode.STANDING)
    assert desk.requests.follow(["l_knee"], [0.0], [[1.5]]) is None
    desk.velocity = (0.1, 0.0, 0.0)
    desk.run(2.0)
    assert (desk.mode, desk.target("l_knee")) == (Mode.STANDING, pytest.approx(1.5))
    assert desk.requests.walk().kind == FaultKind.LEGS_TAKEN
    desk.requests.release_joints()
    assert desk.reach(Mode.WALKING) > 0.5


@pytest.mark.parametrize(
    ("names", "times", "rows", "cause"),
    [
        (["head_pan", "tail"], [1.0], [[0.5, 0.5]], "no joint 'tail'"),
        (["head_pan", "head_pan"], [1.0], [[0.5, 0.5]], "once"),
        ([], [1.0], [[]], "once"),
        (["head_pan"], [1.0], [[]], "one position"),
        (["head_pan"], [1.0, 2.0], [[0.5], [math.nan]], "finite"),
        (["head_pan"], [-1.0], [[0.5]], "negative"),
        (["head_pan"], [1.0, 1.0], [[0.5], [0.6]], "rise"),
        (["head_pan"], [2.0, math.nan, 3.0], [[0.5]] * 3, "rise"),
    ],
)
def test_a_bad_trajectory_is_refused_with_its_flaw_and_moves_nothing(
    op3, names, times, rows, cause
):
    desk = Desk(op3).stand()
    assert cause in str(desk.requests.follow(names, times, rows))
    assert not watched(desk, "head_pan", 0.3).any()


def test_a_limp_robot_takes_no_trajectory_and_forgets_the_last(op3):
    desk = Desk(op3).stand()
    desk.requests.follow(["head_pan"], [0.0], [[1.0]])
    desk.run(0.5)
    desk.requests.torque_off()
    assert desk.requests.follow(["head_pan"], [0.0], [[1.0]]).kind == FaultKind.NOT_STANDING
    assert desk.stand().target("head_pan") == pytest.approx(0.0, abs=1e-3)


def test_the_head_follows_a_sweep_at_full_speed(op3):
    walk = Lockstep(op3)
    walk.velocity, pan, errors = (9.0, 0.0, 0.0), walk.biped.joint_names.index("head_pan"), []
    assert walk.run(3.0)
    for count in range(400):
        if count * 30 // 100 != (count - 1) * 30 // 100:
            walk.biped.set_joints({"head_pan": 0.5 * math.sin(math.tau * (count * 30 // 100) / 30)})
        walk.cycle()
        errors.append(walk.twin.angles[pan] - 0.5 * math.sin(math.tau * (count + 1) / 100))
    assert np.abs(errors[100:]).max() < 0.1
    assert not walk.fallen


@pytest.mark.parametrize(("period", "step"), [(0.1, 0.35), (0.03, 0.1)])
@pytest.mark.parametrize("points_after", [1, 10])
def test_a_step_in_a_stream_is_no_speed(op3, period, step, points_after):
    desk, path = Desk(op3).stand(), []
    for angle in [0.0] * 10 + [step] * points_after:
        desk.requests.follow(["head_pan"], [0.0], [[angle]])
        path += [*watched(desk, "head_pan", period)]
    assert max(*path, *watched(desk, "head_pan", 0.5)) < step + 0.03


def test_a_delayed_trajectory_waits(op3):
    desk = Desk(op3).stand()
    desk.requests.follow(["head_pan"], [0.5], [[1.0]], 1.0)
    assert watched(desk, "head_pan", 2.0)[[98, 170]] == pytest.approx([0.0, 1.0], abs=1e-3)


@pytest.mark.parametrize("stop", ["halt", "shut_down", "heat"])
def test_a_stop_holds_a_leg_where_it_is(op3, stop):
    desk = Desk(op3).stand()
    desk.requests.follow(["l_knee"], [5.0], [[2.0]])
    desk.run(2.0)
    if stop == "heat":
        desk.readings.temperatures[0] = 90.0
    else:
        getattr(desk.requests, stop)()
    assert np.ptp(watched(desk, "l_knee", 2.0)) < 1e-6


@pytest.mark.parametrize(
    ("times", "rows", "flaw"),
    [
        ([0.0, 1e-6, 9.9e5], [[6.9], [-6.9], [0.0]], ""),
        ([0.0, 1.0], [[0.0], [-7.1]], "positions must be finite, and in radians"),
        ([], [], "each point needs one position for each joint"),
        ([0.0, 1.0], [[0.0], [0.0, 0.0]], "each point needs one position for each joint"),
        ([0.0], [[0.0]] * 2, "each point needs one time_from_start"),
        ([-1e-6, 1.0], [[0.0]] * 2, "time_from_start must not be negative or huge"),
        ([0.0, 1.0, 1.01e6], [[0.0]] * 3, "time_from_start must not be negative or huge"),
        ([0.0, 2.0, 1.0], [[0.0]] * 3, "time_from_start must rise from point to point"),
    ],
)
def test_where_a_trajectory_becomes_flawed(times, rows, flaw):
    assert trajectory_flaw(["head_pan"], times, rows) == flaw


def moving(*joints):
    """Return a follower that takes these joints from 0 to 0.5 rad, in 0.8 s."""
    follower = TrajectoryFollower(bare_op3().body)
    assert not (follower.any_taken or follower.legs_taken or any(follower.held))
    for joint in joints:
        follower.follow(joint, 0.0, [0.8], [0.5], 0.0)
    return follower


def applied(follower, seconds):
    """Return the last targets, of which the gait's are all 0.1 rad."""
    for _ in range(round(seconds / DT)):
        follower.apply(DT, 6.0, angles := [0.1] * 20)
    return angles


def test_the_legs_are_the_twelve_joints_from_the_hips_down():
    names = [joint.name for joint in bare_op3().body.joints]
    legs = [any(word in name for word in ("hip", "knee", "ank")) for name in names]
    assert [moving().is_leg(k) for k in range(20)] == legs


@pytest.mark.parametrize(("joints", "legs"), [((PAN,), False), ((KNEE, PAN), True)])
def test_joints_count_as_taken_until_they_are_back(joints, legs):
    follower = moving(*joints)
    assert (follower.any_taken, follower.legs_taken) == (True, legs)
    assert applied(follower, 1.0) == pytest.approx([0.5 if k in joints else 0.1 for k in range(20)])
    assert follower.held == [k in joints for k in range(20)]
    follower.release()
    applied(follower, 0.55)
    assert (follower.any_taken, follower.legs_taken, any(follower.held)) == (True, legs, False)
    assert applied(follower, 0.1) == [0.1] * 20
    assert not (follower.any_taken or follower.legs_taken)


@pytest.mark.parametrize("only_legs", [False, True])
def test_a_freeze_stops_the_joints_that_are_held_and_takes_no_other(only_legs):
    follower = moving(KNEE, PAN)
    expected = applied(follower, 0.3)
    follower.freeze(only_legs)
    expected[PAN] = 0.5 if only_legs else expected[PAN]
    assert applied(follower, 0.7) == pytest.approx(expected)


@pytest.mark.parametrize("dropped", [KNEE, PAN])
def test_a_joint_that_is_dropped_is_free_at_once(dropped):
    follower, kept = moving(KNEE, PAN, TILT), {KNEE, PAN, TILT} - {dropped}
    applied(follower, DT)
    follower.drop([k == dropped for k in range(20)])
    assert (follower.legs_taken, follower.held) == (dropped != KNEE, [k in kept for k in range(20)])
    assert {k for k, angle in enumerate(applied(follower, DT)) if angle != 0.1} == kept
    assert follower.held == [k in kept for k in range(20)]

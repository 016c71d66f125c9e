import math

import pytest
from desk import about, seconds_until
from senses import DT, HIP, SHOULDER, STALL, STIFFNESS, link_loads, tracking
from stick_figure import FIGURE, LEG

from tiltphase_gait.estimation.held_back import HeldBack
from tiltphase_gait.estimation.odometry import Odometry

SLOWEST = 0.08 * math.sqrt(LEG)
AHEAD = (0.2, 0.0)


def late_after(share, start=0.0, limit=2.2):
    """Return the seconds after which a walk that makes this share of its speed is so late."""
    final = 8.0 * (0.65 - share)
    return 8.0 * math.log((final - start) / (final - limit))


class Walk:
    def __init__(self):
        self.tracking, self.loads, self.odometry = tracking(), link_loads(), Odometry(FIGURE)
        self.held_back = HeldBack(FIGURE, self.tracking, self.loads, self.odometry)

    def cycle(self, velocity=AHEAD, share=1.0):
        """The robot makes this share of its speed, heading between the odometry frame's axes."""
        step = share * velocity[0] * DT
        self.odometry.moved, self.odometry.travel = (step, 0.0), (0.6 * step, 0.8 * step)
        return self.held_back.update(DT, (*velocity, 0.0))

    def time(self, *how):
        return seconds_until(lambda: self.cycle(*how), 20.0)

    def go(self, seconds, *how):
        assert not any(self.cycle(*how) for _ in range(round(seconds / DT)))
        return self

    def press(self, share, place=SHOULDER, drive=None):
        """A negative share of the stall torque swings a hanging limb forward, or to the right."""
        joint = self.tracking.joints[place]
        joint.torque = share * STALL
        joint.goal = (share if drive is None else drive) * STALL / STIFFNESS
        return self


@pytest.mark.parametrize("speed", [0.2, -0.2, 1.02 * SLOWEST])
@pytest.mark.parametrize("share", [0.0, 0.25])
def test_feet_that_get_too_little_further_are_held_back(speed, share):
    walk = Walk()
    assert walk.time((speed, 0.0), share) == pytest.approx(late_after(share), abs=0.025)
    assert walk.time((speed, 0.0), share) == pytest.approx(late_after(share), abs=0.025)


@pytest.mark.parametrize(
    ("velocity", "share"),
    [(AHEAD, 0.4), ((0.98 * SLOWEST, 0.0), 0.0), ((0.98 * SLOWEST, 0.2), 0.0)],
)
def test_fair_progress_a_crawl_and_a_sidestep_are_not_judged_by_the_feet(velocity, share):
    assert Walk().time(velocity, share) == math.inf


@pytest.mark.parametrize("between", [(0.0, 0.0), (-0.2, 0.0), (0.0, 0.2)])
def test_a_stop_or_another_way_starts_anew(between):
    walk = Walk().go(3.0, AHEAD, 0.0).go(1.0, AHEAD, -1.0).go(DT, between, 0.0)
    assert walk.time(AHEAD, 0.25) == pytest.approx(late_after(0.25), abs=0.025)


def test_a_good_walk_earns_no_credit():
    assert Walk().go(5.0).time(AHEAD, 0.0) == about(late_after(0.0))


def test_a_robot_that_is_pushed_far_back_is_not_late_and_regained_ground_is_no_progress():
    near, far = (Walk().go(DT, AHEAD, -legs * LEG / (0.2 * DT)) for legs in (0.59, 0.61))
    assert near.time(AHEAD, 0.2) == pytest.approx(late_after(0.0), abs=0.025)
    assert far.time(AHEAD, 0.0) == math.inf


def test_odometry_gives_back_what_it_gained_since_the_robot_was_clearly_late():
    walk = Walk().go(2.0, AHEAD, 0.25).go(4.0)
    walk.time(AHEAD, 0.25)
    slipped = 0.25 * 0.2 * (late_after(0.25) - late_after(0.25, limit=0.2))
    assert walk.odometry.position == pytest.approx((-0.6 * slipped, -0.8 * slipped, 0), abs=1e-3)


@pytest.mark.parametrize(
    ("place", "share", "velocity"),
    [
        (SHOULDER, -0.46, AHEAD),
        (SHOULDER, 0.46, (-0.2, 0.0)),
        (SHOULDER + 1, 0.46, (0.0, 0.2)),
        (SHOULDER + 3, -0.46 / 0.6, (0.12, 0.16)),
        (SHOULDER + 4, -0.46 / 0.8, (0.12, -0.16)),
    ],
)
def test_an_arm_that_presses_along_the_way_tells_soon(place, share, velocity):
    walk = Walk().press(share, place)
    assert [walk.time(velocity), walk.time(velocity)] == [about(0.16)] * 2
    assert walk.odometry.position == (0.0, 0.0, 0.0)
    assert Walk().press(share * 44 / 46, place).time(velocity) == math.inf
    assert Walk().press(-share, place).time(velocity) == math.inf


def test_at_speed_it_tells_sooner():
    assert Walk().press(-0.6).time((2.0 * 0.45 * math.sqrt(LEG), 0.0)) == about(0.08)


def test_a_robot_that_is_held_back_has_no_speed_left():
    walk = Walk().press(-0.6)
    walk.odometry.velocity = (0.2, 0.0, 0.0)
    assert walk.go(0.1).odometry.velocity[0] == 0.2
    walk.time()
    assert walk.odometry.velocity == (0.0, 0.0, 0.0)


def test_legs_gravity_and_a_joint_that_has_reached_its_goal_press_on_nothing():
    carrying = Walk().press(-0.6)
    carrying.loads[SHOULDER].torque = -0.2 * STALL
    arrived, legs = Walk().press(-0.6, drive=-0.22), [Walk().press(-0.6, k) for k in (HIP, HIP + 6)]
    assert [walk.time() for walk in (carrying, arrived, *legs)] == [math.inf] * 4
    assert Walk().press(-0.6, drive=-0.23).time() == about(0.16)


def test_a_brief_touch_fades():
    walk = Walk().press(-0.6).go(0.14).press(0.0).go(0.6)
    assert walk.press(-0.6).time() == about(0.16 - 0.14 / math.e)

import math

import pytest
from desk import about, seconds_until
from senses import DT, KNEE, LEVEL, RIGHT_KNEE, crouch, knee_torque, tracking
from stick_figure import FIGURE, LEG

from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.estimation.support import Feet, Support


class Legs:
    """A crouching figure whose knees show the loads that the test gives."""

    def __init__(self, stood=1.0, half_bend=0.5):
        self.odometry, self.tracking, self.half_bend = Odometry(FIGURE), tracking(), half_bend
        self.odometry.update(DT, crouch(half_bend), LEVEL, False)
        self.support = Support(FIGURE, self.odometry, self.tracking)
        self.stepping, self.standing = False, True
        self.sag = 0.03  # rad by which a knee bends under the whole weight
        if stood:
            self.bear(stood, 3.0)

    def cycle(self, left, right):
        for place, load in ((KNEE, left), (RIGHT_KNEE, right)):
            self.tracking.joints[place].torque = knee_torque(load, self.half_bend)
            self.tracking.joints[place].angle = self.sag * load
        self.support.update(DT, self.stepping, self.standing)
        return self.support

    def bear(self, total, seconds):
        for _ in range(round(seconds / DT)):
            self.cycle(total / 2, total / 2)
        return self.support

    def time(self, total, condition):
        return seconds_until(lambda: condition(self.bear(total, DT)), 4.0)

    def lifting_time(self, total):
        return self.time(total, lambda support: support.lifted)

    def raise_left(self, legs):
        x, y, _ = self.odometry.left_sole
        self.odometry.left_sole = (x, y, self.odometry.right_sole[2] + legs * LEG)


def test_the_load_is_smoothed_twice_and_no_leg_pulls_by_over_half_the_weight():
    legs, rough, smooth = Legs(stood=0), 0.0, 0.0
    for left, right in [(1.5, -3.0), (-3.0, 1.5)] * 10:
        rough += (1.0 - rough) / 18
        smooth += (rough - smooth) / 9
        assert legs.cycle(left, right).load == pytest.approx(smooth)


@pytest.mark.parametrize(("stepping", "seconds"), [(False, 0.2), (True, 0.45)])
def test_it_is_lifted_once_its_legs_have_long_been_light(stepping, seconds):
    legs = Legs()
    legs.stepping = stepping
    assert legs.time(0.0, lambda support: support.in_doubt()) == about(0.31)
    assert (legs.support.feet, legs.support.lifted) == (Feet.BOTH, False)
    assert legs.lifting_time(0.0) == about(seconds - DT)
    assert legs.support.feet == Feet.NONE


def test_a_doubt_that_lasts_asks_for_short_steps():
    legs = Legs()
    legs.stepping = True
    legs.time(0.0, lambda support: support.in_doubt())
    assert legs.time(0.0, lambda support: support.in_lasting_doubt()) == about(0.08)


@pytest.mark.parametrize(("stood", "reference"), [(1.0, 1.0), (0.5, 0.5), (1.6, 1.0), (0.26, 0.26)])
def test_light_is_judged_against_the_load_at_rest(stood, reference):
    for share, lifted in ((0.29, True), (0.31, False)):
        legs = Legs(stood)
        legs.stepping = True
        assert legs.bear(share * reference, 3.0).lifted == lifted


def reference(legs):
    """Return what a robot has learnt of its load at rest, which a reset starts from."""
    legs.support.reset()
    return legs.support.load


def test_the_load_at_rest_is_learnt_quickly_upward_and_slowly_downward_and_not_in_the_air():
    legs = Legs(stood=0)
    legs.bear(0.8, 0.1)
    assert reference(legs) == pytest.approx(0.8 * (1 - (10 / 11) ** 10))
    legs.bear(1.0, 2.0)
    legs.bear(0.5, 10.0)
    assert reference(legs) == pytest.approx(0.5 + 0.5 * math.exp(-0.5), abs=1e-3)
    legs.bear(0.0, 10.0)
    assert reference(legs) == pytest.approx(0.79, abs=0.005)


@pytest.mark.parametrize("knee", [KNEE, RIGHT_KNEE])
@pytest.mark.parametrize(
    ("speed", "stepping", "learns"),
    [(0.09, False, True), (-0.11, False, False), (0.0, True, False)],
)
def test_it_is_learnt_only_while_the_knees_are_slow(knee, speed, stepping, learns):
    legs = Legs(stood=0)
    legs.tracking.joints[knee].speed, legs.stepping = speed, stepping
    legs.bear(1.0, 2.0)
    assert reference(legs) == pytest.approx(float(learns))


@pytest.mark.parametrize(
    ("total", "speed", "stepping", "lifted"),
    [
        (-0.06, 0.019, False, True),
        (-0.04, 0.0, False, False),
        (-0.2, 0.021, False, False),
        (-0.2, 0.0, True, False),
    ],
)
def test_a_robot_that_never_stood_is_lifted_if_its_still_legs_pull(total, speed, stepping, lifted):
    legs = Legs(stood=0)
    legs.tracking.joints[KNEE].speed, legs.stepping = speed, stepping
    assert legs.bear(total, 2.0).lifted == lifted


def test_one_reading_that_bears_weight_ends_the_doubt_of_a_robot_that_never_stood():
    legs = Legs(stood=0)
    assert legs.bear(-0.3, 0.15).in_doubt()
    assert not legs.bear(0.0, DT).in_doubt()


def test_stiff_servos_straight_knees_and_made_up_readings_never_show_a_lift():
    made_up = Legs()
    made_up.tracking.moves = False
    for legs in (Legs(stood=0.24), Legs(half_bend=0.12), made_up):
        assert legs.lifting_time(0.0) == math.inf
    assert Legs(half_bend=0.125).lifting_time(0.0) < 1.0


def test_it_is_down_at_once_and_free_to_walk_once_the_hands_have_had_time():
    legs = Legs(stood=0.8)
    legs.lifting_time(0.0)
    down = 0.45 * 0.79 - 0.025
    legs.tracking.joints[KNEE].speed = 1.0  # so that it learns nothing meanwhile
    assert legs.bear(down - 0.01, 3.0).feet == Feet.NONE
    legs.stepping = True
    assert legs.bear(down + 0.01, 3.0).feet == Feet.NONE
    legs.stepping = False
    assert (legs.bear(down + 0.01, DT).feet, legs.support.lifted) == (Feet.BOTH, True)
    assert legs.time(down + 0.01, lambda support: not support.lifted) == about(0.79)


def test_only_a_robot_that_should_stand_is_lifted():
    legs = Legs()
    legs.standing = False
    assert (legs.bear(0.0, 2.0).feet, legs.support.lifted) == (Feet.NONE, False)
    legs.standing = True
    assert legs.bear(0.0, DT).lifted
    assert legs.time(0.35, lambda support: not support.in_doubt()) < 1.0
    legs.standing = False
    assert not legs.bear(0.35, DT).lifted


@pytest.mark.parametrize(
    ("height", "feet"),
    [(0.011, Feet.BOTH), (-0.011, Feet.BOTH), (0.013, Feet.RIGHT), (-0.013, Feet.LEFT)],
)
def test_the_lower_sole_stands_and_level_ones_both_do(height, feet):
    legs = Legs()
    legs.stepping, legs.odometry.level_height = True, 0.05 * LEG
    legs.raise_left(0.05 + height)
    assert (legs.bear(1.0, 0.5).feet, legs.odometry.left_bears) == (feet, None)


@pytest.mark.parametrize(
    ("total", "share", "feet"),
    [(0.8, 0.26, Feet.BOTH), (0.8, 0.24, Feet.RIGHT), (0.2, 0.5, Feet.RIGHT)],
)
def test_at_rest_a_higher_foot_stands_too_if_it_bears_its_share(total, share, feet):
    legs = Legs(total)
    legs.raise_left(0.1)
    assert legs.cycle(share * total, (1 - share) * total).feet == feet


@pytest.mark.parametrize(("sign", "higher"), [(1, Feet.LEFT), (-1, Feet.RIGHT)])
def test_a_higher_foot_that_clearly_bears_the_weight_overrules_the_heights(sign, higher):
    legs = Legs()
    legs.stepping = True

    def leads_by(lead):
        return legs.cycle(0.5 + sign * lead / 2, 0.5 - sign * lead / 2).feet == higher

    assert seconds_until(lambda: leads_by(0.9), 1.0) == math.inf
    legs.raise_left(sign * 0.1)
    assert seconds_until(lambda: leads_by(0.61)) == about(0.095)
    assert legs.odometry.left_bears is (sign > 0)
    assert seconds_until(lambda: leads_by(0.59), 1.0) == math.inf
    assert legs.odometry.left_bears is None
    legs = Legs(stood=0.2)
    legs.stepping = True
    legs.raise_left(sign * 0.1)
    assert seconds_until(lambda: leads_by(0.9), 1.0) == math.inf


def test_without_torque_nothing_is_known():
    legs = Legs()
    legs.lifting_time(0.0)
    legs.odometry.left_bears, support = True, legs.support
    support.reset()
    assert (support.feet, support.lifted, support.in_doubt()) == (Feet.NONE, False, False)
    assert legs.odometry.left_bears is None


@pytest.mark.parametrize("sag", [0.0, 0.003, -0.03])
def test_a_robot_that_rests_on_its_gears_friction_is_not_lifted(sag):
    legs = Legs(stood=0)
    legs.sag = sag
    legs.bear(1.0, 3.0)
    assert not legs.bear(0.1, 2.0).in_doubt()
    legs.stepping = True
    assert legs.bear(0.1, 1.0).lifted


def test_the_legs_bear_once_they_press_with_a_quarter_of_the_weight():
    assert [Legs(stood=0).bear(total, DT).bears() for total in (0.24, 0.26)] == [False, True]


def test_they_hang_once_they_pull_with_a_twentieth():
    assert [Legs(stood=0).bear(total, 3.0).hangs() for total in (-0.04, -0.06)] == [False, True]

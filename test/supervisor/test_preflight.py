"""Every way into torque passes the same checks, and nothing moves unasked."""

import math
import random
from functools import cache

import pytest
from desk import LYING, Desk, IdealDesk, bare_halt_pose

from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode, State

op3 = cache(lambda: load_robot("op3"))
AUTO = {"motion.auto_get_up": True}


class BipedDesk(Desk):
    """As under `Biped`, whose IMU may be an ideal one."""

    real_imu = False


def has_torque(desk):
    return any(desk.driver.strengths)


def fallen(overrides=AUTO):
    desk = IdealDesk(overrides).stand()
    desk.tilt, desk.rate = LYING["front"], (0.0, 0.0, 1.0)
    desk.cycle()
    return desk


def sitting(kind=Desk):
    desk = kind(op3()).stand()
    assert desk.requests.play("sit") is None
    desk.until(lambda: desk.supervisor.state == State.HOLDING)
    return desk


def test_the_wish_to_get_up_shows_and_expires_while_the_robot_is_carried():
    desk = fallen()
    desk.run(4.9)
    assert desk.faults == {FaultKind.WILL_GET_UP}
    desk.run(0.2)
    assert (desk.state, desk.faults) == ("fallen", set())
    desk.rate = (0.0, 0.0, 0.0)
    desk.run(3.0)
    assert not has_torque(desk)


def test_a_robot_that_has_got_up_twice_in_a_minute_stays_down():
    desk, got_up = IdealDesk(AUTO).stand(), []
    for seconds in (5.0, 5.0, 55.0, 5.0, 5.0):
        desk.run(seconds)
        desk.tilt = LYING["front"]
        desk.cycle()
        desk.until(lambda: desk.state != "resting_to_get_up")
        got_up.append(desk.state == "playing")
        desk.tilt = (0.0, 0.0)
        desk.run(3.0)
    assert got_up == [True, True, True, True, False]


def after_a_failed_attempt(asked):
    """The desk never rises, so the first attempt fails."""
    desk = fallen({} if asked else AUTO)
    desk.rate = (0.0, 0.0, 0.0)
    desk.lay(LYING["front"])
    assert not asked or desk.requests.get_up() is None
    desk.until(lambda: has_torque(desk))
    desk.until(lambda: not has_torque(desk))
    return desk


def tries_again(desk):
    return any([desk.cycle() or has_torque(desk) for _ in range(600)])  # noqa: C419


@pytest.mark.parametrize(
    ("asked", "tilt", "again"),
    [
        (True, LYING["front"], True),
        (False, LYING["front"], True),
        (True, (0.0, 0.8), False),
        (False, (0.0, 0.8), False),
        (True, (0.0, 2.6), False),
        (True, (0.0, 0.0), True),
        (False, (0.0, 0.0), False),
    ],
)
def test_a_further_attempt_needs_what_a_first_one_does(asked, tilt, again):
    desk = after_a_failed_attempt(asked)
    desk.tilt = tilt
    assert tries_again(desk) == again
    assert again or (desk.state, desk.faults) == ("fallen", {FaultKind.GAVE_UP})


def test_no_further_attempt_follows_once_the_automatic_get_up_is_off():
    desk = after_a_failed_attempt(asked=False)
    desk.configure({"motion.auto_get_up": False})
    assert not tries_again(desk)


def test_no_further_attempt_follows_with_a_joint_far_outside_its_limits():
    desk = after_a_failed_attempt(asked=True)
    desk.readings.positions[0] = 9.0
    assert not tries_again(desk)


@pytest.mark.parametrize("kind", [Desk, BipedDesk])
@pytest.mark.parametrize("lying", [False, True])
def test_an_imu_that_froze_at_rest_allows_no_motion(kind, lying):
    desk = kind(op3()).stand()
    if lying:
        desk.tilt = LYING["front"]
    desk.run(4.0)
    desk.imu_frozen = True
    desk.run(1.1)
    refusal = desk.requests.get_up() if lying else desk.requests.play("kick_left")
    assert refusal.kind == FaultKind.IMU_FROZEN


@pytest.mark.parametrize("kind", [Desk, BipedDesk])
def test_an_imu_that_freezes_as_a_motion_begins_ends_it(kind):
    desk = kind(op3()).stand()
    desk.imu_frozen = True
    assert desk.requests.play("sit") is None
    assert desk.until(lambda: FaultKind.IMU_FROZEN in desk.faults) < 0.8
    assert desk.supervisor.state == State.HOLDING


def test_a_halt_holds_a_robot_that_has_begun_to_rise_from_sitting():
    desk = sitting()
    assert desk.requests.stand() is None
    knee = desk.watch("l_knee", 0.3)[-1]
    assert desk.requests.halt() is None
    assert desk.watch("l_knee", 2.0) == pytest.approx([knee] * 200)
    assert (desk.mode, has_torque(desk)) == (Mode.WAITING, True)
    desk.stand()


def test_a_halt_lets_a_robot_finish_that_is_nearly_up():
    desk = sitting()
    desk.requests.stand()
    desk.until(lambda: abs(desk.target("l_knee") - op3().halt_pose()[3]) < 0.28)
    desk.requests.halt()
    desk.reach(Mode.STANDING)


def test_rising_from_a_held_pose_checks_the_imu_and_the_joints():
    desk = sitting()
    desk.imu_alive = False
    desk.run(0.3)
    assert desk.requests.stand().kind == FaultKind.NO_IMU
    desk.imu_alive = True
    desk.run(1.2)
    desk.readings.positions[18] = 2.5
    assert desk.requests.stand().kind == FaultKind.FAR_JOINT
    desk.run(0.02)
    assert desk.requests.stand() is None


@pytest.mark.parametrize(("upright", "state"), [(True, "standing"), (False, "fallen")])
def test_a_halt_late_in_a_get_up_ends_in_the_halt_pose(upright, state):
    desk = IdealDesk().lay(LYING["front"])
    assert desk.requests.get_up() is None
    desk.run(0.8)
    desk.tilt = (0.0, 0.2 if upright else 1.0)
    desk.cycle()
    desk.requests.halt()
    desk.run(2.5)
    assert desk.state == state
    assert not upright or desk.supervisor.output.angles == pytest.approx(bare_halt_pose())


class SlowDesk(BipedDesk):
    """Its IMU gives `hertz` samples a second. Between them its driver repeats, or is silent."""

    def __init__(self, hertz, repeats):
        self._hertz, self._repeats, self._due = hertz, repeats, 1.0
        super().__init__(op3(), settle=2.0)

    def cycle(self):
        fresh, self._due = self._due >= 1.0, self._due % 1.0 + self._hertz / 100
        self.imu_frozen, self.imu_alive = not fresh, fresh or self._repeats
        super().cycle()


@pytest.mark.parametrize("repeats", [False, True])
@pytest.mark.parametrize("hertz", [10, 25, 40])
def test_a_slow_imu_lets_the_robot_stand_and_no_more(hertz, repeats):
    desk = SlowDesk(hertz, repeats).stand()
    for refusal in (desk.requests.walk(), desk.requests.play("kick_left")):
        assert refusal.kind == FaultKind.IMU_SLOW
        assert int(str(refusal).split()[4]) == pytest.approx(hertz, rel=0.03)
    desk.velocity, desk._hertz = (0.1, 0.0, 0.0), 100
    assert desk.reach(Mode.WALKING) > 1.0


@pytest.mark.parametrize("hertz", [48, 50, 70])
def test_an_imu_of_about_fifty_hertz_will_do(hertz):
    desk = SlowDesk(hertz, True).walk()
    desk.run(3.0)
    assert (desk.mode, desk.faults) == (Mode.WALKING, set())


def test_a_coarse_imu_that_seldom_changes_at_rest_is_not_slow():
    desk, chance = BipedDesk(op3()).stand(), random.Random(1)
    for _ in range(3000):
        desk.imu_frozen = chance.random() > 0.2
        desk.cycle()
        assert not desk.faults


class WeightlessDesk(Desk):
    def _sample(self):
        return super()._sample()[0], tuple(self._random.gauss(0.0, 0.05) for _ in range(3))


@pytest.mark.parametrize("seconds", [0.1, 0.6, 1.3, 3.0])
def test_an_acceleration_without_gravity_is_named(seconds):
    requests = WeightlessDesk(op3(), settle=seconds).requests
    assert requests.stand().kind == requests.get_up().kind == FaultKind.GRAVITY_REMOVED


@pytest.mark.parametrize("degrees", [40, 45])
def test_a_robot_that_is_propped_up_is_told_both_ways_on(degrees):
    desk = IdealDesk().lay((0.0, math.radians(degrees)))
    for refusal in (desk.requests.stand(), desk.requests.get_up()):
        assert "upright" in str(refusal)
        assert "lay it flat" in str(refusal)


@pytest.mark.parametrize("asking", ["stand", "get_up"])
def test_a_robot_that_sits_with_its_legs_ahead_does_not_rise(asking):
    desk = Desk(op3(), settle=1.0)
    for side in "lr":
        hip = desk.names.index(f"{side}_hip_pitch")
        desk.readings.positions[hip] = math.copysign(1.57, desk.readings.positions[hip])
        desk.readings.positions[hip + 1] = 0.0
    assert getattr(desk.requests, asking)().kind == FaultKind.FEET_ASIDE


def test_a_lone_gyro_spike_is_counted_and_changes_no_goal():
    desks = [Desk(op3(), noise=1e-3).walk() for _ in range(2)]
    desks[0].bias = (0.0, 35.7, 0.0)
    for desk in desks:
        desk.cycle()
        desk.bias = (0.0, 0.0, 0.0)
        desk.run(0.3)
    assert [str(fault)[:7] for fault in desks[0].supervisor.monitor.warnings()] == ["1 wrong"]
    assert desks[0].command.goals == pytest.approx(desks[1].command.goals, abs=1e-3)

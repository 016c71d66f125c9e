import math
from dataclasses import replace

import pytest
from desk import about, seconds_until
from senses import COUNT, DT, KNEE, SHOULDER, STALL, STIFFNESS, WEIGHT, link_loads, tracking
from stick_figure import FIGURE

from tiltphase_gait.estimation.blockage import Blockage, Stall

START = 0.7  # rad, so that no sum passes for a difference


class Stuck:
    """A joint that stays where it is put, whatever its goal."""

    def __init__(self, role, gravity=0.0):
        self.joint, load = tracking().joints[0], link_loads()[0]
        self.joint.restart(START)
        load.torque = gravity * STALL
        self.stall = Stall(self.joint, load, role)

    def cycle(self, drive, on_feet=True, stepping=False):
        self.joint.goal = self.joint.angle + drive * STALL / self.joint.stiffness
        self.stall.update(DT, on_feet, stepping)
        return self.stall.blocked

    def time(self, *how):
        return seconds_until(lambda: self.cycle(*how), 2.0)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("role", "gravity", "on_feet", "stepping", "limit", "seconds"),
    [
        ("arm", 0.0, True, False, 0.25, 0.25),
        ("other", 0.1, True, False, 0.45, 0.25),
        ("arm", -0.2, True, False, 0.25, 0.25),
        ("knee", 0.0, True, False, 0.35, 0.12),
        ("knee", 0.35, True, False, 0.9, 0.12),  # it stalls before it has twice gravity's
        ("knee", 0.45, True, False, 0.95, 0.12),  # a weak knee only bears the robot
        ("ankle_roll", 0.0, True, False, 0.35, 0.35),
        ("arm", 0.0, True, True, 0.45, 0.25),
        ("knee", 0.0, True, True, 0.45, 0.25),
        ("ankle_roll", 0.0, True, True, 0.45, 0.35),
        ("knee", 0.5, False, False, 0.9, 0.45),
    ],
)
def test_the_strain_and_the_time_that_block_a_joint(
    role, gravity, on_feet, stepping, limit, seconds, sign
):
    below, above = (
        Stuck(role, sign * gravity).time(sign * (limit + d), on_feet, stepping)
        for d in (-0.01, 0.01)
    )
    assert (below, above) == (math.inf, about(seconds))


@pytest.mark.parametrize(
    ("role", "travel", "blocks"), [("knee", 0.09, False), ("knee", 0.11, True), ("arm", 0.09, True)]
)
def test_a_leg_that_sags_under_a_steady_goal_is_not_blocked(role, travel, blocks):
    stuck = Stuck(role)
    stuck.joint.stiffness = 0.8 * STALL / travel
    assert (stuck.time(0.8) < math.inf) == blocks


@pytest.mark.parametrize(("travel", "seconds"), [(0.04, 0.05), (0.06, 0.26), (-0.06, 0.26)])
def test_a_joint_that_gets_somewhere_starts_anew(travel, seconds):
    stuck = Stuck("arm")
    assert not any(stuck.cycle(0.5) for _ in range(20))
    stuck.joint.angle += travel
    assert stuck.time(0.5) == about(seconds)


@pytest.mark.parametrize(("pause", "seconds"), [(40, 0.15), (200, 0.25)])
def test_strain_is_forgotten_at_a_quarter_of_the_rate(pause, seconds):
    stuck = Stuck("arm")
    assert not any(stuck.cycle(drive) for drive in [0.5] * 20 + [0.0] * pause)
    assert stuck.time(0.5) == about(seconds)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_blocked_joint_is_free_once_it_has_come_further(sign):
    stuck = Stuck("arm")
    stuck.time(0.5 * sign)
    for travel, blocked in ((-0.3, True), (0.14, True), (0.16, False)):
        stuck.joint.angle = START + sign * travel
        assert stuck.cycle(0.5 * sign) == blocked


@pytest.mark.parametrize(("on_feet", "easy"), [(True, 0.2), (False, 0.0)])
def test_a_blocked_joint_is_free_once_it_has_long_needed_no_more_than_gravity_asks(on_feet, easy):
    stuck = Stuck("arm", gravity=0.2)
    stuck.time(1.0)
    assert all(stuck.cycle(drive, on_feet) for drive in [easy] * 25 + [easy + 0.08] * 50)
    assert seconds_until(lambda: not stuck.cycle(easy - 0.06, on_feet)) == about(0.305)


@pytest.mark.parametrize(("drive", "blocked"), [(0.59, [KNEE]), (0.61, [KNEE, KNEE + 1])])
def test_an_ankle_that_only_bears_the_robot_on_its_toes_is_not_blocked(drive, blocked):
    joints = tracking()
    blockage = Blockage(replace(FIGURE, sole_length=STALL / WEIGHT), joints, link_loads())
    for place in (KNEE, KNEE + 1):
        joints.joints[place].goal = drive * STALL / STIFFNESS
    for _ in range(30):
        blockage.update(DT, [0] * COUNT, True, False)
    assert blockage.blocked == blocked


def strained(missed=0, moves=True):
    joints = tracking()
    joints.moves, blockage = moves, Blockage(FIGURE, joints, link_loads())
    for place in (KNEE, SHOULDER):
        joints.joints[place].goal = 0.5 * STALL / STIFFNESS
    history = []
    for _ in range(30):
        blockage.update(DT, [missed] * COUNT, True, False)
        history.append(blockage.blocked)
    return blockage, history


def test_the_blocked_joints_are_listed_as_they_come_and_go():
    blockage, history = strained(missed=8)
    assert [history[k] for k in (5, 15, 29)] == [[], [KNEE], [KNEE, SHOULDER]]
    blockage.reset(only_legs=True)
    assert blockage.blocked == [SHOULDER]
    blockage.reset()
    assert blockage.blocked == []


@pytest.mark.parametrize("doubt", [{"missed": 9}, {"moves": False}])
def test_stale_and_made_up_readings_are_not_judged(doubt):
    assert strained(**doubt)[0].blocked == []

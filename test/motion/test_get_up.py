"""The logic of getting up, with a hand in place of physics."""

import math

import pytest
from desk import Desk

from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

TILTS = {"front": (0, 1.57), "back": (0, -1.57), "left": (-1.57, 0), "right": (1.57, 0)}
# Each motion shows itself by where it turns the head.
PANS = {"front": 0.2, "back": 0.4, "left": 0.6, "right": 0.8}


@pytest.fixture(scope="module")
def marked(op3):
    motions = []
    for side, pan in PANS.items():
        rolls = side in ("left", "right")
        frames = [
            Keyframe(0.3, 0.0, {18: pan}),
            Keyframe(0.8, 0.0, {}, trunk_pitch=None if rolls else 0.0),
        ]
        frames += [Keyframe(0.3, 0.0, {}, halt=True)] * (not rolls)
        ending = Ending.HOLDING if rolls else Ending.STANDING
        motions.append(Motion(f"get_up_{side}", (Posture(side),), ending, tuple(frames)))
    return op3.with_motions(motions)


def lying(robot, side):
    desk = Desk(robot, {"motion.auto_get_up": False})
    desk.tilt = TILTS[side]
    desk.run(0.6)
    desk.until(lambda: desk.supervisor.monitor.imu.observation.still_time > 0.6, 3.0)
    return desk


def playing(desk, side):
    desk.until(lambda: math.isclose(desk.target("head_pan"), PANS[side], abs_tol=1e-6), 3.5)


def switchings_on(desk, shaking=False):
    count, was_on = 0, False
    for cycle in range(2000):
        if shaking:
            desk.tilt = (0.0, 1.57 + 0.1 * math.sin(0.1 * cycle))
        desk.cycle()
        count, was_on = count + (desk.command.strength > was_on), desk.command.strength > 0
        if desk.mode != Mode.PLAYING:
            return count
    raise AssertionError("it never gave up")


@pytest.mark.parametrize("side", TILTS)
def test_it_tells_the_sides_apart_and_gives_up_after_three_attempts(marked, side):
    desk = lying(marked, side)
    assert desk.requests.get_up() is None
    playing(desk, side)
    assert switchings_on(desk) == 3
    assert (desk.mode, desk.faults) == (Mode.FALLEN, {FaultKind.GAVE_UP})
    assert not any(desk.driver.strengths)


@pytest.mark.parametrize("by_name", [False, True])
def test_from_a_side_it_rolls_and_then_rises(marked, by_name):
    desk = lying(marked, "right")
    assert (desk.requests.play("get_up_right") if by_name else desk.requests.get_up()) is None
    playing(desk, "right")
    desk.tilt = TILTS["back"]
    playing(desk, "back")
    desk.tilt = (0.0, marked.settings.gait.nominal_pitch)
    desk.reach(Mode.STANDING, 1.5)


def test_a_further_attempt_suits_how_it_then_lies(marked):
    desk = lying(marked, "front")
    desk.requests.get_up()
    desk.until(lambda: desk.command.strength == 0.0, 1.2)
    desk.tilt = TILTS["left"]
    playing(desk, "left")


def test_it_does_not_try_again_while_it_is_carried(marked):
    desk = lying(marked, "front")
    desk.requests.get_up()
    assert switchings_on(desk, shaking=True) == 1
    assert desk.faults == {FaultKind.GAVE_UP}


def test_tipping_over_at_the_very_end_is_a_failed_attempt(marked):
    desk = lying(marked, "back")
    desk.requests.get_up()
    desk.tilt = (0.0, -0.5)
    desk.run(1.6)
    desk.tilt = TILTS["back"]
    desk.until(lambda: desk.command.strength == 0.0, 0.5)
    assert desk.mode == Mode.PLAYING

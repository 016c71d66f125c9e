"""The logic of getting up, with a hand in place of physics."""

import math

import pytest
from desk import (
    DT,
    LYING,
    PAN,
    UPRIGHT,
    Desk,
    about,
    bare_halt_pose,
    bare_op3,
    observed,
    seconds_until,
    vertical,
)

from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.get_up import GetUp
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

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
    desk.tilt = LYING[side]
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


@pytest.mark.parametrize("side", LYING)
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
    desk.tilt = LYING["back"]
    playing(desk, "back")
    desk.tilt = (0.0, marked.settings.gait.nominal_pitch)
    desk.reach(Mode.STANDING, 1.5)


def test_a_further_attempt_suits_how_it_then_lies(marked):
    desk = lying(marked, "front")
    desk.requests.get_up()
    desk.until(lambda: desk.command.strength == 0.0, 1.2)
    desk.tilt = LYING["left"]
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
    desk.tilt = LYING["back"]
    desk.until(lambda: desk.command.strength == 0.0, 0.5)
    assert desk.mode == Mode.PLAYING


class Attempts:
    """A `GetUp` alone. Its roll from the left takes 1 s, and its get-up from the front 0.6 s."""

    def __init__(self, tilt, pan=0.0):
        rise = (
            Keyframe(0.2, 0.0, {PAN: 0.3}),
            Keyframe(0.2, 0.0, {}, support=Support.LEFT),
            Keyframe(0.2, 0.0, {}, halt=True, trunk_pitch=0.0),
        )
        roll = (Keyframe(1.0, 0.0, {PAN: -1.0}),)
        motions = {
            "get_up_front": Motion("", (Posture.FRONT,), Ending.STANDING, rise, effort=3.0),
            "get_up_left": Motion("", (Posture.LEFT,), Ending.HOLDING, roll, effort=2.0),
            "get_up_right": Motion("", (Posture.RIGHT,), Ending.HOLDING, roll, effort=1.0),
        }
        self.seen = observed(tilt)
        self.seen.positions[PAN], self.seen.still_time = pan, 9.0
        self.get_up = GetUp(bare_op3().body, Settings(), motions, self.seen, bare_halt_pose())

    def until(self, condition, tilt=None, limit=10.0):
        self.seen.up = self.seen.up if tilt is None else vertical(tilt)
        return seconds_until(
            lambda: self.get_up.update(DT, self.seen) or condition(self.get_up), limit
        )

    def run(self, seconds, tilt=None):
        self.until(lambda _: False, tilt, seconds)
        return self.get_up


def limp(get_up):
    return get_up.limp


def rising(get_up):
    """Each motion shows itself by its effort."""
    return get_up.min_effort == 3.0


def test_it_passes_on_what_its_motion_asks_for():
    attempts = Attempts(LYING["front"], pan=0.1)
    get_up = attempts.get_up
    assert (get_up.targets[PAN], get_up.attempts, get_up.min_effort) == (0.1, 1, 3.0)
    assert get_up.approaching_start() and not (
        get_up.on_feet or get_up.stays_upright or get_up.limp
    )
    assert attempts.run(0.1).targets[PAN] == pytest.approx(0.2)
    assert (attempts.run(0.35).on_feet, get_up.left_support) == (True, 1.0)
    assert not get_up.approaching_start()
    assert attempts.until(lambda g: g.ending, UPRIGHT) == about(0.15 + 0.1)
    assert (get_up.ending, get_up.attempts) == (Ending.STANDING, 1)


def test_a_limb_that_is_blocked_at_the_start_gets_one_attempt_with_the_limbs_spread():
    attempts, hip = Attempts(LYING["front"]), bare_op3().body.legs[0].joints[1]
    get_up = attempts.run(0.1)
    assert get_up.untangle() and get_up.limp
    assert attempts.until(lambda g: not g.limp) == about(0.5)
    assert not get_up.untangle()
    assert abs(attempts.run(0.6).targets[hip] - bare_halt_pose()[hip]) == pytest.approx(0.4)
    assert attempts.until(lambda g: g.ending, UPRIGHT) == about(0.6 + 0.1)
    assert (get_up.ending, get_up.attempts) == (Ending.STANDING, 2)


def test_a_limb_that_is_blocked_later_is_not_tangled():
    assert not Attempts(LYING["front"]).run(0.25).untangle()


def test_the_last_attempt_promises_no_other_for_a_tangled_limb():
    attempts = Attempts(LYING["front"])
    for _ in range(2):
        attempts.until(limp)
        attempts.until(lambda g: not g.limp)
    assert not attempts.run(0.1).untangle()


def test_after_a_failure_it_lies_limp_for_half_a_second_and_the_third_is_the_last():
    attempts = Attempts(LYING["front"])
    get_up = attempts.get_up
    for count in (1, 2):
        assert attempts.until(limp) == about(0.6)
        assert (get_up.attempts, get_up.ending, get_up.on_feet) == (count, None, False)
        assert get_up.approaching_start()
        attempts.seen.positions[PAN] = 0.2 * count
        assert attempts.until(lambda g: not g.limp) == about(0.5)
        assert get_up.targets[PAN] == 0.2 * count
    attempts.until(limp)
    assert (get_up.attempts, get_up.ending) == (3, Ending.FAILED)


@pytest.mark.parametrize(
    ("still_time", "seconds", "ending"), [(0.49, 5.0, Ending.FAILED), (0.5, 0.5, None)]
)
def test_it_waits_five_seconds_for_the_robot_to_lie_still(still_time, seconds, ending):
    attempts = Attempts(LYING["left"])
    attempts.until(limp)
    attempts.seen.still_time = still_time
    assert attempts.until(lambda g: g.ending or not g.limp) == about(seconds)
    assert attempts.get_up.ending == ending


def test_it_fails_from_a_side_that_it_has_no_motion_for():
    assert Attempts(LYING["back"]).get_up.ending == Ending.FAILED


@pytest.mark.parametrize(("pan", "seconds"), [(0.4, 1.0), (1.5, 1.5)])
def test_a_robot_that_has_slumped_upright_straightens_slowly(pan, seconds):
    attempts = Attempts(UPRIGHT, pan)
    assert attempts.until(lambda g: g.ending) == about(seconds + 0.09)
    assert attempts.get_up.ending == Ending.STANDING
    assert attempts.get_up.targets == pytest.approx(bare_halt_pose())


def test_if_it_topples_as_it_straightens_that_attempt_has_failed():
    assert Attempts(UPRIGHT).until(limp, LYING["front"]) == about(1.0)


@pytest.mark.parametrize(
    ("pitch", "rate", "seconds"),
    [
        (1.57, 0.78, 0.1),
        (1.57, 0.82, math.inf),
        # Flat is within 0.376 rad of level. Otherwise the roll is first played to its end.
        (1.21, 0.0, 0.1),
        (1.18, 0.0, 1.1),
    ],
)
def test_a_roll_is_cut_short_once_the_robot_lies_flat_and_slow(pitch, rate, seconds):
    attempts = Attempts(LYING["left"])
    attempts.seen.rate = (0.0, 0.0, rate)
    assert attempts.until(rising, (0.0, pitch), 1.5) == about(seconds)
    assert attempts.get_up.attempts == 1


def test_a_bounce_does_not_end_a_roll_and_the_get_up_goes_on_from_the_rolls_targets():
    attempts = Attempts(LYING["left"])
    attempts.run(0.08, LYING["front"])
    attempts.run(0.4, LYING["left"])
    assert attempts.until(rising, LYING["front"]) == about(0.1)
    angle = attempts.get_up.targets[PAN]
    assert attempts.run(DT).targets[PAN] == pytest.approx(angle, abs=0.01) and angle < -0.5


def test_a_roll_has_failed_if_the_robot_has_not_tipped_a_second_after_it():
    attempts = Attempts(LYING["left"])
    for _ in range(2):
        assert attempts.until(limp) == about(2.0)
        attempts.until(lambda g: not g.limp)


def test_each_attempt_has_one_roll_off_its_side_and_never_rolls_to_and_fro():
    attempts = Attempts(LYING["left"])
    for _ in range(2):
        assert attempts.until(lambda g: g.min_effort == 1.0, LYING["right"]) == about(1.1)
        assert attempts.until(limp, LYING["left"]) == about(2.0)
        attempts.until(lambda g: not g.limp)

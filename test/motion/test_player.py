import math
from dataclasses import replace

import numpy as np
import pytest
from desk import (
    DT,
    PAN,
    TILT,
    about,
    bare_halt_pose,
    bare_op3,
    observed,
    seconds_until,
)

from tiltphase_gait.kinematics.body import posed_links
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.kinematics.mirror import Mirror
from tiltphase_gait.maths.rotations import conjugate, rotate, sub
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.motion.posture import Observation, Posture
from tiltphase_gait.params import Settings


def standing(*frames, **fields):
    return Motion("m", (Posture.STANDING,), Ending.HOLDING, frames, **fields)


def play(robot, motion, start=None, pitch=None, rate=(0.0, 0.0, 0.0), follows=True):
    """Return the player at its end, and its targets in each cycle."""
    halt = robot.halt_pose()
    player, rows = KeyframePlayer(robot.body, robot.settings, motion, start or halt, halt), []
    observation, pitch = (
        Observation(player.targets if follows else halt),
        robot.settings.gait.nominal_pitch if pitch is None else pitch,
    )
    observation.up, observation.rate = (-math.sin(pitch), 0.0, math.cos(pitch)), rate
    while player.ending is None:
        player.update(0.01, observation)
        rows.append(player.targets[:])
    return player, np.array(rows)


def test_a_joint_passes_its_keyframes_on_time_and_stops_only_to_reverse_or_pause(op3):
    frames = [(0.5, 0.0, 0.5), (0.25, 0.0, 1.0), (0.5, 0.3, -0.4), (0.2, 0.0, -0.6)]
    player, rows = play(op3, standing(*(Keyframe(t, pause, {18: a}) for t, pause, a in frames)))
    angle, speed = rows[:, 18], np.gradient(rows[:, 18], 0.01)
    assert len(rows) == 175
    assert angle[[49, 74, 124, 154, 174]] == pytest.approx([0.5, 1.0, -0.4, -0.4, -0.6])
    assert (angle.min(), angle.max()) == pytest.approx((-0.6, 1.0))
    assert speed[49] > 1.0
    assert np.abs(speed[[74, 124, 154]]).max() < 0.2
    assert player.used_joints == [k == 18 for k in range(20)]
    assert np.ptp(rows[:, :18], axis=0).max() == 0.0
    assert player.ending == Ending.HOLDING


def test_the_first_keyframe_waits_for_a_far_joint_and_limits_hold(op3):
    start = op3.halt_pose()
    start[18] = -1.8
    _, rows = play(op3, standing(Keyframe(0.1, 0.0, {18: 6.0}), approach_speed=2.0), start)
    assert rows[0, 18] == pytest.approx(-1.8, abs=1e-3)
    assert rows[-1, 18] == op3.body.joints[18].upper
    assert len(rows) == round(100 * (op3.body.joints[18].upper + 1.8) / 2.0)


@pytest.mark.parametrize("name", ["kick_left", "get_up_front", "get_up_back"])
def test_shipped_motions_end_in_whatever_halt_pose_is_tuned(robot, name):
    robot = robot.tuned({"stance.hip_height": 0.8, "arms.roll": 0.5})
    motion = next(motion for motion in robot.motions if motion.name == name)
    frames = tuple(replace(frame, trunk_pitch=None) for frame in motion.keyframes)
    player, rows = play(robot, replace(motion, keyframes=frames, balance=False))
    assert player.ending == Ending.STANDING
    assert rows[-1] == pytest.approx(robot.halt_pose())
    assert player.used_joints[-1] == name.startswith("get_up")


@pytest.mark.parametrize(("follows", "cycles"), [(True, 70), (False, 140)])
def test_a_lying_robot_waits_a_while_for_a_late_joint(op3, follows, cycles):
    frames = (Keyframe(0.4, 0.1, {18: 1.0}), Keyframe(0.2, 0.0, {18: 0.0}))
    _, rows = play(op3, Motion("m", (Posture.BACK,), Ending.HOLDING, frames), follows=follows)
    assert len(rows) == pytest.approx(cycles, abs=1)


@pytest.mark.parametrize("width", [0.15, 0.3])
def test_a_planted_foot_stays_beside_the_supporting_one(robot, width):
    robot = robot.tuned({"stance.width": width, "stance.hip_height": 0.8})
    halt, leg = robot.halt_pose(), robot.body.legs[0].joints
    lean = {leg[1]: halt[leg[1]] + 0.1, leg[3]: halt[leg[3]] + 0.3}
    _, rows = play(robot, standing(Keyframe(0.5, 0.0, lean, support=Support.LEFT, planted=True)))

    def right_in_left(pose):
        (left, turn), (right, _) = (Leg(robot.body, side).sole_pose(pose) for side in (0, 1))
        return rotate(conjugate(turn), sub(right, left))

    assert rows[-1, leg[3]] == pytest.approx(lean[leg[3]])
    assert right_in_left(rows[-1].tolist()) == pytest.approx(right_in_left(halt), abs=1e-3)


@pytest.mark.parametrize(("error", "rate"), [(0.1, 0.0), (0.0, 1.0)])
def test_balance_presses_the_supporting_toe_against_a_forward_tip(robot, error, rate):
    motion = standing(Keyframe(0.5, 0.5, {}, support=Support.LEFT), balance=True)
    pitch = robot.settings.gait.nominal_pitch + error
    _, rows = play(robot, motion, pitch=pitch, rate=(0.0, rate, 0.0))
    halt, gains = robot.halt_pose(), robot.settings.motion

    def toe_drop(side):
        before, after = (Leg(robot.body, side).sole_pose(p)[1] for p in (halt, rows[-1].tolist()))
        return rotate(before, (1.0, 0.0, 0.0))[2] - rotate(after, (1.0, 0.0, 0.0))[2]

    wanted = gains.balance_gain * error + gains.balance_damping * rate
    assert toe_drop(0) == pytest.approx(wanted, rel=0.25)
    assert toe_drop(0) > 0.01
    assert toe_drop(1) == 0.0


@pytest.mark.parametrize(("pitch", "outcome"), [(0.9, Ending.HOLDING), (1.5, Ending.FAILED)])
def test_a_motion_fails_where_the_imu_disagrees(op3, pitch, outcome):
    motion = standing(Keyframe(0.2, 0.0, {}, trunk_pitch=0.4), Keyframe(0.3, 0.0, {}))
    player, rows = play(op3, motion, pitch=pitch)
    assert (player.ending, len(rows)) == (outcome, 20 if outcome == Ending.FAILED else 50)


def test_a_mirrored_pose_is_the_mirror_image_in_space(robot):
    body, random = robot.body, np.random.default_rng(0)
    mirror = Mirror(body, [joint.rest for joint in body.joints])
    pose = dict(enumerate(random.uniform(-1.0, 1.0, len(body.joints)).tolist()))
    image = mirror.angles(pose)
    assert mirror.angles(image) == pytest.approx(pose)
    links, images = (posed_links(body, [p[k] for k in sorted(p)]) for p in (pose, image))
    for k, j in mirror.partners.items():
        x, y, z = links[k].carry(body.joints[k].centre_of_mass)
        assert images[j].carry(body.joints[j].centre_of_mass) == pytest.approx((x, -y, z), abs=3e-3)


def test_an_aborted_kick_skips_the_strike_and_lands_without_a_jump(robot):
    kick = replace(next(m for m in robot.motions if m.name == "kick_right"), balance=False)
    halt, hip = robot.halt_pose(), robot.body.legs[1].joints[2]
    player, rows = KeyframePlayer(robot.body, robot.settings, kick, halt, halt), [halt]
    assert not player.land_early()
    lifted = round(100 * kick.keyframes[0].duration) + 20
    while player.ending is None:
        assert len(rows) != lifted or player.land_early()
        if len(rows) > lifted:
            player.land_early()
        player.update(0.01, Observation(halt))
        rows.append(player.targets[:])
    assert rows[-1] == pytest.approx(halt)
    assert np.abs(np.diff(rows, axis=0)).max() < 0.01 * robot.settings.safety.max_goal_speed
    assert np.abs(np.array(rows)[:, hip] - kick.keyframes[2].angles[hip]).min() > 0.2


# The tests below have default parameters, but for a trunk that stands pitched by this.
PITCH = 0.2
HALT, ANKLE = bare_halt_pose(), 4


def player_of(*frames, starts=Posture.STANDING, ends=Ending.STANDING, start=HALT, **keys):
    settings = Settings({"gait.nominal_pitch": PITCH, "safety.fall_angle": 0.7})
    motion = Motion("m", (starts,), ends, frames, **keys)
    return KeyframePlayer(bare_op3().body, settings, motion, start[:], HALT[:])


def played(player, seconds, seen=None):
    seen = seen or observed((0.0, PITCH))
    for _ in range(round(seconds / DT)):
        player.update(DT, seen)
    return player


def time_to_end(player, seen=None):
    seen = seen or observed((0.0, PITCH))
    return seconds_until(lambda: player.update(DT, seen) or player.ending)


@pytest.mark.parametrize(
    ("keys", "on_feet", "stays_upright"),
    [
        ({}, True, True),
        ({"leaves_feet": True}, True, False),
        ({"starts": Posture.BACK}, False, False),
    ],
)
def test_what_a_player_tells_the_supervisor_before_its_first_cycle(keys, on_feet, stays_upright):
    player = player_of(Keyframe(0.5, 0.25, {}), Keyframe(0.125, 0.0, {}), effort=1.5, **keys)
    assert (player.on_feet, player.stays_upright) == (on_feet, stays_upright)
    assert (player.name, player.min_effort, player.duration) == ("m", 1.5, 0.875)


@pytest.mark.parametrize(("ends", "tilt"), [(Ending.STANDING, 0.0), (Ending.HOLDING, 0.3)])
def test_joints_that_it_does_not_use_are_in_the_halt_pose_only_if_it_ends_standing(ends, tilt):
    player = player_of(Keyframe(0.2, 0.0, {PAN: 0.5}), ends=ends, start=[*HALT[:PAN], 0.1, 0.3])
    assert player.targets[PAN:] == [0.1, tilt]
    assert played(player, 0.1).targets[PAN:] == pytest.approx([0.3, tilt])


def test_between_keyframes_a_joint_follows_the_cubic_of_their_speeds():
    # At 1 and 3 rad/s, so it passes at 1.5. Half way, a cubic is off by span × (v₀ − v₁) / 8.
    player = player_of(Keyframe(0.4, 0.0, {PAN: 0.4}), Keyframe(0.2, 0.0, {PAN: 1.0}))
    assert played(player, 0.2).targets[PAN] == pytest.approx(0.2 - 0.4 * 1.5 / 8)
    assert player.approaching_start()
    assert played(player, 0.3).targets[PAN] == pytest.approx(0.7 + 0.2 * 1.5 / 8)
    assert not player.approaching_start()


def test_keyframes_between_cycles_lose_no_time():
    frames = [Keyframe(0.004, 0.0, {PAN: 0.001 * k}) for k in range(51)]
    player = player_of(*frames)
    assert time_to_end(player) == pytest.approx(0.21)
    assert player.targets[PAN] == pytest.approx(0.05)


def test_the_weight_shifts_smoothly_and_the_robot_is_on_its_feet_only_between_supports():
    supports = (Support.LEFT, Support.RIGHT, Support.NONE, Support.BOTH)
    frames = [Keyframe(0.3, 0.0, {}, support=support) for support in supports]
    player, shown = player_of(*frames, starts=Posture.FRONT, ends=Ending.HOLDING), []
    for seconds in (0.1, 0.3, 0.3, 0.3, 0.2):
        played(player, seconds)
        shown.append((player.on_feet, pytest.approx(player.left_support)))
    assert shown == [(False, 0.625), (True, 0.75), (False, 0.125), (False, 0.5), (True, 0.5)]


@pytest.mark.parametrize(
    ("tilt", "ending"),
    [
        ((0.0, 1.28), Ending.HOLDING),
        ((0.0, 1.32), Ending.FAILED),
        ((0.0, -0.28), Ending.HOLDING),
        ((0.0, -0.32), Ending.FAILED),
        ((0.9, 0.5), Ending.FAILED),
    ],
)
def test_the_trunk_may_be_0_8_rad_from_a_keyframes_pitch(tilt, ending):
    player = player_of(Keyframe(0.1, 0.0, {}, trunk_pitch=0.5), ends=Ending.HOLDING)
    assert (time_to_end(player, observed(tilt)), player.ending) == (pytest.approx(0.1), ending)


@pytest.mark.parametrize(
    ("starts", "pause", "behind", "wait"),
    [
        (Posture.BACK, 0.1, 0.62, 0.7),
        (Posture.BACK, 0.1, -0.62, 0.7),
        (Posture.BACK, 0.1, 0.58, 0.0),
        (Posture.BACK, 0.0, 0.62, 0.0),
        (Posture.UPRIGHT, 0.1, 0.62, 0.0),
    ],
)
def test_only_the_first_pause_of_a_lying_robot_waits_for_a_trapped_limb(
    starts, pause, behind, wait
):
    frames = Keyframe(0.1, pause, {PAN: 0.3}), Keyframe(0.1, 0.1, {})
    player, seen = player_of(*frames, starts=starts, ends=Ending.HOLDING), observed()
    seen.positions[PAN] = 0.3 - behind
    assert played(player, 0.1, seen).targets[PAN] == pytest.approx(0.3)
    assert time_to_end(player, seen) == about(pause + 0.2 + wait)


def test_the_wait_ends_when_the_limb_arrives_and_only_waiting_uses_it_up():
    player = player_of(Keyframe(0.1, 0.5, {}), starts=Posture.BACK, ends=Ending.HOLDING)
    trapped = observed()
    trapped.positions[TILT] = 1.0
    played(played(played(player, 0.1), 0.3, trapped), 0.3)
    assert time_to_end(player, trapped) == about(0.4 + 0.2)


@pytest.mark.parametrize(
    ("keys", "settling"),
    [
        ({}, 0.0),
        ({"balance": True}, 1.0),
        ({"leaves_feet": True}, 1.0),
        ({"starts": Posture.FRONT}, 1.0),
        ({"balance": True, "ends": Ending.HOLDING}, 0.0),
        ({"starts": Posture.FRONT, "ends": Ending.LIMP}, 0.0),
    ],
)
def test_a_motion_that_risked_its_balance_has_a_second_to_settle_before_it_stands(keys, settling):
    player = player_of(Keyframe(0.1, 0.0, {}, halt=True), **keys)
    assert time_to_end(player, observed((0.0, PITCH + 0.3))) == about(0.1 + settling)
    assert player.ending == keys.get("ends", Ending.STANDING)


@pytest.mark.parametrize(
    ("halt", "error", "rate", "calm"),
    [
        (True, 0.165, 0.0, True),
        (True, -0.165, 0.0, True),
        (True, 0.175, 0.0, False),
        (True, 0.175, -0.5, False),
        # In 0.14 s these turn it on to 0.163 and 0.177 rad.
        (True, 0.1, 0.45, True),
        (True, 0.1, 0.55, False),
        (True, 0.1, -1.5, True),
        # A last pose other than the halt pose may lean on purpose.
        (False, 0.415, 0.0, True),
        (False, 0.435, 0.0, False),
    ],
)
def test_it_stands_as_soon_as_the_trunk_is_upright_and_stays_so(halt, error, rate, calm):
    frames = Keyframe(0.05, 0.0, {}, halt=not halt), Keyframe(0.05, 0.0, {}, halt=halt)
    seen = observed((0.0, PITCH + error), (0.0, rate, 0.0))
    assert time_to_end(player_of(*frames, leaves_feet=True), seen) == about(0.19 if calm else 1.1)


def test_a_trunk_that_only_rocks_through_the_upright_is_not_calm():
    player = played(player_of(Keyframe(0.1, 0.0, {}, halt=True), leaves_feet=True), 0.17)
    played(player, DT, observed((0.3, PITCH)))
    assert time_to_end(player) == about(0.1)


@pytest.mark.parametrize(
    ("error", "keys", "ending"),
    [
        (0.69, {"leaves_feet": True}, Ending.STANDING),
        (0.71, {"leaves_feet": True}, Ending.FAILED),
        # This fall is for the supervisor to notice.
        (0.71, {"balance": True}, Ending.STANDING),
    ],
)
def test_a_motion_that_should_stand_and_lies_has_failed(error, keys, ending):
    player = player_of(Keyframe(0.1, 0.0, {}, halt=True), **keys)
    time_to_end(player, observed((0.0, PITCH + error)))
    assert player.ending == ending


def test_balance_fades_in_and_out_over_a_tenth_of_a_second():
    frames = Keyframe(0.2, 0.0, {}), Keyframe(0.2, 0.0, {}, support=Support.NONE)
    player, seen = player_of(*frames, ends=Ending.HOLDING, balance=True), observed((0.0, 0.1))
    turns = np.array([played(player, DT, seen).targets[ANKLE] - HALT[ANKLE] for _ in range(35)])
    assert turns[[0, 4, 9, 18, 23, 28, 34]] / turns[15] == pytest.approx(
        [0.1, 0.5, 1.0, 1.0, 0.5, 0.0, 0.0], abs=1e-6
    )


def test_balance_is_gone_by_the_time_that_the_robot_stands():
    player, seen = player_of(Keyframe(0.2, 0.0, {}, halt=True), balance=True), observed((0.0, 0.1))
    assert abs(played(player, 0.15, seen).targets[ANKLE] - HALT[ANKLE]) > 0.015
    time_to_end(player, seen)
    assert player.targets == pytest.approx(HALT, abs=0.003)


def kick(after_landing=1, **keys):
    """The head stands for the leg: shift, lift, strike, draw back, land, and then other frames."""
    frames = [
        Keyframe(0.1, 0.0, {}, support=Support.LEFT, planted=True),
        Keyframe(0.2, 0.0, {PAN: 0.4}, support=Support.BOTH),
        Keyframe(0.2, 0.0, {PAN: 1.5}, support=Support.LEFT),
        Keyframe(0.3, 0.0, {PAN: 0.6}),
        Keyframe(0.2, 0.0, {PAN: 0.0}, planted=True),
    ]
    return player_of(*frames, *[Keyframe(0.1, 0.0, {}, halt=True)] * after_landing, **keys)


@pytest.mark.parametrize(
    ("seconds", "keys", "lands"),
    [
        (0.05, {}, False),
        (0.15, {}, True),
        (0.95, {}, True),
        (1.05, {}, False),
        (0.15, {"after_landing": 2}, True),
        (0.15, {"after_landing": 3}, False),
        (0.15, {"ends": Ending.HOLDING}, False),
        (0.15, {"leaves_feet": True}, False),
    ],
)
def test_it_lands_early_only_if_a_foot_is_up_and_the_robot_soon_stands(seconds, keys, lands):
    assert played(kick(**keys), seconds).land_early() == lands


def test_a_motion_with_more_steps_to_come_is_not_played_out():
    step = Keyframe(0.2, 0.0, {}, support=Support.LEFT), Keyframe(0.2, 0.0, {}, planted=True)
    assert not played(player_of(*step * 3), 0.3).land_early()


def test_a_short_motion_that_has_hardly_begun_has_nothing_to_land():
    frame = Keyframe(0.2, 0.0, {}, support=Support.LEFT, planted=True)
    assert not played(player_of(frame), 0.1).land_early()


@pytest.mark.parametrize(("seconds", "left"), [(0.2, 0.6), (0.45, 0.6), (0.6, 0.5), (0.9, 0.2)])
def test_landing_early_skips_to_the_keyframe_before_the_landing(seconds, left):
    player = played(kick(), seconds)
    assert player.land_early() and not player.approaching_start()
    assert time_to_end(player) == about(left)


def test_landing_early_starts_from_the_present_pose_and_support_and_stops_before_the_landing():
    player = played(kick(), 0.2)
    angle = player.targets[PAN]
    player.land_early()
    played(player, 0.15)
    assert (player.targets[PAN], player.left_support) == pytest.approx(((angle + 0.6) / 2, 0.875))
    assert player.on_feet


def test_landing_early_does_not_keep_the_correction_of_the_balance_twice():
    player, seen = kick(balance=True), observed((0.0, 0.3))
    before = played(player, 0.35, seen).targets[ANKLE]
    player.land_early()
    assert played(player, DT, seen).targets[ANKLE] == pytest.approx(before, abs=0.01)

import math
from dataclasses import replace

import numpy as np
import pytest

from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.kinematics.body import posed_links
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.kinematics.mirror import Mirror
from tiltphase_gait.maths.rotations import conjugate, rotate, sub
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, Support
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.motion.posture import Observation, Posture


def standing(*frames, **fields):
    return Motion("m", (Posture.STANDING,), Ending.HOLDING, frames, **fields)


def play(robot, motion, start=None, pitch=None, rate=(0.0, 0.0, 0.0), follows=True):
    """Return the player at its end, and its targets in each cycle."""
    halt = halt_pose(robot.body, robot.settings)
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
    start = halt_pose(op3.body, op3.settings)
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
    assert rows[-1] == pytest.approx(halt_pose(robot.body, robot.settings))
    assert player.used_joints[-1] == name.startswith("get_up")


@pytest.mark.parametrize(("follows", "cycles"), [(True, 70), (False, 140)])
def test_a_lying_robot_waits_a_while_for_a_late_joint(op3, follows, cycles):
    frames = (Keyframe(0.4, 0.1, {18: 1.0}), Keyframe(0.2, 0.0, {18: 0.0}))
    _, rows = play(op3, Motion("m", (Posture.BACK,), Ending.HOLDING, frames), follows=follows)
    assert len(rows) == pytest.approx(cycles, abs=1)


@pytest.mark.parametrize("width", [0.15, 0.3])
def test_a_planted_foot_stays_beside_the_supporting_one(robot, width):
    robot = robot.tuned({"stance.width": width, "stance.hip_height": 0.8})
    halt, leg = halt_pose(robot.body, robot.settings), robot.body.legs[0].joints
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
    halt, gains = halt_pose(robot.body, robot.settings), robot.settings.motion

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
    halt, hip = halt_pose(robot.body, robot.settings), robot.body.legs[1].joints[2]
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

"""Each action must move the right body part the right way, and by the right amount.

The shipped robots are judged by MuJoCo's forward kinematics, and the stick figure by closed forms.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from formulas import floats, near, softly, tilt_of, turned
from forward_kinematics import Reference, degrees_between
from handmade import DEFAULTS, actions_with, group
from stick_figure import ANKLE_HEIGHT, FIGURE, HIP_CENTRE, LEG, figure, motions, sole
from transforms3d.quaternions import mat2quat, quat2mat

from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.maths.tilt_phase import tilt_from_quat
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.robot.loading import robot_files

LEFT_SWINGS, LEFT_SUPPORTS, LEFT_LANDS = 0.5 * (math.pi + 0.6), 0.5 * (0.6 - math.pi), math.pi
RIGHT_SWINGS = LEFT_SUPPORTS
PLAIN = DEFAULTS.updated({"gait.double_support_phase": 0.6, "stance.hip_height": 0.85})
# The stick figure's hips are then 0.36 m high, and its feet 0.12 m out and lifted by 0.04 m.
ROUND = PLAIN.updated(
    group("stance", hip_height=0.8, width=0.3, turn_widening=0, turn_toe_out=0)
    | group("stride", sway=0, lift=0.1)
)
STILL = (0.0, 0.0, 0.0)


@pytest.fixture(scope="module")
def frames(robot):
    """Return the links' poses in the trunk frame, for a phase, a command and actions."""
    reference = Reference(robot_files(robot.name)[0].read_text())

    def pose(phase, command=STILL, **activations):
        generator = KeypointGenerator(robot.body, PLAIN)
        generator.plan(phase, command, actions_with(**activations))
        generator.solve()
        reference.pose(robot.body, generator.angles)
        return {link: reference.frame(link) for link in ("l_sole", "r_sole", "l_hand", "r_hand")}

    return pose


def roughly(value, tolerance=1e-3):
    return near(value, tolerance)


def moved(frames, link, phase, **inputs):
    return frames(phase, **inputs)[link][:3, 3] - frames(phase)[link][:3, 3]


def tilt(frames, link, phase, **inputs):
    return tilt_from_quat(tuple(mat2quat(frames(phase, **inputs)[link][:3, :3]).tolist()))


def test_arm_tilt_swings_both_arms_back_or_left(frames):
    for hand in ("l_hand", "r_hand"):
        assert moved(frames, hand, 0.0, arm=(0.0, 0.4))[0] < -0.05
        assert moved(frames, hand, 0.0, arm=(0.4, 0.0))[1] > 0.02
    assert moved(frames, "l_sole", 0.0, arm=(0.4, 0.4)) == roughly([0, 0, 0])


def test_arms_stay_out_of_the_trunk(frames):
    assert (
        moved(frames, "r_hand", 0.0, arm=(1.2, 0.0))[1]
        < 0.35 * moved(frames, "l_hand", 0.0, arm=(1.2, 0.0))[1]
    )


def test_support_foot_tilt_turns_only_the_support_foot(frames):
    assert tilt(frames, "l_sole", LEFT_SUPPORTS, support_foot=(0.1, 0.15)) == roughly((0.1, 0.15))
    assert tilt(frames, "r_sole", LEFT_SUPPORTS, support_foot=(0.1, 0.15)) == roughly((0, 0))
    assert moved(frames, "l_sole", LEFT_SUPPORTS, support_foot=(0.1, 0.15)) == roughly([0, 0, 0])


def test_continuous_foot_tilt_turns_both_feet_throughout(frames):
    for link in ("l_sole", "r_sole"):
        assert tilt(frames, link, LEFT_SWINGS, continuous_foot=(-0.05, 0.07)) == roughly(
            (-0.05, 0.07)
        )


def test_hip_shift_moves_the_hips_over_the_feet(frames, robot):
    expected = -robot.body.leg_scale * np.array([0.05, -0.03, 0.0])
    for link in ("l_sole", "r_sole"):
        assert moved(frames, link, 0.3, hip_shift=(0.05, -0.03)) == roughly(expected)


def test_maximum_hip_height_matters_only_below_the_present_height(frames, robot):
    sinking = [0, 0, 0.05 * robot.body.tip_scale]
    assert moved(frames, "l_sole", 0.3, hip_height_max=0.8) == roughly(sinking)
    assert moved(frames, "l_sole", 0.3, hip_height_max=0.9) == roughly([0, 0, 0])


def test_lean_pitches_the_trunk_forward_about_the_hips(frames, robot):
    assert tilt(frames, "l_sole", 0.3, lean=(0.0, 0.1)) == roughly((0, -0.1))
    ahead = 0.85 * robot.body.tip_scale * math.sin(0.1)
    assert moved(frames, "l_sole", 0.3, lean=(0.0, 0.1))[0] == roughly(ahead, 0.002)


def test_swing_out_moves_the_swing_foot_out_but_not_its_foothold(frames, robot):
    out = moved(frames, "l_sole", LEFT_SWINGS, swing_out=(0.3, 0.0))
    assert out[1] > 0.15 * robot.body.leg_scale
    assert out[2] > 0
    assert (
        moved(frames, "l_sole", LEFT_SWINGS, swing_out=(0.0, 0.2))[0] < -0.1 * robot.body.leg_scale
    )
    assert (
        moved(frames, "l_sole", LEFT_SWINGS, swing_out=(-0.3, 0.0))[1]
        > -0.04 * robot.body.leg_scale
    )
    assert moved(frames, "r_sole", LEFT_SWINGS, swing_out=(0.3, 0.0)) == roughly([0, 0, 0])
    assert moved(frames, "l_sole", LEFT_LANDS, swing_out=(0.3, 0.0)) == roughly([0, 0, 0])


@pytest.mark.parametrize(("phase", "slope"), [(LEFT_LANDS, 0.1), (0.6 - math.pi, 0.05)])
def test_feet_land_in_the_swing_plane_and_press_halfway_back(frames, phase, slope):
    soles = frames(phase, (0.6, 0.0, 0.0), swing_plane=(0.0, -0.1))
    ahead, _, above = soles["l_sole"][:3, 3] - soles["r_sole"][:3, 3]
    assert math.atan2(above, ahead) == roughly(slope, 0.003)


@pytest.mark.parametrize("command", [(0.6, 0.0, 0.0), (0.0, 0.8, 0.0), (0.3, -0.3, 0.7)])
def test_grounded_feet_keep_their_relative_pose(frames, command):
    poses = [frames(phase, command) for phase in (0.0, 0.3, 0.6)]
    first, *others = [np.linalg.inv(pose["l_sole"]) @ pose["r_sole"] for pose in poses]
    for other in others:
        assert other[:3, 3] == roughly(first[:3, 3])
        assert degrees_between(other[:3, :3], first[:3, :3]) < 0.1


def test_the_foot_leaves_and_meets_the_ground_at_its_speed(frames):
    def speed(phase):
        before, after = (
            frames(math.remainder(phase + step, math.tau), (0.6, 0.0, 0.0))
            for step in (-0.01, 0.01)
        )
        return (after["l_sole"][0, 3] - before["l_sole"][0, 3]) / 0.02

    assert [speed(0.6), speed(math.pi)] == pytest.approx([speed(LEFT_SUPPORTS)] * 2, rel=0.06)


def test_arms_swing_with_the_opposite_leg(frames):
    pose = frames(LEFT_LANDS, (0.8, 0.0, 0.0))
    assert pose["l_sole"][0, 3] > pose["r_sole"][0, 3]
    assert pose["l_hand"][0, 3] < pose["r_hand"][0, 3]


@pytest.mark.parametrize("seed", range(20))
def test_the_legs_recover_from_absurd_actions(robot, seed):
    random, actions = np.random.default_rng(seed), Actions()
    generator, fresh = (KeypointGenerator(robot.body, PLAIN) for _ in range(2))
    for _ in range(5):
        assert actions.load(
            [*random.uniform(-2, 2, 8), 0.5, *random.uniform(-2, 2, 6), 3, 1, 1, 1, 0, 0, 0]
        )
        generator.plan(random.uniform(-3, 3), (2.0, -2.0, 2.0), actions)
        generator.solve()
        assert np.isfinite(generator.angles).all()
    for _ in range(5):
        for each in (generator, fresh):
            each.plan(0.3, STILL, Actions())
            each.solve()
    assert generator.angles == roughly(fresh.angles)


def planned(phase, command=STILL, values=None, offsets=None, body=FIGURE, **activations):
    generator = KeypointGenerator(body, DEFAULTS)
    generator.configure(ROUND.updated(values or {}))
    for name, value in (offsets or {}).items():
        setattr(generator.offsets, name, value)
    generator.plan(phase, command, actions_with(**activations))
    return generator


def tip(side):
    return side.tip - HIP_CENTRE


def orientation(side):
    return quat2mat(side.sole_to_trunk)


def test_before_any_plan_the_joints_rest_and_the_feet_share_the_weight(robot):
    generator = KeypointGenerator(robot.body, PLAIN)
    assert generator.angles == [joint.rest for joint in robot.body.joints]
    assert generator.left_support == 0.5


def test_pitch_and_lean_turn_the_ground_and_the_arms_back_about_the_hips():
    values = {"gait.nominal_pitch": 0.2, "stance.hip_forward": 0.1, "arms.roll": 0.3}
    offsets = {"lean": (0.02, 0.03), "hip_height": 0.01}
    generator = planned(0.3, STILL, values, offsets, lean=(0.05, 0.1), hip_shift=(0.05, -0.025))
    ground = turned(y=-0.2) @ turned(-0.07, -0.13)
    for side, sign in ((generator.left, 1), (generator.right, -1)):
        assert tip(side) == near(ground @ (-0.06, sign * 0.12 + 0.01, -0.37))
        assert orientation(side) == near(ground)
        assert side.arm_direction == near(ground @ turned(sign * 0.3) @ (0, 0, -1))


@pytest.mark.parametrize(("phase", "way"), [(0.6, 1), (0.6 - math.pi, -1)])
def test_the_arms_swing_by_the_forward_command_alone(phase, way):
    generator = planned(phase, (0.5, 0.2, 0.9), group("arms", roll=0.3, swing=0.4))
    back = generator.right if way > 0 else generator.left
    assert back.arm_direction == near(turned(-0.3 * way, 0.2) @ (0, 0, -1))


@pytest.mark.parametrize("shift", [(0.1, 0.1), (0.1, -0.1), (-0.1, 0.1), (-0.1, -0.1)])
def test_the_hips_sink_just_enough_for_the_furthest_footprint(shift):
    lengths = []
    for phase in (-math.pi + 1e-9, 0.6 - math.pi, LEFT_SUPPORTS, 0.0, 0.6):
        values = {"stance.hip_height": 1.0, "stride.forward": 0.5}
        generator = planned(phase, (1.0, 0.0, 0.0), values, hip_shift=shift, lean=(0.05, 0.0))
        for side, leg in zip((generator.left, generator.right), FIGURE.legs, strict=True):
            lengths.append(math.dist(side.ankle, leg.hip))
    # Any longer, and the inverse kinematics would begin to aim short.
    assert max(lengths) == near(0.984 * LEG, 1e-8)


def test_a_stride_beyond_all_reach_does_not_seat_the_robot():
    generator = planned(LEFT_SUPPORTS, (2.0, 0.0, 0.0), {"stride.forward": 0.9})
    assert tip(generator.left)[2] == near(-0.5 * 0.984 * LEG - ANKLE_HEIGHT)


def test_at_its_apex_a_foot_is_lifted_and_sways_less_than_the_hips():
    for phase, sign in ((LEFT_SWINGS, 1), (RIGHT_SWINGS, -1)):
        generator = planned(phase, STILL, {"stride.sway": 0.05}, {"lift": 0.01})
        swing, support = (generator.left, generator.right)[::sign]
        assert tip(support) == near((0, -sign * 0.10, -0.36))
        # Six tenths of the way from 0.14 m out to its own mid-stance, at 0.10 m.
        assert tip(swing) == near((0, sign * 0.116, -0.31))


def test_the_apex_clears_the_support_foot_along_the_swing_planes_normal():
    generator = planned(LEFT_SWINGS, swing_plane=(0.2, 0.1))
    assert (tip(generator.left) - tip(generator.right)) @ turned(0.2, 0.1)[:, 2] == near(0.04)


def test_a_foot_on_the_low_side_of_the_plane_does_not_dig_into_its_footprint():
    generator = planned(LEFT_SWINGS, STILL, {"stride.lift": 0.02}, swing_plane=(-0.3, 0.0))
    assert tip(generator.left) == near(turned(-0.15) @ (0, 0.12, 0) - (0, 0, 0.36))


@pytest.mark.parametrize(
    ("phase", "name", "sign"), [(LEFT_SWINGS, "left", 1), (RIGHT_SWINGS, "right", -1)]
)
def test_swing_out_turns_the_whole_leg_about_its_hip(phase, name, sign):
    side = getattr(planned(phase, swing_out=(sign * 0.3, 0.2)), name)
    turn, hip = turned(sign * 0.3, 0.2), np.array([0, sign * 0.06, 0])
    assert tip(side) == near(hip + turn @ (0, sign * 0.06, -0.32))
    assert orientation(side) == near(turn)
    inward = getattr(planned(phase, swing_out=(-sign * 0.9, 0.0)), name)
    assert orientation(inward) == near(turned(-sign * 0.03))


def test_the_feet_toe_out_and_their_lasting_tilt_follows_half_of_that():
    values = group("stance", toe_out=0.3, foot_roll=0.04)
    generator = planned(
        LEFT_SUPPORTS, STILL, values, continuous_foot=(0.1, 0.2), support_foot=(0.03, 0.05)
    )
    left = turned(z=0.15) @ (0.14, 0.2, 0) + (0.03, 0.05, 0)
    assert orientation(generator.left) == near(turned(*left) @ turned(z=0.3))
    right = turned(z=-0.15) @ (0.06, 0.2, 0)
    assert orientation(generator.right) == near(turned(*right) @ turned(z=-0.3))


def test_in_a_turn_the_landing_foot_leads_by_one_steps_angle():
    generator = planned(LEFT_LANDS, (0.0, 0.0, 0.5), {"stride.turn": 0.4})
    assert orientation(generator.right).T @ orientation(generator.left) == near(turned(z=0.2))


@pytest.mark.parametrize(
    ("phase", "plane_share", "toes"),
    [(LEFT_SWINGS, 1.0, 0.1), (LEFT_LANDS, 0.7, 0.0), (0.3 - math.pi, 0.35, 0.0), (0.3, 0.0, 0.0)],
)
def test_a_sole_turns_with_the_swing_plane_in_the_air_and_as_asked_on_landing(
    phase, plane_share, toes
):
    offsets = {"landing_tilt": 0.7, "toe_up": 0.1}
    left = planned(phase, offsets=offsets, swing_plane=(0.1, -0.2)).left
    assert orientation(left) == near(
        turned(0.1 * plane_share, -0.2 * plane_share) @ turned(y=-toes)
    )


def test_the_limits_on_sole_and_leg_hold_against_any_action():
    for action in ("continuous_foot", "swing_plane"):
        left = planned(LEFT_SWINGS, **{action: (0.0, 0.7)}).left
        assert tilt_of(orientation(left)) == near((0, softly(0.7, 0.6, 0.1)))
    for phase, index in ((LEFT_SWINGS, 0), (RIGHT_SWINGS, 1)):
        generator = planned(phase, swing_out=((1.5, -1.5)[index], 0.0))
        side = (generator.left, generator.right)[index]
        _, y, z = np.subtract(side.ankle, FIGURE.legs[index].hip)
        assert math.atan2(abs(y), -z) == near(0.8, 1e-3)
        assert side.ankle == near(side.tip + orientation(side) @ (0, 0, ANKLE_HEIGHT))


@pytest.mark.parametrize(
    ("phase", "share"),
    [
        *((0.3, 0.5), (0.3 + 0.85 / 4, 0.25), (0.3 - 0.85 / 4, 0.75), (0.75, 0.0), (-0.15, 1.0)),
        *((LEFT_SWINGS, 0.0), (LEFT_SUPPORTS, 1.0), (2.9, 0.0), (math.pi, 0.125 / 0.85)),
        *((0.3 - math.pi, 0.5), (0.3 + 0.85 / 4 - math.pi, 0.75)),
    ],
)
def test_weight_passes_evenly_over_a_little_more_than_the_double_support(phase, share):
    assert planned(phase).left_support == near(share)


@pytest.mark.parametrize("arm_joints", [0, 1, 3])
def test_the_joints_reach_what_was_planned_even_if_a_sole_slopes_at_the_zero_pose(arm_joints):
    body, slope = figure(arm_joints=arm_joints), turned(0.1, 0.2)
    legs = tuple(replace(leg, sole_to_trunk=floats(mat2quat(slope))) for leg in body.legs)
    body = replace(body, legs=legs)
    generator = planned(2.5, (0.7, 0.3, -0.5), body=body, lean=(0.0, 0.1), arm=(0.1, 0.2))
    generator.solve()
    links = motions(body, generator.angles)
    for index, side in enumerate((generator.left, generator.right)):
        position, rotation = sole(body, index, generator.angles)
        assert (position, rotation @ slope) == (near(side.tip, 1e-4), near(orientation(side), 1e-4))
        assert position + rotation @ (0, 0, ANKLE_HEIGHT) == near(side.ankle, 1e-4)
        if arm_joints == 3:
            assert links[body.arms[index][-1]][0] @ (0, 0, -1) == near(side.arm_direction)

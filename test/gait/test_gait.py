"""Each action must move the right body part the right way, by forward kinematics."""

import math

import numpy as np
import pytest
from forward_kinematics import Reference, degrees_between
from hypothesis import given
from hypothesis import strategies as st
from transforms3d.quaternions import mat2quat

from tiltphase_gait.gait.extensions.step_adjustment import StepAdjustment
from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.maths.tilt_phase import tilt_from_quat
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.robot.loading import robot_files

LEFT_SWINGS, LEFT_SUPPORTS, LEFT_LANDS = 0.5 * (math.pi + 0.6), 0.5 * (0.6 - math.pi), math.pi
PLAIN = {
    "gait.nominal_pitch": 0.0,
    "gait.double_support_phase": 0.6,
    "stance.hip_height": 0.85,
    "stance.foot_roll": 0.0,
    "stride.plane_exchange": 0.5,
    "placement.level_foot": 0.0,
    "command.trim_forward": 0.0,
    "command.trim_sideways_turn": 0.0,
    "pace.enabled": False,
    "stride.toe_up": 0.1,
    "arms.roll": 0.2,
    "arms.clearance": 0.0,
}
shares = st.floats(-1, 1)


@pytest.fixture(scope="module")
def frames(robot):
    """Return the links' poses in the trunk frame, for a phase, a command and actions."""
    reference = Reference(robot_files(robot.name)[0].read_text())

    def pose(phase, command=(0.0, 0.0, 0.0), **activations):
        gait, actions = Walker(robot.body, robot.settings.updated(PLAIN)).gait, Actions()
        for name, value in activations.items():
            setattr(actions, name, value)
        gait.sample(phase, command, actions)
        reference.pose(robot.body, gait.generator.angles)
        return {link: reference.frame(link) for link in ("l_sole", "r_sole", "l_hand", "r_hand")}

    return pose


def moved(frames, link, phase, **inputs):
    return frames(phase, **inputs)[link][:3, 3] - frames(phase)[link][:3, 3]


def tilt(frames, link, phase, **inputs):
    return tilt_from_quat(tuple(mat2quat(frames(phase, **inputs)[link][:3, :3]).tolist()))


def near(value, tolerance=1e-3):
    return pytest.approx(value, abs=tolerance)


def test_arm_tilt_swings_both_arms_back_or_left(frames):
    for hand in ("l_hand", "r_hand"):
        assert moved(frames, hand, 0.0, arm=(0.0, 0.4))[0] < -0.05
        assert moved(frames, hand, 0.0, arm=(0.4, 0.0))[1] > 0.02
    assert moved(frames, "l_sole", 0.0, arm=(0.4, 0.4)) == near([0, 0, 0])


def test_arms_stay_out_of_the_trunk(frames):
    assert (
        moved(frames, "r_hand", 0.0, arm=(1.2, 0.0))[1]
        < 0.35 * moved(frames, "l_hand", 0.0, arm=(1.2, 0.0))[1]
    )


def test_support_foot_tilt_turns_only_the_support_foot(frames):
    assert tilt(frames, "l_sole", LEFT_SUPPORTS, support_foot=(0.1, 0.15)) == near((0.1, 0.15))
    assert tilt(frames, "r_sole", LEFT_SUPPORTS, support_foot=(0.1, 0.15)) == near((0, 0))
    assert moved(frames, "l_sole", LEFT_SUPPORTS, support_foot=(0.1, 0.15)) == near([0, 0, 0])


def test_continuous_foot_tilt_turns_both_feet_throughout(frames):
    for sole in ("l_sole", "r_sole"):
        assert tilt(frames, sole, LEFT_SWINGS, continuous_foot=(-0.05, 0.07)) == near((-0.05, 0.07))


def test_hip_shift_moves_the_hips_over_the_feet(frames, robot):
    expected = -robot.body.leg_scale * np.array([0.05, -0.03, 0.0])
    for sole in ("l_sole", "r_sole"):
        assert moved(frames, sole, 0.3, hip_shift=(0.05, -0.03)) == near(expected)


def test_maximum_hip_height_matters_only_below_the_present_height(frames, robot):
    sinking = [0, 0, 0.05 * robot.body.tip_scale]
    assert moved(frames, "l_sole", 0.3, hip_height_max=0.8) == near(sinking)
    assert moved(frames, "l_sole", 0.3, hip_height_max=0.9) == near([0, 0, 0])


def test_lean_pitches_the_trunk_forward_about_the_hips(frames, robot):
    assert tilt(frames, "l_sole", 0.3, lean=(0.0, 0.1)) == near((0, -0.1))
    ahead = 0.85 * robot.body.tip_scale * math.sin(0.1)
    assert moved(frames, "l_sole", 0.3, lean=(0.0, 0.1))[0] == near(ahead, 0.002)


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
    assert moved(frames, "r_sole", LEFT_SWINGS, swing_out=(0.3, 0.0)) == near([0, 0, 0])
    assert moved(frames, "l_sole", LEFT_LANDS, swing_out=(0.3, 0.0)) == near([0, 0, 0])


@pytest.mark.parametrize(("phase", "slope"), [(LEFT_LANDS, 0.1), (0.6 - math.pi, 0.05)])
def test_feet_land_in_the_swing_plane_and_press_halfway_back(frames, phase, slope):
    soles = frames(phase, (0.6, 0.0, 0.0), swing_plane=(0.0, -0.1))
    ahead, _, above = soles["l_sole"][:3, 3] - soles["r_sole"][:3, 3]
    assert math.atan2(above, ahead) == near(slope, 0.003)


def test_the_swing_foot_raises_its_leading_edge(frames):
    for forward, pitch in ((0.5, -0.1), (0.0, 0.0), (-0.5, 0.1)):
        assert tilt(frames, "l_sole", LEFT_SWINGS, command=(forward, 0.0, 0.0)) == near((0, pitch))
        assert tilt(frames, "l_sole", LEFT_LANDS, command=(forward, 0.0, 0.0)) == near((0, 0))


def test_gait_frequency_advances_the_phase(robot):
    walker, actions = Walker(robot.body, robot.settings), Actions()
    walker.start(0.0)
    actions.frequency = 2.5
    walker.update(actions, True, 0.0, (0.0, 0.0))
    assert walker.state.phase == pytest.approx(math.pi * 2.5 * 0.01)


@pytest.mark.parametrize("command", [(0.6, 0.0, 0.0), (0.0, 0.8, 0.0), (0.3, -0.3, 0.7)])
def test_grounded_feet_keep_their_relative_pose(frames, command):
    poses = [frames(phase, command) for phase in (0.0, 0.3, 0.6)]
    first, *others = [np.linalg.inv(pose["l_sole"]) @ pose["r_sole"] for pose in poses]
    for other in others:
        assert other[:3, 3] == near(first[:3, 3])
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


@given(st.lists(st.tuples(shares, shares), min_size=1, max_size=12))
def test_step_placement_never_crosses_the_feet_nor_moves_grounded_ones(op3, demands):
    footholds, support = (
        StepAdjustment(op3.body.leg_scale),
        op3.settings["gait.double_support_phase"],
    )
    footholds.configure(op3.settings)
    for cycle in range(120):
        phase, before = math.remainder(0.15 * cycle, math.tau), (footholds.left, footholds.right)
        footholds.update(phase, 0.15, 0.01, demands[cycle // 10 % len(demands)], 0.02)
        assert footholds.left[1] - footholds.right[1] >= -0.02 - 1e-12
        if 0 < phase % math.pi < support:
            assert (footholds.left, footholds.right) == before


def test_step_placement_acts_within_the_present_step(robot):
    footholds = StepAdjustment(robot.body.leg_scale)
    footholds.configure(robot.settings)
    for phase in np.arange(1.0, math.pi, 0.1).tolist():
        footholds.update(phase, 0.1, 0.01, (0.1, -0.2), 0.0)
    assert footholds.left == pytest.approx(robot.body.leg_scale * np.array([0.2, 0.1]), rel=0.05)


@given(shares, shares, shares)
def test_velocities_map_to_commands_and_back(robot, x, y, z):
    velocities = VelocityMap(robot.body.leg_scale, robot.settings)
    command = (0.4 * x, 0.4 * y, 0.4 * z)
    assert velocities.command(velocities.velocity(command)) == near(command)
    assert math.hypot(*velocities.command((1e308 * x, 50 * y, 50 * z))) <= 1 + 1e-9


@given(st.integers(0, 10_000))
def test_the_legs_recover_from_absurd_actions(robot, seed):
    random, actions = np.random.default_rng(seed), Actions()
    gait, fresh = (Walker(robot.body, robot.settings.updated(PLAIN)).gait for _ in range(2))
    for _ in range(5):
        assert actions.load(
            [*random.uniform(-2, 2, 8), 0.5, *random.uniform(-2, 2, 6), 3, 1, 1, 1, 0]
        )
        gait.sample(random.uniform(-3, 3), (2.0, -2.0, 2.0), actions)
        assert np.isfinite(gait.generator.angles).all()
    for _ in range(5):
        for each in (gait, fresh):
            each.sample(0.3, (0.0, 0.0, 0.0), Actions())
    assert gait.generator.angles == near(fresh.generator.angles)

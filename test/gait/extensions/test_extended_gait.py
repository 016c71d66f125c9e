"""Each addition must change the paper's gait by what it promises, and by nothing else."""

import math

import numpy as np
from formulas import floats, near, smooth
from handmade import DEFAULTS, actions_with, group
from stick_figure import FIGURE, LEG, TIP_LEG

from tiltphase_gait.gait.extensions.extended_gait import ExtendedGait
from tiltphase_gait.gait.generator import KeypointGenerator
from tiltphase_gait.messages.gait_state import GaitState

COMMAND, PHASE = (0.5, 0.2, -0.3), 2.0
# A cycle is a fortieth of a step, and a full forward command is 0.25 m/s.
TUNING = DEFAULTS.updated({"gait.frequency": 2.5, "stance.hip_height": 0.8, "stride.forward": 0.25})


def stepped(
    values, cycles=1, command=COMMAND, yaw=0.0, moved=(0.0, 0.0), phase=PHASE, **activations
):
    """Return the gait, its state and the last advance. Each cycle comes a period late."""
    settings = TUNING.updated(values)
    state = GaitState(settings)
    gait, state.phase, state.dt = ExtendedGait(FIGURE, TUNING, state), phase, 0.02
    gait.configure(settings)
    gait.start(0.0)
    for _ in range(cycles):
        advance = gait.step(command, 0.1, actions_with(**activations), True, yaw, moved)
    return gait, state, advance


def plan_of(generator):
    sides = (generator.left, generator.right)
    return [x for side in sides for x in (*side.tip, *side.sole_to_trunk, *side.arm_direction)]


def papers_plan(command=COMMAND, phase=PHASE, **offsets):
    generator = KeypointGenerator(FIGURE, TUNING)
    for name, value in offsets.items():
        setattr(generator.offsets, name, value)
    generator.plan(phase, command, actions_with())
    return near(plan_of(generator))


def test_with_the_default_parameters_it_is_the_papers_gait(robot):
    state, random = GaitState(DEFAULTS), np.random.default_rng(0)
    gait, bare = ExtendedGait(robot.body, DEFAULTS, state), KeypointGenerator(robot.body, DEFAULTS)
    gait.start(0.0)
    tilts = [
        "arm",
        "support_foot",
        "continuous_foot",
        "hip_shift",
        "lean",
        "swing_out",
        "swing_plane",
    ]
    for cycle in range(60):
        state.phase, command = (
            math.remainder(0.15 * cycle, math.tau),
            floats(random.uniform(-1, 1, 3)),
        )
        actions = actions_with(**{name: floats(random.uniform(-0.1, 0.1, 2)) for name in tilts})
        assert gait.step(command, 0.15, actions, cycle < 40, 0.02 * cycle, (0.01, -0.01)) == 0.15
        bare.plan(state.phase, command, actions)
        bare.solve()
        assert gait.generator.angles == near(bare.angles)
        assert (gait.generator.left_support, state.pace_frequency) == (bare.left_support, 0)


def test_the_tripendulums_offset_adds_to_the_forward_command():
    assert plan_of(stepped({}, step_offset_vx=0.25)[0].generator) == papers_plan((0.75, 0.2, -0.3))


def test_the_stance_the_step_rate_and_the_toes_follow_the_forward_command():
    values = group("pace", enabled=True, narrowing=0.05, rise=0.1, crouch=0.2, frequency_gain=1)
    gait, state, _ = stepped(values | {"stride.toe_up": 0.2}, cycles=80, command=(0.2, 0.1, 0.0))
    # Two steps are half of the way into the crouch.
    rise = TIP_LEG * (0.1 * 0.2 - 0.5 * 0.2 * 0.8)
    offsets = {"width": -0.05 * LEG * 0.2, "hip_height": rise, "toe_up": 0.16}
    assert plan_of(gait.generator) == papers_plan((0.2, 0.1, 0.0), **offsets)
    assert state.pace_frequency == near(0.2)


def test_the_heading_error_adds_to_the_turning_command():
    values = group("heading", enabled=True, gain=2) | {"stride.turn": 0.4}
    gait = stepped(values, yaw=0.05)[0]
    # A full command turns at 1 rad/s, so the robot should have turned by −0.006 rad.
    wanted = (0.5, 0.2, -0.3 + 2 * (-0.006 - 0.05))
    assert plan_of(gait.generator) == near(
        plan_of(stepped({"stride.turn": 0.4}, 1, wanted)[0].generator)
    )


def test_distance_lost_lengthens_the_steps_and_keeping_up_does_not():
    values = {"speed.enabled": True, "stride.sideways": 0.1}
    assert plan_of(stepped(values, 5, moved=(0.0025, 0.0004))[0].generator) == papers_plan()
    held, free = (stepped(each, 20, phase=math.pi)[0].generator.left.tip for each in (values, {}))
    assert held[0] > free[0] + 0.002 and held[1] > free[1] + 0.0003


def test_ground_given_up_to_a_push_is_not_won_back():
    def after_push(moved):
        gait = stepped({"speed.enabled": True}, 33, (0.0, 0.0, 0.0), step=(0.0, 0.3))[0]
        gait.step((0.0, 0.0, 0.0), 0.1, actions_with(step=(0.0, 0.3)), True, 0.0, moved)
        return plan_of(gait.generator)

    assert after_push((-0.05, 0.05)) == near(after_push((0.0, 0.0)))


def test_placed_steps_lower_the_hips_and_slow_the_walk():
    values = group("placement", sink=0.1, caution=0.8) | group(
        "pace", enabled=True, frequency_gain=1
    )
    # In double support no foot moves. After 16 cycles the level is 0.5, and its filtered value 0.1.
    gait, state, _ = stepped(values, 16, phase=0.3, step=(0.0, 0.3))
    slowed, sink = floats(0.92 * np.array(COMMAND)), smooth(0.5) * 0.1 * TIP_LEG
    assert plan_of(gait.generator) == papers_plan(slowed, 0.3, hip_height=-sink)
    assert state.pace_frequency == near(0.46)


def test_a_placed_foot_moves_at_its_speed_and_the_phase_waits_for_it():
    values = group("placement", speed=1, patience=10, stance_share=0, arrival=0.4)
    gait, _, advance = stepped(values, 2, phase=3.0, step=(0.0, -0.3))
    assert plan_of(gait.generator) == papers_plan(phase=3.0, left_foot=(0.02 * LEG, 0.0))
    assert advance == near(0.1 / (1 + 10 * 0.29))


def test_an_inward_step_takes_the_gap_that_the_footprints_spare():
    values = group("placement", speed=8, stance_share=0, arrival=0.4)
    gait = stepped(values, 9, phase=3.0, step=(-0.9, 0.0))[0]
    assert gait.step_adjustment.left == near((0, -gait.generator.footprints.spare_gap))


def test_both_arms_are_kept_clear_of_the_legs():
    free, clear = (stepped({"arms.clearance": gap})[0].generator for gap in (0.0, 0.3))
    assert clear.left.arm_direction[1] > free.left.arm_direction[1] + 0.1
    assert clear.right.arm_direction[1] < free.right.arm_direction[1] - 0.1
    assert clear.angles[13] == near(math.asin(clear.left.arm_direction[1]))

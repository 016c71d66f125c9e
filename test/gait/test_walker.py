"""Starting, stopping and retuning, on joints that follow their targets."""

import math

import numpy as np
import pytest
from formulas import near
from handmade import DEFAULTS, actions_with, group
from stick_figure import FIGURE, HIP_CENTRE, flat_footed, sole

from tiltphase_gait.gait.walker import Walker, halt_pose

# At 2.3 steps a second, feet touch down in cycles 44, 87, 131, 174, 218 and 261.
ADVANCE = math.pi * 2.3 * 0.01
TUNING = DEFAULTS.updated(
    group("gait", frequency=2.3, frequency_max=4.0, double_support_phase=0.5)
    | group("stance", hip_height=0.8, width=0.3)
    | group("stride", fade_in=20.5 * ADVANCE, fade_out=10.5 * ADVANCE, shortest_walk=0.0)
    | group("command", ramp_forward=2.0, ramp_sideways=2.0)
)


def stepping(values=None):
    walker = Walker(FIGURE, TUNING.updated(values or {}))
    walker.start(0.0)
    return walker


def run(walker, cycles, keep_walking=True, yaw=0.0, moved=(0.0, 0.0), **activations):
    actions = actions_with(**{"frequency": 2.3} | activations)
    for _ in range(cycles):
        walker.update(actions, keep_walking, yaw, moved)
    return walker


def cycles_to_stop(walker, most=300, **activations):
    for count in range(1, most + 1):
        if not run(walker, 1, False, **activations).state.stepping:
            return count
    return None


def assert_blended(walker, progress):
    weight, halt = math.sin(math.pi * progress / 2) ** 2, np.array(walker.halt_pose)
    assert walker.targets == near((1 - weight) * halt + weight * np.array(walker.generator.angles))
    assert walker.left_support == near((1 - weight) / 2 + weight * walker.generator.left_support)


def test_the_halt_pose_is_the_stance_with_no_sway_and_no_trim():
    halt = halt_pose(FIGURE, TUNING.updated({"stride.sway": 0.0, "command.trim_forward": 0.1}))
    assert halt[:12] == near(flat_footed((0, 0.06, -0.31), (0, -0.06, -0.31))[:12], 1e-7)
    assert halt[12:] == near([0, 0.2, 0, 0, -0.2, 0])
    swaying = halt_pose(FIGURE, TUNING.updated({"stride.sway": 0.1}))
    for side, y in enumerate((0.12, -0.12)):
        assert sole(FIGURE, side, swaying)[0] - HIP_CENTRE == near((0, y, -0.36), 1e-4)


def test_until_it_is_started_it_holds_the_halt_pose():
    walker = Walker(FIGURE, TUNING)
    for _ in range(2):
        assert (walker.targets, walker.left_support) == (halt_pose(FIGURE, TUNING), 0.5)
        assert walker.at_rest() and not walker.state.stepping
        assert run(walker, 3).state.phase == 0


@pytest.mark.parametrize(("asked", "rate"), [(2.5, 2.5), (9.0, 4.0), (-1.0, 0.0)])
def test_gait_frequency_advances_the_phase(asked, rate):
    walker = stepping()
    walker.state.dt = 0.02  # a late cycle makes no jump
    assert run(walker, 1, frequency=asked).state.phase == pytest.approx(math.pi * rate * 0.01)


def test_the_phase_wraps_and_the_command_follows_at_its_rate():
    walker = stepping()
    walker.state.command = (0.8, -0.1, 0.0)
    assert run(walker, 10).command == near((0.2, -0.1, 0))
    assert run(walker, 40).state.phase == near(50 * ADVANCE - math.tau)


def test_the_gait_fades_in_by_phase_and_lifts_the_left_foot_first():
    walker = stepping()
    assert not walker.at_rest()
    for cycle in range(1, 24):
        assert_blended(run(walker, 1), min(cycle / 20.5, 1))
    assert walker.generator.left.tip[2] > walker.generator.right.tip[2] + 0.02


def test_the_last_pose_is_frozen_and_fades_into_the_halt_pose():
    walker = stepping({"pace.enabled": True, "pace.frequency_gain": 1.0})
    walker.state.command = (0.5, 0.0, 0.0)
    last = list(run(walker, 30).generator.angles)
    assert walker.state.pace_frequency == near(0.5)
    walker.stop_stepping()
    assert (walker.command, walker.state.pace_frequency) == ((0, 0, 0), 0)
    for cycle in range(1, 13):
        assert walker.at_rest() == (cycle > 11)
        assert_blended(run(walker, 1, frequency=4.0), max(1 - cycle / 10.5, 0))
    assert walker.generator.angles == last
    walker.start(0.0)
    assert_blended(run(walker, 5), 5 / 20.5)


def test_a_reset_abandons_the_walk_with_no_blend():
    walker = stepping()
    walker.state.command = (0.5, 0.0, 0.0)
    run(walker, 30).reset()
    assert walker.at_rest()
    assert (walker.state.command, walker.command, walker.left_support) == (
        (0, 0, 0),
        (0, 0, 0),
        0.5,
    )
    assert run(walker, 1).targets == walker.halt_pose


def test_a_second_walk_is_like_the_first():
    values = group("placement", sink=0.1, caution=0.5, patience=10) | {"stride.shortest_walk": 0.6}
    values |= {"heading.enabled": True, "speed.enabled": True}
    values |= group("pace", enabled=True, crouch=0.1)
    used, fresh = stepping(values), Walker(FIGURE, TUNING.updated(values))
    used.state.command = (0.5, 0.2, 0.1)
    run(used, 75, yaw=0.2, moved=(0.01, 0.01), step=(0.1, 0.2))
    for walker in (used, fresh):
        walker.start(1.0)
        walker.state.command = (0.05, 0.0, 0.0)
        run(walker, 25, yaw=1.0)
    assert (used.state.walk_count, fresh.state.walk_count) == (2, 1)
    assert used.generator.angles == near(fresh.generator.angles, 1e-6)
    assert cycles_to_stop(used) == cycles_to_stop(fresh) == 87 - 25


@pytest.mark.parametrize(("tipping_right", "phase"), [(True, 0.25), (False, 0.25 - math.pi)])
def test_after_a_push_it_begins_in_mid_exchange_and_fades_in_within_a_radian(tipping_right, phase):
    walker = Walker(FIGURE, TUNING)
    walker.start_after_push(0.0, tipping_right)
    assert (walker.state.stepping, walker.state.phase) == (True, near(phase))
    assert_blended(run(walker, 5), 5 * ADVANCE)
    walker.reset()
    walker.start(0.0)
    assert_blended(run(walker, 5), 5 / 20.5)


@pytest.mark.parametrize(("shortest", "cycles"), [(0.0, 44), (0.865, 87), (0.875, 131)])
def test_it_stops_at_the_first_touchdown_after_the_shortest_walk(shortest, cycles):
    assert cycles_to_stop(stepping({"stride.shortest_walk": shortest})) == cycles


@pytest.mark.parametrize(("size", "cycles"), [(0.099, 44), (0.101, None)])
def test_it_stops_only_once_it_has_slowed_down(size, cycles):
    walker = stepping()
    walker.state.command = (0.6 * size, 0.8 * size, 0.0)
    assert cycles_to_stop(walker, 50) == cycles


def test_it_steps_in_place_for_as_long_as_it_is_asked_to():
    assert run(stepping(), 50).state.stepping


@pytest.mark.parametrize(("walking", "touchdown"), [(16, 218), (19, 261)])
def test_placed_steps_put_a_stop_off_by_two_seconds_at_most(walking, touchdown):
    walker = run(stepping(), walking - 1, False, step=(0.0, 0.1))
    run(walker, 1, True, step=(0.0, 0.1))  # which begins the count anew
    assert walking + cycles_to_stop(walker, step=(0.0, 0.1)) == touchdown
    walker.start(0.0)
    assert cycles_to_stop(walker, 50, step=(0.0, 0.1)) is None


def test_it_rises_from_its_crouch_before_it_stops():
    walker = run(stepping(group("pace", enabled=True, crouch=0.1)), 50)
    assert 50 + cycles_to_stop(walker) == 131


def test_a_standing_robot_takes_new_parameters_at_once():
    walker = Walker(FIGURE, TUNING)
    settings = TUNING.updated(
        {"stance.hip_height": 0.7, "gait.frequency": 3, "stride.forward": 0.5}
    )
    walker.configure(settings)
    walker.resample(actions_with())
    assert walker.targets == halt_pose(FIGURE, settings) != halt_pose(FIGURE, TUNING)
    assert walker.state.frequency == 3
    assert walker.velocity_map.velocity((1.0, 0.0, 0.0))[0] == near(0.2 * 3)


def test_a_walking_robot_takes_a_new_height_over_a_second():
    def height():
        return HIP_CENTRE[2] - min(walker.generator.left.tip[2], walker.generator.right.tip[2])

    walker = run(stepping(), 25)
    before = list(walker.targets)
    walker.configure(TUNING.updated({"stance.hip_height": 0.7}))
    walker.resample(actions_with())
    assert (walker.targets, walker.state.hip_height) == (near(before, 1e-3), near(0.8))
    for cycles, share in ((25, 0.775), (80, 0.7)):
        run(walker, cycles)
        assert (height(), walker.state.hip_height) == near((0.45 * share, share))


def test_resampling_repeats_the_last_cycle_with_other_actions():
    walker, other = stepping(), stepping()
    for each in (walker, other):
        each.state.command = (0.5, 0.2, 0.0)
    run(walker, 25).resample(actions_with(lean=(0.0, 0.1)))
    run(other, 25, lean=(0.0, 0.1))
    assert (walker.targets, walker.state.phase) == (near(other.targets, 1e-3), other.state.phase)


@pytest.mark.parametrize("restarted", [False, True])
def test_there_is_nothing_to_resample_after_a_stop_or_before_the_first_step(restarted):
    walker = run(stepping(), 25)
    walker.stop_stepping()
    expected = list(walker.generator.angles)
    if restarted:
        walker.start(0.0)
        expected = walker.halt_pose
    walker.resample(actions_with(lean=(0.0, 0.3)))
    assert walker.targets == near(expected)


def test_failures_of_both_legs_are_counted():
    walker = stepping()
    assert run(walker, 2).ik_failures() == 0
    assert run(walker, 3, hip_shift=(math.nan, 0.0)).ik_failures() == 6
    assert np.isfinite(walker.targets).all()


def test_a_walk_begins_at_its_start_phase_and_in_place():
    walker = stepping({"stride.start_phase": 1.1, "stride.start_time": 0.305})
    assert walker.state.phase == 1.1
    assert not run(walker, 30).under_way()
    assert run(walker, 1).under_way()


def test_after_braking_it_steps_for_as_long_as_after_a_start():
    calm, braked = (run(stepping({"stride.shortest_walk": 0.865}), 100) for _ in range(2))
    braked.brake()
    assert (cycles_to_stop(calm), cycles_to_stop(braked)) == (31, 118)

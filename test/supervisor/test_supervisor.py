"""The cycle of a robot on its feet: its time, rising, walking, and new parameters."""

import math

import numpy as np
import pytest
from desk import (
    DT,
    KNEE,
    PAN,
    STILL,
    TILT,
    IdealDesk,
    about,
    bare_op3,
)
from desk_states import (
    HALT,
    has_torque,
    playing,
    standing,
    stepping,
    time_in_state,
)

from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Event, Mode, State

# Time


@pytest.mark.parametrize(
    ("gap", "period"), [(0.013, 0.013), (0.001, 0.008), (-50.0, 0.008), (50.0, 0.022)]
)
def test_the_measured_period_counts_only_near_the_nominal_one(gap, period):
    supervisor = IdealDesk(settle=0).supervisor
    supervisor.begin(100.0)
    assert supervisor.begin(100.0 + gap).dt == pytest.approx(period)


@pytest.mark.parametrize("start", [0.5, 5000.0])
def test_the_steady_time_begins_at_one_since_zero_means_none(start):
    supervisor = IdealDesk(settle=0).supervisor
    assert [supervisor.begin(start + time).steady_time for time in (0.0, 0.25)] == [1.0, 1.25]


# Rising and relaxing


def test_a_new_supervisor_waits_and_writes_nothing():
    desk = IdealDesk(holding=True, settle=0.05)
    assert (desk.state, desk.mode, desk.supervisor.engaged) == ("untouched", Mode.WAITING, False)
    assert not desk.command.active


@pytest.mark.parametrize(("away", "seconds"), [(0.1, 1.0), (0.5, 0.5 * math.pi * 0.5 / 0.6)])
def test_rising_takes_a_second_or_as_long_as_the_stand_speed_needs(away, seconds):
    desk = IdealDesk({"safety.stand_speed": 0.6}, settle=0.02)
    desk.readings.positions[PAN] = away
    desk.requests.stand()
    assert desk.watch("head_pan", DT) == pytest.approx([away], abs=1e-3)
    assert desk.gait_state.mode == Mode.RISING
    assert DT + time_in_state(desk) == about(seconds)
    assert (desk.state, desk.supervisor.output.angles) == ("standing", pytest.approx(HALT))


def test_a_joint_that_lay_outside_its_limits_is_held_to_them_once_the_robot_stands():
    desk = IdealDesk({"safety.max_stand_travel": 3, "safety.stand_speed": 2}, settle=0.02)
    upper = bare_op3().body.joints[TILT].upper
    desk.readings.positions[TILT] = upper + 0.4
    desk.requests.stand()
    desk.cycle()
    assert desk.command.goals[TILT] == pytest.approx(upper + 0.4, abs=1e-3)
    desk.reach(Mode.STANDING)
    # At this speed, the feedforward of friction would put the goal well past the limit.
    desk.requests.follow(["head_tilt"], [0.0], [[upper]])
    assert max(desk.cycle() or desk.command.goals[TILT] for _ in range(50)) == upper


def test_relaxing_takes_two_seconds_and_ends_limp():
    desk = standing()
    desk.requests.relax()
    assert time_in_state(desk) == about(2.0)
    assert (desk.state, has_torque(desk)) == ("limp", False)


def test_a_lost_port_is_left_alone_until_the_robot_is_told_to_stand():
    desk = stepping()
    desk.driver.close()
    desk.cycle()
    assert (desk.state, desk.command.active, desk.command.strength) == ("disconnected", False, 0.0)
    assert not (desk.gait_state.stepping or desk.supervisor.walk_command.wants_steps())
    desk.driver.open()
    desk.cycle()
    assert (desk.state, desk.command.active) == ("untouched", False)


def test_the_robot_is_at_rest_when_nothing_is_under_way():
    desk, resting = IdealDesk(settle=0), set()
    for desk.supervisor.mode in Mode:
        resting |= {desk.mode} if desk.supervisor.at_rest() else set()
    assert resting == set(Mode) - {Mode.RISING, Mode.WALKING, Mode.RELAXING, Mode.PLAYING}


def test_an_event_that_the_state_does_not_list_changes_nothing():
    desk = IdealDesk(settle=0.02)
    desk.requests.torque_off()
    engagement = desk.command.engagement
    assert not desk.supervisor.accepts(Event.GO)
    desk.supervisor.fire(Event.GO)
    assert (desk.supervisor.state, desk.command.engagement) == (State.LIMP, engagement)


# Walking


def test_the_robot_stands_for_three_tenths_of_a_second_before_its_first_step():
    desk = IdealDesk(settle=0.02)
    desk.velocity = (0.05, 0.0, 0.0)
    desk.requests.stand()
    desk.reach(Mode.STANDING)
    assert desk.gait_state.command == STILL
    assert desk.reach(Mode.WALKING) == about(0.31)
    assert desk.gait_state.stepping and desk.gait_state.command[0] > 0.1


def test_the_command_waits_for_the_steps_in_place():
    desk = standing({"stride.start_time": 0.505})
    desk.velocity = (0.05, 0.0, 0.0)
    desk.reach(Mode.WALKING)
    desk.run(0.49)
    assert desk.gait_state.command == STILL
    desk.run(0.03)
    assert desk.gait_state.command[0] > 0.1


def test_a_stop_zeroes_the_command_and_brakes_in_time_and_a_new_command_resumes_the_walk():
    desk = stepping({"command.ramp_turn": 0.1, "stride.shortest_walk": 5})
    desk.velocity = (0.05, 0.0, 0.0)
    desk.cycle()
    assert desk.gait_state.braking_factor == 1.0
    desk.requests.relax()
    desk.cycle()
    assert (desk.gait_state.command, desk.gait_state.braking_factor) == (STILL, pytest.approx(4.0))
    desk.requests.stand()
    desk.cycle()
    assert (desk.state, desk.gait_state.walk_count) == ("walking", 1)


def test_a_command_that_comes_after_the_last_step_starts_a_new_walk():
    desk = stepping({"stride.fade_out": 2})
    desk.requests.halt()
    desk.until(lambda: not desk.gait_state.stepping)
    desk.requests.walk()
    time_in_state(desk)
    assert desk.state == "standing"
    assert desk.reach(Mode.WALKING) == about(0.31)
    assert desk.gait_state.walk_count == 2


def stepping_time_after_halt(desk):
    desk.requests.halt()
    return desk.until(lambda: not desk.gait_state.stepping)


@pytest.mark.parametrize(("step_rate", "to_the_next_touchdown"), [(2.0, 0.4), (4.0, 0.2)])
def test_timing_feedback_delays_a_stop_only_so_long(step_rate, to_the_next_touchdown):
    desk = standing(
        {"gait.frequency": step_rate, "gait.frequency_max": 6, "stride.shortest_walk": 5}
    )
    desk.requests.walk()
    desk.reach(Mode.WALKING)
    desk.run(0.2 / step_rate - DT)
    desk.actions.frequency = 0.0
    assert stepping_time_after_halt(desk) == pytest.approx(2.8 + to_the_next_touchdown, abs=0.021)


def test_each_stop_has_its_own_deadline():
    desk = stepping()
    desk.actions.frequency = 0.0
    for _ in range(2):
        desk.requests.halt()
        desk.run(1.7)
        desk.requests.walk()
        desk.cycle()
        assert (desk.state, desk.gait_state.phase) == ("walking", pytest.approx(0.83, abs=0.01))


def test_without_feedback_the_steps_go_on_at_the_rate_of_their_speed():
    pace = {"pace.enabled": True, "pace.frequency_gain": 1, "command.ramp_forward": 2}
    desk = stepping(pace | {"command.braking_factor": 0.4})
    desk.velocity, desk.actions.frequency = (9.0, 0.0, 0.0), 0.0
    desk.run(0.5)
    desk.controller_alive = False
    desk.run(0.5)
    phase, extra = desk.gait_state.phase, desk.gait_state.pace_frequency
    desk.cycle()
    assert extra > 0.1
    assert (desk.gait_state.phase - phase) / (math.pi * DT) == pytest.approx(2.4 + extra)


def test_a_walk_after_lost_feedback_begins_with_all_of_it():
    desk = standing()
    desk.controller_alive = False
    desk.run(0.5)
    desk.controller_alive, desk.actions.frequency = True, 3.0
    desk.velocity = (0.05, 0.0, 0.0)
    desk.reach(Mode.WALKING)
    assert desk.gait_state.phase == pytest.approx(3.0 * math.pi * DT)


@pytest.mark.parametrize("by_a_goal", [False, True])
@pytest.mark.parametrize("fault", ["feedback", "servo", "shutdown"])
def test_only_lost_feedback_leaves_a_walk_or_a_joint_waiting_to_go_on(fault, by_a_goal):
    desk = stepping({"stride.shortest_walk": 5})
    assert not by_a_goal or desk.requests.go_to((5.0, 0.0, 0.0)) is None
    desk.requests.follow(["head_pan"], [0.2], [[0.5]])
    if fault == "shutdown":
        desk.requests.shut_down()
    desk.controller_alive = fault != "feedback"
    desk.readings.temperatures[KNEE] = 99.0 if fault == "servo" else 30.0
    desk.run(0.4)
    passes = fault == "feedback"
    assert (desk.state, desk.supervisor.walk_command.wants_steps()) == ("stopping", passes)
    assert desk.target("head_pan") == pytest.approx(0.5 * passes)


def test_a_warm_servo_lowers_the_command():
    desk = stepping({"safety.max_temperature": 70, "safety.easing_span": 10})
    desk.velocity, desk.readings.temperatures[KNEE] = (9.0, 0.0, 0.0), 65.0
    desk.cycle()
    assert desk.gait_state.command == pytest.approx((0.65, 0.0, 0.0))


def test_a_goal_that_is_missed_gives_a_warning():
    desk = standing()
    desk.requests.go_to((1.0, 0.0, 0.0))
    desk.supervisor.walk_command.pilot.update(1e4, STILL, True)
    desk.cycle()
    assert (desk.faults, desk.state) == ({FaultKind.GOAL_MISSED}, "standing")


def test_a_goal_at_the_robots_own_pose_takes_no_step():
    desk = standing()
    desk.requests.go_to(desk.supervisor.odometry.pose())
    desk.cycle()
    assert not desk.supervisor.walk_command.wants_steps()


@pytest.mark.parametrize("rate", [2.0, -2.0])
@pytest.mark.parametrize("fault", [False, True])
def test_a_push_starts_steps_that_end_by_themselves_unless_a_fault_forbids_them(rate, fault):
    desk = standing()
    desk.configure({"reflex.enabled": True})
    desk.readings.temperatures[KNEE] = 99.0 if fault else 30.0
    desk.run(0.55)
    desk.rate = (rate, 0.0, 0.0)
    desk.cycle()
    assert desk.state == ("standing" if fault else "stopping")
    if not fault:
        # The right foot supports while the phase is positive.
        assert desk.gait_state.stepping and desk.gait_state.phase * rate > 0.0
        desk.rate = STILL
        desk.reach(Mode.STANDING, 1.0)


def test_odometry_waits_for_every_joint_and_moves_only_with_the_steps():
    desk = IdealDesk(settle=0)
    odometry, desk.readings.missed[KNEE] = desk.supervisor.odometry, -1
    desk.cycle()
    assert odometry.position == STILL
    desk.readings.missed[KNEE] = 0
    desk.cycle()
    assert odometry.position[:2] == (0.0, 0.0) and odometry.position[2] > 0.2
    desk = stepping({"command.ramp_forward": 2})
    desk.velocity = (0.1, 0.0, 0.0)
    desk.run(1.0)
    assert desk.supervisor.odometry.position[0] > 0.03


# New parameters


def test_a_new_halt_pose_comes_over_half_a_second():
    desk = standing()
    desk.configure({"arms.pitch": 0.1})
    moved = np.abs(np.array(desk.watch("l_sho_pitch", 0.6)) - HALT[desk.names.index("l_sho_pitch")])
    assert moved[[0, 24, 49, 59]] == pytest.approx([0.0, 0.05, 0.1, 0.1], abs=2e-3)


def test_new_parameters_leave_a_motion_as_it_is():
    changed, same = playing("nod"), playing("nod")
    changed.configure({"arms.pitch": 0.1})
    assert changed.watch("head_tilt", 0.2) == same.watch("head_tilt", 0.2)


def test_new_parameters_reach_the_servos_and_the_limits():
    desk = standing()
    stiffness, desk.readings.temperatures[KNEE] = desk.command.stiffnesses[KNEE], 55.0
    desk.configure({"effort.knee": 2, "safety.max_temperature": 50})
    desk.cycle()
    assert desk.command.stiffnesses[KNEE] > stiffness
    assert desk.faults == {FaultKind.HOT}


def test_new_parameters_reach_the_next_motion():
    frames = (Keyframe(0.3, 0.0, {}),)
    desk = standing(
        motions=[Motion("m", (Posture.STANDING,), Ending.HOLDING, frames, balance=True)]
    )
    desk.configure({"motion.balance_gain": 0})
    desk.requests.play("m")
    desk.tilt = (0.0, 0.1)
    assert np.ptp(desk.watch("l_ank_pitch", 0.25)) < 1e-3


@pytest.mark.parametrize(("revision", "first_change"), [(0, 0.3), (1, 0.0)])
def test_actions_that_jump_with_the_controllers_parameters_are_blended(revision, first_change):
    desk = stepping()
    before, desk.actions.arm, desk.actions.revision = (
        desk.target("l_sho_pitch"),
        (0.0, 0.3),
        revision,
    )
    assert abs(desk.watch("l_sho_pitch", DT)[0] - before) == pytest.approx(first_change, abs=0.03)

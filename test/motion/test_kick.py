"""The aimed kick: judged by the twin's ground truth, and then as a task on the desk."""

import json
import math

import pytest
from desk import LYING, Desk, IdealDesk
from seeds import succeeds

from tiltphase_gait.evaluation.kick import (
    BALL_NOISE,
    aimed_kick_trial,
    ball_run,
    draw_ball,
    sighting,
)
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

NEAR = (0.35, 0.05, 0.0)  # a ball for the left foot


def clean(kick):
    return kick.outcome == "succeeded" and not (kick.touched or kick.fell or kick.alarmed)


@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_either_foot_sends_the_ball_along_its_direction(robot, sign):
    leg = robot.body.leg_scale
    kick = aimed_kick_trial(robot, (2.5 * leg, 0.7 * sign * leg, 0.3 * sign), 0, Variation())
    assert clean(kick) and kick.speed > 1.4 and abs(kick.error) < 0.15 and kick.time < 4.5


def test_it_walks_round_a_ball_that_it_is_told_of_once(op3):
    kick = aimed_kick_trial(op3, (0.3, 0.0, math.pi), 0, Variation(), once=True)
    assert clean(kick) and abs(kick.error) < 0.25


def test_worn_robots_kick_a_noisy_ball(op3):
    def trial(seed):
        kick = aimed_kick_trial(op3, draw_ball(op3, seed), seed, worn_robot(op3, seed), BALL_NOISE)
        return clean(kick) and abs(kick.error) < 0.25

    assert succeeds(trial, 3, 6)


def test_the_trial_tells_of_a_ball_that_was_touched_and_of_one_that_was_missed(op3):
    assert aimed_kick_trial(op3, (0.1, 0.1, 0.0), 0, Variation(), once=True).touched
    missed = aimed_kick_trial(op3, NEAR, 1, Variation(), noise=0.3, once=True)
    assert not (missed.speed > 1.0 and abs(missed.error) < 0.15)


def swinging(op3, progress):
    run, direction = ball_run(op3, NEAR, 0, Variation())
    run.biped.kick(*sighting(run, direction))
    while not (run.walker.gait.kick.active and run.walker.gait.kick.progress > progress):
        assert run.run(run.dt) and run.time < 15.0
    return run


@pytest.mark.parametrize(("progress", "kicked"), [(0.6, False), (1.3, True)])
def test_a_halt_ends_it_on_its_feet(op3, progress, kicked):
    run = swinging(op3, progress)
    run.biped.halt()
    assert run.run(4.0) and run.mode == Mode.STANDING
    assert run.biped.status[1:] == ("kick", "cancelled", "halt")
    assert (run.twin.ball_state[0][0] > 0.5) == kicked


def test_a_push_towards_the_swinging_leg_is_caught(op3):
    run = swinging(op3, 1.1)
    run.twin.push(1.0, 0.5 * math.pi)
    assert run.run(0.3) and run.walker.gait.kick.given_up and run.run(2.0)


def test_bench_kick(tiltphase):
    code, out, _ = tiltphase("bench", "kick", "--robot", "op3", "--trials", 9, "--json")
    figures = json.loads(out)
    assert (code, figures["succeeded"], figures["within"]["0.15"], figures["falls"]) == (0, 9, 9, 0)
    assert figures["median_time"] < figures["median_duration"] and figures["median_speed"] > 1.4


def at_the_ball(progress=0.0):
    """A desk whose kick has come so far. Its ball lies at the best place for the left foot."""
    desk = IdealDesk().stand()
    desk.swing = desk.supervisor.walker.gait.kick
    desk.ball = (*desk.swing.strike.best_place, 0.0)
    assert desk.requests.kick(desk.ball) is None
    desk.until(lambda: desk.swing.active and desk.swing.progress > progress)
    return desk


def ending(desk, seconds=10.0):
    desk.until(lambda: not desk.supervisor.tasks.running, seconds)
    return desk.supervisor.tasks.status[1:]


def test_it_succeeds_only_once_the_robot_stands_again():
    desk = at_the_ball()
    assert ending(desk) == ("kick", "succeeded", "")
    assert desk.swing.struck and desk.mode == Mode.STANDING


def test_a_fall_after_the_swing_is_a_failure():
    desk = at_the_ball(3.0)
    desk.tilt = LYING["back"]
    assert ending(desk) == ("kick", "failed", "fell")


@pytest.mark.parametrize(
    ("progress", "outcome"), [(1.1, ("succeeded", "")), (1.3, ("failed", "pushed"))]
)
def test_after_a_push_it_tries_again_unless_the_foot_was_on_its_way(progress, outcome):
    desk = at_the_ball(progress)
    desk.actions.step = (0.0, 0.35)
    desk.run(0.03)
    desk.actions.step = (0.0, 0.0)
    assert desk.swing.given_up and ending(desk, 20.0)[1:] == outcome


def test_a_velocity_cancels_it_and_the_swing_is_finished():
    desk = at_the_ball(1.2)
    desk.velocity = (0.1, 0.0, 0.0)
    assert ending(desk) == ("kick", "cancelled", "cmd_vel")
    desk.until(lambda: not desk.swing.active)
    assert desk.swing.struck


def test_a_walk_that_is_starting_or_that_a_fault_stops_is_not_fit_for_a_kick():
    desk = IdealDesk().stand()
    walker = desk.supervisor.walker
    desk.requests.kick((5.0, 0.05, 0.0))
    desk.reach(Mode.WALKING)
    assert not walker.in_full_stride()
    desk.until(walker.in_full_stride, 2.0)
    desk.imu_alive = False
    desk.until(lambda: desk.state == "stopping")
    assert walker.state.stepping and not walker.in_full_stride()


def test_asking_again_moves_the_ball_and_makes_no_new_task(op3):
    desk = Desk(op3).stand()
    desk.requests.kick((5.0, 0.0, 0.0))
    status, walker = desk.supervisor.tasks.status, desk.supervisor.walker
    desk.run(1.0)
    assert abs(walker.state.target_command[2]) < 0.1
    assert desk.requests.kick((0.0, -5.0, -1.5)) is None
    desk.run(0.1)
    assert walker.state.target_command[2] < -0.3
    assert desk.requests.kick((math.nan, 0.0, 0.0)).kind == FaultKind.BAD_GOAL
    assert desk.supervisor.tasks.status == status and status[1:] == ("kick", "running", "")


@pytest.mark.parametrize("rolls", [False, True])
def test_it_gives_up_on_a_ball_that_it_never_gets_to_unless_that_rolls_on(rolls):
    desk = IdealDesk().stand()
    desk.requests.kick((1.0, 0.0, 0.0))
    pilot = desk.supervisor.walk_command.pilot
    for second in range(300):
        pilot.update(1.0, (0.0, 0.0, 0.0), False)
        pilot.see((1.0, 0.3 * (second % 2) * rolls, 0.0))
        assert second > 30 or not pilot.finished
    desk.cycle()
    assert desk.supervisor.tasks.status[2:] == (("running", "") if rolls else ("failed", "missed"))


def test_a_robot_that_does_not_stand_refuses():
    desk = IdealDesk()
    assert desk.requests.kick(NEAR).kind == FaultKind.NOT_STANDING
    assert ending(desk) == ("kick", "refused", "posture")

"""The calibration routine in the twin."""

import math
from dataclasses import replace

import numpy as np
import pytest
from desk import seconds_until
from hands import lift, until, wait
from seeds import SEED

from tiltphase_gait import TiltphaseError
from tiltphase_gait.evaluation.calibration import calibration_trial, true_errors
from tiltphase_gait.evaluation.load import steady_walk
from tiltphase_gait.maths.rotations import ZERO
from tiltphase_gait.messages.status import Reason
from tiltphase_gait.sim.live.unconfigured import twin_hardware
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.scene import SOLE_SITES
from tiltphase_gait.sim.terrain import incline
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import uncalibrated_robot
from tiltphase_gait.supervisor.modes import Mode, State


@pytest.mark.slow
def test_a_badly_zeroed_robot_on_a_slope_finds_its_errors_and_then_walks_straight(op3):
    twin = replace(uncalibrated_robot(op3, SEED), terrain=incline(math.radians(2.0), 1.0))
    trial = calibration_trial(op3, SEED, twin)
    assert (trial.ending, trial.seconds < 120.0) == ("succeeded", True)
    assert np.abs(true_errors(op3, twin)).max() > math.radians(3.0)
    assert np.abs(true_errors(op3, trial.after)).max() < math.radians(0.5)
    assert trial.result.slope == pytest.approx(math.radians(2.0), abs=0.004)
    metrics = steady_walk(op3, 0.2, SEED, replace(trial.after, terrain=None))
    assert metrics.load < 0.29
    assert np.all(np.abs(np.subtract(metrics.velocity, (0.2, 0.0, 0.0))) < (0.012, 0.008, 0.04))


@pytest.mark.slow
def test_the_igus_keeps_its_shanks_off_the_floor(igus):
    assert calibration_trial(igus, SEED, Variation()).ending == "succeeded"


@pytest.mark.slow
@pytest.mark.parametrize("worn", [1, 6], ids=["soft servos and studs on turf", "a sliding foot"])
def test_the_worst_of_the_rehearsals_robots_finish_too(op3, worn):
    twin = twin_hardware("op3", worn=worn, unconfigured=True)[1]
    assert calibration_trial(op3, SEED, twin).ending == "succeeded"


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1103, 1116], ids=["a leg that chatters", "a low shank"])
def test_a_badly_zeroed_igus_holds_its_first_poses(igus, seed):
    walk = Lockstep(igus, seed, uncalibrated_robot(igus, seed))
    walk.run(1.5)
    walk.biped.calibrate()
    assert until(walk, lambda: walk.mode == Mode.PLAYING, 30.0) < 30.0
    assert walk.run(12.0)
    assert walk.biped.status.outcome == "running"


@pytest.mark.slow
def test_a_floor_that_proved_soft_is_soft_from_the_start_of_the_next_stance(op3):
    walk = calibrating(op3, 5.0)
    first = walk.supervisor.behaviour
    first.softness = 1.0
    assert until(walk, lambda: walk.supervisor.behaviour not in (first, None), 60.0) < 60.0
    assert walk.supervisor.behaviour.softness == 1.0


def test_soles_that_wrong_zeros_pitch_apart_both_lie_flat_once_it_has_risen(op3):
    zeros = [0.1 * (joint.name in ("l_ank_pitch", "r_ank_pitch")) for joint in op3.body.joints]
    walk = Lockstep(op3, SEED, Variation(zero_errors=tuple(zeros)))  # The two axes are mirrored.
    assert walk.run(3.0)
    pitches = [walk.twin.data.site(name).xmat[6] for name in SOLE_SITES]
    assert pitches == pytest.approx([0.0, 0.0], abs=0.01)


def test_a_hip_yaw_that_is_far_off_does_not_make_the_legs_fight_in_the_poses(op3):
    zeros = [0.25 * (joint.name == "r_hip_yaw") for joint in op3.body.joints]
    walk = calibrating(op3, 12.0, replace(uncalibrated_robot(op3, 0), zero_errors=tuple(zeros)))
    assert walk.biped.status.outcome == "running"


@pytest.mark.slow
def test_knees_that_ease_into_their_new_zeros_are_not_taken_for_a_lift(op3):
    knees_11_degrees_apart = uncalibrated_robot(op3, 712)
    walk = calibrating(op3, 2.0, knees_11_degrees_apart)
    assert until(walk, lambda: walk.mode == Mode.RISING, 40.0) < 40.0
    assert walk.run(3.0)
    assert walk.biped.status.outcome == "running"


def calibrating(robot, seconds, variation=None):
    walk = Lockstep(robot, SEED, variation)
    walk.run(1.5)
    walk.biped.calibrate()
    assert walk.run(seconds)
    assert walk.supervisor.state == State.CALIBRATING
    return walk


def ending(walk):
    assert until(walk, lambda: walk.biped.status.outcome != "running", 12.0) < 12.0
    assert walk.biped.calibration == {}
    return walk.biped.status[1:]


@pytest.mark.slow
def test_biped_gives_the_results_and_a_perfect_robot_needs_none(op3):
    walk = calibrating(op3, 2.0)
    assert (walk.biped.calibration, walk.biped.calibration_estimates) == ({}, [])
    until(walk, lambda: walk.biped.status.outcome != "running", 120.0)
    assert (walk.biped.status.outcome, walk.mode) == ("succeeded", Mode.STANDING)
    assert len(walk.biped.calibration) == 15
    assert max(map(abs, walk.biped.calibration.values())) < math.radians(0.5)
    found = {estimate.name: estimate for estimate in walk.biped.calibration_estimates}
    assert found["delay"].value == pytest.approx(0.02, abs=found["delay"].uncertainty)
    assert not (walk.twin.arm_touched_leg or walk.twin.legs_touched)


@pytest.mark.parametrize(("impulse", "heading"), [(0.6, 0.0), (1.0, 1.5), (1.0, 3.0)])
def test_a_push_fails_it_and_the_robot_stays_up(op3, impulse, heading):
    walk = calibrating(op3, 5.0)
    walk.twin.push(impulse, heading)
    assert ending(walk) == ("calibrate", "failed", "pushed")
    assert (walk.fallen, walk.mode) == (False, Mode.STANDING)


@pytest.mark.parametrize(("times", "outcome"), [(2, "running"), (3, "failed")])
def test_a_robot_that_tips_as_the_poses_begin_gets_two_more_tries(op3, times, outcome):
    walk = calibrating(op3, 0.8)
    for _ in range(times):
        assert until(walk, lambda: walk.supervisor.state == State.CALIBRATING, 8.0) < 8.0
        sweep = walk.supervisor.behaviour
        sweep.tipped_early = True
        sweep.withdraw()
        assert until(walk, lambda: walk.mode == Mode.WALKING, 1.0) < 1.0
    assert walk.run(5.0)
    assert walk.biped.status.outcome == outcome


def test_poses_drop_some_of_a_lean_and_are_tried_again_if_the_reflex_forestalls_them(op3):
    walk = Lockstep(op3, SEED)
    assert walk.run(1.5)
    walk.biped.calibrate()
    routine, pitch = walk.supervisor.walk_command.pilot, op3.settings.gait.nominal_pitch
    walk.supervisor.observation.up = (-math.sin(pitch + 0.1), 0.0, math.cos(pitch + 0.1))
    leans = []
    for _ in range(500):  # No sweep is played, as if the robot stepped whenever one is due.
        routine.update(walk.dt, ZERO, True)
        if routine.behaviour is not None:
            leans.append(-math.asin(routine.behaviour.up[0]) - pitch)
    assert leans == pytest.approx([0.04] * 3, abs=0.001)
    assert (routine.finished, routine.reason) == (True, Reason.PUSHED)


@pytest.mark.parametrize(("zero", "outcome"), [(0.0, "failed"), (0.12, "running")])
def test_an_early_jolt_is_forgiven_only_while_a_sole_comes_down_from_its_edge(op3, zero, outcome):
    zeros = tuple(zero * (joint.name == "l_ank_roll") for joint in op3.body.joints)
    walk = calibrating(op3, 1.5, Variation(zero_errors=zeros))
    walk.twin.push(0.6, 0.0)
    assert until(walk, lambda: walk.mode == Mode.WALKING, 1.0) < 1.0
    assert walk.run(8.0)
    assert walk.biped.status.outcome == outcome


def test_a_robot_that_cannot_keep_its_stand_begins_its_poses_sooner(op3):
    def wait_for_poses(stands):
        walk = Lockstep(op3, SEED)
        assert walk.run(1.5)
        walk.biped.calibrate()
        routine = walk.supervisor.walk_command.pilot
        for standing in stands:
            routine.update(walk.dt, ZERO, standing)
        return seconds_until(lambda: routine.update(walk.dt, ZERO, True) and routine.behaviour, 2.0)

    sooner = wait_for_poses([False, False]) - wait_for_poses([True, True, False])
    assert sooner == pytest.approx(0.58, abs=0.015)


def test_a_lift_fails_it_too(op3):
    walk = calibrating(op3, 4.0)
    lift(walk)
    assert until(walk, lambda: walk.biped.status.outcome != "running", 1.5) < 1.5
    assert ending(walk) == ("calibrate", "failed", "lifted")


def test_so_does_an_imu_that_freezes(op3):
    walk = calibrating(op3, 4.0)
    sample = walk.twin.imu()
    walk.twin.imu = lambda: sample
    assert ending(walk)[1] == "failed"
    wait(walk, 1.0)
    assert walk.supervisor.state != State.CALIBRATING


@pytest.mark.parametrize("reason", ["halt", "cmd_vel", "replaced"])
def test_it_stops_like_any_task(op3, reason):
    walk = calibrating(op3, 5.0)
    tasks = walk.supervisor.tasks
    if reason == "cmd_vel":
        walk.velocity = (0.1, 0.0, 0.0)
    else:
        walk.biped.halt() if reason == "halt" else walk.biped.go_to(0.3, 0.0, 0.0)
    assert walk.run(3.0)
    assert (2, "calibrate", "cancelled", reason) in [status for status, _ in tasks.changes]
    assert walk.mode == (Mode.STANDING if reason == "halt" else Mode.WALKING)


def test_a_limp_robot_is_refused(op3):
    walk = Lockstep(op3, stand=False)
    with pytest.raises(TiltphaseError, match="stand"):
        walk.biped.calibrate()
    assert walk.biped.status[1:3] == ("calibrate", "refused")


def test_soles_that_stood_on_their_edges_come_to_lie(op3):
    zeros = [0.12 * (joint.name == "l_ank_roll") for joint in op3.body.joints]
    walk = Lockstep(op3, SEED, Variation(zero_errors=tuple(zeros)))

    def roll():
        return abs(walk.twin.data.site("left_sole").xmat[7])

    walk.run(2.5)
    assert roll() > 0.04
    walk.biped.calibrate()
    walk.run(4.0)
    assert roll() < 0.005


@pytest.mark.parametrize("floor", ["hard", "turf"])
@pytest.mark.parametrize("sign", [1.0, -1.0])
def test_zeros_that_lean_it_by_ten_degrees_do_not_topple_it_as_it_rises(op3, floor, sign):
    lean = [sign * 0.17 * j.axis[1] * j.name.endswith("ank_pitch") for j in op3.body.joints]
    walk = Lockstep(op3, SEED, replace(uncalibrated_robot(op3, 0, floor), zero_errors=tuple(lean)))
    assert walk.run(4.0)
    assert walk.walker.state.walk_count == 0


def test_a_sound_gyro_is_not_doubted_while_bad_zeros_tip_the_robot_as_it_rises(op3):
    walk = Lockstep(op3, SEED, uncalibrated_robot(op3, 710))
    for _ in range(100):
        walk.cycle()
        assert not walk.supervisor.monitor.imu.doubtful()


@pytest.mark.slow
def test_on_turf_the_uncertainties_cover_a_perfect_robots_errors_and_it_is_left_alone(op3):
    result = calibration_trial(op3, SEED, Variation(floor="turf")).result
    assert np.abs(list(result.parameters.values())).max() < 1e-12
    misses = [each.value / each.uncertainty for each in result.estimates[:15]]
    assert np.sqrt(np.mean(np.square(misses))) < 1.5

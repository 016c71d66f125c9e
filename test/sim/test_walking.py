"""Walking in the lockstep twin: a sample of each benchmark, and counterparts that fail its bar.

Each test holds on any seed (see seeds.py). Where chance decides single trials, a comment gives the
rate that was measured in simulation, and the bar keeps a margin from it.
"""

import json
import math

import numpy as np
import pytest
from seeds import SEED, succeeds

from tiltphase_gait.evaluation.commands import walk_commands
from tiltphase_gait.evaluation.experiments import EXPERIMENTS
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.evaluation.load import load_trial
from tiltphase_gait.evaluation.push import push_trial
from tiltphase_gait.evaluation.speed import COURSES, speed_run
from tiltphase_gait.evaluation.terrain import OBSTACLES, obstacle_trial
from tiltphase_gait.files.parameter_files import read
from tiltphase_gait.maths.rotations import IDENTITY
from tiltphase_gait.robot.loading import load_robot, share_folder
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.modes import Mode


def withstands(robot, feedback, impulse, seed):
    return push_trial(robot.tuned(FEEDBACK[feedback]), impulse, seed, 0).withstood


def crosses(robot, obstacle, needed, of):
    return succeeds(lambda k: obstacle_trial(robot, obstacle, 0.15, k, Variation()), needed, of)


def steady_walk(robot, floor, velocity, seed=SEED):
    """Return the robot as it walks on, and the measures of twelve steps at that velocity."""
    walk = Lockstep(robot, seed, Variation(floor=floor))
    walk.velocity = tuple(map(float, velocity))
    walk.run(5.0)
    return walk, measure_gait(walk, 12 / robot.settings.gait.frequency)


def test_runs_repeat_from_their_seed(op3):
    ends = []
    for seed in (1, 1, 2):
        walk = Lockstep(op3, seed)
        walk.march(0.5)
        ends.append(walk.twin.position)
    assert ends[0] == ends[1] != ends[2]


@pytest.mark.parametrize(
    ("floor", "velocity"),
    [
        ("hard", (0.05, 0, 0)),
        ("turf", (0.3, 0, 0)),
        ("carpet", (-0.08, 0, 0)),
        ("turf", (0, 0.05, 0)),
        ("hard", (0, 0, -0.5)),
    ],
)
def test_commands_are_achieved_with_hardly_a_step_placed(robot, floor, velocity):
    walk, steady = steady_walk(robot, floor, velocity)
    axis = int(np.flatnonzero(velocity)[0])
    # Sidestepping on turf, the igus is 5 to 10 % slow. The next test holds it to the target.
    tolerance = 0.12 if robot.name == "igus_op" and axis == 1 else 0.07
    assert steady.velocity[axis] == pytest.approx(velocity[axis], rel=tolerance)
    assert steady.placement < 0.01
    walk.velocity = (0.0, 0.0, 0.0)
    assert walk.run(3.0)
    assert walk.mode == Mode.STANDING


def test_the_igus_always_sidesteps_on_turf_within_seven_percent(igus):
    for seed in range(SEED, SEED + 10):
        _, steady = steady_walk(igus, "turf", (0, 0.05, 0), seed)
        assert steady.velocity[1] == pytest.approx(0.05, rel=0.07)


def test_without_our_additions_a_slow_command_is_missed(op3):
    _, steady = steady_walk(op3.tuned(FEEDBACK["off"]), "turf", (0, 0.05, 0))
    assert steady.velocity[1] != pytest.approx(0.05, rel=0.07)


@pytest.mark.parametrize("velocity", [(0.3, 0.0, 0.0), (0.0, 0.05, 0.0)])
def test_an_undisturbed_walk_places_no_step(robot, velocity):
    assert steady_walk(robot, "turf", velocity)[1].placement < 0.002


def test_the_op3_walks_cool_and_calm(tiltphase):
    loads = json.loads(tiltphase("bench", "load", "--robot", "op3", "--seed", SEED, "--json")[1])
    assert 0.05 < loads["standing"] <= 0.16 < loads["in_place"] <= 0.28
    assert loads["in_place"] < loads["walking"] <= 0.32
    assert loads["speed"] == pytest.approx(0.3, rel=0.05)
    assert 3.0 < max(loads["step_rate"].values()) <= 4.2


@pytest.mark.parametrize(("change", "nods"), [({}, False), ({"integral.gain": 4.0}, True)])
def test_the_op3s_trunk_does_not_nod_over_several_steps(op3, change, nods):
    walk = Lockstep(op3.tuned(change), SEED, Variation(floor="turf"))
    assert walk.march(4.0)
    pitches = [walk.run(0.01) and walk.twin.tilt[1] for _ in range(800)]
    stride = round(200 / op3.settings.gait.frequency)  # in cycles
    assert (np.convolve(pitches, np.ones(stride) / stride, "valid").std() > 0.007) == nods


def test_the_igus_steps_cool(igus):
    assert load_trial(igus, 0.0, SEED, Variation()).load <= 0.28


def test_the_releases_tuning_restores_its_walk(op3):
    old = load_robot("op3", [share_folder() / "config" / "op3_0.1.yaml"])
    assert not (old.settings.speed.enabled or old.settings.arms.clearance)
    walking = load_trial(old, 0.0, SEED, Variation())
    assert (walking.load, walking.step_rate) == pytest.approx((0.44, 5.6), rel=0.05)


@pytest.mark.parametrize("release", ["_0.1", "_0.2"])
@pytest.mark.parametrize("name", ["op3", "igus_op"])
def test_the_releases_tunings_set_all_that_the_shipped_walks_do(name, release):
    old, new = (read(share_folder() / "config" / f"{name}{end}.yaml") for end in (release, ""))
    not_the_walk = {"attitude", "bus", "gyro_calibration", "joints", "motion", "robot", "safety"}
    assert {key.partition(".")[0] for key in new.keys() - old.keys()} <= not_the_walk


def test_the_hip_height_alone_sets_the_height_of_walking(robot):
    heights = []
    for change in (0.0, 0.02):
        walk = Lockstep(
            robot.tuned({"stance.hip_height": robot.settings.stance.hip_height + change})
        )
        assert walk.march(1.0)
        heights.append(walk.controller.actions.hip_height_max)
    assert heights[1] - heights[0] == pytest.approx(0.02)


def test_the_op3_walks_alike_at_twice_the_rate(op3):
    walk = Lockstep(op3.tuned({"gait.nominal_dt": 0.005}))
    walk.velocity = (0.2, 0.0, 0.0)
    assert walk.run(4.0)
    assert measure_gait(walk, 2.0).velocity[0] == pytest.approx(0.2, rel=0.07)
    assert walk.twin.data.time == pytest.approx(6.0, abs=0.01)


def test_a_robot_with_its_imu_upside_down_walks_alike(op3):
    assert Lockstep(op3.tuned({"imu.mount_roll": math.pi})).march(2.0)


def test_a_robot_that_is_wrong_about_its_imus_mounting_falls(op3):
    walk = Lockstep(op3.tuned({"imu.mount_roll": math.pi}))
    walk._trunk_to_imu = IDENTITY
    assert not walk.march(2.0)


# The slopes and the step were crossed in 10 runs of 10, and the tiles in 9.
CROSSINGS = {"slope_up": (3, 4), "slope_down": (3, 4), "step": (9, 20), "tiles": (4, 12)}


@pytest.mark.slow
@pytest.mark.parametrize("obstacle", OBSTACLES)
def test_the_op3_crosses_slopes_a_step_and_tiles(op3, obstacle):
    assert crosses(op3, obstacle, *CROSSINGS[obstacle])


@pytest.mark.slow
def test_a_shuffling_op3_does_not_cross_the_step_as_often(op3):
    # Only the foot's lift differs. It scrambled over in 5 runs of 30.
    shuffling = op3.tuned({"stride.lift": 0.02, "stride.toe_up": 0.0, "ground.stub_lift": 0.0})
    assert not crosses(shuffling, "step", *CROSSINGS["step"])
    assert crosses(shuffling, "slope_down", 1, 3)


@pytest.mark.slow
def test_without_feedback_the_op3_crosses_hardly_an_obstacle(tiltphase):
    arguments = ("--robot", "op3", "--feedback", "off", "--trials", 1, "--seed", SEED, "--json")
    crossed = json.loads(tiltphase("bench", "terrain", *arguments)[1])
    assert sum(crossed[name] for name in OBSTACLES) <= 1


@pytest.mark.slow
def test_the_op3_takes_any_command_with_twice_the_delay_and_touches_nothing(op3):
    commands = [course.command for course in COURSES.values()] + [(1.0, 1.0, 1.0), (-1.0, 1.0, 0.0)]
    for stretch in walk_commands(op3, commands, SEED, Variation(delay=0.04)):
        assert stretch.metrics, stretch.command
        assert not stretch.collided, stretch.command


def test_the_op3_falls_with_ten_times_the_delay(op3):
    commands = [course.command for course in COURSES.values()]
    assert not all(
        each.metrics for each in walk_commands(op3, commands, SEED, Variation(delay=0.2))
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "feedback", "impulse", "needed", "of", "meets"),
    [
        ("op3", "full", 1.4, 11, 12, True),  # measured: 30 of 30
        ("op3", "full", 1.8, 11, 15, True),  # 30 of 30
        ("op3", "off", 1.8, 11, 15, False),  # 8 of 30
        ("op3", "full", 2.2, 8, 32, True),  # 18 of 30
        ("igus", "paper", 2.0, 10, 12, True),  # 30 of 30
        ("igus", "full", 2.8, 14, 16, True),  # 30 of 30
        ("igus", "full", 5.5, 14, 16, False),  # 6 of 20
    ],
)
def test_pushes_are_withstood(request, name, feedback, impulse, needed, of, meets):
    robot = request.getfixturevalue(name)
    assert succeeds(lambda seed: withstands(robot, feedback, impulse, seed), needed, of) == meets


@pytest.mark.slow
def test_the_papers_controller_beats_no_feedback_on_the_op3(op3):
    # Both take the same pushes. Of 48, the paper's withstood 38, and no feedback 29.
    lead = 0
    for seed in range(SEED, SEED + 100):
        lead += withstands(op3, "paper", 1.2, seed) - withstands(op3, "off", 1.2, seed)
        if abs(lead) == 6:
            break
    assert lead == 6


def test_a_hard_push_counts_as_a_fall(tiltphase):
    arguments = ("--robot", "op3", "--impulses", "0.3,8", "--trials", 2, "--seed", SEED, "--json")
    _, out, _ = tiltphase("bench", "push", *arguments)
    assert json.loads(out) == {"impulses": [0.3, 8.0], "withstood": [2, 0], "trials": 2}


@pytest.mark.parametrize(
    ("way", "least"), [("forward", 0.45), ("backward", 0.36), ("sideways", 0.28), ("turn", 2.2)]
)
@pytest.mark.slow
def test_op3_speeds(op3, way, least):
    assert speed_run(op3, COURSES[way], 1.0, SEED) >= least


def test_an_op3_with_weak_servos_misses_its_speed(op3):
    weak = Variation(servo_strength=0.5)
    assert (speed_run(op3, COURSES["forward"], 1.0, SEED, weak) or 0.0) < 0.45


@pytest.mark.parametrize(("feedback", "least"), [("paper", 0.457), ("full", 0.65)])
@pytest.mark.slow
def test_igus_speeds(igus, feedback, least):
    assert speed_run(igus.tuned(FEEDBACK[feedback]), COURSES["forward"], 1.0, SEED) >= least


def mode_after_a_standing_push(robot, hardness, seed):
    walk = Lockstep(robot, seed)
    assert walk.run(3.0)
    assert walk.walker.state.walk_count == 0
    walk.twin.push(dynamic_impulse(robot, hardness), 0.0)
    return walk.mode if walk.run(5.0) else Mode.FALLEN


@pytest.mark.parametrize(("name", "hardness"), [("op3", 0.8), ("igus", 0.7), ("igus", 0.8)])
@pytest.mark.slow
def test_a_pushed_standing_robot_steps_and_stands_again(request, name, hardness):
    robot = request.getfixturevalue(name)
    assert succeeds(lambda k: mode_after_a_standing_push(robot, hardness, k) == Mode.STANDING, 7, 8)


def test_without_its_reflex_a_pushed_standing_robot_falls(robot):
    rigid = robot.tuned({"reflex.enabled": False})
    assert mode_after_a_standing_push(rigid, 0.8, SEED) == Mode.FALLEN


@pytest.mark.parametrize("name", EXPERIMENTS)
@pytest.mark.slow
def test_each_of_the_papers_experiments_shows_a_benefit(igus, name):
    experiment = EXPERIMENTS[name]
    repeats = 4 if name in ("swing_out", "timing") else 2
    off, on = (
        experiment.score(experiment.run(igus, each, SEED, repeats=repeats))
        for each in (False, True)
    )
    higher_is_better = experiment is EXPERIMENTS["swing_out"]  # it measures a push withstood
    assert (on - off if higher_is_better else off - on) > 0.01 * abs(off)

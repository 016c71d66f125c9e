"""The lockstep twin. A small seeded sample of each benchmark guards its figures."""

import json
import math

import numpy as np
import pytest

from tiltphase_gait.evaluation.commands import walk_commands
from tiltphase_gait.evaluation.experiments import EXPERIMENTS
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.evaluation.load import load_trial
from tiltphase_gait.evaluation.push import pushes_withstood
from tiltphase_gait.evaluation.speed import COURSES, speed_run
from tiltphase_gait.evaluation.terrain import OBSTACLES, obstacle_trial
from tiltphase_gait.files.parameter_files import read
from tiltphase_gait.params import DECLARED
from tiltphase_gait.robot.loading import load_robot, share_folder
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep
from tiltphase_gait.sim.twin import Variation
from tiltphase_gait.supervisor.modes import Mode

NOT_MET = pytest.mark.xfail(reason="A target that the shipped tuning misses", strict=False)


def withstood(robot, feedback, impulse, count):
    return pushes_withstood(robot.tuned(FEEDBACK[feedback]), impulse, count, 77, Variation())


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
    walk = Lockstep(robot, 0, Variation(floor=floor))
    walk.velocity = tuple(map(float, velocity))
    assert walk.run(5.0)
    axis, steady = (
        int(np.flatnonzero(velocity)[0]),
        measure_gait(walk, 12 / robot.settings.gait.frequency),
    )
    assert steady.velocity[axis] == pytest.approx(velocity[axis], rel=0.07)
    assert steady.placement < 0.01
    walk.velocity = (0.0, 0.0, 0.0)
    assert walk.run(3.0)
    assert walk.mode == Mode.STANDING


@pytest.mark.parametrize("name", [pytest.param("op3", marks=NOT_MET), "igus"])
@pytest.mark.parametrize("velocity", [(0.3, 0.0, 0.0), (0.0, 0.05, 0.0)])
def test_an_undisturbed_walk_places_no_step(request, name, velocity):
    robot = request.getfixturevalue(name)
    walk = Lockstep(robot, 0, Variation(floor="turf"))
    walk.velocity = velocity
    assert walk.run(5.0)
    assert measure_gait(walk, 12 / robot.settings.gait.frequency).placement < 0.002


def test_the_op3_walks_cool_and_calm(tiltphase):
    loads = json.loads(tiltphase("bench", "load", "--robot", "op3", "--seed", 77, "--json")[1])
    assert 0.05 < loads["standing"] <= 0.16 < loads["in_place"] <= 0.28
    assert loads["in_place"] < loads["walking"] <= 0.32
    assert loads["speed"] == pytest.approx(0.3, rel=0.05)
    assert 3.0 < max(loads["step_rate"].values()) <= 4.2


def test_the_igus_steps_cool(igus):
    assert load_trial(igus, 0.0, 77, Variation()).load <= 0.28


def test_the_releases_tuning_restores_its_walk(op3):
    old = load_robot("op3", [share_folder() / "config" / "op3_0.1.yaml"])
    assert not (old.settings.speed.enabled or old.settings.arms.clearance)
    walking = load_trial(old, 0.0, 0, Variation())
    assert (walking.load, walking.step_rate) == pytest.approx((0.44, 5.6), rel=0.05)


@pytest.mark.parametrize("name", ["op3", "igus_op"])
def test_the_releases_tunings_set_all_that_the_shipped_walks_do(name):
    old, new = (read(share_folder() / "config" / f"{name}{end}.yaml") for end in ("_0.1", ""))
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


def test_odometry_follows_the_truth(robot):
    walk = Lockstep(robot)
    walk.velocity = (0.25, 0.0, 0.15)
    assert walk.run(11.0)
    assert math.dist(walk.biped.pose[:2], walk.twin.position[:2]) < 0.03 * 2.3


@pytest.mark.slow
@pytest.mark.parametrize("limit", [0.002, pytest.param(0.05 / 60, marks=NOT_MET)])
def test_odometry_hardly_creeps_in_place(op3, limit):
    walk = Lockstep(op3)
    assert walk.march(3.0)
    assert measure_gait(walk, 20.0).odometry_error < limit


@pytest.mark.slow
def test_the_op3_crosses_slopes_a_step_and_tiles(tiltphase):
    arguments = ("--robot", "op3", "--trials", 2, "--seed", 77, "--json")
    crossed = json.loads(tiltphase("bench", "terrain", *arguments)[1])
    assert sum(crossed[name] for name in OBSTACLES) >= 7


def test_a_shuffling_robot_does_not_cross_the_step(op3):
    shuffling = op3.tuned({**FEEDBACK["off"], "stride.lift": 0.02, "stride.toe_up": 0.0})
    assert not obstacle_trial(shuffling, "step", 0.15, 0, Variation())


@pytest.mark.slow
def test_the_op3_takes_any_command_with_twice_the_delay_and_touches_nothing(op3):
    commands = [course.command for course in COURSES.values()] + [(1.0, 1.0, 1.0), (-1.0, 1.0, 0.0)]
    for stretch in walk_commands(op3, commands, 77, Variation(delay=0.04)):
        assert stretch.metrics, stretch.command
        assert not stretch.collided, stretch.command


@pytest.mark.slow
def test_op3_pushes(op3):
    assert withstood(op3, "full", 1.4, 6) == 6
    assert withstood(op3, "full", 2.2, 10) >= 5
    assert withstood(op3, "off", 1.8, 6) <= 4


@pytest.mark.slow
def test_igus_pushes(igus):
    assert withstood(igus, "paper", 2.0, 6) >= 5
    assert withstood(igus, "full", 2.8, 8) >= 7


def test_a_hard_push_counts_as_a_fall(tiltphase):
    _, out, _ = tiltphase(
        "bench", "push", "--robot", "op3", "--impulses", "0.3,8", "--trials", 2, "--json"
    )
    assert json.loads(out) == {"impulses": [0.3, 8.0], "withstood": [2, 0], "trials": 2}


@pytest.mark.parametrize(
    ("way", "least"), [("forward", 0.45), ("backward", 0.36), ("sideways", 0.28), ("turn", 2.2)]
)
@pytest.mark.slow
def test_op3_speeds(op3, way, least):
    assert speed_run(op3, COURSES[way], 1.0, 77) >= least


@pytest.mark.parametrize(("feedback", "least"), [("paper", 0.457), ("full", 0.65)])
@pytest.mark.slow
def test_igus_speeds(igus, feedback, least):
    assert speed_run(igus.tuned(FEEDBACK[feedback]), COURSES["forward"], 1.0, 77) >= least


@pytest.mark.parametrize(
    ("name", "hardness"), [("op3", 0.8), ("igus", 0.7), pytest.param("igus", 0.8, marks=NOT_MET)]
)
def test_a_pushed_standing_robot_steps_and_stands_again(request, name, hardness):
    robot = request.getfixturevalue(name)
    for reflex, survives in ((True, True), (False, False)):
        walk = Lockstep(robot.tuned({"reflex.enabled": reflex}))
        assert walk.run(3.0)
        assert walk.walker.state.walk_count == 0
        walk.twin.push(dynamic_impulse(robot, hardness), 0.0)
        assert walk.run(5.0) == survives
        assert walk.mode == (Mode.STANDING if survives else Mode.FALLEN)


@pytest.mark.parametrize("name", EXPERIMENTS)
@pytest.mark.slow
def test_each_of_the_papers_experiments_shows_a_benefit(igus, name):
    experiment = EXPERIMENTS[name]
    repeats = 4 if name in ("swing_out", "timing") else 2
    off, on = (
        experiment.score(experiment.run(igus, each, repeats=repeats)) for each in (False, True)
    )
    assert (on - off if experiment.higher_is_better else off - on) > 0.01 * abs(off)


@pytest.mark.parametrize(
    "change",
    [
        {"stance.hip_height": 0.8},
        pytest.param({"stance.hip_height": 0.62}, marks=NOT_MET),
        {"stance.width": 0.3},
        {"gait.nominal_pitch": 0.2},
        {"gait.double_support_phase": 1.2},
        {"stride.sway": 0.15, "stride.lift": 0.2},
        {"pace.enabled": False},
        {"expected.offset_sagittal": 0.3},
        {"arms.roll": 0.9},
        {"pd.mean_window": 20, "integral.mean_window": 1},
        {"effort.knee": 0.8, "actuator.gravity": 0.0},
    ],
    ids=str,
)
@pytest.mark.parametrize("moment", [1.0, 1.08])
def test_retuning_takes_effect_without_a_jerk(op3, change, moment):
    walks = [Lockstep(op3), Lockstep(op3)]
    for walk in walks:
        walk.march(moment)
    settings = op3.settings.updated(change)
    if DECLARED[next(iter(change))].node == "gait":
        walks[1].supervisor.configure(settings)
    else:
        walks[1].controller.configure(settings, 1)
    gaps = []
    for _ in range(80):
        for walk in walks:
            walk.cycle()
        gaps.append(np.abs(np.subtract(*(walk.supervisor.command.goals for walk in walks))).max())
    # Walking itself moves a goal by up to 0.1 rad in a cycle.
    assert gaps[0] < 0.03
    assert max(gaps) > 2e-4

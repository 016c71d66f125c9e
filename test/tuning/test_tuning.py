"""The tuner's logic runs on a stand-in score. test/release/ runs it on the real one."""

from functools import partial

import numpy as np
import pytest

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.tuning import scoring, search, study
from tiltphase_gait.tuning.space import candidate, usual_goals
from tiltphase_gait.tuning.variations import random_variation

FIGURES = (
    "commands walked without a fall, %",
    "load in place",
    "steps/s",
    "pushes withstood, %",
    "speed error, %",
)


@pytest.fixture
def best_width(monkeypatch, op3):
    """Score only the stance's width, against a target. Each score takes 2 s of a false clock."""
    target, clock = [op3.settings.stance.width], [0.0]

    def assess(robot, goals, seed, coverage):
        clock[0] += 2.0
        miss = abs(robot.settings.stance.width - target[0])
        return scoring.Score({"width": miss}, dict.fromkeys(FIGURES, miss))

    monkeypatch.setattr(scoring, "assess", assess)
    monkeypatch.setattr(study, "Study", partial(study.Study, fit=lambda robot, strides: robot))
    monkeypatch.setattr(study, "fit_yields", lambda robot: robot)
    monkeypatch.setattr(
        study, "step_sizes", lambda robot: {"stance.width": 0.02, "arms.swing": 0.1}
    )
    monkeypatch.setattr(search, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    return target, clock


@pytest.fixture
def tune(tiltphase, tmp_path):
    common = ("tune", "--robot", "op3", "--out", tmp_path / "tuned.yaml", "--workers", 1)
    return lambda *more: tiltphase(*common, "--check-seeds", 1, *more)


def test_it_improves_resumes_and_keeps_an_earlier_better_result(tune, best_width, op3, tmp_path):
    target, start = best_width[0], op3.settings.stance.width
    target[0] = start - 0.03
    code, table, err = tune("--trials", 60, "--push", 1)
    assert code == 0
    assert "before" in table
    assert "% of pushes withstood" in err
    found = load_robot("op3", [tmp_path / "tuned.yaml"]).settings.stance.width
    assert found == pytest.approx(target[0], abs=0.015)
    target[0] = found
    assert "has 60 of 70 trials" in tune("--trials", 70)[2]
    assert load_robot("op3", [tmp_path / "tuned.yaml"]).settings.stance.width == found
    code, _, err = tune("--push", 2)
    assert code == 1
    assert "another value of 'push'" in err


def test_a_fixed_batch_draws_from_the_seed_whatever_the_workers(best_width, op3):
    def candidates(seed, workers):
        sizes = {"stance.width": 0.02}
        made = study.Study(op3, usual_goals(op3), sizes, seed=seed, population=6, batch=6)
        search.search(made, 20, None, 1, workers)
        return [trial.params for trial in made.finished()]

    assert len(candidates(0, 1)) == 20
    assert candidates(0, 1) == candidates(0, 3) != candidates(1, 1)


def test_a_candidate_that_is_ruled_out_is_never_recommended(best_width, op3):
    made = study.Study(op3, usual_goals(op3), {"stance.width": 0.02}, fit=lambda *_: None)
    result = search.search(made, 3, None, 1, 1)
    assert (result.robot, result.after, result.improved) == (op3, None, False)


def test_a_worse_result_is_not_recommended(tune, best_width, op3, tmp_path):
    code, out, _ = tune("--trials", 8)
    assert code == 0
    assert "Nothing beat the start" in out
    assert not load_robot("op3", [tmp_path / "tuned.yaml"]).settings.changes_from(op3.settings)


@pytest.mark.parametrize(
    ("gains", "recommended"),
    [
        ([1.0, 2.0, 3.0], True),  # 3.5 standard errors
        ([0.2, 1.2, 2.2], True),  # 2.1
        ([0.1, 1.1, 2.1], False),  # 1.9
        ([-1.0, -2.0, -3.0], False),
        ([0.0, 0.0, 0.0], False),
        ([-1.0, 1.1], True),
        ([0.0], False),
    ],
)
def test_a_gain_that_may_be_chance_is_not_recommended(gains, recommended):
    assert search.beyond_chance(gains) == recommended


@pytest.mark.parametrize(("gains", "improved"), [((1, 2, 3), True), ((0, 0, 6), False)])
def test_a_result_that_wins_by_one_lucky_seed_is_not_recommended(monkeypatch, op3, gains, improved):
    def assess(robot, goals, seed, coverage):
        cost = 0.0 if robot is op3 else -gains[seed % 3]
        return scoring.Score({"cost": cost}, dict.fromkeys(FIGURES, 0.0))

    monkeypatch.setattr(scoring, "assess", assess)
    made = study.Study(op3, usual_goals(op3), {"stance.width": 0.02}, fit=lambda robot, _: robot)
    result = search.search(made, 1, None, 3, 1)
    assert (result.improved, result.robot is not op3) == (improved, improved)


def test_it_stops_within_its_minutes(tune, best_width):
    assert tune("--minutes", 1)[0] == 0
    assert 50.0 < best_width[1][0] <= 62.0


def test_a_study_outlives_shipped_values_but_not_the_users(op3, tmp_path):
    place, wider = (str(tmp_path / "s.study"), "s"), {"stance.width": 0.55}
    study.begin(op3, {}, {}, *place, shipped=True)
    moved = op3.tuned({**wider, "bus.port": "/dev/other"})
    resumed = study.begin(moved, {}, {}, *place, shipped=True).robot.settings
    assert resumed.changes_from(op3.settings) == {"bus.port": "/dev/other"}
    for overrides, shipped in ((wider, True), ({}, False)):
        with pytest.raises(TiltphaseError, match=r"another value of 'stance\.width'"):
            study.begin(moved, overrides, {}, *place, shipped=shipped)


def test_a_study_from_a_later_release_is_refused(op3, tmp_path):
    place = (str(tmp_path / "s.study"), "s")
    study.begin(op3, {}, {}, *place).record.set_user_attr("format", 3)
    with pytest.raises(TiltphaseError, match="has format 3"):
        study.begin(op3, {}, {}, *place)


def test_a_candidate_keeps_to_the_goals(op3):
    goals = usual_goals(op3)
    moved = candidate(op3, {"gait.frequency": 1.0, "pace.frequency_gain": 1.5}, goals)
    settings = moved.settings
    assert settings.gait.frequency + max(settings.pace.frequency_gain, 0) <= goals.step_rate
    assert speed_limits(moved) == pytest.approx(speed_limits(op3), rel=0.005)


def test_the_twins_span_what_real_robots_do(op3):
    drawn = [random_variation(op3, np.random.default_rng(seed)) for seed in range(300)]

    def span(name):
        values = [getattr(each, name) for each in drawn if getattr(each, name) is not None]
        return min(values), max(values)

    assert span("delay") == pytest.approx((0.01, 0.04), abs=0.001)
    assert span("friction") == pytest.approx((0.5, 1.0), abs=0.01)
    assert 0.014 * np.array(span("armature_scale")) == pytest.approx((0.005, 0.045), rel=0.05)
    assert {each.floor for each in drawn} == {"hard", "carpet", "turf"}


@pytest.mark.slow
@pytest.mark.parametrize("coverage", [scoring.FULL, scoring.BRIEF], ids=["tune", "port"])
def test_the_score_sees_heat_and_collisions(op3, coverage):
    goals = usual_goals(op3)
    shipped = scoring.assess(op3, goals, 0, coverage)
    careless = {"stance.hip_height": 0.8, "arms.clearance": 0.0, "arms.roll": 0.1}
    worse = scoring.assess(op3.tuned(careless), goals, 0, coverage)
    assert worse.costs["load"] > shipped.costs["load"] + 1.0
    assert worse.costs["collisions"] > shipped.costs["collisions"] + 0.3

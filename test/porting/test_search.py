"""A port's search, its gains and its limits."""

from types import SimpleNamespace

import pytest
from port_cases import OP3, understood, written

from tiltphase_gait.evaluation import parallel
from tiltphase_gait.evaluation.fitting import speed_limits
from tiltphase_gait.evaluation.margin import FULL_COMMANDS
from tiltphase_gait.kinematics.body import joint_roles
from tiltphase_gait.porting import limits, starts
from tiltphase_gait.porting.gains import with_real_efforts
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.tuning import scoring, search


@pytest.fixture
def one_core(monkeypatch):
    monkeypatch.setattr(parallel, "core_count", lambda: 1)
    monkeypatch.setattr(starts, "core_count", lambda: 1)


@pytest.fixture
def efforts(monkeypatch, one_core):
    """Scores a robot by its knees' effort alone, and lists the efforts that were tried."""
    tried = []

    def assess(robot, goals, seed, coverage):
        tried.append(robot.settings.effort.knee)
        return scoring.Score({"soft knees": 40.0 / tried[-1]}, {})

    monkeypatch.setattr(scoring, "assess", assess)
    monkeypatch.setattr(starts, "fit_in_place", lambda robot, strides=3: None)
    return tried


def test_a_port_lowers_the_tuners_score_within_what_the_servos_can_do(op3, efforts):
    origin, found = starts.best_tuning(op3, starts.Budget(trials=65))
    stiffest = max(starts.scaled_start(op3, f).settings.effort.knee for f in starts.start_files())
    assert origin.endswith("--seed 0 --trials 65")
    assert found.settings.effort.knee > 1.1 * stiffest
    assert max(efforts) == 3.0


def test_the_same_seed_and_trials_give_the_same_gait(op3, efforts):
    first, again, other = (
        dict(starts.best_tuning(op3, starts.Budget(trials=9, seed=seed))[1].settings)
        for seed in (3, 3, 4)
    )
    assert first == again
    assert first != other


def test_the_trials_that_a_timed_search_prints_repeat_it(op3, efforts, monkeypatch):
    def assess(robot, goals, seed, coverage):
        """The first seed of the last check misleads, so the number of its seeds matters."""
        efforts.append(robot.settings.effort.knee)
        return scoring.Score({"soft knees": (40.0 if seed else -40.0) / efforts[-1]}, {})

    monkeypatch.setattr(scoring, "assess", assess)
    monkeypatch.setattr(search, "time", SimpleNamespace(monotonic=lambda: 6.0 * len(efforts)))
    origin, timed = starts.best_tuning(op3, starts.Budget(minutes=0.9, seed=3))
    again = starts.best_tuning(op3, starts.Budget(trials=int(origin.split()[-1]), seed=3))
    assert (origin, dict(timed.settings)) == (again[0], dict(again[1].settings))


@pytest.mark.parametrize(
    ("servo", "lowest", "highest"),
    [("XM430-W350", 1500, 2100), ("XL330-M288", 390, 400), ("STS3215", 32, 32), ("AX-18A", 32, 32)],
)
def test_gains_stay_at_those_that_owners_run(tmp_path, servo, lowest, highest):
    robot = understood(written(tmp_path, OP3), servo).robot
    robot = with_real_efforts(robot.tuned({"effort.knee": 4.0}))
    knee = robot.servos[joint_roles(robot.body).index("knee")]
    stiffness = robot.settings.effort.knee * knee.actuator.stiffness_per_effort
    assert lowest <= knee.gain(stiffness) <= highest


@pytest.mark.parametrize("worn", [True, False], ids=["worn copies fall", "all fall"])
def test_only_the_limit_at_which_copies_fall_is_lowered(op3, monkeypatch, one_core, worn):
    safe = 0.85 * op3.settings.stride.backward

    def first_fall(robot, commands, seed, twin):
        too_fast = robot.settings.stride.backward > safe and (twin != Variation() or not worn)
        backward = FULL_COMMANDS["backward"]
        return commands.index(backward) if too_fast and backward in commands else None

    monkeypatch.setattr(limits, "first_fall", first_fall)
    found = limits.with_safe_limits(op3)
    assert 0.85 * safe < found.settings.stride.backward < 0.96 * safe
    lowered = [a < b for a, b in zip(speed_limits(found), speed_limits(op3), strict=True)]
    assert lowered == [False, True, False, False]


def test_a_copy_that_no_short_step_saves_is_named_and_slows_nothing(
    op3, monkeypatch, one_core, caplog
):
    def first_fall(robot, commands, seed, twin):
        return 0 if seed == limits.FIRST_SEED + 1 else None

    monkeypatch.setattr(limits, "first_fall", first_fall)
    assert speed_limits(limits.with_safe_limits(op3)) == speed_limits(op3)
    assert "1 of 8 twins" in caplog.text

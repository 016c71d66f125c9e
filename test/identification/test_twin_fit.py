"""`calibrate twin`: the file, the bag, and the fit itself."""

from dataclasses import replace

import numpy as np
import pytest
from replays import rolling_imu, write
from seeds import SEED

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.identification import fitting, windows
from tiltphase_gait.identification.recording import Recording, record_routine
from tiltphase_gait.identification.report import Comparison
from tiltphase_gait.identification.windows import choose_windows
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.wear import Wear, read_wear
from tiltphase_gait.tuning.study import begin

WORN = Wear(stiffness=1.35, delay=0.038, free_play=0.03, gear_friction=1.4, floor="carpet")


def written(tmp_path, text):
    path = tmp_path / "twin.yaml"
    path.write_text(text)
    return path


def test_its_file_reads_back_and_may_leave_values_out(tmp_path):
    assert read_wear(written(tmp_path, WORN.text())) == WORN
    assert read_wear(written(tmp_path, "twin_format: 1\ndelay: 0.01")) == Wear(delay=0.01)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("gait.frequency: 3", "no twin of format 1"),
        ("twin_format: 2", "no twin of format 1"),
        ("twin_format: 1\ndelay: 20", "delay must be a number from 0 to 0.08"),
        ("twin_format: 1\ndelay: [0.02]", "delay must be a number"),
        ("twin_format: 1\nfloor: ice", "one of hard, carpet, turf"),
        ("twin_format: 1\nstifness: 1", "'stifness' is unknown; a twin has stiffness"),
    ],
)
def test_a_wrong_file_is_named_with_its_cause(tmp_path, text, words):
    with pytest.raises(TiltphaseError, match=f"twin.yaml.*{words}"):
        read_wear(written(tmp_path, text))


def test_bench_takes_it_and_a_flag_wins_over_it(tmp_path, tiltphase):
    twin = str(written(tmp_path, Wear(delay=0.038, floor="carpet").text()))
    out = tiltphase("bench", "load", "--robot", "op3", "--twin", twin, "--floor", "hard")[1]
    assert "hard floor, 38 ms of delay, fitted as in" in out


def test_a_study_scores_on_it_and_refuses_another(op3, tmp_path):
    storage = str(tmp_path / "study")
    assert begin(op3, {}, {}, storage, "op3", twin=WORN).coverage.twin == WORN.variation(op3)
    for other in (None, Wear()):
        with pytest.raises(TiltphaseError, match="--twin"):
            begin(op3, {}, {}, storage, "op3", twin=other)


def test_a_bag_without_the_routine_says_how_to_make_one(tmp_path, tiltphase):
    write(tmp_path / "bag", rolling_imu())
    out = str(tmp_path / "twin.yaml")
    code, _, error = tiltphase(
        "calibrate", "twin", tmp_path / "bag", "--robot", "op3", "--out", out
    )
    assert (code, "no calibration that succeeded" in error, "record:=" in error) == (1, True, True)


def test_a_recording_without_steps_is_refused(op3):
    rows = np.zeros((900, 20))
    with pytest.raises(TiltphaseError, match="too little"):
        choose_windows(op3, Recording(rows, rows, rows, rows, np.full(900, 7)))


class Rough:
    """A problem whose residuals are straight lines, plus a roughness that differs for each twin."""

    def __init__(self, truth):
        self.truth = self.scaled(truth)
        self.slopes = 0.1 * np.random.default_rng(SEED).standard_normal((20_000, len(self.truth)))

    @staticmethod
    def scaled(wear):
        return np.array([getattr(wear, name) / size for name, size in fitting._SPREADS.items()])

    def residuals(self, wear):
        random = np.random.default_rng(self.scaled(wear).view(np.uint64))
        smooth = self.slopes @ (self.scaled(wear) - self.truth)
        return smooth + 0.03 * random.standard_normal(len(smooth))


def test_rough_contacts_pull_the_fit_no_way():
    problem = Rough(replace(WORN, stiffness=0.8))
    found = fitting._refine(problem, Wear())
    assert problem.scaled(found) == pytest.approx(problem.truth, abs=0.1)


def test_floor_and_sole_are_chosen_together(op3, monkeypatch):
    """Neither of the true two is any good without the other."""

    def residuals(_, wear):
        right = (wear.floor == "turf") + (wear.sole == "studs")
        return np.array([(1.0, 2.0, 0.0)[right]])

    monkeypatch.setattr(fitting.Problem, "residuals", residuals)
    monkeypatch.setattr(fitting, "choose_windows", lambda *_: [])
    monkeypatch.setattr(fitting, "_refine", lambda _, wear: wear)
    assert fitting.fit_twin(op3, None) == Wear(floor="turf", sole="studs")


@pytest.fixture(scope="module")
def recording(op3):
    walk = Lockstep(op3, SEED, WORN.variation(op3))
    walk.run(2.0)
    return record_routine(walk)


@pytest.mark.slow
def test_a_guided_lead_in_lets_the_true_twin_follow_its_own_recording(op3, recording, monkeypatch):
    problem = fitting.Problem(op3, recording, choose_windows(op3, recording))
    guided = np.square(problem.residuals(WORN)).sum()
    monkeypatch.setattr(windows, "_ANGLE_PULL", 0.0)
    monkeypatch.setattr(windows, "_RATE_PULL", 0.0)
    assert guided < 0.7 * np.square(problem.residuals(WORN)).sum()


@pytest.mark.slow
def test_it_finds_a_robots_stiffness_delay_and_friction(op3, recording, monkeypatch):
    monkeypatch.setattr(fitting, "_ROUNDS", 2)
    found = fitting.fit_twin(op3, recording)
    assert found.stiffness * found.strength == pytest.approx(1.35, abs=0.15)
    assert found.delay == pytest.approx(0.038, abs=0.006)
    assert found.gear_friction == pytest.approx(1.4, abs=0.2)
    comparison = Comparison(replace(op3, name="<b>"), recording, found)
    nominal, fitted = (float(line.split()[2]) for line in comparison.lines()[-4:-2])
    assert fitted < 0.5 * nominal
    assert ("<svg" in comparison.page(), "<b>" in comparison.page()) == (True, False)

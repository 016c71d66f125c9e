"""An Optuna study of CMA-ES, which several processes or machines can share and resume."""

import logging
import warnings
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import optuna
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.evaluation.fitting import fit_in_place, fit_yields
from tiltphase_gait.params import Settings, Value
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.tuning.scoring import CANNOT_WALK, Score, assess
from tiltphase_gait.tuning.space import STEPS, Goals, candidate, step_sizes, usual_goals

POPULATION = 16
# Format 1 has neither `overrides` nor the goals for load, step rate and obstacles.
_FORMAT = 2
# The spread of the first generation, in steps.
_SPREAD = 0.5
# Tuning draws its seeds from above this, and benchmarks by default from below.
_FIRST_SEED = 1 << 32
# These are not the walk's, so they may change under a study.
_HARDWARE = ("bus.", "joints.", "imu.", "safety.", "frames.", "motion.", "attitude.", "gyro_")


def _open(storage: str, name: str) -> optuna.Study:
    optuna.logging.set_verbosity(logging.ERROR)
    warnings.filterwarnings("ignore", module="optuna")
    warnings.filterwarnings("ignore", category=optuna.exceptions.ExperimentalWarning)
    try:
        place: str | optuna.storages.BaseStorage = storage
        if "://" not in storage:
            Path(storage).parent.mkdir(parents=True, exist_ok=True)
            backend = JournalFileBackend(storage, JournalFileOpenLock(storage))
            place = optuna.storages.JournalStorage(backend)
        return optuna.create_study(storage=place, study_name=name, load_if_exists=True)
    except Exception as error:
        raise TiltphaseError(f"cannot open the study; check --storage: {error}") from None


def finished(study: optuna.Study) -> list[optuna.trial.FrozenTrial]:
    """Return the trials that have a score, oldest first."""
    return study.get_trials(deepcopy=False, states=[optuna.trial.TrialState.COMPLETE])


@dataclass(frozen=True)
class Tuning:
    """A study as it began. `begin` makes one."""

    robot: Robot
    goals: Goals
    step_sizes: Mapping[str, float]
    storage: str  # a database URL, or the path of a journal file
    name: str
    seed: int

    def open(self) -> optuna.Study:
        return _open(self.storage, self.name)

    def moved(self, steps: Mapping[str, float], strides: int = 3) -> Robot | None:
        """Return the start moved by some steps, with its constants fitted. None if it falls."""
        changes = {name: count * self.step_sizes[name] for name, count in steps.items()}
        return fit_in_place(candidate(self.robot, changes, self.goals), strides)

    def completed(self, steps: Mapping[str, float]) -> Robot | None:
        """Like `moved`, with the care that a result deserves."""
        robot = self.moved(steps, strides=6)
        return robot if robot is None or robot.settings.speed.enabled else fit_yields(robot)

    def run_trial(self, study: optuna.Study) -> Score:
        """Draw one candidate, and score it."""
        number = len(study.get_trials(deepcopy=False))
        if not finished(study):
            # Without a first result Optuna would draw from the whole box, and only fall over.
            study.enqueue_trial(dict.fromkeys(self.step_sizes, 0.0))
        study.sampler = optuna.samplers.CmaEsSampler(
            seed=(self.seed * 1_000_003 + number) % (1 << 31),
            sigma0=0.5 * _SPREAD / STEPS,
            popsize=POPULATION,
        )
        trial = study.ask()
        robot = self.moved({n: trial.suggest_float(n, -STEPS, STEPS) for n in self.step_sizes})
        # A generation shares its pushes and twins, so that its ranking reflects the parameters.
        generation = study.get_trials(deepcopy=False)[trial.number].system_attrs.get(
            "cma:generation", 0
        )
        score = Score({"cannot_walk": CANNOT_WALK}, {})
        if robot is not None:
            score = assess(robot, self.goals, _FIRST_SEED + 1_000_003 * self.seed + generation)
        trial.set_user_attr("costs", score.costs)
        study.tell(trial, score.total)
        return score

    def consensus(self, study: optuna.Study) -> dict[str, float]:
        """Return the mean steps of the better recent trials. The single best one was lucky."""
        trials, better = finished(study), []
        # Generations meet different pushes, so each is ranked by itself.
        for end in range(len(trials), max(len(trials) - 3 * POPULATION, 0), -POPULATION):
            ranked = sorted(trials[max(end - POPULATION, 0) : end], key=lambda t: t.value or 0.0)
            better += ranked[: max(len(ranked) // 2, 1)]
        return {name: float(np.mean([t.params[name] for t in better])) for name in self.step_sizes}


def _recorded_start(
    began: Mapping[str, Any], present: Settings, overrides: Mapping[str, Value], shipped: bool
) -> tuple[Settings, list[str]]:
    """Return the study's start with the present hardware, and what the user has changed since."""
    walk = {k: v for k, v in began["start"].items() if not k.startswith(_HARDWARE)}
    start = Settings({k: v for k, v in present.items() if k.startswith(_HARDWARE)} | walk)
    changed = list(present.changes_from(start))
    if shipped:
        # A new release may bring other shipped values. Those are not the user's doing.
        changed = [name for name in changed if name in overrides or name in began["overrides"]]
    return start, changed


def begin(
    robot: Robot,
    overrides: Mapping[str, Value],
    goals: Mapping[str, float],
    storage: str,
    name: str,
    seed: int = 0,
    shipped: bool = False,
) -> Tuning:
    """Create a study, or resume one from the start and the goals that it has recorded.

    `overrides` are those of the robot's values that the user's files set, and `goals` are those
    that the user gave. Any that differ from the study's raise `TiltphaseError`.
    """
    study = _open(storage, name)
    if "start" not in study.user_attrs:
        study.set_user_attr("format", _FORMAT)
        study.set_user_attr("step_sizes", step_sizes(robot))
        study.set_user_attr("goals", asdict(usual_goals(robot)) | dict(goals))
        study.set_user_attr("overrides", list(overrides))
        study.set_user_attr("start", dict(robot.settings))
    began: dict[str, Any] = {"overrides": [], **study.user_attrs}
    if began.get("format") not in (1, _FORMAT):
        raise TiltphaseError(
            f"study '{name}' has format {began.get('format')}, and this release reads 1 to "
            f"{_FORMAT}; upgrade tiltphase_gait, or choose a new --study name"
        )
    start, changed = _recorded_start(began, robot.settings, overrides, shipped)
    resumed = replace(robot, settings=start)
    aims = asdict(usual_goals(resumed)) | dict(goals) | began["goals"]
    changed += [goal for goal, value in goals.items() if aims[goal] != value]
    if changed:
        raise TiltphaseError(
            f"study '{name}' began with another value of '{changed[0]}'; resume it with the same "
            "arguments, or choose a new --study name"
        )
    if robot.settings.changes_from(start):
        warn(
            f"study '{name}' began from other shipped values, and goes on from those; "
            "choose a new --study name to begin from the present ones"
        )
    return Tuning(resumed, Goals(**aims), began["step_sizes"], storage, name, seed)

"""An Optuna study of CMA-ES, which several processes or machines can share and resume."""

import logging
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import optuna
from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.evaluation.fitting import fit_in_place, fit_yields
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.params import Settings, Value
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.wear import Wear
from tiltphase_gait.tuning import scoring
from tiltphase_gait.tuning.space import STEPS, Goals, candidate, step_sizes, usual_goals

# Format 1 has neither `overrides` nor the goals for load, step rate and obstacles.
_FORMAT = 2
# The standard deviation of the first generation, in steps.
_SPREAD = 0.5
# The search draws its seeds from above this, and benchmarks by default from below.
FIRST_SEED = 1 << 32
# Studies with different seeds draw theirs this far apart.
_SEED_SPACING = 1_000_003
# These are not the walk's, so they may change under a study.
_HARDWARE = ("bus.", "joints.", "imu.", "safety.", "frames.", "motion.", "attitude.", "gyro_")

# How many of its step sizes each parameter lies from the start.
Steps = Mapping[str, float]


def _open(storage: str | None = None, name: str | None = None) -> optuna.Study:
    """Open a database URL or the path of a journal file. Without either, nothing is stored."""
    optuna.logging.set_verbosity(logging.ERROR)
    warnings.filterwarnings("ignore", module="optuna")
    warnings.filterwarnings("ignore", category=optuna.exceptions.ExperimentalWarning)
    try:
        place: str | optuna.storages.BaseStorage | None = storage
        if storage and "://" not in storage:
            Path(storage).parent.mkdir(parents=True, exist_ok=True)
            backend = JournalFileBackend(storage, JournalFileOpenLock(storage))
            place = optuna.storages.JournalStorage(backend)
        return optuna.create_study(storage=place, study_name=name, load_if_exists=True)
    except Exception as error:
        raise TiltphaseError(f"cannot open the study; check --storage: {error}") from None


@dataclass(frozen=True)
class Study:
    """Draws candidates around a start, scores them and keeps the scores. `search` runs it.

    `tune` gets a stored one from `begin`. `port` makes a smaller one, which lives in memory.
    """

    robot: Robot  # the start
    goals: Goals
    step_sizes: Mapping[str, float]  # of the parameters that are varied
    record: optuna.Study = field(default_factory=_open)
    seed: int = 0
    population: int = 16  # candidates in a generation
    # Candidates drawn at once, on which the draws depend. By default just enough to keep the
    # workers busy, which leaves the rest of a generation to other machines.
    batch: int | None = None
    coverage: scoring.Coverage = scoring.FULL
    # Sets what is not searched for, measuring so many strides. None rules the candidate out.
    fit: Callable[[Robot, int], Robot | None] = fit_in_place

    def finished(self) -> list[optuna.trial.FrozenTrial]:
        """Return the trials that have a score, oldest first."""
        return self.record.get_trials(deepcopy=False, states=[optuna.trial.TrialState.COMPLETE])

    def assess(self, robot: Robot, seed: int) -> scoring.Score:
        """Score a robot against this study's goals."""
        return scoring.assess(robot, self.goals, seed, self.coverage)

    def moved(self, steps: Steps, strides: int = 3) -> Robot | None:
        """Return the start moved by some steps, and fitted. None if it is ruled out."""
        changes = {name: count * self.step_sizes[name] for name, count in steps.items()}
        return self.fit(candidate(self.robot, changes, self.goals), strides)

    def completed(self, steps: Steps) -> Robot | None:
        """Like `moved`, with the longer fits that a result deserves."""
        robot = self.moved(steps, strides=6)
        return robot if robot is None or robot.settings.speed.enabled else fit_yields(robot)

    def _draw(self) -> tuple[optuna.Trial, Steps, int]:
        """Return a new trial, its candidate, and the seed of its pushes and twins."""
        if not self.finished():
            # Without a first result Optuna would draw from the whole box, and only fall over.
            self.record.enqueue_trial(dict.fromkeys(self.step_sizes, 0.0))
        number = len(self.record.get_trials(deepcopy=False))
        self.record.sampler = optuna.samplers.CmaEsSampler(
            seed=(self.seed * _SEED_SPACING + number) % (1 << 31),
            sigma0=_SPREAD / (2 * STEPS),  # as a share of the box
            popsize=self.population,
        )
        trial = self.record.ask()
        steps = {name: trial.suggest_float(name, -STEPS, STEPS) for name in self.step_sizes}
        # A generation shares its pushes and twins, so that its ranking reflects the parameters.
        notes = self.record.get_trials(deepcopy=False)[trial.number].system_attrs
        return trial, steps, FIRST_SEED + _SEED_SPACING * self.seed + notes.get("cma:generation", 0)

    def _score(self, steps: Steps, seed: int) -> scoring.Score:
        robot = self.moved(steps)
        return self.assess(robot, seed) if robot else scoring.CANNOT_WALK

    def run_trials(self, count: int, workers: int) -> Iterator[scoring.Score]:
        """Draw some candidates, and yield their scores. Only this process touches the record."""
        drawn = [self._draw() for _ in range(count)]
        scores = parallel_map(lambda each: self._score(*each[1:]), drawn, workers=workers)
        for (trial, _, _), score in zip(drawn, scores, strict=True):
            trial.set_user_attr("costs", score.costs)
            self.record.tell(trial, score.total)
            yield score

    def consensus(self) -> Steps:
        """Return the mean steps of the better recent trials. The single best one was lucky."""
        trials, size, better = self.finished(), self.population, []
        # Recent are the last three generations, or the last third of a study that is still moving.
        recent = size * min(max(len(trials) // (3 * size), 1), 3)
        # Generations meet different pushes, so each is ranked by itself.
        for end in range(len(trials), max(len(trials) - recent, 0), -size):
            ranked = sorted(trials[max(end - size, 0) : end], key=lambda t: t.value or 0.0)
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
    twin: Wear | None = None,
) -> Study:
    """Create a study, or resume one from the start and the goals that it has recorded.

    `overrides` are those of the robot's values that the user's files set, and `goals` are those
    that the user gave. Any that differ from the study's raise `TiltphaseError`. `shipped`
    says that the robot's other values are this package's, which a new release may change. `twin` is
    the owner's own, if the search is for that.
    """
    record = _open(storage, name)
    if "start" not in record.user_attrs:
        record.set_user_attr("format", _FORMAT)
        record.set_user_attr("step_sizes", step_sizes(robot))
        record.set_user_attr("goals", asdict(usual_goals(robot)) | dict(goals))
        record.set_user_attr("overrides", list(overrides))
        record.set_user_attr("twin", asdict(twin) if twin else None)
        record.set_user_attr("start", dict(robot.settings))
    began: dict[str, Any] = {"overrides": [], **record.user_attrs}
    if began.get("format") not in (1, _FORMAT):
        raise TiltphaseError(
            f"study '{name}' has format {began.get('format')}, and this release reads 1 to "
            f"{_FORMAT}; upgrade tiltphase_gait, or choose a new --study name"
        )
    start, changed = _recorded_start(began, robot.settings, overrides, shipped)
    resumed = replace(robot, settings=start)
    aims = asdict(usual_goals(resumed)) | dict(goals) | began["goals"]
    changed += [goal for goal, value in goals.items() if aims[goal] != value]
    changed += ["--twin"] * (began.get("twin") != (asdict(twin) if twin else None))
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
    coverage = replace(scoring.FULL, twin=twin.variation(resumed) if twin else None)
    return Study(resumed, Goals(**aims), began["step_sizes"], record, seed, coverage=coverage)

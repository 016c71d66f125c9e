"""Runs a study within a budget, and recommends its result only if that beats the start."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import optuna

from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.progress import LOG, progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.tuning.scoring import Score, assess
from tiltphase_gait.tuning.study import POPULATION, Tuning, finished

# Of a time budget, at most this goes to comparing the result with the start.
_CHECKING_SHARE = 0.4


@dataclass(frozen=True)
class Outcome:
    """`robot` is the better of the start and what was found, judged on fresh seeds."""

    robot: Robot
    trials: int
    before: Score
    after: Score | None  # none if nothing that was found can walk

    @property
    def improved(self) -> bool:
        return self.after is not None and self.after.total < self.before.total


def _mean_score(scores: Sequence[Score]) -> Score:
    def mean(rows: list[dict[str, float]]) -> dict[str, float]:
        return {name: float(np.mean([row[name] for row in rows])) for name in rows[0]}

    return Score(mean([s.costs for s in scores]), mean([s.figures for s in scores]))


def _tell(done: int, best: Score) -> None:
    f = best.figures
    if f:
        LOG.info(
            f"best of the latest, after {done} trials: "
            f"{f['commands walked without a fall, %']:.0f} % of commands without a fall, "
            f"load {f['load in place']:.2f} in place at {f['steps/s']:.1f} steps/s, "
            f"{f['pushes withstood, %']:.0f} % of pushes withstood, "
            f"speed within {f['speed error, %']:.0f} %"
        )


def _search(
    tuning: Tuning, done: int, count: int, deadline: float, each: float, workers: int
) -> None:
    """Run up to `count` trials, of which one takes about `each` seconds."""
    # Each worker opens the storage itself, since connections do not survive a fork.
    opened: list[optuna.Study] = []
    wanted = done + count

    def work(_: int) -> Score | None:
        if time.monotonic() + each > deadline:
            return None
        if not opened:
            opened.append(tuning.open())
        return tuning.run_trial(opened[0]) if len(finished(opened[0])) < wanted else None

    affordable = max(deadline - time.monotonic(), 0.0) * workers / each
    tasks = range(int(min(count, 5.0 * affordable)))
    scores = (score for score in parallel_map(work, tasks, workers=workers) if score is not None)
    latest: list[Score] = []
    for score in progress(scores, "trials", int(min(count, affordable))):
        latest.append(score)
        if len(latest) % POPULATION == 1 or done + len(latest) == wanted:
            _tell(done + len(latest), min(latest[-POPULATION:], key=lambda score: score.total))


def _recommend(tuning: Tuning, seeds: int, workers: int) -> Outcome:
    """An earlier run's recommendation competes too, so that going on never loses anything."""
    study = tuning.open()
    proposals = [tuning.consensus(study)]
    if study.user_attrs.get("recommended", proposals[0]) != proposals[0]:
        proposals.append(study.user_attrs["recommended"])
    found = [(steps, robot) for steps in proposals if (robot := tuning.completed(steps))]
    robots = [tuning.robot, *(robot for _, robot in found)]
    tasks = [(robot, seed) for robot in robots for seed in range(seeds)]
    results = parallel_map(
        lambda task: assess(task[0], tuning.goals, task[1]), tasks, workers=workers
    )
    scores = list(progress(results, "checks on fresh seeds", len(tasks)))
    before, *others = (_mean_score(scores[k : k + seeds]) for k in range(0, len(tasks), seeds))
    best = min(range(len(others)), key=lambda k: others[k].total, default=None)
    trials = len(finished(study))
    if best is None or others[best].total >= before.total:
        return Outcome(tuning.robot, trials, before, None if best is None else others[best])
    study.set_user_attr("recommended", found[best][0])
    return Outcome(found[best][1], trials, before, others[best])


def tune(
    tuning: Tuning, trials: int | None, minutes: float | None, check_seeds: int, workers: int
) -> Outcome:
    """Search until the study has so many trials or the minutes are spent, whichever is first."""
    budget = 60.0 * minutes if minutes else math.inf
    deadline, study = time.monotonic() + budget, tuning.open()
    if not finished(study):
        tuning.run_trial(study)
    done = finished(study)
    LOG.info(
        f"study '{tuning.name}' has {len(done)}{f' of {trials}' if trials else ''} trials; "
        "Ctrl-C loses none"
    )
    durations = [trial.duration.total_seconds() for trial in done[-POPULATION:] if trial.duration]
    each = max(float(np.mean(durations or [0.0])), 1.0)
    # The seconds that it takes to check one more seed.
    checking = (3 if "recommended" in study.user_attrs else 2) * each / workers
    seeds = max(int(min(check_seeds, _CHECKING_SHARE * budget / checking)), 1)
    deadline -= seeds * checking + each
    _search(tuning, len(done), (trials or 10**6) - len(done), deadline, each, workers)
    return _recommend(tuning, seeds, workers)

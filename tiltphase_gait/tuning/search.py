"""Runs a study within a budget, and recommends its result only if that beats the start."""

import math
import statistics
import time
from collections.abc import Generator, Sequence
from dataclasses import dataclass

from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.progress import LOG, progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.tuning.scoring import Score, mean_score
from tiltphase_gait.tuning.study import Study

# Of a time budget, at most this goes to comparing the result with the start.
_CHECKING_SHARE = 0.4
# Walking is chaotic, so a gain must be this many standard errors. Fewer seeds cannot tell those.
_STANDARD_ERRORS, _SEEDS_FOR_A_SPREAD = 2.0, 3
_PROGRESS = (
    "{commands walked without a fall, %:.0f} % of commands without a fall, "
    "load {load in place:.2f} in place at {steps/s:.1f} steps/s, "
    "{pushes withstood, %:.0f} % of pushes withstood, speed within {speed error, %:.0f} %"
)


@dataclass(frozen=True)
class Recommendation:
    """What `search` returns: the better of the start and what was found, on fresh seeds."""

    robot: Robot
    before: Score  # the start's
    after: Score | None  # none if nothing that was found can walk
    improved: bool  # whether `robot` is what was found, and not the start


def _run_trials(study: Study, wanted: float, workers: int) -> Generator[Score, None, None]:
    """Yield scores until the study has `wanted` trials, and log the best of each generation."""
    latest: list[Score] = []
    while (done := len(study.finished())) < wanted:
        # The start is a generation of its own, and no batch reaches into the next generation.
        rest = int(min(-done % study.population + 1, wanted - done))
        for score in study.run_trials(min(rest, study.batch or 2 * workers - 1), workers):
            latest, done, rest = [*latest, score], done + 1, rest - 1
            yield score
        if not rest and (figures := min(latest, key=lambda score: score.total).figures):
            LOG.info(f"best of the latest, after {done} trials: {_PROGRESS.format(**figures)}")
            latest = []


def beyond_chance(gains: Sequence[float], standard_errors: float = _STANDARD_ERRORS) -> bool:
    """Tell whether a rival is better than the start, from the cost that it saves on each seed."""
    if len(gains) < _SEEDS_FOR_A_SPREAD:
        return sum(gains) > 0.0
    error = statistics.stdev(gains) / math.sqrt(len(gains))
    return statistics.mean(gains) > standard_errors * error


def _recommend(study: Study, seeds: int, workers: int, standard_errors: float) -> Recommendation:
    """An earlier run's recommendation competes too, so that going on never loses anything."""
    proposals = [study.consensus()]
    if study.record.user_attrs.get("recommended", proposals[0]) != proposals[0]:
        proposals.append(study.record.user_attrs["recommended"])
    found = [(steps, robot) for steps in proposals if (robot := study.completed(steps))]
    robots = [study.robot, *(robot for _, robot in found)]
    tasks = [(robot, seed) for robot in robots for seed in range(seeds)]
    scores = list(parallel_map(lambda t: study.assess(*t), tasks, "checks on fresh seeds", workers))
    start, *rivals = (scores[k : k + seeds] for k in range(0, len(tasks), seeds))
    if not rivals:
        return Recommendation(study.robot, mean_score(start), None, improved=False)
    best = min(range(len(rivals)), key=lambda k: mean_score(rivals[k]).total)
    gains = [before.total - after.total for before, after in zip(start, rivals[best], strict=True)]
    improved, (steps, robot) = beyond_chance(gains, standard_errors), found[best]
    if improved:
        study.record.set_user_attr("recommended", steps)
    chosen = robot if improved else study.robot
    return Recommendation(chosen, mean_score(start), mean_score(rivals[best]), improved)


def search(
    study: Study,
    trials: int | None,
    minutes: float | None,
    check_seeds: int,
    workers: int,
    standard_errors: float = _STANDARD_ERRORS,
) -> Recommendation:
    """Search until the study has so many trials or the minutes are spent, whichever is first.

    The result is then checked on `check_seeds` seeds, or on fewer if the minutes demand it. It
    must beat the start by so many `standard_errors`.
    """
    began, budget, seeds = time.monotonic(), 60.0 * minutes if minutes else math.inf, check_seeds
    left = max(trials - len(study.finished()), 0) if trials else None
    rivals = 3 if "recommended" in study.record.user_attrs else 2
    scores = _run_trials(study, trials or math.inf, workers)
    for count, _ in enumerate(progress(scores, "trials", left), start=1):
        each = (time.monotonic() - began) / count
        if minutes:
            seeds = max(min(check_seeds, int(_CHECKING_SHARE * budget / (rivals * each))), 1)
        if (count + 1 + rivals * seeds) * each > budget:
            break
    scores.close()  # ends the trials that are under way
    return _recommend(study, seeds, workers, standard_errors)

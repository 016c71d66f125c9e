"""Chooses among scaled tunings, and improves the best by a short search in the twin."""

import math
import os
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.speed import COURSES
from tiltphase_gait.params import within_range
from tiltphase_gait.porting import froude_scaling
from tiltphase_gait.porting.trial import FIRST_SEED, attempt, fitted, froude_speed
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot, load_robot, shipped_robots
from tiltphase_gait.robot.urdf import Array

GENERATIONS = 16
_POPULATION, _ELITE = 12, 4
# The longer a search has taken, in seconds of processor time, the lower the score that ends it.
_PATIENCE, _GOOD_ENOUGH = (20.0, 50.0, 140.0), (3.75, 3.4, 2.9)
# A score below this has not once walked without a fall.
HOPELESS = 1.0
_SECOND_CHANCES = 6
# Untuned, a robot gets this share of the donor's steps backward, sideways and round.
_MODESTY = 0.75
_LEAST_TURN = 0.25  # rad a step; the igus turns less only because its thighs would rub


class Knob(NamedTuple):
    """Parameters that move together: by `step`, or by that share of themselves, for each unit."""

    names: tuple[str, ...]
    step: float
    relative: bool = True


_KNOBS = (
    Knob(("gait.frequency", "gait.frequency_max"), 0.08),
    Knob(("gait.double_support_phase",), 0.35),
    Knob(("gait.nominal_pitch", "expected.offset_sagittal"), 0.04, False),
    Knob(("stance.hip_height", "hip_height.nominal", "hip_height.lowest"), 0.018, False),
    Knob(("stance.width",), 0.03, False),
    Knob(("stance.speed_shift",), 0.025, False),
    Knob(("stride.forward",), 0.14),
    Knob(("stride.lift",), 0.2),
    Knob(("stride.sway",), 0.02, False),
    Knob(("lean.speed_gain",), 0.04, False),
    Knob(("pd.foot.p_gain_sagittal", "pd.foot.d_gain_sagittal"), 0.35),
    Knob(("pd.foot.p_gain_lateral", "pd.foot.d_gain_lateral"), 0.35),
    Knob(("step.placement_gain_sagittal",), 0.3),
    Knob(("step.placement_gain_lateral",), 0.4),
    Knob(("swing_plane.gain",), 0.3),
    Knob(("timing.faster_gain", "timing.slower_gain"), 0.4),
    Knob(("effort.hip_yaw", "effort.hip_roll", "effort.hip_pitch", "effort.knee"), 0.25),
    Knob(("effort.ankle_pitch", "effort.ankle_roll"), 0.3),
    Knob(("actuator.gravity",), 0.12, False),
    Knob(("actuator.friction",), 0.15, False),
)
# The last entry of a vector moves the centre of mass forward by this many leg scales.
_BALANCE_STEP = 0.02


class Candidate(NamedTuple):
    """A tuned robot, where its tuning came from, and its score out of 4."""

    origin: str
    robot: Robot
    score: float = 0.0


def _turned(robot: Robot, vector: Array) -> Robot:
    values = {}
    for knob, turn in zip(_KNOBS, vector.tolist(), strict=False):
        for name in knob.names:
            value, change = robot.settings.real(name), knob.step * turn
            values[name] = value * math.exp(change) if knob.relative else value + change
            if name.startswith("effort."):
                values[name] = min(values[name], froude_scaling.STIFFEST)
    values["gait.frequency"] = min(
        values["gait.frequency"], froude_scaling.quickest_rate(robot.body)
    )
    turned = froude_scaling.with_real_efforts(robot.tuned(within_range(values)))
    turned = froude_scaling.with_arms_in_range(turned)
    return froude_scaling.centred(turned, _BALANCE_STEP * float(vector[-1]))


def _starts(robot: Robot) -> Iterator[Candidate]:
    donors = sorted(
        map(load_robot, shipped_robots()),
        key=lambda d: abs(math.log(d.body.tip_scale / robot.body.tip_scale)),
    )
    # Tall and light robots overshoot with the donors' recovery steps.
    variants = ((1.0, False, 1.0), (1.2, False, 1.0), (1.0, True, 1.0), (1.0, True, 0.45))
    for slowness, tall, boldness in variants:
        for donor in donors:
            scaled = froude_scaling.scaled_tuning(robot, donor, slowness)
            settings = scaled.settings
            changes = {f"stride.{w}": _MODESTY * settings.real(f"stride.{w}") for w in COURSES}
            stride = froude_speed(robot.body, 0.48) / (
                settings.gait.frequency * robot.body.leg_scale
            )
            changes |= {"stride.forward": stride, "pace.frequency_gain": 0.0}
            changes["step.placement_gain_sagittal"] = boldness * settings.step.placement_gain[1]
            changes["stride.turn"] = max(changes["stride.turn"], _LEAST_TURN)
            if not robot.body.legs[0].has_ankle_roll:
                # A side step lands on the sole's edge.
                changes["stride.sideways"] = min(changes["stride.sideways"], 0.1)
            if tall:
                height = max(settings.stance.hip_height + 0.02, 0.94)
                changes |= dict.fromkeys(("stance.hip_height", "hip_height.nominal"), height)
                changes |= {"hip_height.lowest": height - 0.04, "pace.crouch": 0, "pace.rise": 0}
            yield Candidate(donor.name, scaled.tuned(within_range(changes)))


def _scores(robots: Sequence[Robot], seeds: Sequence[int]) -> Array:
    jobs = [(robot, FIRST_SEED + seed) for robot in robots for seed in seeds]
    scores = np.array(list(parallel_map(lambda job: attempt(*job), jobs)))
    return np.asarray(scores.reshape(len(robots), -1).mean(axis=1))


def _feasible_starts(robot: Robot, rest: Array) -> list[Candidate]:
    feasible, objections = [], []
    for start in _starts(robot):
        try:
            froude_scaling.check_feasible(_turned(start.robot, rest))
            feasible.append(start)
        except RobotError as error:
            objections.append(error)
    if not feasible:
        raise objections[-1]
    return feasible


def _processor_time() -> float:
    """Count the workers' seconds too."""
    return sum(os.times()[:4])


def best_tuning(robot: Robot) -> Candidate:
    """Return the best tuning found, which may still be poor."""
    began, mean = _processor_time(), np.zeros(len(_KNOBS) + 1)
    starts = _feasible_starts(robot, mean)
    scores = _scores([_turned(start.robot, mean) for start in starts], (0, 1))
    origin, start, _ = starts[int(np.argmax(scores))]
    random, finalists = np.random.default_rng(0), [(float(scores.max()), mean)]
    # An evolution strategy with mirrored samples. Averaging the best few evens out luck.
    weights = np.log(_ELITE + 0.5) - np.log(np.arange(1, _ELITE + 1))
    for generation in progress(range(1, GENERATIONS + 1), "searching for a gait", GENERATIONS):
        (record, leader), spent = max(finalists, key=lambda f: f[0]), _processor_time() - began
        # One lucky pair of trials is not enough.
        steady = np.mean([score for score, _ in finalists[-2:]])
        if steady >= np.interp(spent, _PATIENCE, _GOOD_ENOUGH) or spent > _PATIENCE[-1]:
            break
        if record < HOPELESS and generation > _SECOND_CHANCES:
            break
        mean = leader if finalists[-1][0] < record - 0.8 else mean
        # While nothing walks, look further afield.
        spread = 1.3 if record < 1.8 else 1.0 - 0.5 * generation / GENERATIONS
        draws = spread * random.standard_normal((_POPULATION // 2, len(mean)))
        vectors = mean + np.vstack([draws, -draws])
        scores = _scores([_turned(start, vector) for vector in vectors], (5 * generation,))
        elite = vectors[np.argsort(-scores)[:_ELITE]]
        means = [weights @ elite / weights.sum(), elite[0]]
        scores = _scores(
            [_turned(start, m) for m in means], (5 * generation + 1, 5 * generation + 2)
        )
        mean = means[int(scores[1] > scores[0] + 0.5)]
        finalists.append((float(scores.max()), means[int(np.argmax(scores))]))
    best = [_turned(start, vector) for _, vector in sorted(finalists, key=lambda f: -f[0])[:3]]
    winner = best[int(np.argmax(_scores(best, range(200, 204))))] if len(best) > 1 else best[0]
    return Candidate(origin, fitted(winner), max(score for score, _ in finalists))

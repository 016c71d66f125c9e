"""The push trial, and the series of pushes that are made of it."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.maths.rotations import norm2, wrap
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.modes import Mode

# The protocol, in s: walking in place before the push, and the watch after it.
_BEFORE, _AFTER = 2.0, 4.0
# A robot still steps if both soles rise by this many leg scales in the last second.
_LIFTED = 0.01
# A search cannot afford that watch. It ends after `QUICK_WATCH` s, or from `_EARLIEST_CALM` s on
# once the deviation has been below `_CALM_TILT` rad for `_CALM_TIME` s. Chosen in the twin.
QUICK_WATCH, _EARLIEST_CALM, _CALM_TIME, _CALM_TILT = 2.5, 0.7, 0.4, 0.07
# `hardest_push` wants so many withstood of so many.
ENOUGH_PUSHES, PUSHES = 16, 20
# It climbs a ladder of sizes: the middle one, the ratio between two, and the rungs either way.
_MIDDLE_PUSH, _RUNG, _RUNGS = 0.7, 1.12, 15


@dataclass(frozen=True)
class Recovery:
    """What one push did, as `push` returns it."""

    withstood: bool
    deviations: list[float]  # rad from the expected tilt, in each cycle until the end or the fall
    arm_touched_leg: bool


def wait_for_phase(walk: Lockstep, phase: float) -> None:
    """Walk on until the gait phase passes a value in rad, or for 5 s if the robot stands."""
    state = walk.walker.state
    for _ in range(round(5.0 / walk.dt)):
        before = state.phase
        walk.cycle()
        if walk.fallen or 0.0 <= wrap(phase - before) < wrap(state.phase - before):
            return


def push(walk: Lockstep, impulse: float, heading: float, quick: bool = False) -> Recovery:
    """Push the robot now with an impulse in N·s, toward a heading in rad from straight ahead.

    It has withstood that if it still steps 4 s later. A `quick` trial asks only that it stays up,
    and ends as soon as it is calm, so it also suits a robot that stands.
    """
    walk.twin.arm_touched_leg = False
    walk.twin.push(impulse, heading)
    deviations, heights = list[float](), []
    while not walk.fallen and len(deviations) < round((QUICK_WATCH if quick else _AFTER) / walk.dt):
        walk.cycle()
        deviations.append(norm2(walk.controller.deviation.tilt))
        heights.append(walk.twin.sole_heights)
        calm = max(deviations[-round(_CALM_TIME / walk.dt) :]) < _CALM_TILT
        if quick and calm and len(deviations) * walk.dt > _EARLIEST_CALM:
            break
    withstood = not walk.fallen
    if withstood and not quick:
        lift = float(np.max(heights[-round(1.0 / walk.dt) :], axis=0).min())
        withstood = walk.mode == Mode.WALKING and lift > _LIFTED * walk.robot.body.leg_scale
    return Recovery(withstood, deviations, walk.twin.arm_touched_leg)


def push_at_random(walk: Lockstep, impulse: float, random: np.random.Generator) -> Recovery:
    """Push a walking robot at a random gait phase, toward a random heading."""
    wait_for_phase(walk, random.uniform(-math.pi, math.pi))
    return push(walk, impulse, random.uniform(-math.pi, math.pi))


def push_trial(
    robot: Robot, impulse: float, seed: int, trial: int, variation: Variation | None = None
) -> Recovery:
    """Run the protocol once: walk in place, and take an impulse in N·s. `trial` counts them."""
    random = np.random.default_rng([seed, trial, round(1000 * impulse)])
    walk = Lockstep(robot, int(random.integers(1 << 31)), variation)
    walk.march(_BEFORE)
    return push_at_random(walk, impulse, random)


def pushes_withstood(
    robot: Robot, impulse: float, trials: int, seed: int, variation: Variation, needed: int = 0
) -> int:
    """Count the trials withstood, on all cores. Gives up with 0 once `needed` is out of reach."""
    falls, trial = 0, partial(push_trial, robot, impulse, seed, variation=variation)
    for recovery in parallel_map(trial, range(trials), f"pushing with {impulse:g} N·s"):
        falls += not recovery.withstood
        if falls > trials - needed:
            return 0
    return trials - falls


def hardest_push(robot: Robot, seed: int, variation: Variation) -> tuple[float, int]:
    """Return an impulse in N·s that is withstood often enough, and how often. 0 if there is none.

    The next rung of the ladder is not withstood often enough.
    """
    passed, failed, rung, best = -_RUNGS - 1, _RUNGS + 1, 0, (0.0, 0)
    while failed - passed > 1:
        impulse = float(f"{dynamic_impulse(robot, _MIDDLE_PUSH * _RUNG**rung):.2g}")
        if count := pushes_withstood(robot, impulse, PUSHES, seed, variation, ENOUGH_PUSHES):
            passed, best = rung, (impulse, count)
        else:
            failed = rung
        # Most robots are near the middle, so the bisection moves by at most four rungs.
        rung = min(max((passed + failed) // 2, rung - 4), rung + 4)
    return best

"""Sets up a port's gait search: where it starts, what it varies, and what it aims for."""

import itertools
import math
from dataclasses import replace

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.fitting import fit_in_place, fit_yields
from tiltphase_gait.evaluation.froude import dynamic_impulse, dynamic_speed
from tiltphase_gait.evaluation.parallel import core_count, parallel_map
from tiltphase_gait.params import within_range
from tiltphase_gait.porting import froude_scaling as scaling
from tiltphase_gait.robot.loading import Robot, load_robot, share_folder, shipped_robots
from tiltphase_gait.tuning.scoring import BRIEF
from tiltphase_gait.tuning.search import search
from tiltphase_gait.tuning.space import STEP_SIZES, candidate, usual_goals
from tiltphase_gait.tuning.study import FIRST_SEED, Study

# The numbers of this file were chosen in the twin, on the robots of docs/porting.md.
_POPULATION, _CHECK_SEEDS = 8, 2
# The worse the best start, the longer the search: a generation for each so much of its cost.
_COST_PER_GENERATION, MOST_GENERATIONS = 2.5, 8
# The sizes of the top speed and of the push to aim for; see evaluation/froude.py.
_SPEED, _PUSH = 0.58, 0.95
# A port gets this share of the donor's steps backward, sideways and round.
_STRIDE_SHARE = 0.75
_LEAST_TURN = 0.25  # rad a step; the igus turns less only because its thighs would rub
# What the search varies. A scaled start is further from its best than a tuned one, so these
# parameters take steps that are twice those of `tune`.
_ABSOLUTE = ("gait.nominal_pitch", "stance.hip_height", "stance.hip_forward", "stance.width")
# These take steps that are a share of their values, which differ much between robots.
_RELATIVE = {
    "gait.frequency": 0.14,
    "stride.lift": 0.3,
    "swing_plane.gain": 0.5,
    **{f"pd.foot.p_gain_{axis}": 0.5 for axis in ("lateral", "sagittal")},
    **{f"step.placement_gain_{axis}": 0.5 for axis in ("lateral", "sagittal")},
    **{f"effort.{role}": 0.3 for role in ("hip_roll", "hip_pitch", "knee", "ankle_pitch")},
}
# Each donor's tuning is tried as it is, slower, taller, and with shorter recovery steps, with
# which tall and light robots overshoot less. These are the arguments of `_start`.
_VARIANTS = ((1.0, False, 1.0), (1.2, False, 1.0), (1.0, True, 1.0), (1.0, True, 0.45))


def _donor(name: str) -> Robot:
    """Return a shipped robot with release 0.2's walk, for which this file's numbers were chosen."""
    return load_robot(name, [share_folder() / "config" / f"{name}_0.2.yaml"])


def _start(robot: Robot, donor: Robot, slowness: float, tall: bool, placement: float) -> Robot:
    """Return the robot with a donor's tuning, scaled to it and made more cautious."""
    robot = scaling.scaled_tuning(robot, donor, slowness)
    stride, settings = robot.settings.stride, robot.settings
    # Without ankle roll, a long side step lands on the sole's edge.
    widest = math.inf if robot.body.legs[0].has_ankle_roll else 0.1
    changes = {
        "stride.backward": _STRIDE_SHARE * stride.backward,
        "stride.sideways": min(_STRIDE_SHARE * stride.sideways, widest),
        "stride.turn": max(_STRIDE_SHARE * stride.turn, _LEAST_TURN),
        "pace.frequency_gain": 0.0,
        "step.placement_gain_sagittal": placement * settings.step.placement_gain[1],
    }
    if tall:
        height = max(settings.stance.hip_height + 0.02, 0.94)
        changes |= dict.fromkeys(("stance.hip_height", "hip_height.nominal"), height)
        changes |= {"hip_height.lowest": height - 0.04, "pace.crouch": 0, "pace.rise": 0}
    return robot.tuned(within_range(changes))


def _study(start: Robot) -> Study:
    """Return a brief study around a start. A stance that the robot cannot take raises."""
    aims = {"forward": dynamic_speed(start, _SPEED), "push": dynamic_impulse(start, _PUSH)}
    goals = replace(usual_goals(start), step_rate=scaling.quickest_rate(start.body), **aims)
    start = scaling.made_feasible(candidate(start, {}, goals))

    def fit(robot: Robot, strides: int) -> Robot | None:
        # The hips follow the stance, so the search's own shift of them moves the centre of mass.
        ahead = robot.settings.stance.hip_forward - start.settings.stance.hip_forward
        try:
            robot = scaling.made_feasible(robot, ahead)
            # Some robots walk, although they cannot step without feedback.
            return fit_in_place(robot, strides) or robot
        except RobotError:
            return None

    sizes = {name: 2.0 * STEP_SIZES[name] for name in _ABSOLUTE}
    # A gain that is zero, as without ankle roll, stays so.
    sizes |= {
        n: share * value for n, share in _RELATIVE.items() if (value := start.settings.real(n))
    }
    study = Study(fit_in_place(start) or start, goals, sizes, coverage=BRIEF, fit=fit)
    # With a fixed batch, the result does not depend on the number of cores.
    return replace(study, population=_POPULATION, batch=_POPULATION)


def best_tuning(robot: Robot) -> tuple[str, Robot]:
    """Search from the best start. Returns its donor's name and the result, which may be poor."""
    starts, refusals = [], []
    for name, variant in itertools.product(shipped_robots(), _VARIANTS):
        try:
            starts.append((name, _study(_start(robot, _donor(name), *variant))))
        except RobotError as error:
            refusals.append(error)
    if not starts:
        raise refusals[-1]
    studies = [study for _, study in starts]
    costs = list(parallel_map(lambda s: s.assess(s.robot, FIRST_SEED).total, studies, "starts"))
    donor, best = starts[costs.index(min(costs))]
    generations = min(round(min(costs) / _COST_PER_GENERATION), MOST_GENERATIONS)
    # Only with its speed map fitted does the robot truly walk at the speed of its goal.
    study, trials = _study(fit_yields(best.robot)), 1 + generations * _POPULATION
    return donor, search(study, trials, None, _CHECK_SEEDS, core_count()).robot

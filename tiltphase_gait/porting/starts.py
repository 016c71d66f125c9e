"""Sets up a port's gait search: where it starts, what it varies, and what it aims for."""

from dataclasses import dataclass, replace
from pathlib import Path

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.fitting import fit_in_place
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.parallel import core_count, parallel_map
from tiltphase_gait.files.parameter_files import load_settings
from tiltphase_gait.porting import froude_scaling as scaling
from tiltphase_gait.robot.loading import Robot, load_robot, share_folder
from tiltphase_gait.tuning.scoring import BRIEF, mean_score
from tiltphase_gait.tuning.search import search
from tiltphase_gait.tuning.space import STEP_SIZES, Goals, candidate, usual_goals
from tiltphase_gait.tuning.study import FIRST_SEED, Study

# The numbers of this file were chosen in the twin, on the robots of docs/porting.md.
_POPULATION, _START_SEEDS, _CHECK_SEEDS = 8, 3, 5
# The size of the push to aim for (see evaluation/froude.py), the load, and the obstacle in legs.
_PUSH, _LOAD, _OBSTACLE = 1.05, 0.3, 0.045
# What the search varies. A scaled start is further from its best than a tuned one, so these
# parameters take steps that are twice those of `tune`.
_ABSOLUTE = (
    "gait.nominal_pitch",
    "stance.hip_height",
    "stance.hip_forward",
    "stance.width",
    "stride.sway",
    "actuator.friction",
    "actuator.strut",
)
# These take steps that are a share of their values, which differ much between robots.
_RELATIVE = {
    "gait.frequency": 0.1,
    "stride.lift": 0.25,
    "swing_plane.gain": 0.4,
    "pd.foot.d_gain_sagittal": 0.5,
    **{f"pd.foot.p_gain_{axis}": 0.5 for axis in ("lateral", "sagittal")},
    **{f"step.placement_gain_{axis}": 0.4 for axis in ("lateral", "sagittal")},
    **{f"effort.{role}": 0.3 for role in ("hip_roll", "hip_pitch", "knee", "ankle_pitch")},
}

# Without a word from the user, the search ends after so many trials or minutes.
_USUAL_TRIALS, _USUAL_MINUTES = 65, 2.5
# A search that has time for this many trials has time for all its checks.
_HURRIED_TRIALS = 5 * _CHECK_SEEDS


@dataclass(frozen=True)
class Budget:
    """How long a port searches, and its seed. Trials without minutes give a repeatable port."""

    trials: int | None = None
    minutes: float | None = None
    seed: int = 0


def start_files() -> list[Path]:
    """Return the tunings to start from. Each is written for the shipped robot of its folder."""
    return sorted((share_folder() / "config" / "starts").glob("*/*.yaml"))


def scaled_start(robot: Robot, path: Path) -> Robot:
    """Return the robot with a start's tuning. A stance that it cannot take raises `RobotError`."""
    donor = replace(load_robot(path.parent.name), settings=load_settings(path))
    robot = scaling.scaled_tuning(robot, donor)
    return scaling.made_feasible(candidate(robot, {}, _goals(robot)), scaling.mass_ahead(donor))


def _goals(start: Robot) -> Goals:
    """The speeds are the start's own."""
    return replace(
        usual_goals(start),
        push=dynamic_impulse(start, _PUSH),
        load=_LOAD,
        step_rate=scaling.quickest_rate(start.body),
        obstacle=_OBSTACLE * start.body.leg_scale,
    )


def study_from(start: Robot, seed: int) -> Study:
    """Return a brief study around a start."""
    centre = scaling.mass_ahead(start) - start.settings.stance.hip_forward

    def fit(robot: Robot, strides: int) -> Robot | None:
        # The hips follow the stance, so the search's own shift of them moves the centre of mass.
        try:
            robot = scaling.made_feasible(robot, centre + robot.settings.stance.hip_forward)
            # Some robots walk, although they cannot step without feedback.
            return fit_in_place(robot, strides) or robot
        except RobotError:
            return None

    sizes = {name: 2.0 * STEP_SIZES[name] for name in _ABSOLUTE}
    # A gain that is zero, as without ankle roll, stays so.
    sizes |= {
        n: share * value for n, share in _RELATIVE.items() if (value := start.settings.real(n))
    }
    study = Study(fit_in_place(start) or start, _goals(start), sizes, coverage=BRIEF, fit=fit)
    # With a fixed batch, the result does not depend on the number of cores.
    return replace(study, seed=seed, population=_POPULATION, batch=_POPULATION)


def best_tuning(robot: Robot, budget: Budget) -> tuple[str, Robot]:
    """Search from the best start. Returns how the result was found, and it, which may be poor."""
    trials, minutes, seed = budget.trials, budget.minutes, budget.seed
    if not (trials or minutes):
        trials, minutes = _USUAL_TRIALS, _USUAL_MINUTES
    studies, refusals = {}, []
    for path in start_files():
        try:
            studies[path.stem] = study_from(scaled_start(robot, path), seed)
        except RobotError as error:
            refusals.append(error)
    if not studies:
        raise refusals[0]

    def cost(study: Study) -> float:
        seeds = range(FIRST_SEED - _START_SEEDS, FIRST_SEED)
        return mean_score([study.assess(study.robot, each) for each in seeds]).total

    costs = dict(zip(studies, parallel_map(cost, [*studies.values()], "starts"), strict=True))
    name = min(costs, key=costs.__getitem__)
    study = studies[name]
    # Nobody has tried the start on this robot either, so whichever seems better is taken.
    found = search(study, trials, minutes, _CHECK_SEEDS, core_count(), 0.0)
    if minutes and (done := len(study.finished())) < _HURRIED_TRIALS:
        # So short a time has cut the last check short too, which `--trials` would not repeat.
        found = search(study, done, None, _CHECK_SEEDS, core_count(), 0.0)
    origin = f"the start '{name}', with --seed {seed} --trials {len(study.finished())}"
    return origin, found.robot

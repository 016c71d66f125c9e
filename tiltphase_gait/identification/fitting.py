"""Finds the twin that moves most like a recording, by bounded least squares."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from mujoco import minimize

from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.identification.recording import Recording
from tiltphase_gait.identification.windows import Window, choose_windows, measured, play
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.build import SOLES
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.wear import RANGES, Wear

# How far each number is expected to be from `Wear`'s, as a standard deviation. It is also the unit
# in which the search moves, and derivatives are taken over the second, since contacts are rough.
_SPREADS = {
    "stiffness": 0.3,
    "strength": 0.15,
    "gear_friction": 0.4,
    "free_play": 0.01,
    "hip_bending": 0.03,
    "delay": 0.012,
    "payload": 0.05,
    "nose_heaviness": 0.02,
    "left_knee": 0.15,
    "right_knee": 0.15,
    "grip": 0.25,
}
_NUDGE = 0.35
# The errors that count as 1, in rad and rad/s: of a joint and of the gyro, posing and stepping.
_ERRORS = {False: (0.006, 0.05), True: (0.015, 0.3)}
# Neighbouring rows err alike, so that this many of them tell only as much as one.
_ALIKE = 20.0
_ROUNDS, _ITERATIONS = 3, 2


@dataclass(frozen=True)
class Problem:
    """A recording, and the windows of it that the twin is to follow."""

    robot: Robot
    recording: Recording
    windows: list[Window]

    def residuals(self, wear: Wear) -> Array:
        """Return the scaled errors of the legs' joints and of the gyro. Large ones count less."""
        tables = play(self.robot, wear.variation(self.robot), self.recording, self.windows)
        legs, parts = [k for leg in self.robot.body.legs for k in leg.joints], []
        for window, table in zip(self.windows, tables, strict=True):
            error = table - measured(self.recording, window)
            joint, gyro = _ERRORS[window.stepping]
            parts.append(np.c_[error[:, legs] / joint, error[:, -3:] / gyro].ravel())
        scaled = np.nan_to_num(np.concatenate(parts), nan=1e3)
        return np.asarray(np.arcsinh(scaled) / np.sqrt(_ALIKE))


def _best(problem: Problem, candidates: list[Wear]) -> Wear:
    costs = list(parallel_map(lambda wear: np.square(problem.residuals(wear)).sum(), candidates))
    return candidates[int(np.argmin(costs))]


def _refine(problem: Problem, start: Wear) -> Wear:
    """Improve the numbers, and keep the floor and the soles."""
    spreads = np.array([*_SPREADS.values()])
    usual = np.array([getattr(Wear, name) for name in _SPREADS])
    bounds = list((np.array([RANGES[name] for name in _SPREADS]).T - usual) / spreads)

    def wear_at(x: Array) -> Wear:
        return replace(start, **dict(zip(_SPREADS, (usual + spreads * x).tolist(), strict=True)))

    def residuals(columns: Array) -> Array:
        found = parallel_map(lambda x: problem.residuals(wear_at(x)), list(columns.T))
        return np.asarray(np.r_[np.array(list(found)).T, columns])

    def jacobian(x: Array, _: Array) -> Array:
        # The library's forward differences share the roughness of the residuals at x. That looks
        # like a slope towards more of everything, so these are central.
        steps = _NUDGE * np.eye(len(x))
        above, below = (np.clip(x.T + step, *bounds).T for step in (steps, -steps))
        return np.asarray((residuals(above) - residuals(below)) / np.diag(above - below))

    first = (np.array([getattr(start, name) for name in _SPREADS]) - usual) / spreads
    best, _ = minimize.least_squares(
        first, residuals, bounds, jacobian, mu_min=1.0, mu_factor=4.0, mu_max=1e3,
        max_iter=_ITERATIONS, verbose=0,
    )  # fmt: skip
    return wear_at(best)


def fit_twin(robot: Robot, recording: Recording) -> Wear:
    """Return the wear with which the twin follows the recording best."""
    problem, wear = Problem(robot, recording, choose_windows(robot, recording)), Wear()
    for _ in progress(range(_ROUNDS), "fitting", _ROUNDS):
        # A soft floor can stand in for a rounded sole, so the two are chosen together.
        pairs = [replace(wear, floor=floor, sole=sole) for floor in FLOORS for sole in SOLES]
        wear = _refine(problem, _best(problem, pairs))
    numbers: dict[str, Any] = {name: round(getattr(wear, name), 4) for name in _SPREADS}
    return replace(wear, **numbers)

"""The pieces of which the score's terms are made."""

from collections.abc import Iterable

import numpy as np

from tiltphase_gait.evaluation.push import QUICK_WATCH, Recovery
from tiltphase_gait.robot.loading import Robot


def mean(values: Iterable[float], otherwise: float = 0.0) -> float:
    """Return the mean, or `otherwise` if there are no values."""
    listed = list(values)
    return float(np.mean(listed)) if listed else otherwise


def excess(value: float, limit: float) -> float:
    """Return by what share of a limit a value exceeds it."""
    return max(value / limit - 1.0, 0.0)


def push_cost(recovery: Recovery, robot: Robot) -> float:
    """A fall costs about 1, and less the later it comes. Near misses give the search a slope."""
    tilts, dt = recovery.deviations, robot.settings.gait.nominal_dt
    if not recovery.withstood:
        return 1.0 - 0.2 * len(tilts) * dt / QUICK_WATCH
    return min(0.4 * max(tilts) + 0.6 * sum(tilts) * dt, 0.8)

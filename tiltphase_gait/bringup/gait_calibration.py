"""Fits the expected tilt and the crossing constants to a recording."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.evaluation.waveform import fit_expected_tilt
from tiltphase_gait.logs.output import Replay
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.supervisor.modes import Mode

# These were chosen on recordings of the twin.
# The first second of a walk, and the last half, are blended with standing.
_BLEND_TIME = 1.0
_LEAST_SAMPLES = 150
_GENTLE = 0.15  # of the full command
# In rad. A tilt that is the first outside the usual sway is a rise over the edge of one foot, and
# one beyond the second is a fall.
_EXCURSION, _FALLING = 0.06, 0.6
# The grid that is searched: the pendulum constant C² in 1/s², and the tipping angle in rad.
_CONSTANTS, _ANGLES = np.geomspace(2.0, 150.0, 160), np.linspace(0.05, 0.8, 151)

Mask = NDArray[np.bool_]


def _runs(mask: Mask) -> list[slice]:
    """Return each stretch in which a mask is true."""
    edges = np.flatnonzero(np.diff(np.r_[0, mask, 0]))
    return [slice(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _steady(t: Array, walking: Mask, commanded: Array) -> Mask:
    """Return the rows to fit to. `commanded` is the size of the command, as a share of full."""
    steady = np.zeros(len(t), bool)
    for run in _runs(walking):
        steady[run] = (t[run] > t[run][0] + _BLEND_TIME) & (t[run] < t[run][-1] - 0.5 * _BLEND_TIME)
    # Lean and sway change with the command, so the gentlest walking counts if there is enough.
    gentle = steady & (commanded < _GENTLE)
    return np.asarray(gentle if gentle.sum() >= 2 * _LEAST_SAMPLES else steady)


def fit_crossing(t: Array, tilt: Array, sway: float) -> dict[str, float] | None:
    """Return the tipping angles, and C² as `pendulum`, that keep excursions' energy steadiest.

    On the edge of a foot, ṗ² + 2C² cos(p − p_X) is constant, where p is the lateral `tilt` at the
    times `t`, p_X the angle at which the robot tips over, and C the pendulum constant. `sway` is
    the tilt of undisturbed walking. All are in rad and s. Returns None if nothing fits.
    """
    rate = np.gradient(np.convolve(tilt, np.ones(3) / 3, "same")) / np.maximum(np.gradient(t), 1e-4)
    constants, angles = _CONSTANTS[:, None], _ANGLES[None, :]
    misfits = {}
    for name, side in (("left", -1.0), ("right", 1.0)):
        terms = []
        for run in _runs(np.asarray((side * tilt > sway + _EXCURSION) & (side * tilt < _FALLING))):
            # The push itself and the landing are not free motion.
            p, v = side * tilt[run][3:-2], rate[run][3:-2]
            if len(p) >= 10:
                block = np.c_[v**2, 2 * np.cos(p), 2 * np.sin(p)]
                terms.append(block - block.mean(axis=0))
        if terms:
            # The energy is linear in the three terms, so its variance is a quadratic form.
            moments = np.vstack(terms).T @ np.vstack(terms)
            weights = np.stack(
                np.broadcast_arrays(1.0, constants * np.cos(angles), constants * np.sin(angles))
            )
            misfits[name] = np.einsum("iab,ij,jab->ab", weights, moments, weights)
    if not misfits:
        return None
    best = int(np.argmin(sum(misfit.min(axis=1) for misfit in misfits.values())))
    tips = {name: int(np.argmin(misfit[best])) for name, misfit in misfits.items()}
    # A best fit on the grid's edge is no fit.
    if best in (0, constants.size - 1) or any(tip in (0, angles.size - 1) for tip in tips.values()):
        return None
    # A side that was never pushed mirrors the other.
    either = next(iter(tips.values()))
    left, right = (float(angles[0, tips.get(name, either)]) for name in ("left", "right"))
    return {"left": -left, "right": right, "pendulum": float(constants[best, 0])}


def _table(replay: Replay) -> Array:
    """Return a replay's time, phase, tilt (2), command (3) and mode, as eight columns."""
    names = ["t", "phase", "px", "py", "ramped_vx", "ramped_vy", "ramped_vz", "mode"]
    places = [replay.columns.index(name) for name in names if name in replay.columns]
    # A trace has no modes, and the timeline runs on where a clock was set.
    walking = [float(Mode.WALKING)] * (len(names) - len(places))
    rows = (
        [replay.timeline.now, *(row[k] for k in places[1:]), *walking]
        for row in progress(replay.rows, "rows", replay.total)
    )
    return np.fromiter((value for row in rows for value in row), float).reshape(-1, len(names))


def fit_gait(replay: Replay, source: Path) -> dict[str, float]:
    """Return parameters by name, which may lie outside their ranges.

    Those of `swing_out` are there only if a lateral push raised the robot over one foot.
    """
    if "phase" not in replay.columns:
        raise TiltphaseError(f"{source} has no gait/state; record a walk with --record")
    table = _table(replay)
    t, phase, tilt, walking = table[:, 0], table[:, 1], table[:, 2:4], table[:, 7] == Mode.WALKING
    steady = _steady(t, walking, np.linalg.norm(table[:, 4:7], axis=1))
    # Unless the phases go all round the circle, no sine can be fitted.
    if steady.sum() < _LEAST_SAMPLES or abs(np.exp(1j * phase[steady]).mean()) > 0.5:
        raise TiltphaseError(f"{source} has too little walking; record ten seconds or more of it")
    fitted = fit_expected_tilt(phase[steady], tilt[steady])
    sway = fitted["expected.amplitude_lateral"] + abs(fitted["expected.offset_lateral"])
    if crossing := fit_crossing(t, np.where(walking, tilt[:, 0], 0.0), sway):
        leg_length = replay.settings.robot.leg_length
        fitted["swing_out.tip_angle_left"] = crossing["left"]
        fitted["swing_out.tip_angle_right"] = crossing["right"]
        fitted["swing_out.gravity"] = crossing["pendulum"] * leg_length
    return fitted

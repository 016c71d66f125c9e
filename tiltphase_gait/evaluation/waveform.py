"""Fits the expected tilt, a sine of the gait phase, to measured tilts."""

import math

import numpy as np
from numpy.typing import ArrayLike


def fit_expected_tilt(phases: ArrayLike, tilts: ArrayLike) -> dict[str, float]:
    """Return the `expected.` parameters, from gait phases and (lateral, sagittal) tilts in rad.

    Samples far from the waveform count for little.
    """
    phase, tilt = np.asarray(phases), np.asarray(tilts)
    basis = np.c_[np.ones_like(phase), np.sin(phase), np.cos(phase)]
    weights = np.ones_like(phase)
    # Iteratively reweighted least squares. The weights fall to zero at four median errors.
    for _ in range(8):
        terms = np.linalg.lstsq(basis * weights[:, None], tilt * weights[:, None], rcond=None)[0]
        errors = np.linalg.norm(tilt - basis @ terms, axis=1)
        weights = np.maximum(1.0 - (errors / (4.0 * np.median(errors) + 1e-9)) ** 2, 0.0)
    fitted = {}
    for axis, (offset, sine, cosine) in zip(("lateral", "sagittal"), terms.T.tolist(), strict=True):
        fitted[f"expected.amplitude_{axis}"] = math.hypot(sine, cosine)
        fitted[f"expected.lag_{axis}"] = math.atan2(-cosine, sine)
        fitted[f"expected.offset_{axis}"] = offset
    return fitted

"""The tilt error of our filter and its peers, on IMU recordings with ground truth."""

import importlib.util
from pathlib import Path

import numpy as np

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs.csv.opening import open_table
from tiltphase_gait.logs.csv.replay import attitude_rows
from tiltphase_gait.logs.csv.titles import ACCELERATION, GYRO, TRUTH
from tiltphase_gait.logs.output import ATTITUDE
from tiltphase_gait.logs.timeline import Timeline
from tiltphase_gait.params import Settings
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.urdf import Array

_MOVING = 0.2  # rad/s; a recording's movement lies between the first and last gyro sample above it


def _up_in_body(quaternions: Array) -> Array:
    """Return the world's z axis in the body frame, for rows of (w, x, y, z)."""
    w, x, y, z = quaternions.T
    return np.asarray(
        np.c_[2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z]
    )


def tilt_error(estimate: Array, truth: Array) -> float:
    """Return the RMS angle between the two verticals in degrees, over the rows that have truth."""
    a, b = _up_in_body(estimate), _up_in_body(truth)
    angles = np.arctan2(np.linalg.norm(np.cross(a, b), axis=1), (a * b).sum(axis=1))
    return float(np.degrees(np.sqrt(np.nanmean(angles**2))))


def _replayed(path: Path, settings: Settings) -> Array:
    """Return the filter's rows, each followed by the recording's gyro, acceleration and truth."""
    with open_table(path) as table:
        table.require([*GYRO, *ACCELERATION, *TRUTH])
        rows = attitude_rows(table, settings, Timeline(), [*GYRO, *ACCELERATION, *TRUTH])
        return np.array(list(rows))


def _errors(path: Path, settings: Settings) -> dict[str, float]:
    ours = _replayed(path, settings)
    gyro, acceleration, truth = np.split(ours[:, len(ATTITUDE) :], [3, 6], axis=1)
    # Columns 1 to 4 are the estimated quaternion. The bare defaults are the authors' filter.
    estimates = {"ours": ours[:, 1:5], "authors": _replayed(path, Settings())[:, 1:5]}
    if importlib.util.find_spec("vqf") and len(ours) > 1:
        from vqf import VQF

        peer = VQF(float(np.median(np.diff(ours[:, 0]))))
        estimates["vqf"] = peer.updateBatch(gyro.copy(), acceleration.copy())["quat6D"]
    # Rest before and after the movement would flatter every filter.
    moving = np.flatnonzero(np.linalg.norm(gyro, axis=1) > _MOVING)
    span = slice(moving[0], moving[-1] + 1) if len(moving) else slice(None)
    if not np.isfinite(truth[span]).any():
        raise TiltphaseError(
            f"{path} has no ground truth while it moves; fill in qw, qx, qy and qz"
        )
    return {name: round(tilt_error(q[span], truth[span]), 3) for name, q in estimates.items()}


def tilt_errors(folder: Path, settings: Settings) -> dict[str, dict[str, float]]:
    """Return degrees RMS by recording and filter. VQF takes part if it is installed."""
    # The truth is the sensor's own orientation, however a robot mounts it.
    settings = settings.updated({f"imu.mount_{angle}": 0.0 for angle in ("roll", "pitch", "yaw")})
    paths = sorted(path for path in folder.glob("*.csv") if not path.name.startswith("."))
    if not paths:
        raise TiltphaseError(f"{folder} holds no .csv files; give a folder of recordings")
    return {
        path.stem: _errors(path, settings) for path in progress(paths, "recordings", len(paths))
    }

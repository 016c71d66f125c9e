"""Works out an IMU's axes and its gyro's scale from samples taken while someone tips the robot."""

import itertools

import numpy as np

from tiltphase_gait.drivers.dynamixel.boards import Axes
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.robot.urdf import Array

INSTRUCTIONS = (
    "Hold the robot upright. Slowly tip it well forward and back, then well to its right and back."
)
_TIPPED = 0.3  # sine of the least tilt that counts, about 17°
_MARGIN = 4  # samples on each side, over which the acceleration is averaged
_SPAN = 0.5  # s
_ALL_AXES: list[Axes] = [
    tuple(zip(order, signs, strict=True))
    for order in itertools.permutations(range(3))
    for signs in itertools.product((1, -1), repeat=3)
]


def _mapped(vectors: Array, axes: Axes) -> Array:
    return np.stack([sign * vectors[:, index] for index, sign in axes], axis=1)


def find_axes(times: Array, gyro: Array, acceleration: Array) -> tuple[Axes, Axes]:
    """Return the gyro's and the accelerometer's axes that point forward, left and up.

    `times` are in s, and the sensors have a row for each, in any unit.
    """
    width = 2 * _MARGIN + 1
    window = np.ones(width) / width
    smooth = np.stack([np.convolve(part, window, "valid") for part in acceleration.T], axis=1)
    up = smooth / np.maximum(np.linalg.norm(smooth, axis=1, keepdims=True), 1e-9)
    vertical = int(np.argmax(np.abs(up[0])))
    moved = up - up[0]
    moved[:, vertical] = 0.0
    tipped = [(int(np.argmax(np.abs(row))), row) for row in moved if np.abs(row).max() > _TIPPED]
    sideways = [(axis, row) for axis, row in tipped if axis != tipped[0][0]]
    if not sideways:
        raise TiltphaseError(f"the robot was not tipped far enough both ways. {INSTRUCTIONS}")
    (x, ahead), (y, right) = tipped[0], sideways[0]
    # Tipped forward, the trunk sees the vertical behind it, and tipped right, to its left.
    accelerometer_axes = (
        (x, -int(np.sign(ahead[x]))),
        (y, int(np.sign(right[y]))),
        (vertical, int(np.sign(up[0, vertical]))),
    )
    # The robot ends as it began, so the mean rate is the bias.
    up, gyro = _mapped(up, accelerometer_axes), gyro[_MARGIN:-_MARGIN] - gyro.mean(axis=0)
    change = np.gradient(up, times[_MARGIN:-_MARGIN], axis=0)

    def agreement(axes: Axes) -> float:
        """Tell how well these gyro axes explain the vertical's motion, whatever their scale."""
        expected = np.cross(up, _mapped(gyro, axes))
        return float(np.sum(change * expected) / max(float(np.linalg.norm(expected)), 1e-12))

    # Tipping shows nothing of the third gyro axis, but every gyro is right-handed.
    proper = [axes for axes in _ALL_AXES if np.linalg.det(_mapped(np.eye(3), axes)) > 0]
    return max(proper, key=agreement), accelerometer_axes


def gyro_factor(times: Array, gyro: Array, acceleration: Array, axes: tuple[Axes, Axes]) -> float:
    """Return the factor by which the gyro's rates become those that the accelerometer shows.

    The vertical u, as the sensor sees it, turns as du/dt = u × (k ω − b), where ω is the gyro's
    rate. That is integrated over spans in which shaking cancels, and solved for the factor k and
    the bias b by least squares. `axes` are those of `find_axes`.
    """
    rate, up = _mapped(gyro, axes[0]), _mapped(acceleration, axes[1])
    up = up / np.maximum(np.linalg.norm(up, axis=1, keepdims=True), 1e-9)
    terms = np.stack([np.cross(up, rate), *(np.cross(axis, up) for axis in np.eye(3))], axis=2)
    swept = np.cumsum(terms * np.gradient(times)[:, None, None], axis=0)
    span = max(round(_SPAN * len(times) / (times[-1] - times[0])), 1)
    expected, seen = (swept[span:] - swept[:-span]).reshape(-1, 4), (up[span:] - up[:-span]).ravel()
    return float(np.linalg.lstsq(expected, seen, rcond=None)[0][0])


def composed(first: Axes, second: Axes) -> Axes:
    """Return the axes that apply one mapping and then another."""
    return tuple((first[index][0], sign * first[index][1]) for index, sign in second)

"""Small geometry on numpy arrays, which the steps of the import share."""

import numpy as np

from tiltphase_gait.robot.urdf import Array, Shape, pose

_THINNEST = 1e-3  # m


def unit(vector: Array) -> Array:
    """Scale to length 1, if there is a direction."""
    return np.asarray(vector / max(float(np.linalg.norm(vector)), 1e-12))


def box_around(points: Array, choices: list[Array]) -> Shape:
    """Return the smallest box round some points that has one of these 3×3 orientations."""
    boxes = []
    for axes in choices:
        local = points @ axes
        centre = axes @ (local.min(axis=0) + local.max(axis=0)) / 2
        boxes.append(Shape("box", np.maximum(np.ptp(local, axis=0), _THINNEST), pose(axes, centre)))
    # Of boxes that are about as small, the earliest choice wins.
    least = min(np.prod(box.size) for box in boxes)
    return next(box for box in boxes if np.prod(box.size) <= 1.02 * least)

"""The method's building blocks in NumPy, which share no code with the package."""

import math

import numpy as np
import pytest
from transforms3d.axangles import axangle2mat


def near(value, tolerance=1e-9):
    return pytest.approx(value, abs=tolerance)


def turned(x=0.0, y=0.0, z=0.0):
    """Return the matrix of a rotation vector. A tilt is one with no z."""
    angle = math.hypot(x, y, z)
    return axangle2mat((x, y, z), angle) if angle else np.eye(3)


def tilt_of(matrix):
    """Return a rotation's tilt phase, from the vertical as the rotated body sees it."""
    x, y, z = matrix[2]
    sine = math.hypot(x, y)
    return np.array([y, -x]) * (math.atan2(sine, z) / sine if sine else 0.0)


def softly(x, limit, buffer):
    """Soft coercion of a positive x."""
    return x if x <= limit - buffer else limit - buffer * math.exp((limit - buffer - x) / buffer)


def smooth(u):
    """The smoothstep of a u from 0 to 1."""
    return 3 * u**2 - 2 * u**3


def slope_of(function, x, step=1e-6):
    return (np.array(function(x + step)) - np.array(function(x - step))) / (2 * step)


def unit(vector):
    return np.array(vector) / np.linalg.norm(vector)


def floats(array):
    """Return the tuple that the compiled core takes."""
    return tuple(map(float, array))

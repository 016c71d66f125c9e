"""Seeded inputs for tests of geometry."""

import numpy as np
from hypothesis import strategies as st

from tiltphase_gait.maths.rotations import from_roll_pitch_yaw


def reals(low, high):
    return st.floats(low, high).map(lambda x: round(x, 9))


angles = reals(-3.1, 3.1)
tilts = st.tuples(reals(-2, 2), reals(-2, 2))
vectors = st.tuples(angles, angles, angles)
rotations = st.builds(from_roll_pitch_yaw, angles, angles, angles)


def close(a, b):
    return np.allclose(a, b, rtol=0, atol=1e-9)

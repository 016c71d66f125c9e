import math

import numpy as np
import pytest

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.inputs import floats, vec2, vec3


@pytest.mark.parametrize("kind", [list, tuple, iter, np.array, np.float32])
def test_any_sequence_of_numbers_becomes_plain_floats(kind):
    values = vec3("gyro", kind([1, 2.5, -3]))
    assert values == (1, 2.5, -3)
    assert {type(value) for value in values} == {float}
    assert vec2("tilt", kind([4, 5])) == (4, 5)


@pytest.mark.parametrize(
    "given",
    [
        None,
        3,
        "12",
        [1],
        [1, 2, 3],
        [1, "x"],
        [1, None],
        [1, 10**400],
        [1, math.nan],
        [-math.inf, 1],
    ],
)
def test_anything_else_is_refused_by_name(given):
    with pytest.raises(TiltphaseError, match="tilt must be 2 finite numbers, not") as refusal:
        floats("tilt", given, 2)
    assert len(str(refusal.value)) < 120


def test_a_caller_may_allow_what_is_not_finite():
    assert vec3("gyro", (math.inf, 0, 1e300), finite=False) == (math.inf, 0, 1e300)
    assert vec3("gyro", (0, 0, 1e300))[2] == 1e300
    with pytest.raises(TiltphaseError):
        vec3("gyro", (math.inf, 0, 0))

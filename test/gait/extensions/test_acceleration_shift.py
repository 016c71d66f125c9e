import pytest
from formulas import near
from handmade import DEFAULTS

from tiltphase_gait.gait.extensions.acceleration_shift import AccelerationShift


def shifts(speeds):
    shift = AccelerationShift(0.3)
    shift.shape_steps(DEFAULTS.updated({"stance.acceleration_shift": 2, "gait.frequency": 4}))
    return [shift.update(0.01, speed) or shift.hip_forward() for speed in speeds]


@pytest.mark.parametrize("acceleration", [0.5, -0.5])
def test_the_hips_lead_by_what_a_pendulum_needs_and_return_at_a_steady_speed(acceleration):
    found = shifts([acceleration * min(0.01 * k, 5.0) for k in range(1, 1001)])
    needed = 2 * 0.3 * acceleration / 9.81
    assert (found[499], found[-1]) == near((needed, 0))
    assert found[0] == near(needed / 21)

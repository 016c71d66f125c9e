import math

import numpy as np
import pytest
from senses import STIFFNESS, crouch, leg_load

from tiltphase_gait.estimation.footfalls import Footfall
from tiltphase_gait.maths.shaping import dead

# The first phase of a landing, from touchdown, and the rad between two of its nine knots.
FIRST, SPACING = -0.6, 2.3 / 8


class Foot:
    def __init__(self):
        self.leg = leg_load(crouch())
        self.footfall = Footfall(self.leg)

    def feel(self, phase, load=0.0, lag=0.0, advance=0.0):
        """Return what is unusual at a phase from touchdown. With no advance, nothing is learnt."""
        self.leg.load = load
        self.leg.joints[0].torque = -lag * STIFFNESS / math.cos(0.5)
        self.footfall.update(phase + math.pi, advance)
        return self.footfall.early, self.footfall.stubbed

    def walk(self, strides):
        for phase in np.arange(0.0, strides * math.tau, 0.1).tolist():
            self.feel(phase, 0.5 + 0.4 * math.sin(phase), 0.1 * math.cos(phase), 0.1)
        return self


def test_a_first_step_must_be_far_off_to_surprise():
    foot = Foot()
    assert (foot.footfall.early, foot.footfall.stubbed) == (0.0, 0.0)
    assert foot.feel(0.0, 2.0, -1.0) == pytest.approx((2.0 - 0.7, 0.175 - 1.0))


@pytest.mark.parametrize(("which", "start", "end"), [(0, -0.6, 1.7), (1, -1.9, 0.6)])
def test_a_landing_and_a_stub_each_show_in_a_span_of_phase(which, start, end):
    foot, phases = Foot(), (start - 0.01, start + 0.01, end - 0.01, end + 0.01)
    assert [foot.feel(p, 2.0, 1.0)[which] > 0 for p in phases] == [False, True, True, False]


def test_what_is_usual_is_learnt_until_a_small_change_shows():
    foot = Foot().walk(60)
    for phase in (-0.5, 0.0, 0.45):
        load, lag = 0.5 + 0.4 * math.sin(phase), 0.1 * math.cos(phase)
        assert foot.feel(phase, load, lag) == pytest.approx((0.0, 0.0), abs=1e-3)
        assert foot.feel(phase, load - 0.4, lag + 0.1) == pytest.approx((-0.3, 0.075), rel=0.04)


@pytest.mark.parametrize(
    ("load", "advance", "taught", "rate"),
    [(1.0, SPACING, 1.0, 0.3), (-1.0, SPACING / 2, -1.0, 0.15), (9.0, 3 * SPACING, 1.4, 0.3)],
    ids=["a whole knot", "half a knot", "an odd step in a long cycle"],
)
def test_one_reading_teaches_the_knots_beside_it_a_bounded_share(load, advance, taught, rate):
    foot = Foot()
    foot.feel(FIRST + 2.25 * SPACING, load, advance=advance)
    band = 0.1 + 1.5 * (0.4 + rate / 9 * (abs(taught) - 0.4))
    for knot, share in ((1, 0.0), (2, 0.75), (2.5, 0.5), (3, 0.25), (4, 0.0)):
        expected = dead(3.0 - rate * share * taught, band)
        assert foot.feel(FIRST + knot * SPACING, 3.0)[0] == pytest.approx(expected)


def test_a_new_walk_forgets_the_last():
    foot = Foot().walk(5)
    foot.feel(0.0, 2.0, 1.0)
    foot.footfall.reset()
    assert (foot.footfall.early, foot.footfall.stubbed) == (0.0, 0.0)
    assert foot.feel(0.0, 2.0, 1.0) == Foot().feel(0.0, 2.0, 1.0)

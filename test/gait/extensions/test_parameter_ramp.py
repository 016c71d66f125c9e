from formulas import near
from handmade import DEFAULTS

from tiltphase_gait.gait.extensions.parameter_ramp import ParameterRamp

OLD = DEFAULTS.updated({"stance.width": 0.2, "stride.lift": 0.2})
NEW = OLD.updated(
    {"stance.width": 0.4, "stride.lift": 0.1, "pace.enabled": True, "pd.mean_window": 3}
)


def heading_for(settings, gradually=True):
    ramp = ParameterRamp(OLD)
    assert ramp.done() and ramp.settings == OLD
    ramp.start(settings, gradually)
    return ramp


def test_numbers_move_evenly_over_a_second_and_then_stay():
    ramp = heading_for(NEW)
    for share in (0.0, 0.3, 0.6, 0.9, 1.0, 1.0):
        now = ramp.settings
        assert (now.stance.width, now.stride.lift) == near((0.2 + 0.2 * share, 0.2 - 0.1 * share))
        assert ramp.done() == (share == 1)
        ramp.advance(0.3)
    assert ramp.settings == NEW


def test_switches_and_whole_numbers_change_at_once():
    now = heading_for(NEW).settings
    assert (now.pace.enabled, now.pd.mean_window) == (True, 3)


def test_everything_can_change_at_once():
    ramp = heading_for(NEW, gradually=False)
    assert ramp.done() and ramp.settings == NEW


def test_a_slider_that_moves_on_is_followed_from_where_the_value_is():
    ramp = heading_for(NEW)
    ramp.advance(0.5)
    ramp.start(NEW.updated({"stance.width": 0.1}), True)
    assert ramp.settings.stance.width == near(0.3)
    ramp.advance(0.5)
    assert (ramp.settings.stance.width, ramp.settings.stride.lift) == near((0.2, 0.125))


def test_rounding_takes_no_value_out_of_its_range():
    assert 0.18 + (0.05 - 0.18) < 0.05
    ramp = ParameterRamp(DEFAULTS.updated({"stance.width": 0.05}))
    ramp.start(DEFAULTS.updated({"stance.width": 0.18}), True)
    assert ramp.settings.stance.width == 0.05

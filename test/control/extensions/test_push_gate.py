import math

import pytest
from formulas import near
from handmade import configured, group

from tiltphase_gait.control.extensions.push_gate import PushGate

PLAIN = {
    "enabled": True,
    "jolt": (0.5, 1.0),
    "contrast": 3,
    "tilt": (0.1, 0.2),
    "closing_time": 0.4,
}
STILL = (0.0, 0.0)


def along(axis, value):
    return (value, 0.0) if axis == 0 else (0.0, value)


def fed(gate, cycles, tilt=STILL, rate=STILL):
    """Return the openings, at four steps a second."""
    return [gate.update(0.01, 4.0, tilt, rate) for _ in range(cycles)]


def rocked(gate, axis, peak, cycles=200):
    """Shake the trunk at 12.5 Hz, with a rate whose mean size is 0.6 of its peak."""
    rates = [along(axis, peak * math.sin(k * math.pi / 4)) for k in range(cycles)]
    return [gate.update(0.01, 4.0, STILL, rate) for rate in rates]


def quiet_gate(**changes):
    gate = configured(PushGate(), group("gate", **PLAIN | changes))
    fed(gate, 100)
    return gate


def test_switched_off_it_lets_everything_pass():
    assert fed(quiet_gate(enabled=False), 1) == [1.0]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_sudden_rate_opens_it_at_once(axis, sign):
    jolt = sign * PLAIN["jolt"][axis]
    assert fed(quiet_gate(), 1, rate=along(axis, 0.98 * jolt)) == [0.0]
    assert fed(quiet_gate(), 1, rate=along(axis, 1.02 * jolt)) == [1.0]


def test_it_stays_wide_open_for_half_the_closing_time_and_then_shuts():
    gate = quiet_gate()
    fed(gate, 1, rate=(1.0, 0.0))
    openings = fed(gate, 45)
    assert [openings[k] for k in (0, 19, 29, 39)] == near([1.0, 1.0, 0.5, 0.0])
    assert openings[-1] == 0.0


@pytest.mark.parametrize("axis", [0, 1])
def test_jolts_that_repeat_shut_it_but_a_push_still_stands_out(axis):
    gate = quiet_gate()
    openings = rocked(gate, axis, 2.0, 400)
    assert (max(openings[:5]), max(openings[150:])) == (1.0, 0.0)
    threshold = PLAIN["jolt"][axis] + 3 * 1.2
    assert fed(gate, 1, rate=along(axis, -0.93 * threshold)) == [0.0]
    assert fed(gate, 1, rate=along(axis, 1.1 * threshold)) == [1.0]


def test_rocking_fore_and_aft_does_not_dull_it_sideways():
    gate = quiet_gate()
    rocked(gate, 1, 2.0)
    assert fed(gate, 1, rate=(0.6, 0.0)) == [1.0]


def test_the_first_steps_of_a_walk_are_no_push():
    gate = quiet_gate()
    fed(gate, 20, tilt=(0.3, 0.0))
    gate.reset()
    assert max(rocked(gate, 0, 2.0)) == 0.0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_tilt_that_lasts_holds_it_open(axis, sign):
    tilt = sign * PLAIN["tilt"][axis]
    assert max(fed(quiet_gate(), 200, tilt=along(axis, 0.97 * tilt))) == 0.0
    openings = fed(quiet_gate(), 200, tilt=along(axis, 1.5 * tilt))
    # The filter's 1/16 s take it to two thirds in eight cycles.
    assert (max(openings[:7]), min(openings[7:])) == (0.0, 1.0)


@pytest.mark.parametrize(("rate", "opening"), [(0.38, 0.0), (0.42, 1.0)])
def test_that_tilt_is_predicted_a_tenth_of_a_second_ahead(rate, opening):
    assert fed(quiet_gate(), 100, tilt=(0.06, 0.0), rate=(rate, 0.0))[-1] == opening

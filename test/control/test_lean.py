import pytest
from formulas import near, softly
from handmade import configured, group, state_with

from tiltphase_gait.control.lean import Lean

TUNING = group("lean", speed_gain=0.2, turn_gain=0.05, accel_gain=0.03, accel_window=3)
TUNING |= group("lean", limit=0.3, limit_buffer=0.05)


def leaning(command, cycles, offset=0.0, lean=None):
    """Each part of the command grows by 0.1 in a cycle, which is 1 in a second."""
    lean = lean or configured(Lean(), TUNING)
    rates = dict.fromkeys(("ramp_forward", "ramp_backward", "ramp_sideways", "ramp_turn"), 1.0)
    state = state_with(command=command, dt=0.1, **rates)
    return [lean.update(0.1 * k, state, offset) for k in range(cycles)][-1]


@pytest.mark.parametrize(
    ("command", "pitch"),
    [
        ((0.5, 0, 0), 0.1),
        ((-0.5, 0, 0), -0.1),
        ((0, 0.5, 0), 0),
        ((0, 0, 0.4), 0.02),
        ((0.5, 0, -0.4), 0.12),
    ],
)
def test_a_steady_walk_leans_with_its_speed_and_forward_in_either_turn(command, pitch):
    assert leaning(command, 7) == near((0, pitch))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_trunk_leans_into_an_acceleration(sign):
    assert leaning((sign, 0, 0), 4) == near((0, sign * (0.2 * 0.4 + 0.03 * 1.0)))


def test_the_tripendulums_offset_counts_as_speed_and_the_sum_is_softly_limited():
    assert leaning((0.5, 0, 0), 7, offset=0.25) == near((0, 0.15))
    assert leaning((0.5, 0, 0), 7, offset=1.0) == near((0, softly(0.3, 0.3, 0.05)))


def test_it_can_be_switched_off():
    assert leaning((1, 0, 1), 7, lean=configured(Lean(), TUNING | {"lean.enabled": False})) == (
        0,
        0,
    )


def test_after_a_reset_the_command_starts_from_standing():
    lean = configured(Lean(), TUNING)
    leaning((1, 0, 1), 7, lean=lean)
    lean.reset()
    assert leaning((1, 0, 0), 1, lean=lean) == near((0, 0.2 * 0.1))

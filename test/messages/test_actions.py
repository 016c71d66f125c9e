import math

import pytest
from handmade import actions_with

from tiltphase_gait.messages.actions import ACTION_NAMES, Actions

PAIRS = [
    "arm",
    "support_foot",
    "continuous_foot",
    "hip_shift",
    "lean",
    "swing_out",
    "swing_plane",
    "step",
    "deviation",
]
# What a gait accepts from a controller in another process.
ACCEPTED = {f"{pair}_{axis}": (-2.0, 2.0) for pair in PAIRS for axis in "xy"} | {
    "hip_height_max": (0.25, 2.0),
    "frequency": (0.0, 20.0),
    "step_offset_vx": (-2.0, 2.0),
    "revision": (0.0, 1e15),
    **dict.fromkeys(("deviation_x", "deviation_y"), (-4.0, 4.0)),
}


def named(actions):
    return dict(zip(ACTION_NAMES, actions.values(), strict=True))


def test_new_actions_ask_for_nothing():
    assert named(Actions()) == dict.fromkeys(ACCEPTED, 0.0) | {"hip_height_max": 1.0}


def test_each_field_travels_under_its_name_and_arrives_whole():
    pairs = {pair: (0.1 + 0.1 * k, -0.1 - 0.1 * k) for k, pair in enumerate(PAIRS)}
    singles = {"hip_height_max": 0.85, "frequency": 3.5, "step_offset_vx": -1.5, "revision": 7}
    sent, received = actions_with(**pairs, **singles), Actions()
    halves = {f"{pair}_{axis}": pairs[pair][k] for pair in PAIRS for k, axis in enumerate("xy")}
    assert named(sent) == halves | singles
    assert received.load(sent.values()) is True
    assert {name: getattr(received, name) for name in pairs | singles} == pairs | singles
    assert type(received.revision) is int


@pytest.mark.parametrize("name", ACCEPTED)
def test_a_value_beyond_its_bounds_refuses_the_whole_message(name):
    low, high = ACCEPTED[name]
    others = named(actions_with(arm=(0.5, 0.5), revision=3))
    for value in (low, high):
        assert Actions().load(list((others | {name: value}).values()))
    for value in (math.nextafter(low, -math.inf), math.nextafter(high, math.inf), math.nan):
        actions = Actions()
        assert actions.load(list((others | {name: value}).values())) is False
        assert actions.values() == Actions().values()

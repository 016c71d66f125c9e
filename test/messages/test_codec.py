import math

import pytest

from tiltphase_gait.messages.codec import Field, describing, packing, plausible, unpacking


def visited(codec):
    return codec.field("height", 0.5, 0.25, 1.0), codec.pair("tilt", (0.1, -0.2), 2.0)


def test_describing_lists_names_defaults_and_bounds_and_changes_nothing():
    codec = describing()
    assert visited(codec) == (0.5, (0.1, -0.2))
    assert codec.fields == [
        Field("height", 0.5, 0.25, 1.0),
        Field("tilt_x", 0.1, -2.0, 2.0),
        Field("tilt_y", -0.2, -2.0, 2.0),
    ]


def test_packing_collects_the_values_and_changes_nothing():
    codec = packing()
    assert visited(codec) == (0.5, (0.1, -0.2))
    assert codec.values == [0.5, 0.1, -0.2]


def test_unpacking_hands_the_values_out_in_order():
    assert visited(unpacking([1.0, 2.0, 3.0])) == (1.0, (2.0, 3.0))


@pytest.mark.parametrize(
    ("values", "accepted"),
    [
        ([0.0, 5.0], True),
        ([1.0, 4.0], True),
        ([-0.01, 4.5], False),
        ([0.5, 5.01], False),
        ([0.5, math.nan], False),
        ([0.5], False),
        ([0.5, 4.5, 0.0], False),
    ],
)
def test_values_are_plausible_if_there_is_one_within_each_fields_bounds(values, accepted):
    assert plausible([Field("a", 0.0, 0.0, 1.0), Field("b", 4.0, 4.0, 5.0)], values) == accepted

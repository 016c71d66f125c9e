import math

import pytest

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params.declaration import Fields, Parameter

REAL = Parameter("a.real", 1.0, "", -2.0, 4.0)
WHOLE = Parameter("a.whole", 1, "", -2e6, 4e6)
FLAG = Parameter("a.flag", True, "")
TEXT = Parameter("a.text", "", "")
CHOICE = Parameter("a.choice", "x", "", choices=("x", "y"))


@pytest.mark.parametrize(
    ("parameter", "given", "taken"),
    [
        (REAL, 4, 4.0),
        (REAL, 4.0000039, 4.0000039),  # as a bound comes back from single precision
        (REAL, -2.0000019, -2.0000019),
        (WHOLE, 4e6, 4000000),
        (WHOLE, -2e6, -2000000),
        (FLAG, False, False),
        (TEXT, "any", "any"),
        (CHOICE, "y", "y"),
    ],
)
def test_a_value_takes_its_parameters_type(parameter, given, taken):
    value = parameter.checked(given)
    assert (value, type(value)) == (taken, type(taken))


@pytest.mark.parametrize(
    ("parameter", "values", "wanted"),
    [
        (
            REAL,
            [4.0000041, -2.0000021, math.nan, math.inf, True, "1", None],
            "a number from -2 to 4",
        ),
        (WHOLE, [4000001, -2000001, 1.5, True], "a whole number from -2000000 to 4000000"),
        (FLAG, [1, "true"], "true or false"),
        (TEXT, [1, True], "text (put it in quotes)"),
        (CHOICE, ["z", ""], "one of x, y"),
    ],
)
def test_a_refusal_says_what_is_wanted(parameter, values, wanted):
    for value in values:
        with pytest.raises(ParameterError) as refusal:
            parameter.checked(value)
        assert str(refusal.value) == f"parameter '{parameter.name}' must be {wanted}, not {value!r}"


def test_one_call_declares_a_parameter_and_reads_its_value():
    declared, values = [], {"a.b.gain": 3, "a.b.limit_sagittal": 0.5, "a.b.on": False}
    fields = Fields(values, declared).within("a", "first").within("b")
    assert fields.real("gain", 1, 0, 4, "1/s", "Gain", fixed=True, node="second") == 3.0
    assert fields.pair("limit", (0.1, 0.2), -1, 1, "rad", "Limit") == (0.1, 0.5)
    assert fields.whole("window", 5, 2, 9, "samples", "Window") == 5
    assert fields.flag("on", True, "On") is False
    assert fields.text("kind", "x", "Kind", ("x", "y")) == "x"
    assert declared == [
        Parameter("a.b.gain", 1.0, "Gain", 0, 4, "1/s", read_only=True, node="second"),
        Parameter("a.b.limit_lateral", 0.1, "Limit, sideways", -1, 1, "rad", node="first"),
        Parameter("a.b.limit_sagittal", 0.2, "Limit, fore and aft", -1, 1, "rad", node="first"),
        Parameter("a.b.window", 5, "Window", 2, 9, "samples", node="first"),
        Parameter("a.b.on", True, "On", node="first"),
        Parameter("a.b.kind", "x", "Kind", choices=("x", "y"), read_only=True, node="first"),
    ]

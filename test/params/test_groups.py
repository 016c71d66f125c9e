"""The declarations of all the groups."""

import functools
import math
from pathlib import Path

import pytest

from tiltphase_gait.cli.reference import parameter_reference
from tiltphase_gait.files import parameter_files
from tiltphase_gait.params import DECLARED, JOINT_FIELDS, Settings


def test_every_default_is_within_a_finite_range():
    for parameter in (*DECLARED.values(), *JOINT_FIELDS.values()):
        assert parameter.checked(parameter.default) == parameter.default
        assert math.isfinite(parameter.high - parameter.low)


def test_the_bare_defaults_are_the_authors_controller():
    theirs = parameter_files.read(
        Path(__file__).parents[1] / "data/traces/01_nominal_commands.yaml"
    )
    assert {name: Settings()[name] for name in theirs} == pytest.approx(theirs)
    assert not any(Settings()[f"{name}.enabled"] for name in ("step", "pace", "gyro_calibration"))


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "parameters.md"
    assert page.read_text(encoding="utf-8") == parameter_reference(), "run `make docs`"


def other_value(parameter, share):
    default = parameter.default
    if isinstance(default, bool):
        return not default
    if isinstance(default, str):
        return parameter.choices[-1] if parameter.choices else parameter.name
    return type(default)(parameter.low + share * (parameter.high - parameter.low))


def test_each_name_in_a_file_is_that_attribute_in_code():
    values = {name: other_value(p, (k + 1) / 1000) for k, (name, p) in enumerate(DECLARED.items())}
    settings = Settings(values)
    for name, value in values.items():
        *groups, field = name.split(".")
        group, (stem, _, axis) = functools.reduce(getattr, groups, settings), field.rpartition("_")
        if hasattr(group, field):
            assert getattr(group, field) == value, name
        else:
            assert getattr(group, stem)[("lateral", "sagittal").index(axis)] == value, name
    assert settings.effort.of("knee") == values["effort.knee"]


def test_each_field_of_a_joint_is_that_attribute_in_code():
    values = {
        name: other_value(p, 0.1 + k / 10) for k, (name, p) in enumerate(JOINT_FIELDS.items())
    }
    settings = Settings({f"joints.knee.{name}": value for name, value in values.items()})
    assert vars(settings.joint("knee")) == values

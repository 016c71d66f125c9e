import pytest

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import DECLARED, GAIT, Settings, declaration_of, within_range


def test_it_is_a_mapping_of_every_parameter_and_of_the_joints_that_are_set():
    settings = Settings(
        {"gait.frequency": 3, "joints.left.knee.id": 7, "joints.neck.id": 1, "joints.neck.gear": 2}
    )
    assert (settings["gait.frequency"], settings.real("joints.neck.id")) == (3.0, 1.0)
    assert list(settings) == [
        *DECLARED,
        "joints.left.knee.id",
        "joints.neck.id",
        "joints.neck.gear",
    ]
    assert len(settings) == len(DECLARED) + 3
    assert settings.joint_names() == ["left.knee", "neck"]
    assert "joints.neck.id" in settings
    assert "joints.neck.direction" not in settings
    assert settings["joints.neck.direction"] == settings.joint("hip").direction == 1
    for name in ("gait.offset", "joints.neck.colour"):
        with pytest.raises(KeyError):
            settings[name]


def test_an_update_is_checked_and_leaves_the_original_alone():
    old = Settings({"stride.lift": 0.1})
    new = old.updated({"gait.frequency": 3, "joints.knee.offset": 0.1, "joints.knee.gear": 1})
    assert (old.gait.frequency, new.gait.frequency, new.stride.lift) == (2.4, 3.0, 0.1)
    assert new.changes_from(old) == {"gait.frequency": 3.0, "joints.knee.offset": 0.1}
    for make in (Settings, old.updated):
        with pytest.raises(ParameterError, match=r"from 1\.5 to 8"):
            make({"gait.frequency": 9})


def test_a_joints_parameter_has_its_full_name_and_belongs_to_the_gait_node():
    parameter = declaration_of("joints.knee.id")
    assert (parameter.name, parameter.node, parameter.high) == ("joints.knee.id", GAIT, 252)


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("gait.frequncy", "did you mean 'gait.frequency'?"),
        ("joints.knee.ofset", "did you mean 'joints.knee.offset'?"),
        ("baud_of_my_own_robot.watchdog", "did you mean 'bus.watchdog'?"),
        ("qqq.id", "docs/parameters.md lists them all"),
    ],
)
def test_an_unknown_name_gets_a_hint(name, hint):
    with pytest.raises(ParameterError) as refusal:
        declaration_of(name)
    assert str(refusal.value) == f"unknown parameter '{name}'; {hint}"


def test_found_values_are_rounded_and_confined():
    found = {
        "gait.frequency": 2.34567,
        "pd.mean_window": 7.6,
        "stride.lift": 9.0,
        "pd.rate_window": -3,
    }
    assert list(within_range(found).values()) == [2.346, 8, 0.25, 2]

import pytest
from driving import robot_of

from tiltphase_gait.drivers.families import link_kind, make_driver
from tiltphase_gait.errors import TiltphaseError


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"bus.servo": "HX-35H, 11.1 V, 35 kg·cm, 0.18 s/60°"}, "no driver; it works in the twin"),
        ({"joints.l_el.servo": "AX-12A"}, "l_el is a AX-12A, which needs bus.protocol: 1"),
        (
            {"joints.l_el.servo": "STS3250"},
            "l_el is a STS3250 and l_hip_yaw is a XM430-W350, but .* cannot share a bus",
        ),
        ({"bus.servo": "STS3250"}, "set bus.board: none"),
        ({"joints.l_el.id": 200}, "which is the board's"),
    ],
)
def test_a_bus_that_cannot_be_is_refused_with_the_cause(overrides, words):
    with pytest.raises(TiltphaseError, match=words):
        make_driver(robot_of("x", overrides))


@pytest.mark.parametrize(
    ("family", "title"),
    [
        ("x", "Protocol 2.0"),
        ("mx2", "Protocol 2.0"),
        ("ax", "Protocol 1.0"),
        ("bonn x", "Protocol 1.0"),
        ("sts", "Feetech's protocol"),
    ],
)
def test_each_bus_gets_its_protocol(family, title):
    assert link_kind(robot_of(family)).title == title

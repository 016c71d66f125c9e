import pytest

from tiltphase_gait.messages.servo_io import Alarm
from tiltphase_gait.supervisor.faults import Fault, FaultKind


@pytest.mark.parametrize(
    ("alarms", "first_step"),
    [
        ([Alarm.VOLTAGE], "check the battery's voltage, and "),
        ([Alarm.HEAT], "let it cool, and "),
        ([Alarm.OVERLOAD], "free the joint and let it cool, and "),
        ([Alarm.VOLTAGE, Alarm.OVERLOAD], "check the battery's voltage, and "),
        ([Alarm.ENCODER], ""),
    ],
)
def test_an_alarm_has_the_remedy_for_its_cause(alarms, first_step):
    causes = ", ".join(alarm.value for alarm in alarms)
    assert str(Fault(FaultKind.ALARM, "l_knee", detail=causes)) == (
        f"l_knee reports a hardware error ({causes}); {first_step}switch its power off and on"
    )


@pytest.mark.parametrize("kind", FaultKind)
def test_every_kind_has_a_whole_wording(kind):
    fault = Fault(kind, "l_knee", 1.0, "something")
    assert str(fault) and "{" not in str(fault)
    assert repr(fault) == f"Fault({kind.name}: {fault})"


def test_braces_in_a_name_from_outside_are_only_text():
    assert "no joint '{0}'" in str(Fault(FaultKind.UNKNOWN_JOINT, "{0}", detail="{value}"))

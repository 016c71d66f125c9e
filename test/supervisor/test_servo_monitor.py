import math

import pytest
from desk import DT, KNEE, TILT, about, bare_halt_pose, bare_op3, seconds_until

from tiltphase_gait.drivers.memory import MemoryDriver
from tiltphase_gait.messages.servo_io import Alarm, Dropout
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.servo_monitor import ServoMonitor

LIMITS = {
    "safety.silent_time": 0.4,
    "safety.max_temperature": 80,
    "safety.easing_span": 20,
    "safety.min_voltage": 10,
    "safety.max_stand_travel": 1.0,
}


def watched(overrides=None):
    driver = MemoryDriver(bare_halt_pose())
    driver.open()
    monitor = ServoMonitor(bare_op3().body, driver.readings)
    monitor.configure(Settings(LIMITS | (overrides or {})))
    return monitor, driver.readings


@pytest.mark.parametrize(("index", "joint"), [(0, "l_hip_yaw"), (TILT, "head_tilt")])
@pytest.mark.parametrize(
    ("field", "value", "wording"),
    [
        ("missed", -1, "does not answer; check its cable and power"),
        ("missed", 40, None),
        ("missed", 41, "does not answer; check its cable and power"),
        ("alarms", [Alarm.ENCODER, Alarm.HEAT], "reports a hardware error (encoder, overheating)"),
        ("warnings", [Alarm.VOLTAGE], None),
        ("temperatures", 79.0, None),
        ("temperatures", 80.0, "is too hot at 80 °C; let it cool"),
        ("dropouts", Dropout.POWER, "lost power or torque; call gait/stand"),
    ],
)
def test_a_servo_fault_names_its_joint(index, joint, field, value, wording):
    monitor, readings = watched()
    getattr(readings, field)[index] = value
    fault = monitor.update(DT, True)
    if wording is None:
        assert fault is None
    else:
        assert (fault.joint, str(fault).startswith(f"{joint} {wording}")) == (joint, True)
        assert monitor.servo_fault(KNEE, True) is None


@pytest.mark.parametrize(("missed", "silent"), [(20, False), (21, True)])
def test_silence_is_a_time_whatever_the_control_period(missed, silent):
    monitor, readings = watched({"gait.nominal_dt": 0.02})
    readings.missed[KNEE] = missed
    assert (monitor.fault(True) is not None) == silent


def test_a_dropout_does_not_forbid_the_stand_that_mends_it():
    monitor, readings = watched()
    readings.dropouts[KNEE] = Dropout.WATCHDOG
    assert monitor.update(DT, False) is None


def test_the_bus_comes_before_a_servo_and_a_servo_before_the_battery():
    monitor, readings = watched()
    readings.voltage = 9.0
    assert monitor.update(DT, True).kind == FaultKind.BATTERY
    readings.missed[KNEE] = 99
    assert monitor.update(DT, True).kind == FaultKind.SILENT
    readings.problem = "the bus is too slow; raise its baud rate"
    assert str(monitor.update(DT, True)) == readings.problem


def test_the_pose_is_known_once_every_joint_has_answered():
    monitor, readings = watched()
    known = [monitor.all_read]
    for missed in (-1, 0, 99):
        readings.missed[KNEE] = missed
        monitor.update(DT, False)
        known.append(monitor.all_read)
    assert known == [False, False, True, True]


@pytest.mark.parametrize(
    ("volts", "seconds"), [(9.9, 1.0), (0.5, 1.0), (10.0, math.inf), (0.0, math.inf)]
)
def test_a_battery_may_sag_for_a_second_at_a_time(volts, seconds):
    monitor, readings = watched()
    for readings.voltage in [12.0] + [9.0] * 90 + [12.0]:
        assert monitor.update(DT, True) is None
    readings.voltage = volts
    assert seconds_until(lambda: monitor.update(DT, True), 2.0) == about(seconds)


def test_a_battery_that_is_flat_at_its_first_reading_counts_at_once():
    monitor, readings = watched()
    assert monitor.update(DT, False) is None
    readings.voltage = 9.44
    assert str(monitor.update(DT, False)) == "the battery is low at 9.4 V; charge it"
    readings.voltage = 10.0
    assert monitor.battery_fault() is None


@pytest.mark.parametrize(
    ("celsius", "share", "warns"),
    [(60.0, 1.0, False), (61.0, 0.965, True), (70.0, 0.65, True), (80.0, 0.3, False)],
)
def test_the_warmest_servo_lowers_the_speed_until_it_has_cooled(celsius, share, warns):
    monitor, readings = watched()
    readings.temperatures[KNEE], readings.temperatures[TILT] = celsius, 50.0
    monitor.update(DT, True)
    assert monitor.speed_share() == pytest.approx(share)
    warning = monitor.servo_warning(KNEE)
    assert f"l_knee is warm at {celsius:.0f} °C" in str(warning) if warns else warning is None
    readings.temperatures[KNEE] = 50.0
    monitor.update(DT, True)
    assert monitor.speed_share() == 1.0


@pytest.mark.parametrize("celsius", [79.0, 80.0])
def test_without_an_easing_span_heat_lowers_no_speed(celsius):
    monitor, readings = watched({"safety.easing_span": 0})
    readings.temperatures[KNEE] = celsius
    monitor.update(DT, True)
    assert (monitor.speed_share(), monitor.servo_warning(KNEE)) == (1.0, None)


def test_a_servo_that_complains_and_works_on_is_a_warning():
    monitor, readings = watched()
    readings.warnings[KNEE].append(Alarm.VOLTAGE)
    assert str(monitor.servo_warning(KNEE)).startswith(
        "l_knee warns of input voltage, and works on"
    )
    assert monitor.servo_warning(TILT) is None


@pytest.mark.parametrize(("limit", "outward"), [("lower", -1.0), ("upper", 1.0)])
def test_a_limp_joint_may_lie_half_a_radian_outside_its_limits(limit, outward):
    monitor, readings = watched()
    edge = getattr(bare_op3().body.joints[KNEE], limit)
    readings.positions[KNEE] = edge + 0.49 * outward
    assert monitor.pose_check(None) is None
    readings.positions[KNEE] = angle = edge + 0.51 * outward
    wording = f"l_knee is at {angle:.2f} rad, implausibly far from its limits"
    assert str(monitor.pose_check(None)).startswith(wording)


@pytest.mark.parametrize("side", [-1.0, 1.0])
def test_a_joint_may_be_only_so_far_from_the_halt_pose(side):
    (monitor, readings), halt = watched(), bare_halt_pose()
    halt[TILT], readings.positions[TILT] = 0.2, 0.2 + 0.99 * side
    assert monitor.pose_check(halt) is None
    readings.positions[TILT] = angle = 0.2 + 1.01 * side
    wording = f"head_tilt is at {angle:.2f} rad, implausibly far from 0.20"
    assert str(monitor.pose_check(halt)).startswith(wording)
    assert monitor.pose_check(None) is None

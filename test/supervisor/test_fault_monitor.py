"""How long each fault lasts, as the table of docs/safety.md has it, and which is named first."""

import pytest
from desk import (
    DT,
    KNEE,
    LYING,
    STILL,
    TILT,
    UPRIGHT,
    about,
    bare_halt_pose,
    bare_op3,
    seconds_until,
    vertical,
)

from tiltphase_gait.drivers.memory import MemoryDriver
from tiltphase_gait.maths.tilt_phase import quat_from_tilt
from tiltphase_gait.messages.servo_io import Alarm, Dropout
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind


class Watch:
    def __init__(self, engaged=False, real_imu=False):
        driver = MemoryDriver(bare_halt_pose())
        driver.open()
        self.readings = driver.readings
        self.monitor = FaultMonitor(bare_op3().body, self.readings, real_imu)
        self.monitor.configure(Settings({"safety.stale_time": 0.205}))
        self.imu = self.controller = True
        self.engaged, self.stepping, self.ik_failures, self.tilt = engaged, False, 0, UPRIGHT

    def cycle(self):
        """Return the kinds of the errors."""
        if self.imu:
            self.monitor.imu.observe(quat_from_tilt(self.tilt), STILL, vertical(self.tilt))
        if self.controller:
            self.monitor.actions_age = 0.0
        self.monitor.update(DT, self.engaged, self.stepping, self.ik_failures)
        return [fault.kind for fault in self.monitor.errors()]


def test_feedback_is_missing_until_both_imu_and_controller_have_been_heard():
    watch = Watch()
    assert watch.monitor.blocking_fault().kind == FaultKind.NO_IMU
    watch.imu = watch.controller = False
    assert watch.cycle() == [FaultKind.NO_IMU]
    watch.imu = True
    assert watch.cycle() == [FaultKind.NO_ACTIONS]
    watch.controller = True
    assert (watch.cycle(), watch.monitor.blocking_fault()) == ([], None)
    assert watch.monitor.warnings() == []


@pytest.mark.parametrize(
    ("part", "kind"), [("imu", FaultKind.NO_IMU), ("controller", FaultKind.NO_ACTIONS)]
)
def test_lost_feedback_counts_after_the_stale_time_and_for_a_second_after_its_return(part, kind):
    watch = Watch(engaged=True)
    assert watch.cycle() == []
    setattr(watch, part, False)
    assert seconds_until(watch.cycle) == pytest.approx(0.2)
    assert watch.monitor.blocking_fault().kind == kind
    setattr(watch, part, True)
    assert seconds_until(lambda: not watch.cycle()) == about(1.0)


@pytest.mark.parametrize(("real_imu", "kinds"), [(True, [FaultKind.IMU_FROZEN]), (False, [])])
def test_only_an_ideal_imu_may_repeat_itself_while_the_robot_steps(real_imu, kinds):
    watch = Watch(real_imu=real_imu)
    watch.stepping = True
    assert [watch.cycle() for _ in range(20)][-1] == kinds


def test_the_first_fault_of_the_hardware_lasts_while_the_robot_is_engaged():
    watch = Watch(engaged=True)
    watch.readings.temperatures[KNEE] = 99.0
    assert watch.cycle() == [FaultKind.HOT]
    watch.readings.temperatures[KNEE], watch.readings.missed[0] = 30.0, 999
    assert watch.cycle() == [FaultKind.HOT]
    watch.engaged = False
    assert watch.cycle() == [FaultKind.SILENT]
    watch.readings.missed[0] = 0
    assert watch.cycle() == []


def test_giving_up_is_shown_until_the_robot_is_engaged_but_forbids_nothing():
    watch = Watch()
    watch.monitor.gave_up = Fault(FaultKind.GAVE_UP)
    assert (watch.cycle(), watch.monitor.blocking_fault()) == ([FaultKind.GAVE_UP], None)
    watch.engaged = True
    assert watch.cycle() == []


def test_a_shutdown_comes_before_the_hardware_and_that_before_feedback():
    watch = Watch()
    watch.imu, watch.readings.missed[KNEE] = False, 999
    assert watch.cycle() == [FaultKind.SILENT, FaultKind.NO_IMU]
    assert watch.monitor.blocking_fault().kind == FaultKind.SILENT
    watch.monitor.shutting_down = True
    watch.monitor.clear_faults()
    assert watch.monitor.errors() == []
    assert watch.monitor.blocking_fault().kind == FaultKind.SHUTTING_DOWN


def test_the_preflight_check_names_the_most_basic_fault_first():
    watch = Watch()
    readings = watch.readings

    def named():
        for _ in range(25):
            watch.cycle()
        fault = watch.monitor.preflight_check(bare_halt_pose())
        return fault and fault.kind

    readings.dropouts[KNEE] = Dropout.POWER
    assert named() is None
    readings.positions[KNEE] = 9.0
    assert named() == FaultKind.FAR_JOINT
    readings.temperatures[TILT] = 99.0
    assert named() == FaultKind.HOT
    watch.tilt = LYING["front"]
    assert named() == FaultKind.TILTED
    assert watch.monitor.preflight_check(None).kind == FaultKind.HOT
    watch.controller = False
    assert named() == FaultKind.NO_ACTIONS
    watch.imu = False
    assert named() == FaultKind.NO_IMU
    readings.problem = "two servos have one id"
    assert named() == FaultKind.BUS


def test_each_new_failure_of_inverse_kinematics_is_shown_for_two_seconds():
    watch = Watch()
    for watch.ik_failures in (1, 2):
        assert watch.cycle() == []
        assert [warning.kind for warning in watch.monitor.warnings()] == [FaultKind.UNREACHABLE]
        assert seconds_until(lambda: watch.cycle() or not watch.monitor.warnings()) == about(2.0)


def test_warnings_come_from_every_servo_and_stop_nothing():
    watch = Watch(engaged=True)
    watch.monitor.second_source = Fault(FaultKind.SECOND_SOURCE, detail="imu/data")
    for index in (0, TILT):
        watch.readings.warnings[index].append(Alarm.VOLTAGE)
    assert (watch.cycle(), watch.monitor.blocking_fault()) == ([], None)
    assert [warning.joint for warning in watch.monitor.warnings()] == ["", "l_hip_yaw", "head_tilt"]

"""Addresses, units and bits are those of Feetech's memory table."""

import math

import pytest
from rack import STS, Rack, X, addresses, found_with

from tiltphase_gait.drivers.feetech.servos import StsServo
from tiltphase_gait.messages.servo_io import Alarm
from tiltphase_gait.robot.servos import SERVO_MODELS


def test_it_serves_only_sts_models():
    assert (StsServo.numbers(SERVO_MODELS[STS]), StsServo.numbers(SERVO_MODELS[X])) == ((777,), ())


def test_registers_are_the_tables_and_the_block_reads_cover_them():
    t = StsServo.table
    eeprom = [t.min_position, t.max_position, t.max_output, t.shutdown]
    ram = [t.torque_enable, t.motion, t.voltage, t.temperature]
    assert [register[:2] for register in eeprom] == [(9, 2), (11, 2), (16, 2), (19, 1)]
    assert [register[:2] for register in ram] == [(40, 1), (56, 6), (62, 1), (63, 1)]
    # The EEPROM ends where the torque switch begins. The status runs from P to the error byte.
    assert (t.settings[:2], t.status[:2]) == ((0, 40), (21, 66 - 21))


@pytest.mark.parametrize(("phase", "ticks_a_second"), [(4, 1), (11, 50)])
def test_position_and_speed_have_a_sign_bit_and_the_load_is_a_duty_cycle(phase, ticks_a_second):
    registers = (18, phase), (56, 0x8000 + 5000, 2), (58, 0x8000 + 40, 2)
    speed, model = -40 * ticks_a_second * math.tau / 4096, SERVO_MODELS[STS]
    torque = -0.75 * model.max_torque - model.damping * speed
    assert found_with(STS, *registers, (60, 750, 2)).motion() == pytest.approx(
        (-5000, speed * 60 / math.tau, torque)
    )
    assert found_with(STS, *registers).motion()[2] == 0


@pytest.mark.parametrize(
    ("phase", "mode", "speed"), [(8, 0, 0), (3, 0, 254), (4, 0, 12700), (0, 1, 0)]
)
def test_its_running_speed_is_the_fastest_unless_that_would_spin_it(phase, mode, speed):
    assert addresses(found_with(STS, (18, phase), (33, mode)).assumed())[-1] == (46, 2, speed)


def test_its_mode_must_change_and_its_acceleration_limit_should():
    found = found_with(STS, (33, 1), (11, 0, 2))
    assert addresses(found.needed_changes()) == [(33, 1, 0), (11, 2, 4095)]
    assert addresses(found.wanted_changes()) == [(33, 1, 0), (11, 2, 4095), (85, 1, 0)]
    assert found_with(STS, (85, 0), (34, 9)).wanted_changes() == []


def test_error_bits_are_the_tables():
    causes = [
        Alarm.VOLTAGE,
        Alarm.ENCODER,
        Alarm.HEAT,
        Alarm.ELECTRICAL,
        None,
        Alarm.OVERLOAD,
        None,
    ]
    found = found_with(STS, (19, 255))
    for bit, cause in enumerate(causes):
        assert found.decode_errors(1 << bit) == ([cause] if cause else [], [])


@pytest.mark.parametrize(
    ("speed", "load", "towards"), [(1050, 1272, 1), (2050, 1388, 1), (33718, 244, -1)]
)
def test_a_real_servos_load_drives_it_the_way_that_it_speeds_up(speed, load, towards):
    """Registers from Robonine's motor_telemetry_single.csv; see docs/hardware.md."""
    _, rpm, _ = found_with(STS, (58, speed, 2), (60, load, 2)).motion()
    _, _, stall_torque = found_with(STS, (60, load, 2)).motion()
    assert rpm * towards > 0
    assert stall_torque == pytest.approx(towards * (load % 1024) / 1000 * 3.25)


@pytest.mark.parametrize(("torque", "sign_bit"), [(1.0, 1024), (-1.0, 0)])
def test_the_virtual_servos_load_has_the_real_ones_sign(torque, sign_bit):
    rack = Rack(STS)
    rack.servos[0].put(40, 1)
    rack.servos[0].sense(0.0, 0.0, torque)
    assert rack.servos[0].get(60, 2) & 1024 == sign_bit
    assert rack.found()[0].joint_state()[2] == pytest.approx(torque, abs=0.01)

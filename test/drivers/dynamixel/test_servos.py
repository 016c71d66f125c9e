"""Addresses, units and bits are those of ROBOTIS's e-Manual."""

import math

import pytest
from rack import AX, MX, X, addresses, found_with

from tiltphase_gait.drivers.dynamixel.servos import AxServo, MxServo, XServo
from tiltphase_gait.messages.servo_io import Alarm
from tiltphase_gait.robot.servos import SERVO_MODELS


@pytest.mark.parametrize(
    ("model", "x", "mx", "ax"),
    [
        (X, {1020}, set(), set()),
        (MX, {30}, {29}, set()),
        (AX, set(), set(), {12}),
        ("XW430-T200", {1270, 1280}, set(), set()),
    ],
)
def test_each_table_serves_its_models_numbers(model, x, mx, ax):
    served = [
        set(kind.numbers(SERVO_MODELS[model])) - {None} for kind in (XServo, MxServo, AxServo)
    ]
    assert served == [x, mx, ax]


@pytest.mark.parametrize(
    ("model", "manual"),
    [
        (
            X,
            [
                (52, 4),
                (48, 4),
                (36, 2),
                (63, 1),
                (64, 1),
                (84, 2),
                (100, 2),
                (144, 2),
                (146, 1),
                (9, 1),
            ],
        ),
        (
            MX,
            [(6, 2), (8, 2), (14, 2), (18, 1), (24, 1), (28, 1), (34, 2), (42, 1), (43, 1), (5, 1)],
        ),
        (
            AX,
            [(6, 2), (8, 2), (14, 2), (18, 1), (24, 1), (28, 2), (34, 2), (42, 1), (43, 1), (5, 1)],
        ),
    ],
)
def test_registers_are_the_manuals_and_the_block_reads_just_cover_them(model, manual):
    t = found_with(model).table
    eeprom = [t.min_position, t.max_position, t.max_output, t.shutdown]
    ram = [t.torque_enable, t.gain, t.output_limit, t.voltage, t.temperature]
    assert [register[:2] for register in (*eeprom, *ram, t.return_delay)] == manual
    assert t.settings[:2] == (0, t.shutdown.address + 1)
    assert t.status[:2] == (t.torque_enable.address, t.temperature.address + 1 - t.status.address)
    assert (t.motion[:2], t.return_level[:2]) == (
        ((126, 10), (68, 1)) if model == X else ((36, 6), (16, 1))
    )
    assert t.shuts_by_limit == (model != X)


def test_an_x_servo_gives_current_velocity_and_position_signed():
    found = found_with(X, (126, -100, 2), (128, -70000, 4), (132, 1000, 4))
    assert found.motion() == pytest.approx((1000, -70000 * 0.229, -0.269 * 3.8 / 2.1))


@pytest.mark.parametrize(("model", "unit"), [(MX, 0.114), ("MX-12W", 0.916), (AX, 0.111)])
def test_older_servos_give_speed_and_load_with_a_sign_bit(model, unit):
    found = found_with(model, (36, 1000, 2), (38, 1024 + 300, 2), (40, 1023, 2))
    assert found.motion() == pytest.approx((1000, -300 * unit, found.model.max_torque))


@pytest.mark.parametrize(
    ("tick", "folded"),
    [(-256, -256), (-257, 3839), (4352, 4352), (4353, 257), (8092, -100), (16 * 4096 + 3839, 3839)],
)
@pytest.mark.parametrize("offset", [0, -1000])
def test_whole_turns_of_a_limp_x_servo_are_folded_away(tick, folded, offset):
    assert found_with(X, (20, offset, 4), (132, tick + offset, 4)).motion()[0] == folded + offset


@pytest.mark.parametrize(
    ("offset", "centre"), [(1024, 3072), (-1024, 1024), (1025, 2048), (-1025, 2048), (65540, 2048)]
)
def test_a_homing_offset_counts_only_up_to_a_quarter_turn(offset, centre):
    assert found_with(X, (20, offset, 4)).tick(0.0) == centre


@pytest.mark.parametrize(("model", "has_mode"), [(X, True), ("MX-106", True), (MX, False)])
def test_the_drive_mode_reverses_and_enslaves_only_servos_that_have_one(model, has_mode):
    reversed_, slave = found_with(model, (10, 1)), found_with(model, (10, 2))
    assert reversed_.tick(math.pi / 2) == (1023 if has_mode else 3072)
    assert (slave.tick(math.pi / 2), reversed_.conflicting_settings([1])) == (3072, [])
    assert (
        slave.conflicting_settings([1])
        == ["Drive Mode (10) makes it the slave of a dual joint"] * has_mode
    )


@pytest.mark.parametrize(("second", "conflict"), [(1, False), (2, True), (3, False)])
def test_a_secondary_id_matters_only_if_it_is_another_servos(second, conflict):
    texts = found_with(X, (12, second), (13, 2)).conflicting_settings([1, 2])
    assert texts == ["Secondary ID (12) is 2, another servo's id"] * conflict


def test_a_goal_switches_an_x_servo_on_only_by_bit_3_of_its_drive_mode():
    assert [found_with(X, (10, mode)).goal_enables_torque for mode in (0, 7, 8)] == [
        False,
        False,
        True,
    ]
    assert found_with(MX).goal_enables_torque


@pytest.mark.parametrize(
    ("model", "registers", "changes"),
    [
        (X, [], []),
        (X, [(11, 5)], [(11, 1, 3)]),
        (MX, [], []),
        (MX, [(8, 0, 2)], [(6, 2, 0), (8, 2, 4095)]),
        (MX, [(6, 4095, 2)], [(6, 2, 0), (8, 2, 4095)]),
        (MX, [(6, 100, 2), (8, 100, 2)], []),
        (AX, [(8, 0, 2)], [(6, 2, 0), (8, 2, 1023)]),
    ],
)
def test_other_modes_are_changed_to_a_position_within_one_turn(model, registers, changes):
    assert addresses(found_with(model, *registers).mode_changes()) == changes


def test_error_bits_are_the_manuals():
    causes = [
        Alarm.VOLTAGE,
        None,
        Alarm.HEAT,
        Alarm.ENCODER,
        Alarm.ELECTRICAL,
        Alarm.OVERLOAD,
        None,
    ]
    x, mx = found_with(X, (63, 255)), found_with(MX, (18, 255))
    for bit, cause in enumerate(causes):
        assert x.decode_errors(1 << bit) == ([cause] if cause else [], [])
        assert mx.decode_errors(1 << bit) == ([cause] if bit in (0, 2, 5) else [], [])


def test_gains_go_with_the_firmware_and_an_axs_slope_is_set_both_ways():
    x, ax = found_with(X, protocol=1), found_with(AX)
    assert (x.gain(17.5), x.servo.protocol) == (800, 2)
    assert ax.gain(ax.servo.stiffness(64)) == 0x4040

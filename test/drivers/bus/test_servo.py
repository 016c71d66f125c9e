import math
from dataclasses import replace

import pytest
from rack import AX, MX, STS, Rack, X, addresses, found_with

from tiltphase_gait.messages.servo_io import Alarm
from tiltphase_gait.robot.servos import servo_model


def test_direction_gear_and_offset_stand_between_ticks_and_the_joint():
    rack = Rack(X)
    rack.robot.servos[0] = replace(
        rack.robot.servos[0], model=servo_model(X, gear=2.0), direction=-1, offset=0.25
    )
    for register in ((126, 100, 2), (128, 100, 4), (132, 3072, 4), (52, 1024, 4), (48, 3584, 4)):
        rack.servos[0].put(*register)
    (found,) = rack.found()
    angle = -math.pi / 4 - 0.25
    speed, torque = -22.9 * math.tau / 60 / 2, -2 * 0.269 * 3.8 / 2.1
    assert found.joint_state() == pytest.approx((angle, speed, torque))
    assert [found.tick(each) for each in (angle, 9.0, -9.0)] == [3072, 1024, 3584]
    assert found.reach() == pytest.approx((-3 * math.pi / 8 - 0.25, math.pi / 4 - 0.25))


def test_storing_a_register_touches_no_other():
    found = found_with(MX, (42, 120), (34, 700, 2))
    found.store(found.table.motion, 4, [1, 2, 0, 0, 0, 0])
    assert (found.motion()[0], found.error_bits()) == (513, 4)
    assert (found.get(found.table.voltage), found.get(found.table.output_limit)) == (120, 700)


def test_the_owners_output_limit_counts_up_to_the_full_one():
    assert [found_with(AX, (14, limit, 2)).full_output for limit in (500, 2000)] == [500, 1023]


@pytest.mark.parametrize(("units", "changes"), [(5, []), (6, [(9, 1, 0)])])
def test_a_return_delay_over_ten_microseconds_must_change(units, changes):
    found = found_with(X, (9, units))
    assert found.return_delay == pytest.approx(units * 2e-6)
    assert addresses(found.needed_changes()) == addresses(found.wanted_changes()) == changes


def test_a_feetech_servo_has_no_return_delay_and_obeys_no_other():
    found = found_with(STS)
    assert (found.return_delay, found.needed_changes(), found.conflicting_settings([1, 2])) == (
        0,
        [],
        [],
    )


def test_only_a_voltage_error_that_does_not_shut_it_down_is_a_warning():
    found = found_with(X, (63, 0b10), (70, 0b100101))
    assert found.decode_errors(found.error_bits()) == (
        [Alarm.HEAT, Alarm.OVERLOAD],
        [Alarm.VOLTAGE],
    )
    assert found_with(X, (63, 1)).decode_errors(1) == ([Alarm.VOLTAGE], [])

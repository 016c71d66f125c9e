from dataclasses import FrozenInstanceError

import pytest
from desk import bare_op3

from tiltphase_gait.messages.servo_io import Readings, ServoCommand


def test_nothing_is_known_of_servos_that_have_not_been_read():
    readings = Readings(2)
    assert (readings.connected, readings.problem, readings.voltage) == (False, "", 0.0)
    assert (readings.missed, readings.holding) == ([-1, -1], [False, False])
    assert readings.positions == readings.velocities == readings.torques == [0.0, 0.0]
    assert (readings.temperatures, readings.dropouts) == ([0.0, 0.0], [None, None])


def test_an_actuator_cannot_be_changed_behind_the_scheme_that_copied_it():
    with pytest.raises(FrozenInstanceError):
        bare_op3().actuators[0].max_torque = 1.0


def test_a_new_command_leaves_the_servos_alone():
    command = ServoCommand(2)
    assert (command.active, command.strength, command.powered) == (False, 0.0, [True, True])
    assert command.goals == command.stiffnesses == [0.0, 0.0]


def test_a_rise_in_temperature_must_repeat_but_the_first_reading_and_a_drop_need_not():
    readings, believed = Readings(2), []
    for celsius in (80.0, 40.0, 150.0, 41.0, 75.0, 76.0):
        readings.take_temperature(1, celsius)
        believed.append(readings.temperatures[1])
    assert believed == [80.0, 40.0, 40.0, 41.0, 41.0, 75.0]
    assert readings.temperatures[0] == 0.0

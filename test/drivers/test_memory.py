import pytest

from tiltphase_gait.drivers.memory import MemoryDriver
from tiltphase_gait.messages.servo_io import ServoCommand


@pytest.mark.parametrize("holding", [False, True])
def test_it_begins_as_it_was_told_and_gives_an_upright_imu_while_open(holding):
    driver = MemoryDriver([0.1, 0.2], holding=True) if holding else MemoryDriver([0.1, 0.2])
    readings = driver.readings
    assert (readings.positions, readings.holding, driver.read_imu()) == (
        [0.1, 0.2],
        [holding] * 2,
        None,
    )
    assert (driver.has_imu, driver.fast, driver.failures, driver.notes) == (True, False, 0, [])
    driver.open()
    driver.read_servos()
    assert (readings.connected, readings.missed, readings.holding) == (True, [0, 0], [holding] * 2)
    assert driver.read_imu() == ((0, 0, 0), (0, 0, 9.81))
    driver.close()
    assert not readings.connected


@pytest.mark.parametrize(
    ("opened", "active", "strength", "moves"),
    [
        (True, True, 0.1, True),
        (False, True, 1, False),
        (True, False, 1, False),
        (True, True, 0, False),
    ],
)
def test_only_a_powered_joint_with_torque_goes_to_its_goal(opened, active, strength, moves):
    driver, command = MemoryDriver([0.1, 0.2]), ServoCommand(2)
    if opened:
        driver.open()
    command.active, command.strength, command.powered, command.goals = (
        active,
        strength,
        [True, False],
        [1.0, 2.0],
    )
    driver.write(command)
    driver.read_servos()
    assert driver.readings.positions == [1.0 if moves else 0.1, 0.2]
    assert (driver.strengths, driver.readings.holding) == ([strength * moves, 0], [moves, False])

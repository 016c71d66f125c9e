import pytest

from tiltphase_gait.messages.servo_io import Readings, ServoCommand
from tiltphase_gait.motion.calibration.trial_zeros import TrialZeros


class Trial:
    def __init__(self):
        self.readings, self.command = Readings(3), ServoCommand(3)
        self.readings.positions[:] = [0.1, 0.2, 0.3]
        self.zeros = TrialZeros(self.readings, self.command)
        self.zeros.try_out([0, 2], [0.05, -0.1, 0.7])

    def run(self, cycles, engaged=True):
        """Ask for angles of 1 rad. Returns the readings as the last cycle saw them."""
        for _ in range(cycles):
            self.zeros.enter(0.01, engaged)
            seen, self.command.goals[:] = list(self.readings.positions), [1.0] * 3
            self.zeros.leave()
            assert self.readings.positions == [0.1, 0.2, 0.3]
        return seen


def test_the_cycle_sees_true_angles_and_the_driver_its_own():
    trial = Trial()
    assert trial.run(50) == pytest.approx([0.125, 0.2, 0.25])
    assert trial.run(60) == pytest.approx([0.15, 0.2, 0.2])
    assert trial.command.goals == pytest.approx([0.95, 1.0, 1.1])
    trial.zeros.enter(0.01, True)
    assert trial.command.goals == pytest.approx([1.0] * 3)


def test_they_are_withdrawn_slowly_however_often_that_is_asked():
    trial = Trial()
    trial.run(110)
    for _ in range(400):
        trial.zeros.withdraw()
        seen = trial.run(1)
    assert seen == pytest.approx([0.125, 0.2, 0.25])
    assert trial.zeros.in_force()
    trial.zeros.keep()
    assert trial.run(50) == seen
    trial.zeros.withdraw()
    trial.run(801)
    assert (trial.command.goals, trial.zeros.in_force()) == ([1.0] * 3, False)


def test_a_limp_robot_has_none_and_a_cycle_that_was_not_entered_is_left_alone():
    trial = Trial()
    trial.run(110)
    trial.zeros.leave()
    assert trial.command.goals == pytest.approx([0.95, 1.0, 1.1])
    assert trial.run(1, engaged=False) == [0.1, 0.2, 0.3]

"""The three deadlines of a stop that docs/safety.md promises."""

import pytest

from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.stop_deadline import StopDeadline

RAMPS = [f"command.ramp_{way}" for way in ("forward", "backward", "sideways", "turn")]


def deadline(overrides):
    stop = StopDeadline()
    stop.configure(
        Settings(dict.fromkeys(RAMPS, 1.0) | {"command.braking_factor": 1.5} | overrides)
    )
    return stop


@pytest.mark.parametrize("ramp", RAMPS)
def test_the_slowest_ramp_brings_a_full_command_to_zero_in_time(ramp):
    stop = deadline({ramp: 0.05})
    assert 1.0 / (0.05 * stop.braking_factor(True)) == pytest.approx(2.5)
    assert stop.braking_factor(False) == 1.5


def test_a_robot_that_brakes_in_time_brakes_as_it_is_tuned():
    assert deadline({}).braking_factor(True) == 1.5


@pytest.mark.parametrize(
    ("seconds", "at_touchdown", "in_mid_air"),
    [(2.79, False, False), (2.81, True, False), (3.49, True, False), (3.51, True, True)],
)
def test_a_late_stop_ends_at_a_touchdown_and_a_later_one_anywhere(
    seconds, at_touchdown, in_mid_air
):
    stop = deadline({})
    stop.elapsed += seconds
    assert stop.overdue() == stop.forces_stop(True) == at_touchdown
    assert stop.forces_stop(False) == in_mid_air

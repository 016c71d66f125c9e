"""What the supervisor does at a fall, and when it gets the robot up by itself."""

import pytest
from desk import (
    KNEE,
    LYING,
    UPRIGHT,
    IdealDesk,
    about,
    seconds_until,
)
from desk_states import AUTO, has_torque, playing, standing, stepping

from tiltphase_gait.supervisor.modes import Mode


@pytest.mark.parametrize("auto", [False, True])
@pytest.mark.parametrize("doing", [standing, stepping, lambda overrides: playing("nod", overrides)])
def test_a_fall_cuts_the_torque_in_that_cycle(doing, auto):
    desk = doing({"motion.auto_get_up": auto})
    desk.tilt = (0.0, 0.7)
    desk.cycle()
    assert (desk.state, has_torque(desk)) == ("resting_to_get_up" if auto else "fallen", False)
    assert not (desk.gait_state.stepping or desk.supervisor.walk_command.wants_steps())
    assert desk.supervisor.behaviour is None


@pytest.mark.parametrize("holding", [0, 1, 20])
def test_a_fall_after_a_restart_counts_if_any_servo_was_found_with_torque(holding):
    desk = IdealDesk(settle=0)
    desk.driver.strengths[:holding], desk.tilt = [1.0] * holding, LYING["front"]
    desk.run(0.05)
    assert (desk.state, has_torque(desk)) == ("fallen" if holding else "untouched", False)


def test_a_motion_that_leaves_its_feet_may_tilt():
    desk = playing("dive")
    desk.tilt = LYING["front"]
    desk.run(0.2)
    assert (desk.state, has_torque(desk)) == ("playing", True)


def test_a_robot_that_topples_while_it_relaxes_stays_down():
    desk = standing(AUTO)
    desk.requests.relax()
    desk.tilt = LYING["front"]
    desk.cycle()
    assert (desk.state, has_torque(desk)) == ("fallen", False)


def test_the_imu_is_proven_by_standing_with_no_fault_and_stays_so():
    desk = IdealDesk(settle=0.02)
    imu = desk.supervisor.monitor.imu
    desk.requests.stand()
    desk.controller_alive = False
    desk.stand()
    assert not imu.proven
    desk.controller_alive = True
    desk.until(lambda: imu.proven, 1.1)
    desk.requests.shut_down()
    desk.cycle()
    assert imu.proven


def fall_and_rise(desk):
    """Return whether the robot got up by itself."""
    desk.lay(LYING["front"]).cycle()
    if desk.state != "playing":
        return False
    desk.tilt = UPRIGHT
    desk.reach(Mode.STANDING)
    return True


def test_the_automatic_get_up_gives_up_at_the_third_quick_fall():
    desk = standing(AUTO)
    assert [fall_and_rise(desk) for _ in range(3)] == [True, True, False]
    assert (desk.state, has_torque(desk)) == ("fallen", False)
    assert str(desk.supervisor.monitor.errors()[0]).startswith("staying up failed")


def test_a_fall_after_three_seconds_of_standing_is_not_a_quick_one():
    desk, states = standing(AUTO), []
    for seconds in (0.0, 0.0, 3.05, 0.0, 0.0, 0.0):
        desk.run(seconds)
        desk.tilt = LYING["front"]
        desk.cycle()
        states.append(desk.state)
        desk.tilt = UPRIGHT
        desk.cycle()
        assert desk.requests.stand() is None
    assert states == ["resting_to_get_up"] * 5 + ["fallen"]


def test_it_gets_up_by_itself_half_a_second_after_it_has_come_to_rest():
    desk = standing(AUTO)
    desk.tilt = LYING["front"]
    desk.cycle()
    assert seconds_until(lambda: desk.cycle() or has_torque(desk)) < 3.0
    assert (desk.state, desk.supervisor.observation.still_time) == ("playing", about(0.5))


@pytest.mark.parametrize(
    ("hindrance", "state"),
    [
        ("it is set upright", "fallen"),
        ("it has no such get-up", "fallen"),
        ("the parameter is turned off", "fallen"),
        ("a servo is hot", "fallen"),
        ("it hangs head down", "resting_to_get_up"),
        ("a joint reads nonsense", "resting_to_get_up"),
    ],
)
def test_what_keeps_it_from_getting_up_by_itself(hindrance, state):
    desk = standing(AUTO)
    desk.tilt = LYING["front"]
    desk.cycle()
    if hindrance == "the parameter is turned off":
        desk.configure({"motion.auto_get_up": False})
    elif hindrance == "a servo is hot":
        desk.readings.temperatures[KNEE] = 99.0
    elif hindrance == "a joint reads nonsense":
        desk.readings.positions[KNEE] = 9.0
    tilts = {"it is set upright": UPRIGHT, "it has no such get-up": LYING["back"]}
    desk.lay((tilts | {"it hangs head down": (0.0, 2.6)}).get(hindrance, LYING["front"])).run(0.1)
    assert (desk.state, has_torque(desk)) == (state, False)

import numpy as np
import pytest
from desk import DT, KNEE, PAN, TILT, about, bare_halt_pose, bare_op3, seconds_until

from tiltphase_gait.drivers.memory import MemoryDriver
from tiltphase_gait.messages.servo_io import Dropout
from tiltphase_gait.motion.behaviour import Behaviour, Ending
from tiltphase_gait.params import Settings
from tiltphase_gait.supervisor.output import Output

HALT = bare_halt_pose()


def made(overrides=None):
    """Return an output that is not engaged, and the readings of a robot with its head turned."""
    robot, readings = bare_op3(), MemoryDriver(HALT).readings
    readings.positions[PAN] = 0.6
    settings = Settings({"actuator.friction": 0} | (overrides or {}))
    return Output(robot.body, robot.actuators, settings, readings), readings


def engaged(overrides=None):
    output = made(overrides)[0]
    output.engage()
    return output


def driven(output, seconds, left_support=0.5):
    """Return the targets that go to the actuator scheme while the gait asks for the halt pose."""
    cycles = range(round(seconds / DT))
    return np.array([output.drive(DT, HALT, left_support) or output.angles[:] for _ in cycles])


def test_engaging_switches_the_servos_on_where_they_are():
    output, readings = made()
    command, readings.dropouts[KNEE] = output.command, Dropout.POWER
    assert not (command.active or output.at_full_strength())
    assert command.stiffnesses == [each.stiffness_per_effort for each in bare_op3().actuators]
    output.engage()
    assert command.goals == output.angles == output.blend.angles == readings.positions
    assert (command.active, command.strength, all(command.powered)) == (True, 1.0, True)
    assert output.at_full_strength() and not any(readings.dropouts)
    output.fade_torque(DT)
    assert command.goals == pytest.approx(readings.positions, abs=1e-3)


def test_only_some_servos_may_be_switched_on():
    output, some = made()[0], [k != KNEE for k in range(20)]
    output.engage(some)
    assert output.command.powered == some
    output.engage()
    assert all(output.command.powered)


def test_cutting_torque_reaches_servos_that_were_never_engaged():
    output = made()[0]
    output.cut_torque()
    assert (output.command.active, output.command.strength) == (True, 0.0)
    assert not output.at_full_strength()


def test_the_driver_is_told_of_each_switching_even_if_it_repeats():
    output = made()[0]
    counts = [output.command.engagement]
    for switch in (output.engage, output.engage, output.cut_torque, output.cut_torque):
        switch()
        counts.append(output.command.engagement)
    assert counts == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("switch", ["engage", "cut_torque", "reclaim"])
def test_switching_takes_all_joints_back_from_another_program(switch):
    output = engaged()
    output.follower.follow(KNEE, HALT[KNEE], [0.0], [1.5], 0.0)
    getattr(output, switch)()
    assert not output.follower.legs_taken
    assert driven(output, 0.05)[-1, KNEE] == HALT[KNEE]


def test_torque_fades_evenly_over_two_seconds_in_the_last_pose():
    output = engaged()
    driven(output, 0.6, left_support=1.0)
    goals, strengths = output.command.goals[:], []
    for _ in range(5):
        output.fade_torque(0.5)
        strengths.append(output.command.strength)
        assert not output.at_full_strength()
    assert strengths == [0.75, 0.5, 0.25, 0.0, 0.0]
    assert output.command.goals == pytest.approx(goals)


def test_a_fade_still_moves_a_goal_that_lagged_behind_its_target():
    output = engaged({"safety.max_goal_speed": 10})
    driven(output, DT)
    assert output.command.goals[PAN] == pytest.approx(0.5)
    output.fade_torque(DT)
    assert output.command.goals[PAN] == pytest.approx(0.4)


def test_a_blend_keeps_to_the_stand_speed_or_takes_its_shortest_time():
    output = engaged({"safety.stand_speed": 1.5})
    output.blend_into(HALT, 0.1)
    assert np.diff(driven(output, 0.7)[:, PAN]).min() / DT == pytest.approx(-1.5, rel=0.01)
    output.blend_into(HALT, 0.3)
    assert seconds_until(lambda: output.drive(DT, HALT, 0.5) or output.blend.done()) == about(0.3)


@pytest.mark.parametrize(("joint_speed", "goal_speed"), [(2.0, 10.0), (10.0, 2.0)])
def test_another_program_moves_a_joint_within_both_speed_limits(joint_speed, goal_speed):
    output = engaged()
    output.configure(
        Settings({"motion.joint_speed": joint_speed, "safety.max_goal_speed": goal_speed})
    )
    output.follower.follow(PAN, 0.0, [0.0], [1.0], 0.0)
    assert driven(output, 0.1)[-1, PAN] == pytest.approx(0.2)


def test_a_joint_is_stiffer_only_while_another_program_holds_it():
    output = engaged({"effort.other": 0.5, "motion.joint_effort": 1.0})
    output.follower.follow(PAN, 0.0, [0.0], [0.0], 0.0)
    driven(output, 0.3)
    stiffnesses = output.command.stiffnesses
    assert stiffnesses[PAN] == pytest.approx(2.0 * stiffnesses[TILT], rel=0.01)
    output.follower.release()
    driven(output, 0.3)
    assert stiffnesses[PAN] == stiffnesses[TILT]


def test_a_joint_that_is_reclaimed_blends_from_where_it_was_and_the_others_stay_taken():
    output = engaged()
    for joint in (PAN, TILT):
        output.follower.follow(joint, 0.3, [0.0], [0.3], 0.0)
    driven(output, 0.1)
    output.reclaim([k == PAN for k in range(20)])
    output.blend_into(HALT, 1.0)
    assert driven(output, 0.5)[-1, [PAN, TILT]] == pytest.approx([0.15, 0.3])
    assert output.blend.angles[TILT] == HALT[TILT]


def test_a_behaviour_sets_stiffness_and_feedforward_until_the_gait_is_back():
    output, lying = engaged({"effort.knee": 0.5}), Behaviour("lying", HALT, Ending.HOLDING)
    lying.on_feet, lying.min_effort = False, 1.5
    driven(output, 0.6)
    goal, stiffness = output.command.goals[KNEE], output.command.stiffnesses[KNEE]
    assert abs(goal - HALT[KNEE]) > 0.01
    output.adapt_to(lying)
    driven(output, 0.6)
    assert output.command.goals == pytest.approx(HALT)
    assert output.command.stiffnesses[KNEE] == pytest.approx(3.0 * stiffness, rel=0.01)
    output.adapt_to(None)
    driven(output, 0.6)
    assert output.command.goals[KNEE] == pytest.approx(goal)
    assert output.command.stiffnesses[KNEE] == stiffness

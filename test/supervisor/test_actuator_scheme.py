import math

import mujoco
import numpy as np
import pytest

from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.kinematics.gravity import GravityModel
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.supervisor.actuator_scheme import ActuatorScheme
from tiltphase_gait.supervisor.servo_io import ServoCommand

BARE = {"actuator.gravity": 0, "actuator.friction": 0, "actuator.inertia": 0}


def driven(robot, overrides, targets, voltage=0.0):
    scheme = ActuatorScheme(robot.body, robot.actuators, robot.settings.updated(overrides))
    command, goals = ServoCommand(len(robot.servos)), []
    scheme.restart(list(targets[0]))
    for target in targets:
        scheme.update(list(target), 1.0, voltage, command)
        goals.append(command.goals[:])
    return np.array(goals), [
        s.gain(k) for s, k in zip(robot.servos, command.stiffnesses, strict=True)
    ]


@pytest.mark.parametrize("support", [1.0, 0.3])
def test_gravity_torques_match_mujocos_statics(robot, support):
    twin, gravity = Twin(robot), GravityModel(robot.body)
    angles = np.random.default_rng(1).uniform(-0.5, 0.5, len(robot.servos))
    twin.angles[:] = angles
    mujoco.mj_forward(twin.model, twin.data)
    expected, weight = twin.data.qfrc_bias.copy(), np.array([0, 0, 9.81 * robot.mass])
    for leg, share in zip(robot.body.legs, (support, 1 - support), strict=True):
        centre, foot = twin.data.subtree_com[1], leg.joints[-1] + 2
        mujoco.mj_applyFT(
            twin.model, twin.data, -share * weight, np.zeros(3), centre, foot, expected
        )
    gravity.update(angles.tolist(), support, (0.0, 0.0, 1.0), 0.0)
    assert gravity.torques == pytest.approx(expected[6:], abs=1e-6)


def test_effort_sets_the_p_gain_of_each_protocol(op3, igus):
    for robot, gain in ((op3, 942), (igus, 48)):
        gains = driven(robot, {"effort.knee": 1.5}, [halt_pose(robot.body, robot.settings)])[1]
        assert gains[robot.body.legs[0].joints[3]] == gain


@pytest.mark.parametrize("voltage", [12.0, 10.0])
def test_friction_is_fed_forward_and_grows_as_the_battery_drains(op3, voltage):
    targets = np.tile(halt_pose(op3.body, op3.settings), (100, 1))
    targets[:, -2] = 0.01 * np.arange(100)
    goals, gains = driven(op3, {**BARE, "actuator.friction": 1}, targets.tolist(), voltage)
    torque = (goals[-1, -2] - targets[-1, -2]) * 17.5 * gains[-2] / 800
    assert torque == pytest.approx((0.844 + 0.08) * 11.1 / voltage, rel=1e-3)


def test_goals_are_finite_within_limits_and_limited_in_rate(robot):
    wild = np.random.default_rng(0).choice(
        [math.nan, math.inf, -1e9, 5, -5, 0], (60, len(robot.servos))
    )
    goals, _ = driven(
        robot, {}, [halt_pose(robot.body, robot.settings), *np.repeat(wild, 40, 0).tolist()]
    )
    assert (goals >= [joint.lower - 1e-9 for joint in robot.body.joints]).all()
    assert (goals <= [joint.upper + 1e-9 for joint in robot.body.joints]).all()
    assert (
        np.abs(np.diff(goals, axis=0)).max()
        <= 0.01 * robot.settings["safety.max_goal_speed"] + 1e-9
    )

"""The twin's physics, its ground, and what it reports."""

import math

import numpy as np
import pytest

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import about, about_y
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Ball, Variation
from tiltphase_gait.supervisor.modes import Mode


def hanging(robot, **goals):
    """Drive some joints from the halt pose, without gravity or floor."""
    twin, pose = Twin(robot), robot.halt_pose()
    twin.reset(pose, 0.0, 0)
    twin.data.qpos[2], twin.model.opt.gravity[2] = 2.0, 0.0
    twin.servos.set_gains([800] * 20, [1.0] * 20)
    twin.servos.set_goals(
        [goals.get(j.name, q) for j, q in zip(robot.body.joints, pose, strict=True)]
    )
    return twin


def test_the_twin_has_the_benchmarks_physics(op3, igus):
    assert (op3.mass, igus.mass) == pytest.approx((3.147, 6.460), abs=1e-3)
    assert (Variation().delay, Variation().backlash) == (0.02, 0.01)
    for robot, gain, figures in (
        (op3, 800, (17.5, 3.8, 0.844, 0.014, 0.08)),
        (igus, 32, (55.3, 10.5, 1.655, 0.0266, 0.104)),
    ):
        twin = Twin(robot)
        twin.servos.set_gains([gain] * 20, [1.0] * 20)
        model = twin.model
        servo = (model.actuator_gainprm[3, 0], model.actuator_forcerange[3, 1])
        joint = (model.dof_damping[9], model.dof_armature[9], model.dof_frictionloss[9])
        assert (*servo, *joint) == pytest.approx(figures, rel=2e-3)
        assert (model.opt.timestep, twin.excused) == (0.002, [])


@pytest.mark.parametrize(
    ("floor", "solref", "friction"),
    [("hard", (0.005, 1), 0.8), ("carpet", (0.02, 1), 0.8), ("turf", (-600, -19.2), 0.5)],
)
def test_the_soles_meet_each_floor_as_it_is_defined(op3, floor, solref, friction):
    walk = Lockstep(op3, 0, Variation(floor=floor))
    assert walk.run(0.5)
    contact = walk.twin.data.contact
    assert contact.solref[0] == pytest.approx(solref, rel=0.01)
    assert set(contact.friction[:, 0]) == {friction}


def test_any_robot_sinks_alike_into_turf(robot):
    walk = Lockstep(robot, 0, Variation(floor="turf"))
    assert walk.run(1.5)
    assert walk.twin.sole_heights == pytest.approx((-0.0053, -0.0053), abs=5e-4)


def test_an_unknown_floor_is_refused(op3):
    with pytest.raises(TiltphaseError, match="hard, carpet, turf"):
        Twin(op3, Variation(floor="ice"))


@pytest.mark.parametrize("period", [0.005, 0.007, 0.01, 0.0125])
def test_time_and_pushes_are_true_at_any_period(op3, period):
    walk = Lockstep(op3.tuned({"gait.nominal_dt": period}))
    twin = walk.twin
    twin.data.qpos[2] += 1.0
    twin.push(2.0, 0.0)
    for _ in range(4):
        walk.cycle()
    before = twin.data.subtree_com[1, 0]
    walk.cycle()
    assert twin.data.time == pytest.approx(5 * period)
    assert twin.timestep <= 0.002
    assert op3.mass * (twin.data.subtree_com[1, 0] - before) / period == pytest.approx(2, rel=0.02)


def test_limbs_meet_each_other_and_that_is_no_fall(op3):
    for goals, touches in (
        ({}, (False, False)),
        ({"l_hip_roll": 0.5}, (False, True)),
        ({"l_sho_roll": 1.5, "l_el": -0.8, "l_sho_pitch": 0.0}, (True, False)),
    ):
        twin = hanging(op3, **goals)
        twin.advance(200)
        assert (twin.arm_touched_leg, twin.legs_touched, twin.touched_floor) == (*touches, False)


def test_hulls_that_overlap_at_rest_pass_through_each_other(op3):
    crowded = {"arms.roll": 0.0, "arms.pitch": 0.0, "arms.clearance": 0.0, "stance.width": 0.6}
    twin = hanging(op3.tuned({**crowded, "stance.hip_height": 0.7}))
    twin.advance(5)
    assert twin.excused
    assert twin.data.ncon == 0


def test_load_is_the_current_and_not_the_drive(op3):
    twin = hanging(op3, head_pan=2.0)
    twin.advance(50)
    twin.start_meter()
    twin.advance(50)
    # At full drive and full speed, only dry friction draws current.
    assert twin.data.actuator_force[18] == pytest.approx(3.8, rel=0.01)
    assert twin.read_meter()[18] == pytest.approx(0.08 / 3.8, rel=0.1)


@pytest.mark.parametrize("floor", terrain.FLOORS)
def test_a_limp_robot_lies_on_the_floor(robot, floor):
    side = about((1.0, 0.0, 0.0), 0.5 * math.pi)
    for orientation in (about_y(0.5 * math.pi), side):
        walk = Lockstep(robot, 0, Variation(floor=floor), stand=False, orientation=orientation)
        walk.cycle()
        assert walk.mode != Mode.RISING
        assert walk.twin.touched_floor
        assert 0.0 < walk.twin.data.xipos[1, 2] < 0.6 * robot.body.leg_scale


def test_a_ball_rolls_from_the_feet_and_is_no_fall(op3):
    walk = Lockstep(op3, 0, Variation(ball=Ball()))
    walk.twin.place_ball(0.2, 0.05)
    walk.velocity = (0.15, 0.0, 0.0)
    assert walk.run(3.0)
    assert walk.twin.ball_state[0][0] > 0.3


@pytest.mark.parametrize(
    ("ground", "heights"),
    [
        (terrain.slope(math.radians(10)), (0.0, 0.0353, 0.1042)),
        (terrain.slope(math.radians(-10)), (0.0, -0.0353, -0.1042)),
        (terrain.step(0.02), (0.0, 0.02, 0.0)),
    ],
)
def test_the_ground_has_its_shape(op3, ground, heights):
    mujoco = pytest.importorskip("mujoco")
    twin, down, hit = Twin(op3, Variation(terrain=ground)), [0, 0, -1.0], np.zeros(1, np.int32)
    for x, height in zip((0.29, 0.5, 1.0), heights, strict=True):
        depth = mujoco.mj_ray(twin.model, twin.data, [x, 0.5, 1.0], down, None, 1, -1, hit)
        assert 1.0 - depth == pytest.approx(height, abs=1e-4)

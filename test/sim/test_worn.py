"""Each trait of a worn robot does to the twin what it does to a real one."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.sim.delay import Delay
from tiltphase_gait.sim.gear_friction import GearFriction
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import single_traits, worn_robot

KNEE, STIFFNESS, STALL = 3, 17.5, 3.8  # the OP3's left knee, and its N·m/rad and N·m


def floating(robot, gain=800, **traits):
    """Hold the halt pose, without gravity, floor or dead band."""
    twin, pose = Twin(robot, Variation(backlash=0.0, **traits)), robot.halt_pose()
    twin.reset(pose, 0.0, 0)
    twin.data.qpos[2], twin.model.opt.gravity[2] = 2.0, 0.0
    twin.servos.set_gains([gain] * 20, [1.0] * 20)
    twin.servos.set_goals(pose)
    return twin


def loaded(twin, torque, hinges=(0,), seconds=1.5):
    """Twist the knee, slowly harder. Returns by how many rad its encoder has given way."""
    motor = twin.model.joint(f"joint{KNEE}").dofadr[0]
    for share in np.minimum(np.linspace(0.0, 1.5, round(100 * seconds)), 1.0):
        twin.data.qfrc_applied[motor + np.array(hinges)] = share * torque
        twin.advance(5)
    return twin.servos.encoders()[KNEE] - twin.robot.halt_pose()[KNEE]


@pytest.mark.parametrize(
    ("traits", "stiffness", "strength"),
    [
        ({}, 1.0, 1.0),
        ({"stiffness_scale": 2.0}, 2.0, 1.0),
        ({"servo_strength": 0.9}, 0.9, 0.9),
        ({"joint_strengths": tuple(0.7 if k == KNEE else 1.0 for k in range(20))}, 0.7, 0.7),
    ],
)
def test_a_servo_gives_way_by_its_stiffness_and_is_loaded_by_its_strength(
    op3, traits, stiffness, strength
):
    twin = floating(op3, **traits)
    assert loaded(twin, 2.0) == pytest.approx(2.0 / (stiffness * STIFFNESS), rel=0.05)
    twin.start_meter()
    twin.advance(5)
    assert twin.read_meter()[KNEE] == pytest.approx(2.0 / (strength * STALL), rel=0.05)


def test_a_loose_joint_turns_while_its_motor_stands_and_the_encoder_sees_it(op3):
    twin = floating(op3, gain=0, free_play=0.04)
    motor = twin.data.joint(f"joint{KNEE}").qpos
    before = motor[0]
    assert loaded(twin, 0.02, (0, 1), 1.0) == pytest.approx(0.02, abs=0.002)
    assert loaded(twin, -0.02, (0, 1), 1.0) == pytest.approx(-0.02, abs=0.002)
    assert motor[0] == pytest.approx(before, abs=0.003)


def test_the_servo_closes_its_loop_round_the_free_play(op3):
    twin = floating(op3, free_play=0.04)
    assert loaded(twin, 1.0, (0, 1)) == pytest.approx(1.0 / STIFFNESS, abs=0.005)


def test_a_hip_bracket_bends_unseen_by_the_encoders(op3):
    twin = floating(op3, hip_stiffness=100.0)
    before, first = twin.servos.encoders(), twin.model.joint("joint0").dofadr[0]
    twin.data.qfrc_applied[first - 2 : first] = (1.0, -2.0)
    twin.advance(1000)
    assert twin.data.qpos[first - 1 : first + 1] == pytest.approx((0.01, -0.02), rel=0.02)
    assert twin.servos.encoders() == pytest.approx(before, abs=0.005)


def test_the_gears_take_a_share_of_the_motors_torque_and_more_at_rest():
    gears, one = GearFriction(), np.ones(1)
    # Motor and load pull against each other, with half the stall torque.
    assert gears.limit(0.5 * one, -0.5 * one, one) == pytest.approx(0.11, abs=0.003)
    assert gears.limit(-0.5 * one, 0.5 * one, 0 * one) == pytest.approx(0.26, abs=0.003)
    assert gears.limit(0.5 * one, -0.6 * one, 0 * one) == pytest.approx(0.312, abs=0.003)
    assert gears.limit(0 * one, 0 * one, 0 * one) == pytest.approx(0.0075)


def test_a_servo_with_gear_friction_lowers_a_load_with_less_current_than_it_lifts_it(op3):
    """A laden OP3 bends its knees, or stretches them."""
    loads = []
    for gears in (None, GearFriction()):
        for rate in (0.3, -0.3):
            twin = Lockstep(op3, 0, Variation(gear_friction=gears, payload=2.0)).twin
            twin.servos.set_gains([2000] * 20, [1.0] * 20)
            pose, bend = np.array(op3.halt_pose()), np.zeros(20)
            for leg in op3.body.legs:
                axes = [op3.body.joints[k].axis[1] for k in leg.joints[2:5]]
                bend[list(leg.joints[2:5])] = np.multiply(axes, (-0.5, 1.0, -0.5))
            for k in range(100):
                twin.servos.set_goals(pose + 0.01 * k * rate * bend)
                twin.advance(5)
                if k == 40:
                    twin.start_meter()
            loads.append(twin.read_meter()[KNEE])
    sinking, rising, geared_sinking, geared_rising = loads
    assert geared_rising / geared_sinking > 1.4 * rising / sinking


def test_the_battery_sags_under_stalled_servos_and_recovers(op3):
    twin = floating(op3, supply_resistance=0.02)
    twin.model.dof_frictionloss[6:] = 1e3
    twin.servos.set_goals(np.add(op3.halt_pose(), 1.0))
    for _ in range(20):
        twin.advance(1)
    # Twenty motors side by side, behind a fiftieth of one's resistance.
    assert twin.servos.voltage_share == pytest.approx(1 / 1.4, rel=0.03)
    assert twin.data.actuator_force[KNEE] == pytest.approx(STALL / 1.4, rel=0.03)
    twin.servos.set_goals(twin.angles)
    for _ in range(3):
        twin.advance(1)
    assert twin.servos.voltage_share == pytest.approx(1.0, abs=0.01)


def test_a_wrong_zero_moves_the_joint_and_not_its_reading(op3):
    twin = floating(op3, zero_errors=(0.05,) * 20)
    twin.advance(500)
    assert twin.servos.encoders() == pytest.approx(op3.halt_pose(), abs=0.006)
    assert twin.angles - op3.halt_pose() == pytest.approx([0.05] * 20, abs=0.006)


def test_the_imu_is_turned_displaced_and_wrongly_scaled(op3):
    def spinning(**traits):
        twin = floating(op3, **traits)
        twin.data.qvel[5] = 4.0
        twin.advance(15)
        return np.mean([np.ravel(twin.imu()) for _ in range(200)], axis=0)

    plain = spinning()
    assert spinning(gyro_scale=(1, 1, 1.03))[2] == pytest.approx(1.03 * plain[2], rel=0.002)
    assert spinning(imu_rotation=(0.1, 0, 0))[1] - plain[1] == pytest.approx(0.4, abs=0.02)
    assert spinning(imu_offset=(0.06, 0, 0))[3] - plain[3] == pytest.approx(-0.96, abs=0.05)


def test_delays_vary_and_cycles_are_lost():
    delay = Delay(Variation(delay=0.01, delay_jitter=0.03, lost_cycles=0.02), 0)
    kept = [drawn for _ in range(20_000) if (drawn := delay.draw()) is not None]
    assert len(kept) == pytest.approx(19_600, abs=100)
    assert np.quantile(kept, (0, 0.5, 1)) == pytest.approx((0.01, 0.025, 0.04), abs=5e-4)


def test_a_robot_whose_goals_are_all_lost_does_not_step(op3):
    walks = [Lockstep(op3, 0, Variation(lost_cycles=share)) for share in (0.0, 1.0)]
    lifts = []
    for walk in walks:
        walk.march(1.0)
        lifts.append(max(walk.run(0.01) and max(walk.twin.sole_heights) for _ in range(50)))
    assert lifts[1] < 0.002 < 0.01 < lifts[0]


def test_a_load_moves_the_trunks_centre_of_mass(op3):
    plain, laden = (Twin(op3, Variation(payload=m, payload_offset=(-0.06, 0, 0))) for m in (0, 0.4))
    share = 0.4 / laden.model.body_mass[1]
    assert laden.model.body_mass.sum() == pytest.approx(op3.mass + 0.4)
    assert laden.model.body_ipos[1] - plain.model.body_ipos[1] == pytest.approx(
        (-0.06 * share, 0, 0)
    )
    assert laden.model.body_inertia[1].sum() > plain.model.body_inertia[1].sum() + 0.002


@pytest.mark.parametrize(
    ("sole", "length", "width"),
    [("flat", 127, 78), ("short", 108, 78), ("rounded", 109, 60), ("studs", 103, 54)],
)
def test_each_sole_stands_on_its_own_outline(op3, sole, length, width):
    twin = Twin(op3, Variation(sole=sole))
    twin.reset([0.0] * 20, 0.0, 0)
    assert twin.sole_heights == pytest.approx((0, 0), abs=1e-6)
    twin.data.qpos[2] -= 1e-4
    twin.advance(1)
    points = twin.data.contact.pos[twin.data.contact.geom[:, 0] == 0]
    outline = 1000 * np.ptp(points[points[:, 1] > 0, :2], axis=0)
    assert outline == pytest.approx((length, width), abs=1)


def test_an_unknown_sole_is_refused(op3):
    with pytest.raises(TiltphaseError, match="flat, rounded, studs, short"):
        Twin(op3, Variation(sole="skates"))


def test_each_trait_alone_differs_from_the_nominal_twin_in_one_way(op3):
    for name, twin in single_traits(op3, 0).items():
        changed = {key for key, value in vars(twin).items() if value != getattr(Variation(), key)}
        assert len(changed - {"backlash", "payload_offset"}) == 1, name


def test_worn_robots_repeat_from_their_seed_and_span_the_stated_ranges(op3):
    assert worn_robot(op3, 1) == worn_robot(op3, 1) != worn_robot(op3, 2)
    worn = [worn_robot(op3, seed) for seed in range(400)]
    for values, span in (
        ([w.stiffness_scale for w in worn], (0.7, 1.4)),
        ([w.hip_stiffness for w in worn], (100, 300)),
        ([11.1 * w.servo_strength for w in worn], (11.0, 12.4)),
        ([w.friction for w in worn], (0.5, 1.1)),
        ([w.delay + k * w.delay_jitter for w in worn for k in (0, 1)], (0.01, 0.04)),
    ):
        assert (min(values), max(values)) == pytest.approx(span, rel=0.03)
    assert np.std([w.zero_errors for w in worn]) == pytest.approx(math.radians(1.5), rel=0.03)
    assert len({(w.floor, w.sole) for w in worn}) == 9


def test_a_larger_robot_has_stiffer_brackets_and_its_load_further_out(op3, igus):
    small, large = worn_robot(op3, 0), worn_robot(igus, 0)
    assert large.hip_stiffness / small.hip_stiffness == pytest.approx(3.73, rel=0.01)
    assert (large.payload, large.payload_offset[0]) == pytest.approx((0.517, -0.109), rel=0.01)


def test_a_worn_robot_stands_on_every_floor(robot):
    for seed, floor in enumerate(("hard", "carpet", "turf")):
        assert Lockstep(robot, seed, replace(worn_robot(robot, seed), floor=floor)).run(2.0)

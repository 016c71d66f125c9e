"""What the supervisor makes of an IMU or a controller that cannot be trusted."""

import math

import numpy as np
import pytest
from desk import Desk

from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

BIASES = [
    (np.radians([2, 2, 6]), 0.003),
    ((0.03, 0.0, 0.0), 0.012),
    (np.radians([20, -20, 20]), 0.02),
    ((0.0, 0.0, -0.2), 0.003),
]


@pytest.mark.parametrize(
    ("lost", "kind"), [("imu_alive", FaultKind.NO_IMU), ("controller_alive", FaultKind.NO_ACTIONS)]
)
def test_lost_feedback_stops_the_walk_until_it_returns(op3, lost, kind):
    desk = Desk(op3).walk()
    setattr(desk, lost, False)
    desk.reach(Mode.STANDING)
    assert desk.requests.walk().kind == kind
    setattr(desk, lost, True)
    assert 1.0 <= desk.reach(Mode.WALKING) < 1.5


@pytest.mark.parametrize("cycles", range(0, 50, 7))
def test_an_imu_that_falls_silent_in_a_walk_steers_no_step(op3, cycles):
    walk = Lockstep(op3)
    walk.velocity = (0.15, 0.0, 0.0)
    walk.run(4.0 + cycles * walk.dt)
    walk.twin.imu = lambda: ((1e30, 0.0, 0.0), (1e30, 0.0, 0.0))  # which the filter drops
    fader = walk.supervisor._gait.fader
    walk.run(0.04)
    held = fader.actions.values()
    assert walk.run(2.0) and walk.mode == Mode.STANDING
    assert fader.actions.values() == held


def test_stale_actions_fade_out(op3):
    desks, stale = [Desk(op3).walk((0.3, 0.0, 0.0)) for _ in range(2)], [Actions(), Actions()]
    stale[1].arm, gaps = (0.0, 0.6), []
    for count in range(60):
        for desk, actions in zip(desks, stale, strict=True):
            actions.frequency = 4.0
            desk.loop.sense(*desk.driver.sample)
            desk.supervisor.begin(desk.loop.time + 0.01 * (count + 1))
            desk.driver.write(desk.supervisor.finish(None if count else actions))
            desk.driver.read_servos()
        gaps.append(abs(desks[0].target("l_sho_pitch") - desks[1].target("l_sho_pitch")))
    assert gaps[10] > 0.3
    assert 0.05 < gaps[30] < 0.9 * gaps[10]
    assert gaps[-1] < 0.01


@pytest.mark.parametrize("walking", [False, True])
def test_a_frozen_imu_is_a_lost_one(op3, walking):
    desk = Desk(op3).walk() if walking else Desk(op3).stand()
    desk.imu_frozen = True
    assert desk.until(lambda: desk.faults == {FaultKind.IMU_FROZEN}) < (0.3 if walking else 1.2)
    desk.reach(Mode.STANDING)
    desk.run(3.0)
    assert (desk.mode, "frozen" in str(desk.requests.walk())) == (Mode.STANDING, True)


def test_an_imu_that_never_varied_is_found_out_by_the_first_steps(op3):
    desk = Desk(op3, settle=0)
    desk.imu_frozen = True
    desk.run(1.0)
    desk.stand().requests.walk()
    desk.until(lambda: desk.faults == {FaultKind.IMU_FROZEN}, 1.0)


@pytest.mark.parametrize(("bias", "noise"), BIASES)
def test_stand_waits_until_the_gyro_bias_is_learnt(robot, bias, noise):
    desk = Desk(robot, holding=True, bias=tuple(bias), noise=noise, settle=0.3)
    assert desk.requests.stand().kind == FaultKind.GYRO_BIAS
    desk.until(lambda: desk.requests.stand() is None, 3.0)
    desk.run(6.0)
    assert desk.loop.attitude.bias == pytest.approx(bias, abs=0.004)
    assert desk.loop.attitude.tilt() == pytest.approx(desk.tilt, abs=0.02)
    assert (desk.mode, desk.faults) == (Mode.STANDING, set())


def test_the_igus_walks_on_while_its_gyro_drifts(igus):
    walk = Lockstep(igus)
    imu, start = walk.twin.imu, walk.time

    def drifting():
        (x, y, z), acceleration = imu()
        drift = 0.03 * min((walk.time - start) / 40, 1.0)
        return (x + drift, y - drift, z), acceleration

    walk.twin.imu, walk.velocity = drifting, (0.15, 0.0, 0.0)
    assert walk.march(70.0)
    assert walk.attitude.bias[:2] == pytest.approx((0.03, -0.03), abs=0.012)
    assert walk.attitude.tilt() == pytest.approx(walk.twin.tilt, abs=0.03)


@pytest.mark.parametrize("noise", [0.0003, 0.003, 0.012])
def test_a_gyro_in_degrees_is_named_and_drops_nobody(op3, noise):
    desk = Desk(op3, holding=True, noise=noise, settle=0)
    desk.gyro_scale = math.degrees(1)
    desk.run(1.0)
    for count in range(200):
        desk.tilt = (0.04 * math.sin(0.06 * count), desk.tilt[1])
        desk.cycle()
    assert "degrees per second" in str(desk.requests.stand())
    assert all(desk.driver.strengths)
    desk.tilt = (1.4, 0.0)
    desk.reach(Mode.FALLEN, 1.0)


def test_stand_is_refused_until_the_estimate_agrees_with_gravity(op3):
    desk = Desk(op3)
    desk.loop.attitude.trunk_to_world = (math.cos(0.25), math.sin(0.25), 0.0, 0.0)
    desk.supervisor.monitor.imu.observe(
        desk.loop.attitude.trunk_to_world, (0.0, 0.0, 0.0), (0.0, 0.0, 9.81)
    )
    assert desk.requests.stand().kind == FaultKind.NOT_SETTLED
    desk.until(lambda: desk.requests.stand() is None, 2.0)


@pytest.mark.parametrize(
    ("tilt", "kind"), [((0.0, 0.9), FaultKind.TILTED), ((math.pi, 0.0), FaultKind.UPSIDE_DOWN)]
)
def test_stand_is_refused_to_a_robot_that_is_not_upright(op3, tilt, kind):
    desk = Desk(op3)
    desk.tilt = tilt
    desk.run(2.0)
    assert desk.requests.stand().kind == kind
    assert not desk.command.active


def freezing(walk, sensors):
    """Make the gyro (0), the accelerometer (1) or both repeat their present sample."""
    imu, frozen = walk.twin.imu, walk.twin.imu()
    walk.twin.imu = lambda: tuple(frozen[k] if k in sensors else v for k, v in enumerate(imu()))


@pytest.mark.parametrize("sensors", [{0}, {1}, {0, 1}])
@pytest.mark.parametrize("moment", [0.0, 0.13])
def test_either_sensor_freezing_stops_the_walk_and_drops_no_upright_robot(op3, sensors, moment):
    walk = Lockstep(op3)
    walk.velocity = (0.2, 0.0, 0.0)
    walk.run(4.0 + moment)
    freezing(walk, sensors)
    walk.run(0.35)
    assert "frozen" in str(walk.biped.faults)
    for _ in range(400):
        walk.cycle()
        assert walk.mode != Mode.FALLEN or math.hypot(*walk.twin.tilt) > 0.5
    assert walk.mode != Mode.WALKING


def test_a_fall_is_noticed_with_a_frozen_accelerometer(op3):
    walk = Lockstep(op3)
    walk.run(2.5)
    freezing(walk, {1})
    walk.run(0.5)
    walk.twin.push(8.0, 0.0)
    for _ in range(60):
        walk.cycle()
    assert walk.mode == Mode.FALLEN


@pytest.mark.parametrize("seed", range(10))
def test_a_gyro_in_degrees_that_rising_does_not_expose_starts_no_step(op3, seed):
    walk = Lockstep(op3, seed)
    walk.twin.imu = lambda imu=walk.twin.imu: (tuple(np.degrees(imu()[0])), imu()[1])
    assert walk.run(3.0)
    assert walk.walker.state.walk_count == 0


def test_a_quiet_gyro_in_degrees_is_named_while_the_robot_rises(op3):
    walk = Lockstep(op3)
    walk.twin.imu = lambda imu=walk.twin.imu: (tuple(np.degrees(imu()[0])), imu()[1])
    assert walk.run(3.0)
    assert "degrees per second" in str(walk.biped.faults)


@pytest.mark.parametrize(("first", "then"), [((0, 0, 0), BIASES[0][0]), ((0, 0, 0.3), (0, 0, 0))])
def test_a_bias_that_was_learnt_wrongly_is_learnt_again(op3, first, then):
    desk = Desk(op3, bias=first, settle=3.5)
    desk.bias = tuple(then)
    desk.run(1.5)
    assert desk.requests.stand().kind == FaultKind.GYRO_BIAS
    desk.until(lambda: desk.requests.stand() is None, 6.0)
    assert desk.loop.attitude.bias == pytest.approx(then, abs=0.012)


@pytest.mark.parametrize("noise", [0.01, 0.3])
def test_a_coarse_or_noisy_accelerometer_raises_no_alarm(op3, noise):
    desk, random, count = Desk(op3, settle=0), np.random.default_rng(0), 8 * 9.81 / 1023
    desk.imu_frozen, still = True, []
    for k in range(1500):
        force = random.normal((0.02, 0.0, 9.81), 0.5 if k < 100 else noise)
        gyro = random.normal(0, 0.003, 3)
        desk.driver.sample = tuple(gyro.tolist()), tuple((count * np.rint(force / count)).tolist())
        desk.cycle()
        still.append(desk.supervisor.monitor.imu.observation.still_time > 0.5)
        assert desk.faults <= {FaultKind.NO_ACTIONS}
    assert np.mean(still) > 0.5


def test_swinging_in_a_tether_is_no_wrong_unit(op3):
    desk = Desk(op3)
    desk.imu_frozen = True
    for k in range(500):
        desk.driver.sample = (1.1 * math.cos(0.044 * k), 0.0, 0.0), (0.0, 0.0, 9.81 + math.sin(k))
        desk.cycle()
        assert not desk.faults


@pytest.mark.parametrize(
    ("tilt", "sway", "kind"),
    [
        (0.75, 0, FaultKind.HANGING),
        (3.0, 0, FaultKind.HANGING),
        (1.57, 0.02, FaultKind.MOVING),
        (1.57, 0, None),
    ],
)
def test_a_get_up_needs_a_robot_that_lies_still(op3, tilt, sway, kind):
    desk = Desk(op3, {"motion.auto_get_up": True}).stand()
    modes = set()
    for k in range(400):
        desk.tilt = (0.0, tilt + sway * math.sin(0.06 * k))
        desk.cycle()
        modes.add(desk.mode)
    assert (Mode.PLAYING in modes) == (kind is None)
    assert kind is None or desk.requests.get_up().kind == kind

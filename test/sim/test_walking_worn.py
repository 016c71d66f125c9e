"""Each addition for worn robots does its job in the twin, and is missed when it is off."""

import math
import re

import numpy as np
import pytest
from seeds import SEED, succeeds

from tiltphase_gait.evaluation.load import load_trial
from tiltphase_gait.evaluation.push import push_trial
from tiltphase_gait.robot.loading import load_robot, share_folder
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import single_traits, worn_robot
from tiltphase_gait.supervisor.faults import FaultKind

STAMPING_TRAITS = ["stiff servos", "free play", "bending hips"]


@pytest.mark.parametrize("trait", STAMPING_TRAITS)
def test_a_trait_that_makes_the_last_releases_walk_stamp_leaves_this_one_cool(op3, trait):
    twin = single_traits(op3, SEED)[trait]
    old = load_robot("op3", [share_folder() / "config" / "op3_0.2.yaml"])
    assert load_trial(op3, 0.0, SEED, twin).load <= 0.3 < load_trial(old, 0.0, SEED, twin).load


def test_only_with_the_gate_do_stiff_servos_place_no_step(op3):
    stiff = Variation(stiffness_scale=3.0)
    gated, ungated = (op3.tuned({"gate.enabled": enabled}) for enabled in (True, False))
    for twin in (single_traits(op3, SEED)["stiff servos"], stiff):
        assert load_trial(gated, 0.0, SEED, twin).placement == 0
    assert load_trial(ungated, 0.0, SEED, stiff).placement > 0.01


@pytest.mark.parametrize("velocity", [(0.3, 0.0, 0.0), (0.0, 0.05, 0.0)])
def test_an_undisturbed_walk_places_no_step_at_all(op3, velocity):
    walk = Lockstep(op3, SEED, Variation(floor="turf"))
    walk.velocity = velocity
    assert walk.run(5.0)
    assert all(walk.run(0.01) and walk.controller.actions.step == (0, 0) for _ in range(300))


def test_no_rocking_is_missed_before_the_feet_lift_if_the_expected_tilt_fades_in(op3):
    deviations = []
    for fades_in in (True, False):
        # With this blend, the feet are still down after 0.15 s.
        walk = Lockstep(op3.tuned({"expected.fades_in": fades_in, "stride.fade_in": 5.29}), SEED)
        assert walk.march(0.15)
        deviations.append(abs(walk.controller.deviation.tilt[0]))
    assert deviations[0] < 0.03 < 0.07 < deviations[1]


def test_soles_that_are_pitched_against_each_other_are_found_and_made_level(op3):
    ankle = op3.body.legs[0].joints[4]
    error = 0.12 * op3.body.joints[ankle].axis[1]
    twin, swings = Variation(zero_errors=tuple(error * (k == ankle) for k in range(20))), []
    for enabled in (False, True):
        walk = Lockstep(op3.tuned({"stance.uneven_legs": enabled}), SEED, twin)
        assert walk.march(3.0)
        swings.append(np.std([walk.run(0.01) and walk.twin.tilt[1] for _ in range(200)]))
    assert walk.supervisor.estimator.uneven_legs.pitch == pytest.approx(-0.12, abs=0.015)
    assert swings[1] < 0.5 * swings[0]


def test_a_rolled_imu_is_taken_for_a_longer_leg_which_keeps_the_soles_flat(op3):
    foot_tilts = []
    for enabled in (True, False):
        robot = op3.tuned({"stance.uneven_legs": enabled})
        walk = Lockstep(robot, SEED, Variation(imu_rotation=(math.radians(4.0), 0.0, 0.0)))
        assert walk.march(6.0)
        foot_tilts.append(abs(walk.controller.actions.continuous_foot[0]))
    assert foot_tilts[0] < 0.03 < 0.05 < foot_tilts[1]


@pytest.mark.parametrize(("change", "true"), [({}, True), ({"odometry.overlap": 0.0}, False)])
def test_a_robot_whose_soles_rock_walks_as_fast_as_asked(op3, change, true):
    speed = load_trial(op3.tuned(change), 0.2, SEED, worn_robot(op3, 403)).velocity[0]
    assert (abs(speed - 0.2) < 0.025) == true


@pytest.mark.parametrize(("rocking", "held_back"), [(0.2, False), (0.005, True)])
def test_a_robot_that_is_held_back_keeps_to_that_and_says_so(op3, rocking, held_back):
    walk = Lockstep(op3.tuned({"governor.rocking": rocking}), SEED)
    walk.velocity = (9.0, 0.0, 0.0)
    assert walk.run(8.0)
    warnings = [f for f in walk.biped.faults if f.kind == FaultKind.SPEED_LIMITED]
    assert (walk.walker.command[0] < 0.9, bool(warnings)) == (held_back, held_back)
    for warning in warnings:
        share = int(re.search(r"keeps to (\d+) % of its limits", str(warning))[1])
        assert share == pytest.approx(100 * walk.walker.command[0], abs=1)


@pytest.mark.slow
@pytest.mark.parametrize("placing", [True, False])
def test_worn_robots_withstand_pushes_by_placing_steps(op3, placing):
    # Measured: 40 of 40.
    robot = op3.tuned({"step.enabled": placing})

    def withstands(seed):
        return push_trial(robot, 1.4, seed, 0, worn_robot(robot, seed)).withstood

    assert succeeds(withstands, 17, 20) == placing

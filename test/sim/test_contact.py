"""What the body meets, in the twin: stops, hands, walls and slopes."""

import math

import numpy as np
import pytest
from hands import angle, block, faults, lift, loads, until, wait
from seeds import SEED, succeeds

from tiltphase_gait import TiltphaseError
from tiltphase_gait.evaluation.contact import rests_on_slope, wall_trial
from tiltphase_gait.evaluation.get_up import get_up_trial, lying, toppled
from tiltphase_gait.evaluation.kick import kick_trial
from tiltphase_gait.kinematics.leg import Leg
from tiltphase_gait.maths.rotations import about_y, add, rotate, wrap
from tiltphase_gait.motion.posture import Posture
from tiltphase_gait.sim import terrain
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

NUMB = {"safety.sense_contact": False}
UNBALANCED = {"standing.enabled": False}


def standing(robot, variation=None):
    walk = Lockstep(robot, 0, variation)
    assert walk.run(2.5)
    return walk


def blocked(walk):
    return [fault.joint for fault in walk.biped.faults if fault.kind == FaultKind.BLOCKED]


def seconds_to_name(walk, name, stop):
    """Return the time from a joint's meeting its stop until it is named."""
    assert until(walk, lambda: abs(angle(walk, name) - stop) < 0.01, 3.0) < 3.0
    return until(walk, lambda: name in blocked(walk), 2.0)


@pytest.mark.parametrize(
    ("name", "room", "asked"),
    [
        ("head_pan", 0.3, 0.8),
        ("head_tilt", -0.2, -0.35),
        ("l_sho_pitch", -0.3, -1.2),
        ("r_el", 0.2, 0.6),
    ],
)
def test_a_blocked_joint_is_named_and_yields_until_it_is_freed(op3, name, room, asked):
    walk = standing(op3)
    start = angle(walk, name)
    free = block(walk, name, **{"upper" if room > 0 else "lower": start + room})
    walk.biped.set_joints({name: start + asked})
    assert seconds_to_name(walk, name, start + room) < 0.5
    wait(walk, 0.3)
    assert loads(walk, 3.0)[name] < 0.25
    assert (blocked(walk), walk.mode) == ([name], Mode.STANDING)
    free()
    wait(walk, 2.5)
    assert (blocked(walk), angle(walk, name)) == ([], pytest.approx(start + asked, abs=0.05))


def test_a_joint_that_is_not_watched_stalls(op3):
    walk = standing(op3.tuned(NUMB))
    block(walk, "head_pan", upper=0.3)
    walk.biped.set_joints({"head_pan": 0.8})
    wait(walk, 1.0)
    assert loads(walk, 1.0)["head_pan"] > 0.9


@pytest.mark.parametrize("name", ["l_knee", "r_hip_pitch"])
def test_a_blocked_leg_ends_a_motion_in_a_pose_that_it_can_hold(op3, name):
    walk, other = standing(op3), standing(op3)
    other.biped.play("sit")
    wait(other, 4.0)
    start, seated = angle(walk, name), angle(other, name)
    stop = start + 0.3 * (seated - start)
    block(walk, name, **{"upper" if seated > start else "lower": stop})
    walk.biped.play("sit")
    assert seconds_to_name(walk, name, stop) < 0.5
    assert walk.run(1.5)
    assert max(loads(walk, 2.0).values()) < 0.25
    assert (walk.supervisor.state.name, blocked(walk), walk.fallen) == ("HOLDING", [name], False)


def test_an_arm_that_is_blocked_while_the_robot_rises_yields(op3):
    pose, k = op3.halt_pose(), [joint.name for joint in op3.body.joints].index("r_sho_pitch")
    pose[k] += 0.9
    walk = Lockstep(op3, angles=pose)
    block(walk, "r_sho_pitch", lower=pose[k] - 0.3)
    assert seconds_to_name(walk, "r_sho_pitch", pose[k] - 0.3) < 0.5
    assert walk.run(1.5)
    assert loads(walk, 1.0)["r_sho_pitch"] < 0.25


def sweep(walk, seconds):
    """Return the most rad over which any joint moves in the next seconds."""
    angles = [walk.cycle() or walk.twin.angles.copy() for _ in range(round(seconds / walk.dt))]
    return np.ptp(angles, axis=0).max()


@pytest.mark.parametrize(("speed", "worn"), [(0.0, False), (0.3, False), (0.15, True)])
def test_a_lifted_robot_keeps_still_until_it_is_set_down(op3, speed, worn):
    walk = standing(op3, worn_robot(op3, SEED + 1) if worn else None)
    walk.velocity = (speed, 0.0, 0.0)
    walk.march(1.5)
    set_down = lift(walk, sway=0.01)
    wait(walk, 1.5)
    pose = walk.biped.pose
    assert sweep(walk, 3.0) < 0.08
    assert (faults(walk), walk.biped.support) == ({FaultKind.LIFTED}, "none")
    assert walk.biped.pose[:2] == pose[:2]
    set_down()
    assert until(walk, lambda: walk.mode == Mode.WALKING, 4.0) < 4.0
    assert walk.run(2.0)


def test_stiff_servos_that_hide_the_load_at_speed_do_not_stop_the_walk_dead(op3):
    walk = standing(op3, Variation(stiffness_scale=2.0))
    walk.velocity = op3.velocity((-1.0, 0.0, 0.0))
    for _ in range(50):
        assert walk.run(0.1)
        assert FaultKind.LIFTED not in faults(walk)


def test_a_robot_that_is_not_watched_steps_on_in_the_air(op3):
    walk = standing(op3.tuned(NUMB))
    walk.march(1.0)
    lift(walk)
    wait(walk, 1.5)
    assert sweep(walk, 1.0) > 0.3


def test_a_standing_robot_that_is_carried_takes_no_goal_and_no_step(op3):
    walk = standing(op3)
    lift(walk, sway=0.04)
    wait(walk, 1.5)
    with pytest.raises(TiltphaseError, match="lifted"):
        walk.biped.go_to(1.0, 0.0, 0.0)
    walk.twin.push(2.0, 0.0)
    assert sweep(walk, 2.0) < 0.08


def test_a_robot_that_was_switched_on_in_the_air_does_not_walk(op3):
    walk = Lockstep(op3)
    walk.biped.torque_off()
    lift(walk, seconds=0.1)
    wait(walk, 3.0)
    walk.biped.stand()
    walk.biped.go_to(1.0, 0.0, 0.0)
    wait(walk, 3.0)
    assert (faults(walk), walk.walker.state.walk_count) == ({FaultKind.LIFTED}, 0)


def test_a_robot_that_topples_with_a_frozen_imu_goes_limp(op3):
    walk = standing(op3)
    sample = walk.twin.imu()
    walk.twin.imu = lambda: sample
    wait(walk, 1.5)
    assert (faults(walk), walk.mode) == ({FaultKind.IMU_FROZEN}, Mode.STANDING)
    walk.twin.push(3.0, math.pi)
    assert until(walk, lambda: walk.supervisor.command.strength == 0.0, 2.0) < 2.0
    assert walk.mode == Mode.FALLEN


@pytest.mark.parametrize(("speed", "height"), [(0.1, 2.0), (0.3, 2.0), (0.2, 0.04)])
def test_at_a_wall_or_a_kerb_it_stays_up_and_says_so(op3, speed, height):
    def trial(seed):
        run = wall_trial(op3, speed, seed, Variation(), height)
        return run.stayed_up and run.said_so and run.odometry_gain < 0.15

    assert succeeds(trial, 2, of=4)


def test_a_robot_that_is_not_watched_falls_at_the_wall(op3):
    assert succeeds(lambda k: not wall_trial(op3.tuned(NUMB), 0.25, k, Variation()).stayed_up, 1, 4)


def test_a_goal_behind_a_wall_is_given_up_and_the_way_back_is_open(op3):
    walk = standing(op3, Variation(terrain=terrain.wall()))
    walk.biped.go_to(2.0, 0.0, 0.0)
    assert until(walk, lambda: FaultKind.HELD_BACK in faults(walk), 8.0) < 8.0
    wait(walk, 5.0)
    assert (walk.mode, walk.supervisor.walk_command.pilot) == (Mode.STANDING, None)
    walk.velocity = (-0.15, 0.0, 0.0)
    wait(walk, 4.0)
    assert (walk.mode, walk.twin.position[0] < 0.0) == (Mode.WALKING, True)


@pytest.mark.parametrize("heading", [0.0, 1.2, -2.0, 3.1])
def test_it_comes_to_rest_on_a_slope(op3, heading):
    assert succeeds(lambda k: rests_on_slope(op3, math.radians(6.0), heading, k, Variation()), 1, 3)


def test_without_the_standing_balance_a_steeper_slope_topples_it(op3):
    robot, slope = op3.tuned(UNBALANCED), math.radians(9.0)
    assert succeeds(lambda k: not rests_on_slope(robot, slope, 0.0, k, Variation()), 1, 3)


@pytest.mark.parametrize("heading", [0.0, math.pi])
def test_a_push_just_after_a_stop_is_caught(op3, heading):
    def trial(seed):
        walk = Lockstep(op3, seed)
        walk.march(1.0)
        walk.biped.halt()
        until(walk, lambda: walk.mode == Mode.STANDING, 4.0)
        walk.run(0.1)
        walk.twin.push(1.4, heading)
        return walk.run(3.0)

    assert succeeds(trial, 2, of=4)


def test_a_worn_robot_does_not_take_its_last_step_for_a_push(op3):
    def trial(seed):
        walk = Lockstep(op3, seed, worn_robot(op3, seed))
        walk.march(1.0)
        walk.biped.halt()
        return walk.run(2.5) and (walk.mode, walk.walker.state.walk_count) == (Mode.STANDING, 1)

    assert succeeds(trial, 3, of=6)


def leg_load_after_rising(robot, forward, inward):
    """Rise with the left sole some metres from its usual place, and the right one opposite."""
    pose, to_trunk = robot.halt_pose(), about_y(-robot.settings.gait.nominal_pitch)
    for side, sign in enumerate((1.0, -1.0)):
        leg = Leg(robot.body, side)
        tip, turn = leg.sole_pose(pose)
        leg.solve(add(tip, rotate(to_trunk, (sign * forward, -sign * inward, 0.0))), turn, pose)
    walk = Lockstep(robot, 0, Variation(friction=1.2), angles=pose)
    assert walk.run(3.0)
    return max(loads(walk, 1.0).values())


@pytest.mark.parametrize(("forward", "inward"), [(0.0, 0.02), (0.0, -0.02), (0.02, 0.015)])
def test_it_stands_where_its_feet_are(op3, forward, inward):
    assert leg_load_after_rising(op3, forward, inward) < 0.2


def test_without_the_standing_balance_the_legs_strain_there(op3):
    assert leg_load_after_rising(op3.tuned(UNBALANCED), 0.0, 0.02) > 0.25


@pytest.mark.parametrize("name", ["kick_left", "kick_right"])
def test_a_kick_hardly_turns_the_robot(op3, name):
    kick = kick_trial(op3, name, name == "kick_right", 0.02, SEED, Variation())
    assert (abs(kick.turn) < 0.1, kick.fell) == (True, False)


def test_odometry_keeps_its_heading_through_a_fall_and_a_get_up(op3):
    walk = standing(op3.tuned({"motion.auto_get_up": False}))
    walk.twin.push(5.0, 1.3)
    wait(walk, 2.0)
    assert get_up_trial(walk).success
    assert abs(walk.twin.yaw) > 0.4
    assert abs(wrap(walk.biped.pose[2] - walk.twin.yaw)) < 0.1


def test_an_arm_that_stays_blocked_ends_the_second_attempt(op3):
    walk = lying(op3, Posture.FRONT, SEED, Variation())
    block(walk, "l_sho_pitch", 2.9, 3.0)
    result = get_up_trial(walk)
    assert (result.success, result.attempts, {*blocked(walk)}) == (False, 2, {"l_sho_pitch"})


@pytest.mark.parametrize("seed", [1_200_000, 1_200_005, 1_200_035])  # falls that tangle it
def test_limbs_that_a_fall_has_hooked_into_each_other_come_free(igus, seed):
    assert get_up_trial(toppled(igus, seed, Variation())).success


def test_a_get_up_that_is_blocked_ends_at_once(op3):
    walk = lying(op3, Posture.FRONT, SEED, Variation())
    start = angle(walk, "l_knee")
    block(walk, "l_knee", start - 0.05, start + 0.05)
    walk.biped.get_up()
    powered = [walk.cycle() or walk.supervisor.command.strength for _ in range(600)]
    assert sum(powered) * walk.dt < 1.5
    assert (walk.mode, blocked(walk)) == (Mode.FALLEN, ["l_knee"])


def test_the_support_is_the_foot_on_the_floor(robot):
    walk = standing(robot)
    assert walk.biped.support == "both"
    walk.velocity, sensed = (0.15, 0.0, 0.0), []
    walk.march(2.0)
    for _ in range(300):
        walk.cycle()
        left, right = walk.twin.feet_down
        down, up = ("left", "right") if left else ("right", "left")
        if left != right:
            sensed.append((walk.biped.support == down, walk.biped.support == up))
    right, wrong = np.mean(sensed, axis=0)
    assert right > 0.75
    assert wrong < 0.08

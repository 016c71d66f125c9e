"""Odometry, the speed loop, the reflex and the stance, on joints that follow their targets."""

import math

import mujoco
import numpy as np
import pytest

from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.estimation.odometry import Odometry
from tiltphase_gait.gait.extensions.extended_gait import ExtendedGait
from tiltphase_gait.gait.extensions.push_reflex import PushReflex
from tiltphase_gait.gait.extensions.speed_hold import SpeedHold
from tiltphase_gait.gait.walker import Walker
from tiltphase_gait.maths.rotations import about_y, about_z, multiply
from tiltphase_gait.messages.actions import Actions
from tiltphase_gait.messages.gait_state import GaitState
from tiltphase_gait.sim.twin import Twin


def stepping(robot):
    walker, actions = Walker(robot.body, robot.settings), Actions()
    actions.frequency = robot.settings.gait.frequency
    walker.start(0.0)
    return walker, actions


@pytest.mark.parametrize("command", [(0.4, 0.0), (-0.4, 0.0), (0.0, 0.4), (0.0, -0.4)])
@pytest.mark.parametrize("turn_rate", [0.5, -0.5])
def test_the_odometrys_twist_is_in_the_heading_frame(op3, command, turn_rate):
    plain = {f"command.yield_{way}": 1.0 for way in ("forward", "backward", "sideways")}
    plain |= {"heading.enabled": False, "speed.enabled": False, "command.trim_forward": 0.0}
    walker, actions = stepping(op3.tuned(plain))
    walker.state.command, twists = (*command, 0.0), []
    odometry = Odometry(op3.body)
    odometry.configure(op3.settings)
    for cycle in range(400):
        yaw = 0.01 * cycle * turn_rate
        attitude = multiply(about_z(yaw), about_y(op3.settings.gait.nominal_pitch))
        odometry.update(0.01, walker.targets, attitude, True)
        walker.update(actions, True, yaw, odometry.moved)
        twists.append((*odometry.velocity[:2], odometry.turn_rate))
    asked = walker.velocity_map.velocity((*command, 0.0))
    assert np.mean(twists[-100:], axis=0) == pytest.approx((*asked[:2], turn_rate), abs=0.025)


@pytest.mark.parametrize("share", [0.85, 1.15])
@pytest.mark.parametrize("command", [(0.1, 0.0, 0.0), (-0.6, 0.0, 0.0), (0.3, -0.4, 0.0)])
def test_the_speed_loop_makes_up_for_a_floor_that_gives_more_or_less(op3, share, command):
    settings = op3.settings.updated({"speed.enabled": True, "pace.enabled": False})
    velocity = Walker(op3.body, settings).velocity_map.velocity
    hold, true = SpeedHold(op3.body.leg_scale), np.zeros(2)
    hold.configure(settings)
    for _ in range(500):
        hold.update(0.01, velocity(command), tuple((0.01 * true).tolist()), 1.0)
        true = share * np.array(velocity((*hold.trimmed(command), 0.0))[:2])
    assert true == pytest.approx(velocity(command)[:2], rel=0.01, abs=1e-4)


def test_a_robot_that_is_held_back_does_not_wind_up(op3):
    hold = SpeedHold(op3.body.leg_scale)
    hold.configure(op3.settings.updated({"speed.enabled": True}))
    for _ in range(3000):
        hold.update(0.01, (0.2, 0.0, 0.0), (0.0, 0.0), 1.0)
    trim = hold.trimmed((0.0, 0.0, 0.0))[0] * op3.settings.stride.forward
    assert trim == pytest.approx(op3.settings["speed.limit_sagittal"])


@pytest.mark.parametrize(("roll_rate", "unloaded"), [(2.0, "left"), (-2.0, "right")])
def test_the_reflex_first_lifts_the_foot_that_a_push_has_unloaded(op3, roll_rate, unloaded):
    reflex, (walker, actions) = PushReflex(), stepping(op3)
    reflex.configure(op3.settings)
    assert not any(reflex.pushed(0.01, (0.0, 0.0), (0.0, 0.0, 0.0)) for _ in range(100))
    assert reflex.pushed(0.01, (0.0, 0.0), (roll_rate, 0.0, 0.0))
    walker.start_after_push(0.0, reflex.tipping_right)
    for _ in range(10):
        walker.update(actions, True, 0.0, (0.0, 0.0))
    left, right = walker.generator.left.tip[2], walker.generator.right.tip[2]
    assert (left - right if unloaded == "left" else right - left) > 0.01


def test_the_hips_sink_while_steps_are_placed_and_rise_again(op3):
    walker, actions = stepping(op3.tuned({"placement.sink": 0.1}))

    def height(cycles, placement):
        actions.step, heights = (0.0, placement), []
        for _ in range(cycles):
            walker.update(actions, True, 0.0, (0.0, 0.0))
            heights.append(-min(walker.generator.left.tip[2], walker.generator.right.tip[2]))
        return np.mean(heights[-25:])

    tall = height(100, 0.0)
    assert tall - height(60, 0.25) > 0.08 * op3.body.tip_scale
    assert height(200, 0.0) == pytest.approx(tall, abs=0.001)


def test_the_height_limit_can_follow_the_stance(op3):
    for follows, limit in ((True, 0.96), (False, 0.9)):
        given = {"hip_height.follow_stance": follows, "hip_height.nominal": 0.9}
        controller = TiltPhaseController(op3.settings.updated(given))
        state = GaitState(op3.settings.updated({"stance.hip_height": 0.96}))
        assert controller.follow(0.0, state, (0.0, 0.0)).hip_height_max == pytest.approx(limit)
        assert controller.update(0.0, state, (0.0, 0.0)).hip_height_max == pytest.approx(limit)


def test_prediction_acts_on_a_tilt_that_is_yet_to_come(op3):
    def acted(lookahead, ahead):
        times = {"swing_plane.lookahead": lookahead, "timing.lookahead": lookahead}
        controller = TiltPhaseController(op3.settings.updated({**times, "step.enabled": False}))
        state = GaitState(op3.settings)
        state.phase = 1.5
        for t in (0.01 * np.arange(20)).tolist():
            actions = controller.update(t, state, (0.8 * (t + ahead), 1.2 * (t + ahead)))
        return *actions.swing_plane, 0.1 * actions.frequency

    assert acted(0.04, 0.0) == pytest.approx(acted(0.0, 0.04), abs=0.005)
    assert acted(0.04, 0.0) != pytest.approx(acted(0.0, 0.0), abs=0.01)


def arm_strikes(robot, clearance):
    """Count the poses, under wild feedback, in which a forearm's hull overlaps a leg's."""
    twin, random, strikes = Twin(robot), np.random.default_rng(3), 0
    twin.data.qpos[2] = 5.0
    forearms = [arm[-1] + 2 for arm in robot.body.arms]
    for _ in range(300):
        settings = robot.settings.updated({"arms.clearance": clearance})
        gait, actions = ExtendedGait(robot.body, settings, GaitState(settings)), Actions()
        actions.arm, actions.swing_out = map(tuple, random.uniform(-0.7, 0.7, (2, 2)).tolist())
        actions.hip_height_max = random.uniform(0.75, 1.0)
        command = tuple(random.uniform(-1.0, 1.0, 3).tolist())
        gait.sample(random.uniform(-math.pi, math.pi), command, actions)
        twin.angles[:] = gait.generator.angles
        mujoco.mj_forward(twin.model, twin.data)
        strikes += np.isin(twin.model.geom_bodyid[twin.data.contact.geom], forearms).any()
    return strikes


def test_the_arms_miss_the_legs_whatever_the_feedback_asks(robot):
    assert arm_strikes(robot, 0.0) > 3
    assert arm_strikes(robot, robot.settings.arms.clearance) == 0

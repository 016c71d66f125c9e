"""Finds the motion that rolls a robot from its side onto its front or back.

The constants were chosen in the twin.
"""

import itertools
import math
from collections.abc import Collection
from dataclasses import replace

import mujoco
import numpy as np

from tiltphase_gait.authoring.budget import Budget
from tiltphase_gait.authoring.get_up_problem import DESCRIPTION, Limits, approach_speed, joint_range
from tiltphase_gait.authoring.planar_model import PlanarModel, is_pitch_axis
from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.get_up import lay_down, true_observation
from tiltphase_gait.kinematics.body import joint_roles, posed_links
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.keyframes import Keyframe, Motion, get_up_name
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.motion.posture import Posture, posture_of
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Variation

_PERIOD, _SUBSTEPS = 0.02, 5  # s between goals, and steps of the physics in each
_WORK = 8.0  # a second of the whole twin costs as much as this many of a `PlanarModel`
# The candidates' swings in rad: the way round, then upper leg, lower leg, upper arm and lower arm.
_SWINGS = ((1.0, -1.0), (0.4, 0.9), (0.7,), (0.0, 1.0), (0.0, 0.6, 1.2))
_MOVE, _PAUSE = 0.4, 0.3  # s, for an OP3
_SETTLING_CYCLES = 15
_TILT_WEIGHT, _TOUCH_WEIGHT = 0.2, 0.1  # ending in the wrong posture costs 1
_FRICTIONS = (0.8, 0.45)
_FEWEST_STARTS, _MOST_STARTS = 4, 200
_FEWEST_KEPT, _HOPELESS_LAG = 3, 1.5  # a candidate whose total cost trails by this much drops out


def _scissors(model: PlanarModel, limits: Limits) -> list[Motion]:
    """On its left side, the robot swings its upper limbs one way and its lower limbs the other."""
    body, halt = model.robot.body, model.halt
    links, mirror = posed_links(body, halt), model.mirror
    hip = next(k for k in body.legs[0].joints if joint_roles(body)[k] == "hip_pitch")
    shoulders = [k for k in model.arm if is_pitch_axis(links[k])][:1]
    move, pause = _MOVE * model.time_scale, _PAUSE * model.time_scale

    def swung(forward: float, joints: list[int]) -> dict[int, float]:
        wanted = {k: halt[k] - forward * math.copysign(1.0, links[k].axis[1]) for k in joints}
        return {k: float(np.clip(a, *joint_range(model, k, limits))) for k, a in wanted.items()}

    motions = []
    for way, upper_leg, lower_leg, upper_arm, lower_arm in itertools.product(*_SWINGS):
        lower = swung(-way * lower_leg, [hip]) | swung(-way * lower_arm, shoulders)
        upper = swung(way * upper_leg, [hip]) | swung(way * upper_arm, shoulders)
        apart = Keyframe(move, pause, lower | mirror.angles(upper))
        frames, name = (apart, Keyframe(move, 0.0, {}, halt=True)), get_up_name(Posture.LEFT)
        motion = Motion(name, (Posture.LEFT,), Ending.HOLDING, frames, model.effort)
        motion = replace(motion, approach_speed=approach_speed(model), description=DESCRIPTION)
        if motion not in motions:
            motions.append(motion)
    return motions


def _cost(
    twin: Twin, halt: list[float], motion: Motion, start: Array, wanted: Collection[Posture]
) -> tuple[float, float]:
    """Return 1 or more unless it ends in a wanted posture, and the time simulated."""
    robot = twin.robot
    mujoco.mj_resetData(twin.model, twin.data)
    twin.data.qpos[:] = start
    twin.arm_touched_leg = twin.legs_touched = False
    gains = [s.gain(motion.effort * s.actuator.stiffness_per_effort) for s in robot.servos]
    twin.servos.set_gains(gains, [1.0] * len(gains))
    observation = true_observation(twin)
    player = KeyframePlayer(robot.body, robot.settings, motion, observation.positions, halt)
    # Every candidate gets the same time, so none waits for a late joint.
    observation.positions = player.targets
    for cycle in range(round(player.duration / _PERIOD) + _SETTLING_CYCLES):
        player.update(_PERIOD, observation)
        twin.servos.set_goals(player.targets)
        twin.advance(_SUBSTEPS)
        if cycle * _PERIOD < player.duration - motion.keyframes[-1].duration - 0.1:
            # The limbs may lie against each other at first.
            twin.arm_touched_leg = twin.legs_touched = False
    observation = true_observation(twin)
    touches = twin.arm_touched_leg + twin.legs_touched
    flaws = _TILT_WEIGHT * abs(observation.up[1]) + _TOUCH_WEIGHT * touches
    return float(posture_of(observation) not in wanted) + flaws, player.duration


def find_rolls(
    model: PlanarModel,
    wanted: Collection[Posture],
    limits: Limits,
    random: np.random.Generator,
    budget: Budget,
) -> list[Motion]:
    """Return the rolls from the left and the right side, which end in a `wanted` posture.

    The candidates race from random poses. There are none if the best works less than half the time.
    """
    twins = [Twin(model.robot, Variation(friction=f), _PERIOD / _SUBSTEPS) for f in _FRICTIONS]
    motions = _scissors(model, limits)
    costs: dict[int, list[float]] = {k: [] for k in range(len(motions))}
    for tried in range(1, _MOST_STARTS):
        twin = twins[tried % 2]
        try:
            lay_down(twin, Posture.LEFT, random)
        except RobotError:
            return []
        start = np.array(twin.data.qpos)
        for k in costs:
            cost, simulated = _cost(twin, model.halt, motions[k], start, wanted)
            costs[k].append(cost)
            budget.spend(_WORK * simulated)
        # The field narrows as the budget runs out.
        ranked = sorted(costs, key=lambda k: sum(costs[k]))
        best = sum(costs[ranked[0]])
        kept = max(_FEWEST_KEPT, round(len(motions) * (1.0 - budget.share) ** 3))
        costs = {k: costs[k] for k in ranked[:kept] if sum(costs[k]) < best + _HOPELESS_LAG}
        if tried >= _FEWEST_STARTS and (budget.share >= 1.0 or len(costs) == 1):
            break
    if np.mean(np.array(costs[ranked[0]]) < 1.0) < 0.5:
        return []
    left = motions[ranked[0]]
    return [left, left.mirrored(model.mirror, get_up_name(Posture.RIGHT))]

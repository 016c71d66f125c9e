"""Finds the motion that rolls a robot from its side onto its front or back."""

import itertools
import math
from collections.abc import Collection
from dataclasses import replace

import mujoco
import numpy as np

from tiltphase_gait.authoring.budget import Budget
from tiltphase_gait.authoring.planar_model import Profile
from tiltphase_gait.authoring.rising import EFFORT, FOUND, Limits, approach_speed, joint_range
from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.froude import OP3_LEG_SCALE
from tiltphase_gait.evaluation.get_up import lay_down, true_observation
from tiltphase_gait.kinematics.body import joint_roles, posed_links
from tiltphase_gait.motion.behaviour import Ending, Posture, posture_of
from tiltphase_gait.motion.keyframes import Keyframe, Motion, get_up_name
from tiltphase_gait.motion.player import KeyframePlayer
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.twin import Twin, Variation

_PERIOD, _SUBSTEPS = 0.02, 5
# A second of the whole twin costs as much as this many of its profile.
_WORK = 8.0
_FEWEST_STARTS = 4


def _scissors(profile: Profile, limits: Limits) -> list[Motion]:
    """On its left side, the robot swings its upper limbs one way and its lower limbs the other."""
    body, halt = profile.robot.body, profile.halt
    links, mirror = posed_links(body, halt), profile.mirror
    hip = next(k for k in body.legs[0].joints if joint_roles(body)[k] == "hip_pitch")
    shoulders = [k for k in profile.arm if abs(links[k].axis[1]) > 0.7][:1]
    tempo = math.sqrt(body.leg_scale / OP3_LEG_SCALE)

    def swung(forward: float, joints: list[int]) -> dict[int, float]:
        wanted = {k: halt[k] - forward * math.copysign(1.0, links[k].axis[1]) for k in joints}
        return {k: float(np.clip(a, *joint_range(profile, k, limits))) for k, a in wanted.items()}

    motions = []
    for way, upper_leg, lower_leg, upper_arm, lower_arm in itertools.product(
        (1.0, -1.0), (0.4, 0.9), (0.7,), (0.0, 1.0), (0.0, 0.6, 1.2)
    ):
        lower = swung(-way * lower_leg, [hip]) | swung(-way * lower_arm, shoulders)
        upper = swung(way * upper_leg, [hip]) | swung(way * upper_arm, shoulders)
        frames = (
            Keyframe(0.4 * tempo, 0.3 * tempo, lower | mirror.angles(upper)),
            Keyframe(0.4 * tempo, 0.0, {}, halt=True),
        )
        motion = Motion(get_up_name(Posture.LEFT), (Posture.LEFT,), Ending.HOLDING, frames, EFFORT)
        motion = replace(motion, approach_speed=approach_speed(profile), description=FOUND)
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
    twin.set_gains(gains, [1.0] * len(gains))
    observation = true_observation(twin)
    player = KeyframePlayer(robot.body, robot.settings, motion, observation.positions, halt)
    # Every candidate gets the same time, so none waits for a late joint.
    observation.positions = player.targets
    for cycle in range(round(player.duration / _PERIOD) + 15):
        player.update(_PERIOD, observation)
        twin.set_goals(player.targets)
        twin.advance(_SUBSTEPS)
        if cycle * _PERIOD < player.duration - motion.keyframes[-1].duration - 0.1:
            # The limbs may lie against each other at first.
            twin.arm_touched_leg = twin.legs_touched = False
    observation = true_observation(twin)
    flaws = 0.2 * abs(observation.up[1]) + 0.1 * (twin.arm_touched_leg + twin.legs_touched)
    return float(posture_of(observation) not in wanted) + flaws, player.duration


def find_rolls(
    profile: Profile,
    wanted: Collection[Posture],
    limits: Limits,
    random: np.random.Generator,
    budget: Budget,
) -> list[Motion]:
    """Return the rolls from the left and the right side, or none if none works mostly."""
    robot = profile.robot
    twins = [Twin(robot, Variation(friction=f), _PERIOD / _SUBSTEPS) for f in (0.8, 0.45)]
    motions = _scissors(profile, limits)
    costs: dict[int, list[float]] = {k: [] for k in range(len(motions))}
    for tried in range(1, 200):
        twin = twins[tried % 2]
        try:
            lay_down(twin, Posture.LEFT, random)
        except RobotError:
            return []
        start = np.array(twin.data.qpos)
        for k in costs:
            cost, simulated = _cost(twin, profile.halt, motions[k], start, wanted)
            costs[k].append(cost)
            budget.spend(_WORK * simulated)
        # The field narrows as the budget runs out.
        ranked = sorted(costs, key=lambda k: sum(costs[k]))
        best = sum(costs[ranked[0]])
        kept = max(3, round(len(motions) * (1.0 - budget.share) ** 3))
        costs = {k: costs[k] for k in ranked[:kept] if sum(costs[k]) < best + 1.5}
        if tried >= _FEWEST_STARTS and (budget.share >= 1.0 or len(costs) == 1):
            break
    if np.mean(np.array(costs[ranked[0]]) < 1.0) < 0.5:
        return []
    left = motions[ranked[0]]
    return [left, profile.mirror.motion(left, get_up_name(Posture.RIGHT))]

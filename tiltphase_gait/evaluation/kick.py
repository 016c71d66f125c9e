"""The kick trials, of a motion and of the aimed kick: how fast and how straight a ball leaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.maths.rotations import Vec2, Vec3, about_z, rotate
from tiltphase_gait.messages.status import RUNNING
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.scene import OP3_LEG_SCALE, SOLE_SITES
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Ball, Variation
from tiltphase_gait.sim.worn import worn_robot
from tiltphase_gait.supervisor.faults import FaultKind
from tiltphase_gait.supervisor.modes import Mode

_RESTING_TIME = 1.5  # s, before the kick and after it
# Where the aimed kick's ball lies for an OP3, in m ahead and aside, and its direction in rad.
_AHEAD, _ASIDE, _DIRECTION = (0.5, 0.9), 0.2, 0.4
_SIGHTING_CYCLES = 3  # between two updates of the ball, as from a camera
BALL_NOISE = 0.01  # m, the standard deviation on each axis of what a worn robot sees
_ALARMS = (FaultKind.BLOCKED, FaultKind.LIFTED, FaultKind.HELD_BACK)
_LONGEST_KICK = 120.0  # s
_MOVED = 0.002  # m by which a ball that was touched has rolled
_ROLLING_TIME = 0.3  # s from the strike until the ball's velocity is read


@dataclass(frozen=True)
class Kick:
    """What `kick_trial` measured."""

    speed: float  # m/s, the ball's highest along the floor
    heading: float  # rad, of that velocity from straight ahead
    time: float  # s from the request until the mode is standing
    fell: bool
    turn: float  # rad by which the robot's own heading has changed


def lay_ball(twin: Twin, side: int, gap: float, outward: float = 0.0) -> None:
    """Put the ball ahead of the left (0) or right (1) foot, `gap` metres from its toe.

    It lies `outward` metres to the outside of the foot's centre line.
    """
    ball = twin.variation.ball
    assert ball is not None
    x, y, _ = twin.data.site(SOLE_SITES[side]).xpos
    ahead = 0.5 * (twin.robot.body.sole_length + ball.diameter) + gap
    left = outward * (1.0 - 2.0 * side)
    cos, sin = math.cos(twin.yaw), math.sin(twin.yaw)
    twin.place_ball(x + cos * ahead - sin * left, y + sin * ahead + cos * left)


def kick_trial(
    robot: Robot, name: str, side: int, gap: float, seed: int, variation: Variation
) -> Kick:
    """Play a kick from standing, at a ball that lies within 10 mm of the foot's centre line.

    `name` is the motion's, and `side` and `gap` are as for `lay_ball`. A kick that draws the feet
    to a stance of its own has the ball laid at its first pause.
    """
    run = Lockstep(robot, seed, replace(variation, ball=variation.ball or Ball()))
    run.run(_RESTING_TIME)
    first = next(motion for motion in robot.motions if motion.name == name).keyframes[0]
    outward = np.random.default_rng(seed).uniform(-0.01, 0.01)
    run.biped.play(name)
    asked = run.time
    if first.pause > 0.0 and not first.planted:
        run.run(first.duration + 0.8 * first.pause)
    lay_ball(run.twin, side, gap, outward)
    yaw, speed, heading, time = run.twin.yaw, 0.0, 0.0, 0.0
    while run.time < asked + time + _RESTING_TIME and run.mode != Mode.FALLEN:
        run.cycle()
        u, v, _ = run.twin.ball_state[1]
        if math.hypot(u, v) > speed:
            speed, heading = math.hypot(u, v), math.remainder(math.atan2(v, u) - yaw, math.tau)
        if run.mode in (Mode.PLAYING, Mode.RISING):
            time = run.time - asked
    return Kick(speed, heading, time, run.fallen, math.remainder(run.twin.yaw - yaw, math.tau))


@dataclass(frozen=True)
class AimedKick:
    """What `aimed_kick_trial` measured. Times are in seconds from the request."""

    time: float  # until the foot struck the ball, or infinite
    speed: float  # m/s, the ball's highest along the floor
    error: float  # rad by which it then rolls to the left of its direction, or π
    duration: float  # until the task ended
    outcome: str
    touched: bool  # the ball moved before the kicking step
    fell: bool
    alarmed: bool  # it was called blocked, lifted or held back


def draw_ball(robot: Robot, seed: int, anywhere: bool = False) -> Vec3:
    """Return m ahead, m to the left and a direction in rad, scaled to the robot's legs.

    `anywhere` puts the ball as far away on any bearing, with any direction.
    """
    random, size = np.random.default_rng([seed, 4]), robot.body.leg_scale / OP3_LEG_SCALE
    ahead, aside = size * random.uniform(*_AHEAD), size * random.uniform(-_ASIDE, _ASIDE)
    if not anywhere:
        return ahead, aside, random.uniform(-_DIRECTION, _DIRECTION)
    bearing, direction = random.uniform(-math.pi, math.pi, 2).tolist()
    return ahead * math.cos(bearing), ahead * math.sin(bearing), direction


def ball_run(robot: Robot, ball: Vec3, seed: int, variation: Variation) -> tuple[Lockstep, float]:
    """Stand a robot up, and lay a ball as `draw_ball` gives it. Also return its true direction."""
    size = Ball(diameter=2.0 * robot.settings.motion.ball_radius)
    run = Lockstep(robot, seed, replace(variation, ball=variation.ball or size))
    run.run(_RESTING_TIME)
    twin = run.twin
    x, y, _ = rotate(about_z(twin.yaw), (ball[0], ball[1], 0.0))
    twin.place_ball(twin.position[0] + x, twin.position[1] + y)
    return run, twin.yaw + ball[2]


def sighting(run: Lockstep, direction: float, error: Vec2 = (0.0, 0.0)) -> Vec3:
    """Return the ball and a true direction as a camera on the robot would, for `Biped.kick`."""
    twin, (x, y, yaw) = run.twin, run.biped.pose
    ball, trunk = twin.ball_state[0], twin.position
    dx, dy, _ = rotate(about_z(yaw - twin.yaw), (ball[0] - trunk[0], ball[1] - trunk[1], 0.0))
    return x + dx + error[0], y + dy + error[1], direction + yaw - twin.yaw


def aimed_kick_trial(
    robot: Robot,
    ball: Vec3,
    seed: int,
    variation: Variation,
    noise: float = 0.0,
    once: bool = False,
) -> AimedKick:
    """Ask a standing robot to kick a ball that lies as `draw_ball` gives it.

    It is told of the ball at a camera's rate, or only `once`, with `noise` metres on each axis.
    """
    run, direction = ball_run(robot, ball, seed, variation)
    biped, twin, random = run.biped, run.twin, np.random.default_rng([seed, 5])
    asked, laid, swing = run.time, twin.ball_state[0], run.walker.gait.kick
    time, speed, error, duration, touched = math.inf, 0.0, math.pi, 0.0, False
    alarmed = False
    for cycle in range(round(_LONGEST_KICK / run.dt)):
        watching = not once and biped.status.outcome == RUNNING
        if cycle == 0 or (watching and cycle % _SIGHTING_CYCLES == 0):
            x, y = random.normal(0.0, noise, 2).tolist()
            biped.kick(*sighting(run, direction, (x, y)))
        if biped.status.outcome == RUNNING:
            duration = run.time + run.dt - asked
        elif run.time > asked + duration + _RESTING_TIME:
            break
        run.cycle()
        alarmed = alarmed or any(fault.kind in _ALARMS for fault in biped.faults)
        (x, y, _), (u, v, _) = twin.ball_state
        if time == math.inf and math.hypot(x - laid[0], y - laid[1]) > _MOVED:
            laid, touched = (x, y, 0.0), touched or not swing.swinging()
            time = run.time - asked if swing.swinging() else math.inf
        if 0.0 <= run.time - asked - time <= _ROLLING_TIME:
            speed = max(speed, math.hypot(u, v))
            error = math.remainder(math.atan2(v, u) - direction, math.tau)
    outcome = biped.status.outcome
    return AimedKick(time, speed, error, duration, outcome, touched, run.fallen, alarmed)


def aimed_kicks(
    robot: Robot,
    seeds: Sequence[int],
    variation: Variation | None,
    once: bool = False,
    anywhere: bool = False,
) -> list[AimedKick]:
    """Run a trial for each seed. With no `variation`, each has a worn robot and a noisy ball."""

    def trial(seed: int) -> AimedKick:
        twin, noise = (variation, 0.0) if variation else (worn_robot(robot, seed), BALL_NOISE)
        return aimed_kick_trial(robot, draw_ball(robot, seed, anywhere), seed, twin, noise, once)

    return list(parallel_map(trial, seeds, "kicks"))

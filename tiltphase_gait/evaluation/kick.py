"""The kick trial: how fast and how straight a ball leaves the foot."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.scene import SOLE_SITES
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Ball, Variation
from tiltphase_gait.supervisor.modes import Mode

_RESTING_TIME = 1.5  # s, before the kick and after it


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

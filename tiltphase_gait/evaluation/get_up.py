"""A robot that lies in the twin, and the trial of getting it up."""

import math
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.errors import RobotError, TiltphaseError
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.maths.rotations import Quat, about, conjugate, rotate
from tiltphase_gait.motion.get_up import GetUp
from tiltphase_gait.motion.posture import Observation, Posture, posture_of
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.modes import Mode

# The trunk's orientation in the world, for each way of lying.
LYING: dict[Posture, Quat] = {
    Posture.FRONT: about((0.0, 1.0, 0.0), 0.5 * math.pi),
    Posture.BACK: about((0.0, 1.0, 0.0), -0.5 * math.pi),
    Posture.LEFT: about((1.0, 0.0, 0.0), -0.5 * math.pi),
    Posture.RIGHT: about((1.0, 0.0, 0.0), 0.5 * math.pi),
}
_WALKING_TIME = 2.0  # s in place, that prove a get-up
# A dropped robot slumps for so many s. It then gets some more waits, each of `_WAIT` s, until its
# trunk turns by less than `_RESTING_RATE` rad/s. Chosen in the twin.
_SLUMPING_TIME, _WAIT, _MOST_WAITS, _RESTING_RATE = 1.5, 0.5, 6, 0.01
# The trial gives up after so many s of refusals, and of trying.
_LONGEST_WAIT, _LONGEST_GET_UP = 15.0, 60.0


@dataclass(frozen=True)
class GetUpResult:
    """What came of one request to get up, as `get_up_trial` returns it."""

    posture: Posture  # as the robot lay
    success: bool  # it stood, and then walked
    time: float  # s from the request until the mode was standing, or it gave up
    attempts: int
    refusal: str = ""  # why the request was never granted


def true_observation(twin: Twin) -> Observation:
    """Return the ground truth in the form of a behaviour's observation, for measuring."""
    observation = Observation(twin.servos.encoders())
    observation.up = rotate(conjugate(twin.orientation), (0.0, 0.0, 1.0))
    return observation


def lay_down(twin: Twin, posture: Posture, random: np.random.Generator) -> None:
    """Drop a limp twin with random joint angles until it stays in a posture.

    The angles are uniform between the limits. They narrow only if many draws in a row fail.
    """
    robot = twin.robot
    limits = np.clip([(joint.lower, joint.upper) for joint in robot.body.joints], -math.pi, math.pi)
    halt = np.array(robot.halt_pose())
    for spread in [1.0] * 40 + np.linspace(1.0, 0.0, 40).tolist():
        angles = (halt + spread * (random.uniform(*limits.T) - halt)).tolist()
        twin.reset(angles, 0.0, 0, LYING[posture])
        if (twin.data.contact.dist < -1e-3).any():
            continue  # limbs overlap
        twin.advance(round(_SLUMPING_TIME / twin.timestep))
        for _ in range(_MOST_WAITS):
            resting = np.linalg.norm(twin.rate) < _RESTING_RATE
            if resting or posture_of(true_observation(twin)) != posture:
                break
            twin.advance(round(_WAIT / twin.timestep))
        if posture_of(true_observation(twin)) == posture:
            return
    raise RobotError(f"the limp robot never stays on its {posture.value} in the twin")


def lying(robot: Robot, posture: Posture, seed: int, variation: Variation) -> Lockstep:
    """Return a robot that lies limp with random joint angles."""
    random = np.random.default_rng([seed, list(Posture).index(posture)])
    twin = Twin(robot, variation)
    lay_down(twin, posture, random)
    orientation, angles = twin.orientation, twin.angles.tolist()
    return Lockstep(robot, seed, variation, stand=False, orientation=orientation, angles=angles)


def toppled(robot: Robot, seed: int, variation: Variation) -> Lockstep:
    """Return a robot that walked, was pushed over in a random direction, and is falling."""
    random = np.random.default_rng([seed, len(Posture)])
    run = Lockstep(robot.tuned({"motion.auto_get_up": False}), seed, variation)
    run.march(random.uniform(1.0, 2.0))
    impulse = dynamic_impulse(robot, random.uniform(1.5, 2.5))
    heading = random.uniform(0.0, math.tau)
    while run.mode != Mode.FALLEN:
        run.twin.push(impulse, heading)
        impulse *= 1.3
        for _ in range(round(1.5 / run.dt)):
            run.cycle()
    return run


def wait_and_ask(run: Lockstep, name: str = "") -> str:
    """Ask for a motion, or to get up, until that is granted. Returns the last refusal if never."""
    deadline = run.time + _LONGEST_WAIT
    while True:
        try:
            run.biped.play(name) if name else run.biped.get_up()
        except TiltphaseError as refusal:
            if run.time > deadline:
                return str(refusal)
            for _ in range(10):
                run.cycle()
        else:
            return ""


def walks(run: Lockstep) -> bool:
    """Tell whether a robot that has come to stand then walks in place."""
    run.twin.touched_floor = False
    return run.mode == Mode.STANDING and run.march(_WALKING_TIME)


def get_up_trial(run: Lockstep) -> GetUpResult:
    """Ask a lying robot to get up. It has succeeded if it then walks for two seconds."""
    refusal = wait_and_ask(run)
    posture, asked = posture_of(true_observation(run.twin)), run.time
    behaviour = run.supervisor.behaviour
    while run.mode in (Mode.PLAYING, Mode.RISING) and run.time < asked + _LONGEST_GET_UP:
        run.cycle()
    time, attempts = run.time - asked, behaviour.attempts if isinstance(behaviour, GetUp) else 0
    return GetUpResult(posture, walks(run), time, attempts, refusal)


def get_ups(
    robot: Robot, trials: int, seed: int, variation: Variation, pushed: bool
) -> list[GetUpResult]:
    """Lay the robot on each of its four sides in turn, or push it over, and have it get up."""

    def trial(number: int) -> GetUpResult:
        own, posture = 100_000 * (seed + 1) + number, list(LYING)[number % len(LYING)]
        return get_up_trial(
            toppled(robot, own, variation) if pushed else lying(robot, posture, own, variation)
        )

    return list(parallel_map(trial, range(trials), "get-ups"))

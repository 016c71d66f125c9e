"""One short trial of a tuning in the twin, and its score."""

import math
from dataclasses import dataclass

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.fitting import fit_in_place
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.evaluation.push import wait_for_phase
from tiltphase_gait.kinematics.body import Body
from tiltphase_gait.porting.froude_scaling import check_feasible
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Variation

# Speeds and pushes are in multiples of √(leg length in m), which are alike at any size.
_BRISK = 0.56
# Each push comes at some command, so that the other ways of walking are tried too.
_PUSHES = (
    (0.35, (-0.5, 0.0, 0.0)),
    (0.5, (0.0, 0.3, 0.4)),
    (0.65, (0.0, 0.0, 0.0)),
    (0.8, (0.0, 0.0, 0.0)),
)
# ROBOTIS's own walk loads the OP3 about this much.
_WARM = 0.33
# A port's first run is on a robot that nobody has measured, so every other trial is harsher.
ROUGH = Variation(floor="carpet", delay=0.03, servo_strength=0.92, joint_error=0.004)
# Measurements use the seeds below this.
FIRST_SEED = 1000


def froude_speed(body: Body, share: float) -> float:
    """Return `share` × √(leg length in m), in m/s."""
    return share * math.sqrt(body.tip_scale)


@dataclass
class Outcome:
    """Shares run from 0 to 1."""

    lasted: float = 0.0  # share of the walk forward before a fall
    stopped: bool = False  # and then stood
    pace: float = 0.0  # share of a brisk speed
    withstood: float = 0.0  # share of the pushes, counting how late a fall came
    load: float = 0.0
    collided: bool = False

    @property
    def score(self) -> float:
        """At most 4. Staying up comes first, then speed and pushes, less heat and collisions."""
        walking = 0.5 * self.lasted + 1.5 * self.pace + 0.5 * self.stopped
        return (
            walking + 1.5 * self.withstood - 2.0 * max(self.load - _WARM, 0.0) - 0.3 * self.collided
        )


def _walk_forward(robot: Robot, seed: int, outcome: Outcome) -> None:
    # Without the speed trim, which hides what the steps give and is fitted last.
    walk = Lockstep(robot.tuned({"speed.enabled": False}), seed, ROUGH if seed % 2 else None)
    run_up, span = 1.0 + 1.0 / robot.settings.command.ramp_forward, 2.5
    walk.run(1.2)
    start, walk.velocity = walk.time, walk.walker.velocity_map.velocity((1.0, 0.0, 0.0))
    if walk.run(run_up) and (metrics := measure_gait(walk, span)):
        outcome.pace = min(max(metrics.velocity[0] / froude_speed(robot.body, _BRISK), 0.0), 1.0)
        outcome.load = metrics.load
        outcome.collided = walk.twin.arm_touched_leg or walk.twin.legs_touched
    outcome.lasted = min((walk.time - start) / (run_up + span), 0.99) if walk.fallen else 1.0
    walk.velocity = (0.0, 0.0, 0.0)
    outcome.stopped = not walk.fallen and walk.run(run_up + 1.0)


def _take_pushes(robot: Robot, seed: int, outcome: Outcome) -> None:
    walk, watched = None, 3.2 * math.sqrt(robot.body.tip_scale)
    for index, (strength, command) in enumerate(_PUSHES):
        if walk is None or walk.fallen:
            walk = Lockstep(robot, seed + index, None if seed % 2 else ROUGH)
            if not walk.march(0.7):
                return
        walk.velocity = walk.walker.velocity_map.velocity(command)
        start = walk.time
        if walk.run(0.5):
            wait_for_phase(walk, 2.4 * (seed + index))
            walk.twin.push(dynamic_impulse(robot, strength), seed + 2.4 * index)
        share = 1.0 if walk.run(watched) else 0.2 * (walk.time - start) / watched
        outcome.withstood += share / len(_PUSHES)


def fitted(robot: Robot) -> Robot:
    """Fit the expected tilt and the drift, unless the robot cannot step without feedback."""
    return fit_in_place(robot) or robot


def shuffles(robot: Robot, slowest: float) -> bool:
    """Tell whether a robot stays up at full command, yet below `slowest` × √(leg length in m)."""
    outcome = Outcome()
    _walk_forward(robot, FIRST_SEED, outcome)
    return outcome.lasted == 1.0 and outcome.pace * _BRISK < slowest


def attempt(robot: Robot, seed: int) -> float:
    """Walk forward at full command, stop, take a few pushes, and return the score."""
    outcome = Outcome()
    try:
        check_feasible(robot)
        robot = fitted(robot)
        _walk_forward(robot, seed, outcome)
        _take_pushes(robot, seed, outcome)
    except RobotError:
        return -1.0
    return outcome.score

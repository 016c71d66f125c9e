"""The fall trial: what the head, the trunk and the gears go through when the robot is toppled."""

import math
from dataclasses import dataclass

import mujoco
import numpy as np

from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.get_up import get_up_trial
from tiltphase_gait.evaluation.parallel import parallel_map
from tiltphase_gait.evaluation.push import pushes_withstood, wait_for_phase
from tiltphase_gait.kinematics.body import joint_roles
from tiltphase_gait.maths.rotations import GRAVITY
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.modes import Mode

# The protocol: so many headings, at this many times the push that is withstood half the time.
HEADINGS, HARDER = 24, 1.6
# Seconds in place before the push, for it to topple the robot, and for the fall from then on.
_BEFORE, _TOPPLING, _FALLING = 2.0, 3.0, 2.0
# The search for that push: its bounds as in `dynamic_impulse`, its halvings, and trials of each.
_BOUNDS, _HALVINGS, _TRIALS = (0.2, 3.0), 5, 16
_FIRST_LINK = 2  # of MuJoCo's bodies, after the world and the trunk


@dataclass
class Fall:
    """The worst of one fall, in the steps of the physics."""

    fell: bool = False
    head_force: float = 0.0  # N
    head_height: float = math.inf  # m from the floor to the lowest corner of a box round the head
    trunk_acceleration: float = 0.0  # g
    gear_speed: float = 0.0  # rad/s
    powered_time: float = 0.0  # s with torque, after more than the feet first touched the floor
    got_up: bool = False


class _Meter:
    """Takes the peaks of a `Fall`. The head is all that is neither trunk, leg nor arm."""

    def __init__(self, twin: Twin) -> None:
        roles = joint_roles(twin.robot.body)
        links = [k + _FIRST_LINK for k, role in enumerate(roles) if role == "other"]
        self._twin, self._in_head = twin, np.isin(twin.model.geom_bodyid, links)
        solid = (twin.model.geom_contype | twin.model.geom_conaffinity) > 0
        self._head = np.flatnonzero(self._in_head & solid)
        self._in_world = twin.model.geom_bodyid == 0
        self._velocity, self._wrench = twin.data.qvel[:3].copy(), np.zeros(6)
        self.fall = Fall()

    def sample(self) -> None:
        twin, data, fall, force = self._twin, self._twin.data, self.fall, 0.0
        geoms = data.contact.geom
        on_floor = self._in_head[geoms].any(axis=1) & self._in_world[geoms].any(axis=1)
        for contact in np.flatnonzero(on_floor).tolist():
            mujoco.mj_contactForce(twin.model, data, contact, self._wrench)
            force += float(self._wrench[0])
        fall.head_force = max(fall.head_force, force)
        fall.gear_speed = max(fall.gear_speed, float(np.abs(twin.velocities).max()))
        change, self._velocity = data.qvel[:3] - self._velocity, data.qvel[:3].copy()
        jolt = float(np.linalg.norm(change)) / (twin.timestep * GRAVITY)
        fall.trunk_acceleration = max(fall.trunk_acceleration, jolt)

    def sample_height(self) -> None:
        data, head = self._twin.data, self._head
        halves = self._twin.model.geom_aabb[head, 3:]
        heights = data.geom_xpos[head, 2] - (np.abs(data.geom_xmat[head, 6:]) * halves).sum(axis=1)
        self.fall.head_height = float(heights.min(initial=self.fall.head_height))


def topple(walk: Lockstep, impulse: float, heading: float) -> Fall:
    """Push a robot with N·s toward a heading in rad, and measure from when it counts as fallen."""
    walk.twin.push(impulse, heading)
    return Fall() if walk.run(_TOPPLING) else measure_fall(walk, _FALLING)


def measure_fall(walk: Lockstep, seconds: float) -> Fall:
    """Run a robot that counts as fallen for some seconds more."""
    meter = _Meter(walk.twin)
    meter.fall.fell, walk.twin.after_step = True, meter.sample
    for _ in range(round(seconds / walk.dt)):
        walk.cycle()
        meter.sample_height()
        powered = walk.supervisor.command.strength > 0.0
        meter.fall.powered_time += walk.dt * (walk.twin.touched_floor and powered)
    walk.twin.after_step = None
    return meter.fall


def fall_trial(robot: Robot, impulse: float, seed: int, trial: int, variation: Variation) -> Fall:
    """Topple a robot that steps in place, from the heading of that number, and have it get up."""
    random = np.random.default_rng([seed, trial])
    robot = robot.tuned({"motion.auto_get_up": False})
    walk = Lockstep(robot, int(random.integers(1 << 31)), variation)
    walk.march(_BEFORE)
    wait_for_phase(walk, random.uniform(-math.pi, math.pi))
    fall = topple(walk, impulse, math.tau * trial / HEADINGS)
    fall.got_up = fall.fell and walk.mode == Mode.FALLEN and get_up_trial(walk).success
    return fall


def even_push(robot: Robot, seed: int, variation: Variation) -> float:
    """Return the N·s that the robot withstands about half the time."""
    low, high = (dynamic_impulse(robot, size) for size in _BOUNDS)
    for _ in range(_HALVINGS):
        impulse = math.sqrt(low * high)
        if pushes_withstood(robot, impulse, _TRIALS, seed, variation, _TRIALS // 2):
            low = impulse
        else:
            high = impulse
    return math.sqrt(low * high)


def fall_trials(robot: Robot, impulse: float, seed: int, variation: Variation) -> list[Fall]:
    """Run the trial from every heading, on all cores."""

    def trial(number: int) -> Fall:
        return fall_trial(robot, impulse, seed, number, variation)

    return list(parallel_map(trial, range(HEADINGS), "toppling"))

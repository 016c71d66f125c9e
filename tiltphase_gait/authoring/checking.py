"""Plays one motion in the twin, and notes all that could harm a real robot."""

import copy
from dataclasses import dataclass, field, replace

import mujoco
import numpy as np

from tiltphase_gait.authoring.strip import Snapshot, snapshot
from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.get_up import LYING, true_observation, wait_and_ask
from tiltphase_gait.gait.walker import halt_pose
from tiltphase_gait.motion.behaviour import Ending, Posture
from tiltphase_gait.motion.get_up import GetUp
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Twin, Variation
from tiltphase_gait.supervisor.modes import Mode

_WATCHING_TIME = 1.5  # s after the end
_GRAZE = 0.002  # m of overlap that does not count, since hulls are coarse
_ROUNDING = 0.005  # rad
_END_MODES = {
    Ending.STANDING: Mode.STANDING,
    Ending.HOLDING: Mode.WAITING,
    Ending.LIMP: Mode.WAITING,
}


@dataclass
class Report:
    """Times are seconds from the request, and angles radians."""

    posture: Posture
    ending: Ending  # as planned
    duration: float = 0.0
    failure: str = ""  # why it did not end as it says
    limits: dict[str, float] = field(
        default_factory=dict
    )  # by how much a joint is asked past its limit
    collisions: dict[str, float] = field(default_factory=dict)  # when two links first meet
    brushes: dict[str, float] = field(
        default_factory=dict
    )  # the same, as a lying robot sorts its limbs
    on_floor: list[str] = field(default_factory=list)  # links other than the feet
    loads: dict[str, float] = field(
        default_factory=dict
    )  # RMS current, as a share of stall current
    lag: tuple[str, float] = ("", 0.0)  # the joint that is ever furthest from its target
    snapshots: list[Snapshot] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return not (self.failure or self.limits or self.collisions)


def beyond_limits(robot: Robot, motion: Motion) -> dict[str, float]:
    """Return by how much the keyframes exceed each joint's limits, in radians."""
    excess: dict[str, float] = {}
    for frame in motion.keyframes:
        for k, angle in frame.angles.items():
            joint = robot.body.joints[k]
            over = max(joint.lower - angle, angle - joint.upper)
            if over > excess.get(joint.name, _ROUNDING):
                excess[joint.name] = over
    return excess


class _Overlaps:
    """Finds all links that meet, although the twin lets some pass through each other.

    Links within two joints of each other are left to the joint limits, and so are any that
    overlap in the halt pose.
    """

    def __init__(self, twin: Twin) -> None:
        robot, model = twin.robot, copy.copy(twin.model)
        model.geom_conaffinity[(model.geom_contype > 0) & (model.geom_bodyid > 0)] = 1
        model.body_conaffinity[1:] = 1
        self._twin, self._model, self._data = twin, model, mujoco.MjData(model)
        self._excused: set[tuple[int, int]] = set()
        for k, segment in enumerate(robot.segments):
            if segment.parent > 0:
                self._excused.add((robot.segments[segment.parent].parent, k))
        self._data.qpos[2] = 100.0
        self._data.qpos[7 : 7 + model.nu] = halt_pose(robot.body, robot.settings)
        self._excused |= self._pairs(0.0)

    def _pairs(self, depth: float) -> set[tuple[int, int]]:
        mujoco.mj_kinematics(self._model, self._data)
        mujoco.mj_collision(self._model, self._data)
        contact = self._data.contact
        segments = np.sort(self._model.geom_bodyid[contact.geom]) - 1
        # Feet and legs that do collide overlap only a little.
        deep = (contact.dist < -depth) | (segments[:, 0] < 0)
        return {(a, b) for a, b in segments[deep].tolist()} - self._excused

    def now(self) -> set[tuple[int, int]]:
        """Return pairs of segments, of which -1 is the floor."""
        twin = self._twin
        self._data.qpos[:] = twin.data.qpos
        struck = np.sort(twin.model.geom_bodyid[twin.data.contact.geom]) - 1
        return self._pairs(_GRAZE) | {(a, b) for a, b in struck.tolist()}


def _ready(robot: Robot, posture: Posture, seed: int, variation: Variation) -> Lockstep:
    robot = robot.tuned({"motion.auto_get_up": False, "reflex.enabled": False})
    if posture in LYING:
        return Lockstep(robot, seed, variation, stand=False, orientation=LYING[posture])
    run = Lockstep(robot, seed, variation)
    if not run.run(2.0):
        raise RobotError("the robot does not stand in the twin; check its stance parameters")
    return run


def _failure(run: Lockstep, motion: Motion) -> str:
    upright = true_observation(run.twin).up[2] > 0.8
    stays_up = motion.starts_upright() and not motion.leaves_feet and motion.ending != Ending.LIMP
    if not upright and (motion.ending == Ending.STANDING or stays_up):
        return "it fell" if motion.starts_upright() else "it did not get up"
    # A robot that holds a pose on the floor, or lies there limp, counts as fallen.
    if run.mode != _END_MODES[motion.ending] and upright:
        return f"it ended {run.mode.name.lower()}"
    return "; ".join(str(fault) for fault in run.supervisor.monitor.errors())


def check(
    robot: Robot, motion: Motion, posture: Posture, seed: int, variation: Variation
) -> Report:
    """Play a motion from a posture, with the joints in the halt pose at first."""
    run = _ready(robot.with_motions([motion]), posture, seed, variation)
    twin, found = run.twin, Report(posture, motion.ending, limits=beyond_limits(robot, motion))
    overlaps, links = _Overlaps(twin), [segment.links[0] for segment in robot.segments]
    joints, feet = (
        [joint.name for joint in robot.body.joints],
        [leg.joints[-1] + 1 for leg in robot.body.legs],
    )
    found.failure = wait_and_ask(run, motion.name)
    began, act = run.time, run.supervisor.behaviour
    found.snapshots.append(snapshot(twin, 0.0))
    twin.start_meter()
    while run.mode in (Mode.PLAYING, Mode.RISING, Mode.RELAXING):
        run.cycle()
        found.duration = run.time - began
        found.snapshots.append(snapshot(twin, found.duration))
        sorting = posture in LYING and act is not None and act.sorting_limbs()
        meetings = found.brushes if sorting else found.collisions
        for first, second in sorted(overlaps.now()):
            if first >= 0:
                meetings.setdefault(f"{links[first]} and {links[second]}", found.duration)
            elif second not in feet and links[second] not in found.on_floor:
                found.on_floor.append(links[second])
        errors = np.abs(twin.angles - run.supervisor.output.angles)
        if run.mode == Mode.PLAYING and errors.max() > found.lag[1]:
            found.lag = joints[int(errors.argmax())], float(errors.max())
    found.loads = dict(zip(joints, twin.read_meter(), strict=True))
    for _ in range(round(_WATCHING_TIME / run.dt)):
        run.cycle()
    if isinstance(act, GetUp):
        found.ending = act.planned
        found.failure = f"it took {act.attempts} attempts" if act.attempts > 1 else ""
    found.failure = found.failure or _failure(run, replace(motion, ending=found.ending))
    return found

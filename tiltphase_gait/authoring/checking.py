"""Plays one motion in the twin, and notes all that could harm a real robot."""

import copy
import math
from dataclasses import dataclass, field, replace

import mujoco
import numpy as np

from tiltphase_gait.authoring.motion_names import starting_posture
from tiltphase_gait.authoring.strip import Snapshot, snapshot
from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.get_up import LYING, lying, true_observation, wait_and_ask
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.get_up import GetUp
from tiltphase_gait.motion.keyframes import Motion
from tiltphase_gait.motion.posture import Posture, posture_of
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Twin, colliding_bodies, halt_pose_overlaps
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.modes import Mode

_WATCHING_TIME = 1.5  # s after the end
_GRAZE = 0.002  # m of overlap that does not count, since hulls are coarse
_ROUNDING = 0.005  # rad past a limit that do not count, since files round their angles
_NEARLY = 0.8  # of `safety.fall_angle`, which the IMU may show before the trunk is there
FELL = "it fell"
_END_MODES = {
    Ending.STANDING: Mode.STANDING,
    Ending.HOLDING: Mode.WAITING,
    Ending.LIMP: Mode.WAITING,
}


@dataclass
class CheckReport:
    """What `check` saw, for `tiltphase motion check`. The fields are also its JSON keys.

    Times are seconds from the request, and angles radians.
    """

    posture: Posture
    ending: Ending  # as planned
    duration: float = 0.0
    failure: str = ""  # why it did not end as it says
    limits: dict[str, float] = field(default_factory=dict)  # how far a joint is asked past its own
    collisions: dict[str, float] = field(default_factory=dict)  # when two links first meet
    brushes: dict[str, float] = field(default_factory=dict)  # the same, as a lying robot starts
    on_floor: list[str] = field(default_factory=list)  # links other than the feet
    loads: dict[str, float] = field(default_factory=dict)  # RMS current over stall current
    lag: tuple[str, float] = ("", 0.0)  # the joint that is ever furthest from its target
    tilt: float = 0.0  # rad, the trunk's largest
    snapshots: list[Snapshot] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        """Whether the motion is fit to be tried on a real robot."""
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
        parts = robot.segments
        self._excused = {(parts[s.parent].parent, k) for k, s in enumerate(parts) if s.parent > 0}
        self._excused |= halt_pose_overlaps(model, robot)

    def now(self) -> set[tuple[int, int]]:
        """Return the pairs of segments that meet, of which -1 is the floor."""
        twin = self._twin
        self._data.qpos[:] = twin.data.qpos
        segments = colliding_bodies(self._model, self._data) - 1
        deep = (self._data.contact.dist < -_GRAZE) | (segments[:, 0] < 0)
        # Parts that do collide in the twin never overlap deeply, so its own contacts count too.
        struck = np.sort(twin.model.geom_bodyid[twin.data.contact.geom]) - 1
        overlapping = {(a, b) for a, b in segments[deep].tolist()} - self._excused
        return overlapping | {(a, b) for a, b in struck.tolist()}


def _ready(robot: Robot, posture: Posture, seed: int, variation: Variation) -> Lockstep:
    """Return a robot that stands or lies, and does nothing of its own accord."""
    robot = robot.tuned({"motion.auto_get_up": False, "reflex.enabled": False})
    if posture in LYING:
        run = Lockstep(robot, seed, variation, stand=False, orientation=LYING[posture])
        # In the halt pose, some robots roll off their sides.
        stayed = posture_of(true_observation(run.twin)) == posture
        return run if stayed else lying(robot, posture, seed, variation)
    run = Lockstep(robot, seed, variation)
    if not run.run(2.0):
        raise RobotError("the robot does not stand in the twin; check its stance parameters")
    return run


def _failure(run: Lockstep, motion: Motion, start: Posture) -> str:
    """Say how the robot is not as the motion should leave it, or return an empty string."""
    now = posture_of(true_observation(run.twin))
    upright = now == Posture.UPRIGHT
    stays_up = motion.starts_upright() and not motion.leaves_feet and motion.ending != Ending.LIMP
    if not upright and (motion.ending == Ending.STANDING or stays_up):
        return FELL if motion.starts_upright() else "it did not get up"
    # What is named as a get-up may end in a squat, or be a roll, but not leave the robot as it was.
    if start in LYING and now == start and starting_posture(motion.name):
        return "it did not get up"
    # A robot that holds a pose on the floor, or lies there limp, counts as fallen.
    if run.mode != _END_MODES[motion.ending] and upright:
        return f"it ended {run.mode.name.lower()}"
    return "; ".join(str(fault) for fault in run.supervisor.monitor.errors())


def _play(
    robot: Robot, motion: Motion, posture: Posture, seed: int, variation: Variation
) -> CheckReport:
    run = _ready(robot.with_motions([motion]), posture, seed, variation)
    twin, report = run.twin, CheckReport(posture, motion.ending)
    report.limits = beyond_limits(robot, motion)
    overlaps, links = _Overlaps(twin), [segment.links[0] for segment in robot.segments]
    joints, feet = run.biped.joint_names, [leg.joints[-1] + 1 for leg in robot.body.legs]
    report.failure = wait_and_ask(run, motion.name)
    began, behaviour = run.time, run.supervisor.behaviour
    report.snapshots.append(snapshot(twin, 0.0))
    twin.start_meter()
    while run.mode in (Mode.PLAYING, Mode.RISING, Mode.RELAXING):
        run.cycle()
        report.duration = run.time - began
        report.snapshots.append(snapshot(twin, report.duration))
        sorting = posture in LYING and behaviour is not None and behaviour.approaching_start()
        meetings = report.brushes if sorting else report.collisions
        for first, second in sorted(overlaps.now()):
            if first >= 0:
                meetings.setdefault(f"{links[first]} and {links[second]}", report.duration)
            elif second not in feet and links[second] not in report.on_floor:
                report.on_floor.append(links[second])
        report.tilt = max(report.tilt, math.hypot(*twin.tilt))
        errors = np.abs(twin.angles - run.supervisor.output.angles)
        if run.mode == Mode.PLAYING and errors.max() > report.lag[1]:
            report.lag = joints[int(errors.argmax())], float(errors.max())
    report.loads = dict(zip(joints, twin.read_meter(), strict=True))
    for _ in range(round(_WATCHING_TIME / run.dt)):
        run.cycle()
    if isinstance(behaviour, GetUp):
        report.ending = behaviour.planned_ending
        report.failure = f"it took {behaviour.attempts} attempts" if behaviour.attempts > 1 else ""
    report.failure = report.failure or _failure(run, replace(motion, ending=report.ending), posture)
    return report


def check(
    robot: Robot, motion: Motion, posture: Posture, seed: int, variation: Variation
) -> CheckReport:
    """Play a motion from a posture, with the joints in the halt pose at first."""
    report = _play(robot, motion, posture, seed, variation)
    if report.failure == FELL and not motion.leaves_feet:
        # It may have fallen only because its tilt cut the torque.
        freed = _play(robot, replace(motion, leaves_feet=True), posture, seed, variation)
        limit = robot.settings.safety.fall_angle
        if not (freed.failure or freed.on_floor) and freed.tilt > _NEARLY * limit:
            report.failure = (
                f"it keeps its balance, but tilts by {freed.tilt:.2f} rad, and safety.fall_angle "
                f"cuts torque at {limit:g}; set leaves_feet: true, or import with --leaves-feet"
            )
    return report

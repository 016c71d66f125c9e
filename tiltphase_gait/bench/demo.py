"""The three nodes take the twin through all that the robot can do."""

import math
import time
from collections.abc import Iterator

import numpy as np

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.evaluation.froude import dynamic_impulse
from tiltphase_gait.evaluation.gait_metrics import mean_velocity
from tiltphase_gait.kinematics.body import joint_roles
from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.sim.live.rig import Rig

# What was done, and what came of it.
Stages = Iterator[tuple[str, str]]

# Commands are shares of the robot's own limits.
_WALKS = (
    ("forward", (0.55, 0.0, 0.0)),
    ("turn left", (0.0, 0.0, 0.45)),
    ("sideways", (0.0, 0.5, 0.0)),
    ("backward", (-0.45, 0.0, 0.0)),
)
_PUSHES = (("from behind", 0.0), ("from the right", 0.5 * math.pi))
_PATIENCE = 25.0  # s to wait for a mode


def true_velocity(rig: Rig, seconds: float) -> Vec3:
    """Wait, and return the twin's mean m/s forward, m/s left and rad/s, in its heading frame."""
    start, poses = time.monotonic(), [rig.robot.pose()]
    while (elapsed := time.monotonic() - start) < seconds:
        rig.operator.wait(0.04)
        poses.append(rig.robot.pose())
    return mean_velocity(np.array(poses), elapsed)


def _await(rig: Rig, *modes: str) -> None:
    operator = rig.operator
    if not operator.wait(_PATIENCE, lambda: operator.mode in modes):
        status = operator.statuses["gait: mode"].message
        raise TiltphaseError(
            f"the robot did not become {modes[0]} ({status}); is the computer busy?"
        )


def _push(rig: Rig, size: float, heading: float) -> float:
    """Push with a size of evaluation/froude.py, toward a heading in rad. Returns the N·s."""
    impulse = dynamic_impulse(rig.robot.robot, size)
    with rig.robot.lock:
        rig.robot.twin.push(impulse, heading)
    return impulse


def _walking(rig: Rig) -> Stages:
    robot, operator = rig.robot.robot, rig.operator
    for name, command in _WALKS:
        operator.velocity = robot.velocity(command)
        operator.wait(2.0)
        axis = next(index for index, part in enumerate(command) if part)
        asked, achieved = operator.velocity[axis], true_velocity(rig, 2.0)[axis]
        unit = "rad/s" if axis == 2 else "m/s"
        yield name, f"asked {asked:+.2f} {unit}, truly {achieved:+.2f} {unit}"
    operator.velocity = None


def _looking(rig: Rig) -> Stages:
    """Turn the head, taken to be the first spare joint with an upright axis in the middle."""
    body, operator = rig.robot.robot.body, rig.operator
    for index, (joint, role) in enumerate(zip(body.joints, joint_roles(body), strict=True)):
        if (
            role == "other"
            and abs(joint.axis[2]) > 0.9
            and abs(joint.anchor[1]) < 0.1 * body.leg_scale
        ):
            left, right = min(joint.rest + 0.8, joint.upper), max(joint.rest - 0.8, joint.lower)
            operator.move([joint.name], {0.5: [left], 1.4: [right], 1.9: [joint.rest]})
            seen: list[float] = []
            for _ in range(40):
                operator.wait(0.05)
                seen.append(float(rig.robot.twin.angles[index]))
            operator.move([], {})
            yield "look around", f"{joint.name} from {min(seen):+.2f} to {max(seen):+.2f} rad"
            return


def _pushing(rig: Rig) -> Stages:
    for name, heading in _PUSHES:
        before, impulse = rig.robot.pose(), _push(rig, 0.55, heading)
        rig.operator.wait(2.0)
        moved = math.dist(before[:2], rig.robot.pose()[:2])
        yield f"push {name}", f"withstood {impulse:.1f} N·s, and gave way by {moved:.2f} m"


def _upright(rig: Rig, motions: list[str]) -> Stages:
    operator = rig.operator
    operator.stand()
    yield "stand up", f"trunk {rig.robot.twin.position[2]:.3f} m above the floor"
    yield from _walking(rig)
    operator.call("gait/walk")
    yield from _looking(rig)
    yield from _pushing(rig)
    operator.call("gait/halt")
    _await(rig, "standing", "fallen")
    if "kick_right" in motions and (answer := operator.call("motion/kick_right")).success:
        _await(rig, "playing")
        _await(rig, "standing", "fallen")
        yield "kick", "with the right foot, and stands again"
    elif "kick_right" in motions:
        raise TiltphaseError(f"the kick was refused: {answer.message}")


def _getting_up(rig: Rig) -> Stages:
    operator = rig.operator
    for size in (2.5, 3.5, 5.0):
        impulse = _push(rig, size, 0.0)
        if operator.wait(2.0, lambda: operator.mode == "fallen"):
            break
    _await(rig, "fallen")
    yield "knock over", f"fell under {impulse:.1f} N·s, and went limp"
    operator.insist("gait/get_up", timeout=10.0)
    _await(rig, "playing", "rising")
    _await(rig, "standing")
    yield "get up", f"trunk {rig.robot.twin.position[2]:.3f} m above the floor"


def course(rig: Rig) -> Stages:
    """Yield each stage once it is over. A robot skips those that it has no joint or motion for."""
    motions = [motion.name for motion in rig.robot.robot.motions]
    for what, outcome in _upright(rig, motions):
        if rig.robot.twin.touched_floor or rig.operator.mode == "fallen":
            raise TiltphaseError(
                f"the robot fell at '{what}'; retune it, or free the processor if it is busy"
            )
        if (status := rig.operator.statuses["gait: mode"].message) != rig.operator.mode:
            raise TiltphaseError(f"the robot gave up at '{what}' ({status}); is the computer busy?")
        yield what, outcome
    if {"get_up_front", "get_up_back"} <= set(motions):
        yield from _getting_up(rig)
    x, y, heading = rig.robot.pose()
    yield "come to rest", f"upright at x {x:.2f} m, y {y:.2f} m, heading {heading:.2f} rad"

"""What people and things do to a robot in the twin."""

import mujoco
import numpy as np

from tiltphase_gait.maths.rotations import GRAVITY


def lift(walk, height=0.15, seconds=0.4, sway=0.0):
    """Take the trunk in two soft hands, and raise it by some metres. Returns how to set it down.

    The hands then wander by `sway` metres, as when it is carried.
    """
    twin, data, mass = walk.twin, walk.twin.data, walk.robot.mass
    start, upright = data.qpos[:3].copy(), data.qpos[3:7].copy()
    began, ended, turn = data.time, np.inf, np.zeros(3)
    inertia = 0.03 * mass * walk.robot.body.leg_scale**2

    def hold():
        time = data.time - began
        share = np.clip(min(time, ended + seconds - data.time) / seconds, 0.0, 1.0)
        wander = sway * np.sin(np.array([3.0, 5.0, 11.0]) * time)
        aim = start + (0.5 - 0.5 * np.cos(np.pi * share)) * np.add((0.0, 0.0, height), wander)
        force = mass * (300.0 * (aim - data.qpos[:3]) - 30.0 * data.qvel[:3])
        force[2] += mass * GRAVITY * min(8.0 * share, 1.0)
        mujoco.mju_subQuat(turn, upright, data.qpos[3:7])
        data.qfrc_applied[:6] = (*force, *(inertia * (3000.0 * turn - 100.0 * data.qvel[3:6])))
        if data.time > ended + seconds + 0.3:
            data.qfrc_applied[:6], twin.after_step = 0.0, None

    def set_down():
        nonlocal ended
        ended = data.time

    twin.after_step = hold
    return set_down


def block(walk, name, lower=None, upper=None):
    """Put a stop in a joint's way, at an angle in rad. Returns how to take it away."""
    model = walk.twin.model
    hinge = model.actuator_trnid[walk.biped.joint_names.index(name), 0]
    before = model.jnt_range[hinge].copy(), model.jnt_limited[hinge]
    model.jnt_range[hinge] = (-9.0 if lower is None else lower, 9.0 if upper is None else upper)
    model.jnt_limited[hinge], model.jnt_solref[hinge] = True, (0.004, 1.0)

    def free():
        model.jnt_range[hinge], model.jnt_limited[hinge] = before

    return free


def angle(walk, name):
    return float(walk.twin.angles[walk.biped.joint_names.index(name)])


def until(walk, condition, seconds):
    """Run, fallen or not, and return the seconds that it took. Infinity if it never came."""
    start = walk.time
    while walk.time < start + seconds:
        if condition():
            return walk.time - start
        walk.cycle()
    return np.inf


def wait(walk, seconds):
    until(walk, lambda: False, seconds)


def loads(walk, seconds):
    """Return each joint's load over the next seconds, by name."""
    walk.twin.start_meter()
    wait(walk, seconds)
    return dict(zip(walk.biped.joint_names, walk.twin.read_meter(), strict=True))


def faults(walk):
    return {fault.kind for fault in walk.biped.faults}

"""Plays short stretches of a recording's goals in the twin, each from the recorded state.

A walk that is replayed without feedback soon falls, so no stretch of steps is much longer than one.
"""

import math
from typing import NamedTuple

import mujoco
import numpy as np

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.identification.recording import Recording
from tiltphase_gait.messages.servo_io import ServoCommand
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.scene import SOLE_SITES, TIMESTEP
from tiltphase_gait.sim.terrain import floor_named
from tiltphase_gait.sim.twin import Twin
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.supervisor.actuator_scheme import ActuatorScheme
from tiltphase_gait.supervisor.modes import Mode

# Times are in seconds for each √m of leg. No recording shows what the loose joints, the brackets,
# the contacts and the trunk's speed are doing, so a lead-in guides the twin until it has them.
# A twin that began without them would be jolted, and the lightest and stiffest would fit best.
_POSING_TIME, _STEPPING_TIME, _LEAD_IN = 2.5, 0.8, 0.5
_POSING_WINDOWS, _STEPPING_WINDOWS = 3, 16
# The shares of their errors that the joints' angles and the trunk's rate lose in each such cycle.
_ANGLE_PULL, _RATE_PULL = 0.2, 0.7
_RELEASE = 2  # cycles between the last of those and the first that counts
_MARGIN = 20  # cycles at the edges of a mode


class Window(NamedTuple):
    """Rows of a recording. Those from `start` to `free` are the lead-in, and do not count."""

    start: int
    free: int
    end: int
    stepping: bool


def choose_windows(robot: Robot, recording: Recording) -> list[Window]:
    """Return some windows of poses and some of steps, spread over the recording."""
    cycles = math.sqrt(robot.body.leg_scale) / robot.settings.gait.nominal_dt
    lead, windows = round(_LEAD_IN * cycles), []
    kinds = (
        (Mode.PLAYING, _POSING_TIME, _POSING_WINDOWS),
        (Mode.WALKING, _STEPPING_TIME, _STEPPING_WINDOWS),
    )
    for mode, time, count in kinds:
        length = lead + round(time * cycles)
        inside = np.convolve(recording.modes == mode, np.ones(length + 2 * _MARGIN), "valid")
        starts = np.flatnonzero(inside == length + 2 * _MARGIN) + _MARGIN
        if len(starts) < count:
            raise TiltphaseError("the recording has too little of the routine; record all of it")
        chosen = starts[np.linspace(0, len(starts) - 1, 2 * count + 1).astype(int)[1::2]].tolist()
        windows += [Window(k, k + lead, k + length, mode == Mode.WALKING) for k in chosen]
    return windows


def play(
    robot: Robot, variation: Variation, recording: Recording, windows: list[Window]
) -> list[Array]:
    """Return a table for each window: the joints' angles and then the gyro's rates, by cycle."""
    dt = robot.settings.gait.nominal_dt
    substeps = math.ceil(dt / TIMESTEP - 1e-9)
    twin, tables = Twin(robot, variation, dt / substeps), []
    gains = _gains(robot)
    # A blend of two goals stands for the part of a cycle, so that the delay acts smoothly.
    late, share = divmod(variation.delay / dt, 1.0)
    for window in windows:
        _begin(twin, recording, window.start, dt)
        twin.servos.set_gains(gains, [1.0] * len(gains))
        rows = []
        for k in range(window.start, window.end):
            if k >= window.free:
                rows.append([*twin.angles, *twin.imu()[0]])
            elif k < window.free - _RELEASE:
                twin.servos.turn(_ANGLE_PULL * (recording.angles[k] - twin.angles))
                twin.data.qvel[3:6] += _RATE_PULL * (recording.gyro[k] - twin.imu()[0])
            newer, older = recording.goals[k - int(late)], recording.goals[k - int(late) - 1]
            twin.servos.set_goals(newer + share * (older - newer))
            twin.advance(substeps)
        tables.append(np.array(rows))
    return tables


def measured(recording: Recording, window: Window) -> Array:
    """Return the table that `play` should give."""
    rows = slice(window.free, window.end)
    return np.asarray(np.c_[recording.angles[rows], recording.gyro[rows]])


def _gains(robot: Robot) -> list[int]:
    """Return the P gains with which the gait stands and steps."""
    scheme = ActuatorScheme(robot.body, robot.actuators, robot.settings)
    command = ServoCommand(len(robot.servos))
    scheme.update(robot.halt_pose(), 0.5, 0.0, command)
    return [servo.gain(k) for servo, k in zip(robot.servos, command.stiffnesses, strict=True)]


def _begin(twin: Twin, recording: Recording, row: int, dt: float) -> None:
    """Put the twin in a row's pose and motion, with the lower sole at rest on the floor."""
    model, data, (w, x, y, z) = twin.model, twin.data, recording.trunk_to_world[row].tolist()
    twin.reset(recording.angles[row].tolist(), 0.0, 0, (w, x, y, z))
    twin.servos.take_up_play(recording.goals[row - 2] - recording.angles[row])
    speeds = (recording.angles[row + 1] - recording.angles[row - 1]) / (2.0 * dt)
    data.qvel[model.jnt_dofadr[model.actuator_trnid[:, 0]]] = speeds
    data.qvel[3:6] = recording.gyro[row]
    sole = min(SOLE_SITES, key=lambda name: data.site(name).xpos[2])
    jacobian = np.zeros((3, model.nv))
    mujoco.mj_jacSite(model, data, jacobian, None, model.site(sole).id)
    data.qvel[:3] -= jacobian @ data.qvel
    data.qpos[2] -= 0.5 * floor_named(twin.variation.floor).pile

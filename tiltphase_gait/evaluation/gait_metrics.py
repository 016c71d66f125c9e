"""What a robot truly does while it walks on at one command."""

import math
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.maths.rotations import Vec3, norm2, wrap
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.lockstep import Lockstep


@dataclass(frozen=True)
class Steady:
    """Means over a stretch of walking, by ground truth."""

    velocity: Vec3  # m/s forward, m/s left, rad/s
    loads: list[float]  # each servo's RMS current, as a share of its stall current
    step_rate: float  # steps/s
    lift: float  # m, of the foot that rises less
    deviation: float  # rad, as the controller sees it
    placement: float  # rad of step placement
    chatter: float  # rad, RMS second difference of the goals
    odometry_error: float  # m/s, between the first and the last third


def _odometry_error(soles: Array, believed: Array, yaw_error: float, seconds: float) -> float:
    """Compare where the feet went. The trunk's position would add the attitude's noise."""
    third = max(len(soles) // 3, 1)
    true, own = (
        complex(*(each[-third:].mean(axis=0) - each[:third].mean(axis=0)))
        for each in (soles, believed)
    )
    return abs(own * complex(math.cos(yaw_error), math.sin(yaw_error)) - true) / (seconds * 2 / 3)


def watch(walk: Lockstep, seconds: float) -> Steady | None:
    """Walk on and measure. Whole strides cancel the sway. Returns None after a fall."""
    twin, state, odometry = walk.twin, walk.walker.state, walk.supervisor.odometry
    controller, rows, goals = walk.controller, [], []
    cycles = max(round(seconds / walk.dt), 3)
    twin.start_meter()
    for _ in range(cycles + 1):
        phase, truth = state.phase, (*twin.position[:2], twin.yaw, *twin.sole_positions)
        walk.cycle()
        if walk.fallen:
            twin.read_meter()
            return None
        felt = norm2(controller.deviation.tilt), norm2(controller.actions.step)
        believed = (*odometry.position, *odometry.left_sole, *odometry.right_sole)
        rows.append((*truth, *believed, wrap(state.phase - phase), *felt))
        goals.append(walk.supervisor.command.goals[:])
    pose, left, right, trunk, own_left, own_right, rest = np.split(np.array(rows), 7, axis=1)
    seconds = cycles * walk.dt
    heading = 0.5 * (pose[1:, 2] + pose[:-1, 2])
    travel = complex(np.diff(pose[:, 0] + 1j * pose[:, 1]) @ np.exp(-1j * heading)) / seconds
    advance, deviation, placement = rest.mean(axis=0).tolist()
    return Steady(
        velocity=(travel.real, travel.imag, float(pose[-1, 2] - pose[0, 2]) / seconds),
        loads=twin.read_meter(),
        step_rate=advance / (math.pi * walk.dt),
        lift=float(min(left[:, 2].max(), right[:, 2].max())),
        deviation=deviation,
        placement=placement,
        chatter=float(np.sqrt(np.mean(np.diff(goals, 2, axis=0) ** 2))),
        odometry_error=_odometry_error(
            0.5 * (left + right)[:, :2],
            (trunk + 0.5 * (own_left + own_right))[:, :2],
            float(pose[-1, 2]) - walk.biped.pose[2],
            seconds,
        ),
    )

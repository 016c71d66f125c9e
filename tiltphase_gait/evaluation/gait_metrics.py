"""What a robot truly does while it walks on at one command: its velocity, load and calm."""

import math
from dataclasses import dataclass

import numpy as np

from tiltphase_gait.maths.rotations import Vec3, norm2, wrap
from tiltphase_gait.robot.urdf import Array
from tiltphase_gait.sim.lockstep import Lockstep


@dataclass(frozen=True)
class GaitMetrics:
    """Means over a stretch of walking, by ground truth. `measure_gait` makes them for any trial."""

    velocity: Vec3  # m/s forward, m/s left and rad/s, in the frame of the robot's heading
    load: float  # the hottest servo's RMS current, as a share of its stall current
    hottest: str  # that servo's joint
    step_rate: float  # steps/s
    lift: float  # m, of the foot that rises less
    steadiness: float  # rad/s, the trunk's RMS angular rate
    deviation: float  # rad from the expected tilt, as the controller sees it
    placement: float  # rad of step placement
    chatter: float  # rad, RMS second difference of the goals
    odometry_error: float  # m/s, between the first and the last third


def mean_velocity(poses: Array, seconds: float) -> Vec3:
    """Return m/s forward, m/s left and rad/s, from rows of world x, y and yaw over some seconds.

    Each move counts in the frame of its own heading.
    """
    x, y, yaw = poses.T
    travel = complex(np.diff(x + 1j * y) @ np.exp(-0.5j * (yaw[1:] + yaw[:-1]))) / seconds
    return travel.real, travel.imag, float(yaw[-1] - yaw[0]) / seconds


def _odometry_error(soles: Array, believed: Array, yaw_error: float, seconds: float) -> float:
    """Compare where the feet went. The trunk's position would add the attitude's noise."""
    third = max(len(soles) // 3, 1)
    true, own = (
        complex(*(each[-third:].mean(axis=0) - each[:third].mean(axis=0)))
        for each in (soles, believed)
    )
    return abs(own * complex(math.cos(yaw_error), math.sin(yaw_error)) - true) / (seconds * 2 / 3)


def measure_gait(walk: Lockstep, seconds: float) -> GaitMetrics | None:
    """Walk on and measure. Whole strides cancel the sway. Returns None after a fall."""
    twin, state, odometry = walk.twin, walk.walker.state, walk.supervisor.odometry
    controller, rows, goals, rates = walk.controller, [], [], []
    cycles = max(round(seconds / walk.dt), 3)
    twin.start_meter()
    for _ in range(cycles + 1):
        phase, truth = state.phase, (*twin.position[:2], twin.yaw, *twin.sole_positions)
        if not walk.run(walk.dt):
            twin.read_meter()
            return None
        felt = norm2(controller.deviation.tilt), norm2(controller.actions.step)
        believed = (*odometry.position, *odometry.left_sole, *odometry.right_sole)
        rows.append((*truth, *believed, wrap(state.phase - phase), *felt))
        goals.append(walk.supervisor.command.goals[:])
        rates.append(twin.rate)
    # Three columns each. The trunk and the "own" soles are odometry's, and the others are true.
    pose, left, right, trunk, own_left, own_right, rest = np.split(np.array(rows), 7, axis=1)
    seconds, loads = cycles * walk.dt, twin.read_meter()
    phase_advance, deviation, placement = rest.mean(axis=0).tolist()
    return GaitMetrics(
        velocity=mean_velocity(pose, seconds),
        load=max(loads),
        hottest=walk.robot.body.joints[int(np.argmax(loads))].name,
        step_rate=phase_advance / (math.pi * walk.dt),
        lift=float(min(left[:, 2].max(), right[:, 2].max())),
        steadiness=float(np.sqrt(np.sum(np.square(rates), axis=1).mean())),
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

"""Constants that are measured in the twin, not searched for."""

import numpy as np

from tiltphase_gait.evaluation.protocols import COURSES
from tiltphase_gait.evaluation.waveform import fit_expected_tilt
from tiltphase_gait.gait.extensions.velocity_map import VelocityMap
from tiltphase_gait.maths.rotations import scale
from tiltphase_gait.params import within_range
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep


def mean_velocity(walk: Lockstep, seconds: float) -> tuple[float, float, float] | None:
    """Walk on, and return the true velocity in the robot's heading frame. None after a fall."""
    twin, travel, yaw = walk.twin, 0j, walk.twin.yaw
    cycles = round(seconds / walk.dt)
    for _ in range(cycles):
        before = complex(*twin.position[:2])
        walk.cycle()
        travel += (complex(*twin.position[:2]) - before) * np.exp(-1j * twin.yaw)
        if walk.fallen:
            return None
    duration = cycles * walk.dt
    return float(travel.real) / duration, float(travel.imag) / duration, (twin.yaw - yaw) / duration


def fit_in_place(robot: Robot, strides: int = 3) -> Robot | None:
    """Fit the expected tilt and the drift trim to walking without feedback. None after a fall."""
    # Pace is no feedback, and sets the stance that the robot really steps in.
    walk = Lockstep(robot.tuned({**FEEDBACK["off"], "pace.enabled": robot.settings.pace.enabled}))
    frequency = robot.settings.gait.frequency
    if not walk.march(7.0 / frequency):
        return None
    phases, tilts, start = [], [], walk.twin.position[0]
    for _ in range(round(2 * strides / frequency / walk.dt)):
        walk.cycle()
        phases.append(walk.walker.state.phase)
        tilts.append(walk.twin.tilt)
    if walk.fallen:
        return None
    drift = (walk.twin.position[0] - start) / (2 * strides * robot.body.leg_scale)
    trim = robot.settings.command.trim_forward - drift / 1.2
    # Left and right are alike, so these two can only be noise.
    even = {
        "expected.offset_lateral": 0.0,
        "expected.amplitude_sagittal": 0.0,
        "expected.lag_sagittal": 0.0,
    }
    fitted = {**fit_expected_tilt(phases, tilts), **even, "command.trim_forward": trim}
    return robot.tuned(within_range(fitted))


def achieved_share(robot: Robot, way: str, command: float, seed: int = 0) -> float | None:
    """Return the true speed over the commanded one, or None after a fall."""
    walk, direction = Lockstep(robot, seed), COURSES[way].command
    walk.march(0.5)
    walk.velocity = walk.walker.velocity_map.velocity(scale(direction, command))
    achieved = mean_velocity(walk, 4.0) if walk.run(3.5) else None
    if achieved is None:
        return None
    return float(np.dot(achieved, direction) / np.dot(walk.velocity, direction))


def fit_yields(robot: Robot) -> Robot:
    """Measure what each command truly gives, so that `cmd_vel` means what it says."""
    fitted: dict[str, float] = {}
    for way in COURSES:
        bare = {f"command.yield_{way}": 1.0, f"command.slow_yield_{way}": 0.0}
        plain = robot.tuned({**bare, "heading.enabled": way != "turn", "speed.enabled": False})
        measured = [(1.0 - c, achieved_share(plain, way, c)) for c in (0.25, 0.5, 0.75, 1.0)]
        points = np.array([point for point in measured if point[1] is not None])
        if len(points) > 1:
            slope, full = np.polyfit(points[:, 0], points[:, 1], 1).tolist()
            fitted |= dict(zip(bare, (full, slope / max(full, 0.3)), strict=True))
    return robot.tuned(within_range(fitted))


def speed_limits(robot: Robot) -> tuple[float, float, float, float]:
    """Return the present limits: forward, backward, sideways and turning."""
    velocity = VelocityMap(robot.body.leg_scale, robot.settings).velocity
    return (
        velocity((1.0, 0.0, 0.0))[0],
        -velocity((-1.0, 0.0, 0.0))[0],
        velocity((0.0, 1.0, 0.0))[1],
        velocity((0.0, 0.0, 1.0))[2],
    )

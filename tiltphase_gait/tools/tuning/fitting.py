"""Constants that are measured in the twin, not searched for."""

import numpy as np

from tiltphase_gait.maths.rotations import scale
from tiltphase_gait.params import within_range
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep
from tiltphase_gait.sim.protocols import COURSES
from tiltphase_gait.tools.waveform import fit_expected_tilt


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
    walk = Lockstep(robot.tuned(FEEDBACK["off"]))
    frequency = robot.settings.real("gait.frequency")
    if not walk.march(5.0 / frequency):
        return None
    phases, tilts, start = [], [], walk.twin.position[0]
    for _ in range(round(2 * strides / frequency / walk.dt)):
        walk.cycle()
        phases.append(walk.loop.walker.state.phase)
        tilts.append(walk.twin.tilt)
    if walk.fallen:
        return None
    drift = (walk.twin.position[0] - start) / (2 * strides * robot.body.leg_scale)
    trim = robot.settings.real("command.trim_forward") - drift / 1.2
    # Left and right are alike, so these two can only be noise.
    even = {
        "expected.offset_lateral": 0.0,
        "expected.amplitude_sagittal": 0.0,
        "expected.lag_sagittal": 0.0,
    }
    fitted = {**fit_expected_tilt(phases, tilts), **even, "command.trim_forward": trim}
    return robot.tuned(within_range(fitted))


def fit_yields(robot: Robot, share: float = 0.6) -> Robot:
    """Measure how much of each commanded speed the robot achieves, and make up for the rest."""
    yields = {}
    for way, course in COURSES.items():
        walk = Lockstep(robot)
        walk.march(1.0)
        walk.velocity = walk.loop.walker.velocities.velocity(scale(course.command, share))
        achieved = mean_velocity(walk, 4.0) if walk.run(2.5) else None
        if achieved is not None:
            ratio = np.dot(achieved, course.command) / np.dot(walk.velocity, course.command)
            yields[f"command.yield_{way}"] = robot.settings.real(f"command.yield_{way}") * float(
                ratio
            )
    return robot.tuned(within_range(yields))

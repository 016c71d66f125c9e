"""Parameters that are measured in the twin, not searched for. The gait search calls these."""

import numpy as np

from tiltphase_gait.evaluation.gait_metrics import measure_gait
from tiltphase_gait.evaluation.speed import COURSES
from tiltphase_gait.evaluation.waveform import fit_expected_tilt
from tiltphase_gait.maths.rotations import dot, scale
from tiltphase_gait.params import within_range
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import FEEDBACK, Lockstep

_SETTLING_STEPS = 7.0
# Leg scales of drift a step that one unit of `command.trim_forward` takes out, in the twin.
_TRIM_EFFECT = 1.2
# Left and right are alike, so these can only be noise.
_SYMMETRIC = ("expected.offset_lateral", "expected.amplitude_sagittal", "expected.lag_sagittal")


def fit_in_place(robot: Robot, strides: int = 3) -> Robot | None:
    """Fit the expected tilt and the drift trim to walking without feedback. None after a fall."""
    # Pace is no feedback, and sets the stance that the robot really steps in.
    walk = Lockstep(robot.tuned({**FEEDBACK["off"], "pace.enabled": robot.settings.pace.enabled}))
    frequency = robot.settings.gait.frequency
    walk.march(_SETTLING_STEPS / frequency)
    phases, tilts, start = [], [], walk.twin.position[0]
    for _ in range(round(2 * strides / frequency / walk.dt)):
        if not walk.run(walk.dt):
            return None
        phases.append(walk.walker.state.phase)
        tilts.append(walk.twin.tilt)
    drift = (walk.twin.position[0] - start) / (2 * strides * robot.body.leg_scale)
    fitted = fit_expected_tilt(phases, tilts) | dict.fromkeys(_SYMMETRIC, 0.0)
    fitted["command.trim_forward"] = robot.settings.command.trim_forward - drift / _TRIM_EFFECT
    return robot.tuned(within_range(fitted))


def _yields(robot: Robot, way: str) -> dict[str, float]:
    """Fit true speed / commanded speed = yield × (1 + slow yield × (1 - share of full command))."""
    bare = {f"command.yield_{way}": 1.0, f"command.slow_yield_{way}": 0.0}
    plain = robot.tuned({**bare, "heading.enabled": way != "turn", "speed.enabled": False})
    full, points = COURSES[way].command, {}
    for share in (0.25, 0.5, 0.75, 1.0):
        walk = Lockstep(plain)
        walk.march(0.5)
        walk.velocity = walk.walker.velocity_map.velocity(scale(full, share))
        if walk.run(3.5) and (metrics := measure_gait(walk, 4.0)):
            points[1.0 - share] = dot(metrics.velocity, full) / dot(walk.velocity, full)
    if len(points) < 2:
        return {}
    slope, at_full = np.polyfit(list(points), list(points.values()), 1).tolist()
    # A robot that hardly moves must not get a huge slope.
    return dict(zip(bare, (at_full, slope / max(at_full, 0.3)), strict=True))


def fit_yields(robot: Robot) -> Robot:
    """Measure what each command truly gives, so that `cmd_vel` means what it says."""
    fitted = {name: value for way in COURSES for name, value in _yields(robot, way).items()}
    return robot.tuned(within_range(fitted))


def speed_limits(robot: Robot) -> tuple[float, ...]:
    """Return the present limits: m/s forward, backward and sideways, and rad/s."""
    return tuple(dot(robot.velocity(course.command), course.command) for course in COURSES.values())

"""The load trial. Load is a servo's RMS current over its stall current; heat is its square."""

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.gait_metrics import GaitMetrics, measure_gait
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.variation import Variation

# The protocol, in s.
_SETTLING, _MEASURING = 4.0, 4.0


def steady_walk(
    robot: Robot, speed: float | None, seed: int, variation: Variation
) -> GaitMetrics | None:
    """Measure walking at a forward speed in m/s, or standing if that is None. None after a fall."""
    walk = Lockstep(robot, seed, variation)
    if speed is not None:
        walk.march(0.0)
        walk.velocity = (speed, 0.0, 0.0)
    return measure_gait(walk, _MEASURING) if walk.run(_SETTLING) else None


def load_trial(robot: Robot, speed: float | None, seed: int, variation: Variation) -> GaitMetrics:
    """Like `steady_walk`, but a fall raises `RobotError`."""
    if metrics := steady_walk(robot, speed, seed, variation):
        return metrics
    doing = "standing" if speed is None else f"walking at {speed:g} m/s"
    raise RobotError(f"{robot.name} falls while {doing}, so it has no load; tune it first")

"""The load trial. Load is a servo's RMS current over its stall current; heat is its square."""

from tiltphase_gait.errors import RobotError
from tiltphase_gait.evaluation.gait_metrics import GaitMetrics, measure_gait
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.lockstep import Lockstep
from tiltphase_gait.sim.twin import Variation

# The protocol, in s.
_SETTLING, _MEASURING = 4.0, 4.0


def load_trial(robot: Robot, speed: float | None, seed: int, variation: Variation) -> GaitMetrics:
    """Measure steady walking at a forward speed in m/s, or standing if that is None.

    A fall raises `RobotError`.
    """
    walk = Lockstep(robot, seed, variation)
    if speed is not None:
        walk.march(0.0)
        walk.velocity = (speed, 0.0, 0.0)
    if walk.run(_SETTLING) and (metrics := measure_gait(walk, _MEASURING)):
        return metrics
    doing = "standing" if speed is None else f"walking at {speed:g} m/s"
    raise RobotError(f"{robot.name} falls while {doing}, so it has no load; tune it first")

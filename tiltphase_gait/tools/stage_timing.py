"""Times each stage of the core. It needs no simulator, so it runs on a robot's own computer."""

import math
import statistics
import time
from collections.abc import Callable

from tiltphase_gait.attitude.complementary import AttitudeFilter
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.hardware.actuators import ActuatorScheme
from tiltphase_gait.hardware.exchange import Readings
from tiltphase_gait.hardware.loop import GaitLoop
from tiltphase_gait.hardware.safety import Mode
from tiltphase_gait.robot.loading import Robot

_BATCH = 200
_BATCHES = 15


def _microseconds(batch: Callable[[int], object]) -> float:
    """Return the median time of one call, including the Python loop that makes it."""
    times = []
    for index in range(_BATCHES):
        start = time.perf_counter()
        batch(index * _BATCH)
        times.append(time.perf_counter() - start)
    return round(1e6 * statistics.median(times) / _BATCH, 2)


def time_stages(robot: Robot) -> dict[str, float]:
    """The trunk is made to reel by 0.3 rad while walking, so that every action is at work."""
    settings, models, dt = robot.settings, [servo.model for servo in robot.servos], 0.01
    readings = Readings(len(models))
    readings.connected, readings.missed = True, [0] * len(models)
    attitude, controller = AttitudeFilter(settings), TiltPhaseController(settings)
    loop = GaitLoop(robot.body, models, settings.updated({"command.timeout": 0.0}), readings)
    readings.positions = loop.walker.halt[:]
    steps = range(_BATCH * (_BATCHES + 2))
    tilts = [(0.25 * math.sin(0.06 * k), 0.2 * math.sin(0.045 * k)) for k in steps]
    samples = [
        ((1.5 * math.cos(0.06 * k), 0.9 * math.cos(0.045 * k), 0.0), (-9.8 * y, 9.8 * x, 9.5))
        for k, (x, y) in enumerate(tilts)
    ]

    def cycles(first: int, count: int = _BATCH) -> None:
        for k in range(first, first + count):
            attitude.update(dt, *samples[k])
            loop.health.observe(
                attitude.trunk_to_world, attitude.rate_in_trunk, attitude.acceleration_in_trunk
            )
            loop.finish(controller.follow(k * dt, loop.begin(k * dt), attitude.tilt()))

    cycles(0, 1)
    refusal = loop.stand()
    loop.set_velocity(0.0, loop.walker.velocities.velocity((0.5, 0.2, 0.2)))
    cycles(1, 2 * _BATCH - 1)
    whole = _microseconds(lambda first: cycles(first + 2 * _BATCH))
    if loop.mode != Mode.WALKING:
        raise TiltphaseError(
            f"the gait is {loop.mode.name.lower()}, so there is nothing to time. {refusal}"
        )
    walker, state, actions = loop.walker, loop.walker.state, controller.actions
    actuators = ActuatorScheme(robot.body, models, settings)

    def filtering(first: int) -> None:
        for gyro, acceleration in samples[first : first + _BATCH]:
            attitude.update(dt, gyro, acceleration)

    def controlling(first: int) -> None:
        for k in range(first, first + _BATCH):
            controller.update(k * dt, state, tilts[k])

    def stepping(first: int) -> None:
        for _ in range(_BATCH):
            walker.update(actions, True, 0.0)

    def actuating(first: int) -> None:
        for _ in range(_BATCH):
            actuators.update(walker.targets, 0.5, 12.0, loop.command)

    stages = {
        "attitude_us": filtering,
        "controller_us": controlling,
        "gait_us": stepping,
        "actuators_us": actuating,
    }
    return {**{name: _microseconds(batch) for name, batch in stages.items()}, "cycle_us": whole}

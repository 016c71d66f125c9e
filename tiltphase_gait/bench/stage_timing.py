"""Times each stage of the core. It needs no simulator, so it runs on a robot's own computer."""

import math
import statistics
import time
from collections.abc import Callable

from tiltphase_gait.biped import Biped
from tiltphase_gait.errors import TiltphaseError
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
    """Return the microseconds of each stage, and of a whole cycle of `Biped`.

    The trunk is made to reel by 0.3 rad while walking, so that every action is at work.
    """
    biped = Biped(robot.tuned({"command.timeout": 0.0}))
    chain, dt = biped._loop, 0.01
    attitude, controller, supervisor = chain.attitude, chain.controller, chain.supervisor
    walker, pose = supervisor.walker, supervisor.walker.halt_pose[:]
    steps = range(_BATCH * (_BATCHES + 2))
    tilts = [(0.25 * math.sin(0.06 * k), 0.2 * math.sin(0.045 * k)) for k in steps]
    samples = [
        ((1.5 * math.cos(0.06 * k), 0.9 * math.cos(0.045 * k), 0.0), (-9.8 * y, 9.8 * x, 9.5))
        for k, (x, y) in enumerate(tilts)
    ]

    def cycles(first: int, count: int = _BATCH) -> None:
        for gyro, acceleration in samples[first : first + count]:
            biped.step(gyro, acceleration, pose)

    biped.step((0.0, 0.0, 0.0), samples[0][1], pose)
    biped.stand()
    biped.set_velocity(*walker.velocity_map.velocity((0.5, 0.2, 0.2)))
    cycles(0, 2 * _BATCH)
    whole = _microseconds(lambda first: cycles(first + 2 * _BATCH))
    if biped.mode != "walking":
        faults = "; ".join(map(str, biped.faults))
        raise TiltphaseError(f"the gait is {biped.mode}, so there is nothing to time. {faults}")
    state, actions = walker.state, controller.actions

    def filtering(first: int) -> None:
        for gyro, acceleration in samples[first : first + _BATCH]:
            attitude.advance(dt, gyro, acceleration)

    def controlling(first: int) -> None:
        for k in range(first, first + _BATCH):
            controller.update_unchecked(k * dt, state, tilts[k])

    def stepping(first: int) -> None:
        for _ in range(_BATCH):
            walker.update(actions, True, 0.0, (0.0, 0.0))

    def actuating(first: int) -> None:
        for _ in range(_BATCH):
            supervisor.output.scheme.update(walker.targets, 0.5, 12.0, supervisor.command)

    stages = {
        "attitude_us": filtering,
        "controller_us": controlling,
        "gait_us": stepping,
        "actuators_us": actuating,
    }
    return {**{name: _microseconds(batch) for name, batch in stages.items()}, "cycle_us": whole}

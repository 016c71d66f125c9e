"""A twin as its builder left it, on which an owner rehearses the calibrations."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.maths.rotations import scale
from tiltphase_gait.params import Value
from tiltphase_gait.robot.loading import Robot, load_robot
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot

_ERRORS = 2.0  # times a worn robot's, which makes 3° for the zeros and 4° for the IMU


def _as_built(own: Robot, seed: int) -> dict[str, Value]:
    """Return all that a calibration sets, as it truly is. No joint has the id that `own` says."""
    random, count = np.random.default_rng([seed, 4]), len(own.servos)
    ring, reversed_ = random.permutation(count).tolist(), random.permutation(count)[: count // 2]
    values = {name: own.settings[name] for name in own.settings if name.startswith("imu.mount_")}
    for k, donor in zip(ring, ring[1:] + ring[:1], strict=True):
        servo = own.servos[k]
        stem = f"joints.{servo.joint}."
        values[stem + "id"], values[stem + "offset"] = own.servos[donor].id, servo.offset
        values[stem + "direction"] = -servo.direction if k in reversed_ else servo.direction
    return values


def twin_hardware(
    robot: str | Path,
    params: Sequence[Path | str] = (),
    namespace: str | None = None,
    worn: int | None = None,
    unconfigured: bool = False,
) -> tuple[Robot, Variation | None]:
    """Return what a `VirtualRobot` is made of, for the flags `--worn` and `--unconfigured`.

    A twin's wiring, horns and IMU are usually wherever `params` say, so no calibration can err or
    help. Those of an unconfigured one depend on the robot's own files and the seed alone.
    """
    if not unconfigured:
        model = load_robot(robot, params, namespace=namespace)
        return model, None if worn is None else worn_robot(model, worn)
    if worn is None:
        raise TiltphaseError("--unconfigured needs --worn SEED, which chooses the robot")
    built = _as_built(load_robot(robot, namespace=namespace), worn)
    model = load_robot(robot, params, built, namespace)
    wear = worn_robot(model, worn)
    zero_errors = tuple(_ERRORS * error for error in wear.zero_errors or ())
    imu_rotation = scale(wear.imu_rotation, _ERRORS)
    return model, replace(wear, zero_errors=zero_errors, imu_rotation=imu_rotation)

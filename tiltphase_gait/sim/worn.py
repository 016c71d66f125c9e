"""The traits by which real robots differ from the model: each alone, and all in a worn robot.

docs/benchmarks.md has them in a table, with the evidence. Sizes are those of an OP3, and are scaled
to other robots. The controller is told none of them.
"""

import math
from dataclasses import replace

import numpy as np

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.build import SOLES
from tiltphase_gait.sim.gear_friction import GearFriction
from tiltphase_gait.sim.scene import OP3_LEG_SCALE, OP3_MASS
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.variation import Variation

_OFF_CENTRE = 0.06 / OP3_LEG_SCALE  # leg scales from the trunk's centre of mass
_VOLTS = 11.1  # of the OP3's battery
_SUPPLY_RESISTANCE = 0.1 / 5.3  # Ω of the battery, over those of an XM430's motor


def _hip_stiffness(robot: Robot, of_op3: float) -> float:
    """Return the N·m/rad that bend as far under this robot's weight as those do under an OP3's."""
    return of_op3 * robot.mass / OP3_MASS * robot.body.leg_scale / OP3_LEG_SCALE


def _direction(random: np.random.Generator, size: float, level: bool = False) -> Vec3:
    vector = random.standard_normal(3) * (1.0, 1.0, not level)
    x, y, z = (size * vector / np.linalg.norm(vector)).tolist()
    return x, y, z


def _zero_errors(robot: Robot, random: np.random.Generator, degrees: float) -> tuple[float, ...]:
    return tuple(random.normal(0.0, math.radians(degrees), len(robot.servos)).tolist())


def _weak_knee(robot: Robot, random: np.random.Generator, strength: float) -> tuple[float, ...]:
    knee = robot.body.legs[int(random.integers(2))].joints[3]
    return tuple(strength if k == knee else 1.0 for k in range(len(robot.servos)))


def single_traits(robot: Robot, seed: int) -> dict[str, Variation]:
    """Return twins with one trait each, by name. `seed` draws directions, sides and zeros."""
    random, off_centre = np.random.default_rng([seed, 2]), _OFF_CENTRE * robot.body.leg_scale
    return {
        "soft servos": Variation(stiffness_scale=0.5),
        "stiff servos": Variation(stiffness_scale=2.0),
        "gear friction": Variation(gear_friction=GearFriction()),
        "free play": Variation(free_play=0.035, backlash=0.0),
        "bending hips": Variation(hip_stiffness=_hip_stiffness(robot, 100.0)),
        "zero errors": Variation(zero_errors=_zero_errors(robot, random, 3.0)),
        "IMU mounting": Variation(imu_rotation=_direction(random, math.radians(4.0), level=True)),
        "long delay": Variation(delay=0.04),
        "load on the trunk": Variation(
            payload=0.12 * robot.mass, payload_offset=_direction(random, off_centre, level=True)
        ),
        "weak knee": Variation(joint_strengths=_weak_knee(robot, random, 0.7)),
        "low battery": Variation(servo_strength=10.2 / _VOLTS),
        "full battery": Variation(servo_strength=12.6 / _VOLTS),
        "slippery floor": Variation(friction=0.35),
        "grippy floor": Variation(friction=1.3),
        "rounded soles": Variation(sole="rounded"),
        "studs": Variation(sole="studs"),
    }


def worn_robot(robot: Robot, seed: int) -> Variation:
    """Return a twin that has all the traits at once, more mildly. A seed names one such robot."""
    random, off_centre = np.random.default_rng([seed, 3]), _OFF_CENTRE * robot.body.leg_scale
    shortest, longest = sorted(random.uniform(0.01, 0.04, 2).tolist())
    x, y, z = random.uniform(0.97, 1.03, 3).tolist()
    servos = Variation(
        stiffness_scale=random.uniform(0.7, 1.4),
        gear_friction=GearFriction(),
        free_play=0.02,
        backlash=0.0,
        zero_errors=_zero_errors(robot, random, 1.5),
        joint_strengths=_weak_knee(robot, random, 0.85),
        servo_strength=random.uniform(11.0, 12.4) / _VOLTS,
        supply_resistance=_SUPPLY_RESISTANCE,
    )
    return replace(
        servos,
        hip_stiffness=_hip_stiffness(robot, random.uniform(100.0, 300.0)),
        imu_rotation=_direction(random, math.radians(2.0)),
        imu_offset=_direction(random, off_centre),
        gyro_scale=(x, y, z),
        delay=shortest,
        delay_jitter=longest - shortest,
        lost_cycles=0.02,
        payload=0.08 * robot.mass,
        payload_offset=(-off_centre, 0.0, 0.0),
        floor=str(random.choice(list(FLOORS))),
        friction=random.uniform(0.5, 1.1),
        sole=str(random.choice(SOLES[1:])),
    )


def uncalibrated_robot(robot: Robot, seed: int, floor: str = "hard") -> Variation:
    """Return a twin as built by hand, for calibrating: with bad zeros, play and gear friction."""
    random = np.random.default_rng([seed, 4])
    return Variation(
        zero_errors=_zero_errors(robot, random, 3.0),
        imu_rotation=_direction(random, math.radians(4.0)),
        free_play=0.02,
        backlash=0.0,
        gear_friction=GearFriction(),
        floor=floor,
    )

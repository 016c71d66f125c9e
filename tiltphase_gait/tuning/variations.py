"""The twins that the score tries: they differ as real robots and real floors do."""

import math
from dataclasses import replace

import numpy as np

from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.gear_friction import GearFriction
from tiltphase_gait.sim.terrain import FLOORS
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.worn import worn_robot

_LONGEST_DELAY = 0.04  # s, twice the benchmarks'
# Sources give an XM430 anything from 0.005 to 0.045 kg·m², where the twin has 0.014.
_ARMATURE_SCALES = (0.005 / 0.014, 0.045 / 0.014)
# BAM's fit of an MX-64, whose gears lose more than an MX-106's.
_ROUGH_GEARS = GearFriction(
    viscous=0.023,
    static=0.0118,
    motor=0.311,
    load=0.0,
    static_motor=0.188,
    static_load=0.014,
    static_motor_squared=0.072,
    stribeck_speed=0.275,
    stribeck_power=0.84,
)
# The benchmarks' worn robots have seeds below this.
_FIRST_WORN_SEED = 1 << 32


def random_variation(robot: Robot, random: np.random.Generator) -> Variation:
    """Draw a robot and a floor, each property from the whole of its range.

    The ranges are guesses at how real ones differ, unless a comment says more.
    """
    floor = str(random.choice(list(FLOORS)))
    return Variation(
        floor=floor,
        friction=None if floor == "turf" else random.uniform(0.5, 1.0),
        payload=robot.mass * max(random.uniform(-0.05, 0.1), 0.0),
        mass_scale=random.uniform(0.97, 1.04),
        servo_strength=random.uniform(0.92, 1.13),  # a battery from nearly empty to full
        armature_scale=math.exp(random.uniform(*np.log(_ARMATURE_SCALES))),
        delay=random.uniform(0.01, _LONGEST_DELAY),
        backlash=random.uniform(0.004, 0.017),
        joint_error=random.uniform(0.0, 0.012),
        imu_error=random.uniform(0.0, 0.02),
    )


def harsh_variations(robot: Robot, random: np.random.Generator) -> list[Variation]:
    """Return the twins that must take full commands. A brief score tries only the first."""
    late = Variation(delay=_LONGEST_DELAY)
    return [late, replace(late, floor="turf"), random_variation(robot, random)]


def mild_variation(robot: Robot, random: np.random.Generator) -> Variation:
    """Draw a twin to be pushed, which is like the benchmarks' in three of four properties."""
    drawn = vars(random_variation(robot, random))
    return replace(Variation(), **{k: v for k, v in drawn.items() if random.uniform() < 0.25})


def badly_worn(robot: Robot, random: np.random.Generator) -> Variation:
    """Draw a robot that is a little worse than the benchmarks' worn ones, to leave room."""
    worn = worn_robot(robot, int(random.integers(_FIRST_WORN_SEED, 2 * _FIRST_WORN_SEED)))
    return replace(
        worn,
        gear_friction=_ROUGH_GEARS if random.uniform() < 0.4 else worn.gear_friction,
        zero_errors=tuple(1.25 * error for error in worn.zero_errors),
        stiffness_scale=random.uniform(0.95, 1.15) * worn.stiffness_scale,
    )

"""How a robot and its ground differ from the model. `worn.py` draws such differences."""

from dataclasses import dataclass, replace

from tiltphase_gait.maths.rotations import ZERO, Vec3
from tiltphase_gait.sim.gear_friction import GearFriction
from tiltphase_gait.sim.terrain import Terrain


@dataclass(frozen=True)
class Ball:
    """A free hollow ball. The default is RoboCup's size 1."""

    diameter: float = 0.14  # m
    mass: float = 0.2  # kg


@dataclass(frozen=True)
class Variation:
    """What `Twin` changes of the model. The defaults are the benchmarks' nominal twin.

    Vectors are in the trunk frame. Tuples for the joints follow their order, or are empty.
    """

    friction: float | None = None  # in place of the floor's own
    payload: float = 0.0  # kg on the trunk
    mass_scale: float = 1.0
    servo_strength: float = 1.0  # scales stiffness and torque, as the battery's voltage does
    delay: float = 0.02  # s from a sample until its goals act
    backlash: float = 0.01  # rad of each leg servo's error that give no torque
    joint_error: float = 0.0  # rad, standard deviation of the servos' zeros, drawn at each reset
    floor: str = "hard"  # or carpet, or turf
    armature_scale: float = 1.0
    imu_error: float = 0.0  # rad, standard deviation of the IMU's mounting, drawn at each reset
    terrain: Terrain | None = None
    ball: Ball | None = None

    stiffness_scale: float = 1.0  # of the servos, with their torque as it is
    gear_friction: GearFriction | None = None  # in place of the catalogue's constant friction
    free_play: float = 0.0  # rad through which each leg joint turns while its motor stands still
    hip_stiffness: float | None = None  # N·m/rad of each hip's bracket, in roll and in pitch
    zero_errors: tuple[float, ...] = ()  # rad at which each joint is while its encoder reads zero
    joint_strengths: tuple[float, ...] = ()  # as `servo_strength`, for each joint
    supply_resistance: float = 0.0  # of the battery and its wires, over the largest motor's
    imu_rotation: Vec3 = ZERO  # rad, as a rotation vector
    imu_offset: Vec3 = ZERO  # m from the trunk's centre of mass
    gyro_scale: Vec3 = (1.0, 1.0, 1.0)
    delay_jitter: float = 0.0  # s; each cycle's delay is longer by up to this
    lost_cycles: float = 0.0  # share of the cycles whose goals never arrive
    payload_offset: Vec3 = ZERO  # m from the trunk's centre of mass
    sole: str = "flat"  # or rounded, studs or short


def in_scene(variation: Variation | None, floor: str | None, ball: bool) -> Variation:
    """Return a robot's variation, if it has any, on another floor and with a ball, if asked."""
    variation = variation or Variation()
    if floor:
        variation = replace(variation, floor=floor, friction=None)
    return replace(variation, ball=Ball()) if ball else variation

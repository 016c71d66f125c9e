"""What an owner's file says of a robot, in one form for URDF and MJCF."""

from dataclasses import dataclass, field

from tiltphase_gait.porting.meshes import Meshes
from tiltphase_gait.robot.urdf import Urdf


@dataclass(frozen=True)
class StatedServo:
    """What an MJCF says of the actuator of one joint. A figure of 0 is not stated."""

    labels: tuple[str, ...]  # its default classes, which often name the servo's model
    torque: float  # N·m at most, at the servo
    stiffness: float  # N·m/rad, at the servo


@dataclass
class Description:
    """A file's links and joints, and what else it states. Only an MJCF has the later fields."""

    model: Urdf
    meshes: Meshes
    notes: list[str] = field(default_factory=list)  # for the owner, on how the file was read
    is_mjcf: bool = False
    servos: dict[str, StatedServo] = field(default_factory=dict)  # by the joint that each drives
    gears: dict[str, float] = field(default_factory=dict)  # the servo's rad for one of the joint
    passive: dict[str, str] = field(default_factory=dict)  # joints with no servo, and why
    imu_links: list[str] = field(default_factory=list)  # where its sensors are, the gyro's first

"""What passes between the control loop and the servos, real or simulated.

Lists follow the order of the robot's joints.
"""

from dataclasses import dataclass
from enum import Enum
from typing import final


@dataclass(frozen=True)
class Actuator:
    """A joint's servo and gears, as `robot.servos` gives them to the actuator scheme.

    Its law is: torque = clip(stiffness × error, max_torque) − damping × speed.
    """

    volts: float  # at which these figures hold
    max_torque: float  # N·m
    damping: float  # N·m·s/rad
    armature: float  # kg·m²
    friction: float  # N·m
    stiffness_per_effort: float  # N·m/rad
    stiffnesses: tuple[float, ...]  # all that the servo can be set to, ascending


class Alarm(Enum):
    """What a servo itself complains of."""

    VOLTAGE = "input voltage"
    HEAT = "overheating"
    ENCODER = "encoder"
    ELECTRICAL = "electrical"
    OVERLOAD = "overload"
    UNKNOWN = "cause not read yet"


class Dropout(Enum):
    """Why a servo no longer follows its goals. Standing up again mends it."""

    POWER = "lost power or torque"
    WATCHDOG = "was stopped by its bus watchdog"
    GAIN = "lost its gain, as after a power dip"


@final
class Readings:
    """The latest that is known of the servos. The driver writes it, and the supervisor reads it.

    A lost reply leaves the old value in place.
    """

    def __init__(self, count: int) -> None:
        self.positions: list[float] = [0.0] * count  # rad; meaningless while `missed` is -1
        self.velocities: list[float] = [0.0] * count  # rad/s
        self.torques: list[float] = [0.0] * count  # N·m, estimated from current or load
        self.missed: list[int] = [-1] * count  # cycles since a good reply; -1 before the first
        self.temperatures: list[float] = [0.0] * count  # °C
        self._last_temperatures: list[float] = [float("inf")] * count  # so the first counts
        self.alarms: list[list[Alarm]] = [[] for _ in range(count)]  # that shut the servo down
        self.warnings: list[list[Alarm]] = [[] for _ in range(count)]  # through which it works on
        self.dropouts: list[Dropout | None] = [None] * count  # until the next engagement
        self.holding: list[bool] = [False] * count  # torque is on, as last read
        # The lowest and the highest rad that each servo can be sent to, where that is known.
        self.reaches: list[tuple[float, float]] = [(-float("inf"), float("inf"))] * count
        self.voltage = 0.0  # V; 0 while unknown
        self.connected = False  # the port is open and the servos are set up
        self.problem = ""  # why this bus is unfit to walk on, with the remedy

    def take_temperature(self, index: int, celsius: float) -> None:
        """A hot reading counts only once it has repeated, since a single one may be noise."""
        self.temperatures[index] = min(celsius, self._last_temperatures[index])
        self._last_temperatures[index] = celsius


@final
class ServoCommand:
    """What the servos are to do in this cycle. The supervisor writes it for the driver."""

    def __init__(self, count: int) -> None:
        self.active = False  # false: write nothing, and leave the servos as they were found
        self.engagement = 0  # changes when the servos are to be set up and switched on afresh
        self.powered: list[bool] = [True] * count  # the others stay limp in this engagement
        self.strength = 0.0  # share of the torque limit; 0 turns torque off
        self.goals: list[float] = [0.0] * count  # rad
        self.stiffnesses: list[float] = [0.0] * count  # N·m/rad, each one that its actuator has

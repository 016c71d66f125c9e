"""What passes between the control loop and the servos, real or simulated.

Lists follow the order of the robot's joints.
"""

from typing import final


@final
class Readings:
    """The latest that is known of the servos. A lost reply leaves the old value in place."""

    def __init__(self, count: int) -> None:
        self.positions: list[float] = [0.0] * count  # rad; meaningless while `missed` is -1
        self.velocities: list[float] = [0.0] * count  # rad/s
        self.torques: list[float] = [0.0] * count  # N·m, estimated from current or load
        self.missed: list[int] = [-1] * count  # cycles since a good reply; -1 before the first
        self.temperatures: list[float] = [0.0] * count  # °C
        self.alerts: list[str] = [""] * count  # the servo's own complaint
        self.setbacks: list[str] = [""] * count  # why it stopped following, until the next stand
        self.voltage = 0.0  # V; 0 while unknown
        self.connected = False  # the port is open and the servos are set up
        self.holding = False  # every servo had torque on when the port was opened
        self.problem = ""  # why this bus is unfit to walk on


@final
class ServoCommand:
    """What the servos are to do in this cycle."""

    def __init__(self, count: int) -> None:
        self.active = False  # false: write nothing, and leave the servos as they were found
        self.engagement = 0  # changes when the servos are to be set up and switched on afresh
        self.strength = 0.0  # share of the torque limit; 0 turns torque off
        self.goals: list[float] = [0.0] * count  # rad
        self.p_gains: list[int] = [0] * count  # register values

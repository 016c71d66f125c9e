"""A driver with no port and no clock, whose joints are always where their goals are."""

from tiltphase_gait.maths.rotations import GRAVITY, ZERO, Vec3
from tiltphase_gait.messages.servo_io import Readings, ServoCommand
from tiltphase_gait.params import Settings


class MemoryDriver:
    """A `Driver` for testing the supervisor. To inject a fault, change `sample` or `readings`.

    `positions` are the joints' first angles, in rad. With `holding`, the servos begin with torque.
    """

    def __init__(self, positions: list[float], holding: bool = False) -> None:
        count = len(positions)
        self.readings = Readings(count)
        self.readings.positions[:], self.readings.holding[:] = positions, [holding] * count
        self.notes: list[str] = []
        self.has_imu, self.fast, self.failures = True, False, 0
        self.sample: tuple[Vec3, Vec3] | None = (ZERO, (0.0, 0.0, GRAVITY))
        self.strengths = [float(holding)] * count  # share of each servo's torque

    def open(self) -> None:
        """Connect, with every servo answering."""
        self.readings.connected = True
        self.readings.missed[:] = [0] * len(self.strengths)

    def close(self) -> None:
        """Disconnect."""
        self.readings.connected = False

    def configure(self, settings: Settings) -> None:
        """There are no offsets to change."""

    def read_imu(self) -> tuple[Vec3, Vec3] | None:
        """Return `sample` while connected."""
        return self.sample if self.readings.connected else None

    def write(self, command: ServoCommand) -> None:
        """Put each joint that has torque at its goal."""
        if command.active and self.readings.connected:
            self.strengths = [command.strength * powered for powered in command.powered]
            for k, strength in enumerate(self.strengths):
                if strength > 0.0:
                    self.readings.positions[k] = command.goals[k]

    def read_servos(self) -> None:
        """Note which servos have torque."""
        self.readings.holding[:] = [strength > 0.0 for strength in self.strengths]

    def restore_power(self) -> None:
        """There is no switch."""

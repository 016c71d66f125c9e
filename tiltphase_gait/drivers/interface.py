"""What the gait needs of a servo bus of any family, or of topics. All quantities are SI."""

from typing import Protocol

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.messages.servo_io import Readings, ServoCommand
from tiltphase_gait.params import Settings


class Driver(Protocol):
    """The servos and their IMU, as the gait node and the motion recorder see them.

    Each cycle calls `read_imu`, `write` and `read_servos`, in that order. After `open`, no method
    raises or waits for long. A lost port clears `readings.connected`.
    """

    readings: Readings
    notes: list[str]  # what `open` found or changed
    has_imu: bool  # `read_imu` gives samples
    fast: bool  # all joints come in one shared reply

    @property
    def failures(self) -> int:
        """Replies that were lost or corrupt since the port was opened."""

    def open(self) -> None:
        """Find and prepare the devices, or raise `BusError`. Nothing moves, and no torque drops."""

    def close(self) -> None:
        """Let go of the port. Servos that have torque keep holding their pose."""

    def configure(self, settings: Settings) -> None:
        """Take the parameters that may change while running, such as the joints' offsets."""

    def read_imu(self) -> tuple[Vec3, Vec3] | None:
        """Return rad/s and m/s² in the IMU's frame, or None if they did not arrive."""

    def write(self, command: ServoCommand) -> None:
        """Send this cycle's goals, stiffnesses and strength to the servos that are powered."""

    def read_servos(self) -> None:
        """Bring `readings` up to date."""

    def restore_power(self) -> None:
        """Switch the servos' supply on again, limp, after a button has cut it."""

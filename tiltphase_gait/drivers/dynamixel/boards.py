"""The sub-controllers at id 200, which switch servo power and carry the IMU."""

import math
from dataclasses import dataclass, replace

from tiltphase_gait.drivers.bus.packets import signed, unsigned
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.errors import ParameterError
from tiltphase_gait.maths.rotations import GRAVITY, Vec3
from tiltphase_gait.params import Settings

BOARD_ID = 200
BOARD_MODEL = Register(0, 2)
# Only 1 will do. The Bonn firmware's 2 gives the servos power, and passes no packet on to them.
SERVO_POWER = Register(24, 1)

# For each trunk axis, the sensor's axis and its sign.
Axes = tuple[tuple[int, int], ...]


def parse_axes(text: str) -> Axes:
    """Read a text such as `-y x z`: the sensor's axes that point forward, left and up."""
    words = text.replace(",", " ").lower().split()
    letters = [word.lstrip("+-") for word in words]
    if sorted(letters) != ["x", "y", "z"]:
        raise ParameterError(f"IMU axes must name x, y and z once each, as '-y x z', not '{text}'")
    return tuple(
        ("xyz".index(letter), -1 if word[0] == "-" else 1)
        for word, letter in zip(words, letters, strict=True)
    )


def format_axes(axes: Axes) -> str:
    """Write axes as `parse_axes` reads them."""
    return " ".join("-" * (sign < 0) + "xyz"[index] for index, sign in axes)


@dataclass(frozen=True)
class Board:
    """Where a sub-controller keeps its IMU, and in which units. `ServoBus` and `doctor` read it."""

    title: str
    model_numbers: tuple[int, ...]
    sensors: Register  # one read of the gyro, the accelerometer and the voltage
    gyro: tuple[int, int, int]  # addresses of x, y and z
    accelerometer: tuple[int, int, int]
    voltage: int  # its address
    degrees_per_count: float
    g_per_count: float
    gyro_axes: Axes
    accelerometer_axes: Axes
    ten_bit: bool = False  # counts run from 0 to 1023 about 512, and are not int16
    axes_doubtful: bool = False  # until the owner has checked them

    def decode(self, data: list[int]) -> tuple[Vec3, Vec3, float]:
        """Return rad/s and m/s² along the trunk's axes, and volts, from a read of `sensors`."""
        return (
            self._vector(data, self.gyro, self.gyro_axes, math.radians(self.degrees_per_count)),
            self._vector(
                data, self.accelerometer, self.accelerometer_axes, GRAVITY * self.g_per_count
            ),
            0.1 * data[self.voltage - self.sensors.address],
        )

    def _vector(self, data: list[int], addresses: tuple[int, ...], axes: Axes, unit: float) -> Vec3:
        values = []
        for index, sign in axes:
            at = addresses[index] - self.sensors.address
            counts = unsigned(data, at, 2) - 512 if self.ten_bit else signed(data, at, 2)
            values.append(sign * unit * counts)
        return values[0], values[1], values[2]


# Addresses, scales and axes are those of each board's published firmware and driver.
_OPENCR = Board(
    title="OpenCR",
    model_numbers=(0x7400,),
    sensors=Register(31, 13),
    gyro=(32, 34, 36),
    accelerometer=(38, 40, 42),
    voltage=31,
    degrees_per_count=2000 / 32768,
    g_per_count=2 / 32768,
    gyro_axes=parse_axes("-x -y z"),
    accelerometer_axes=parse_axes("-x -y z"),
)
# ROBOTIS's driver maps these axes by a reflection, and Bonn's maps the same chips otherwise.
_CM740 = Board(
    title="CM-740",
    model_numbers=(0x7400,),
    sensors=Register(38, 13),
    gyro=(42, 40, 38),
    accelerometer=(44, 46, 48),
    voltage=50,
    degrees_per_count=1000 / 1023,
    g_per_count=8 / 1023,
    gyro_axes=parse_axes("x y z"),
    accelerometer_axes=parse_axes("-y x -z"),
    ten_bit=True,
    axes_doubtful=True,
)
BOARDS = {
    "opencr": _OPENCR,
    "cm740": _CM740,
    "cm730": replace(_CM740, title="CM-730", model_numbers=(0x7300,)),
    "bonn": replace(
        _OPENCR,
        title="board with the Bonn firmware",
        model_numbers=(0x7301, 0x7401, 0x7302, 0x7402),
        # The L3G4200D's data sheet gives this for its range of ±250 °/s, which 16 bits exceed.
        degrees_per_count=0.00875,
        g_per_count=4 / 32768,
        gyro_axes=parse_axes("x y z"),
        accelerometer_axes=parse_axes("x y z"),
    ),
}


def configured_board(settings: Settings) -> Board | None:
    """Return the robot's board, with the axes and the scale that its owner has checked."""
    board = BOARDS.get(settings.bus.board)
    if board is None:
        return None
    gyro, accelerometer = settings.bus.gyro_axes, settings.bus.accelerometer_axes
    return replace(
        board,
        degrees_per_count=board.degrees_per_count * settings.bus.gyro_scale,
        gyro_axes=parse_axes(gyro) if gyro else board.gyro_axes,
        accelerometer_axes=parse_axes(accelerometer) if accelerometer else board.accelerometer_axes,
        axes_doubtful=board.axes_doubtful and not (gyro and accelerometer),
    )


def uses_board_imu(settings: Settings) -> bool:
    """Tell whether the gait node supplies `imu/data_raw`."""
    has_board = settings.bus.board != "none"
    return has_board and settings.bus.use_imu and settings.imu.source == "topic"

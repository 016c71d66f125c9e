"""A virtual sub-controller, which behaves as its published firmware does."""

import math
import struct

from tiltphase_gait.maths.rotations import GRAVITY, Vec3
from tiltphase_gait.sim.live.virtual_bus.devices import Device

# Registers. The sensors begin with the gyro on a CM board, and with the voltage on the others.
_SERVO_POWER, _CM_SENSORS, _SENSORS = 24, 38, 31


class VirtualBoard(Device):
    """The board between the computer and the servos, with the IMU and the servos' power switch.

    `kind` is `bus.board`: an OpenCR, a stock CM-730 or CM-740, or one with the Bonn firmware.
    """

    bulk_read = sync_read = True

    def __init__(self, kind: str, protocol: int, volts: float, x_servos: bool) -> None:
        super().__init__(device_id=200, protocol=protocol, size=80)
        self.kind, self.volts = kind, volts
        self.frozen = False  # a fault to inject: its sensors' registers keep their values
        numbers = {"opencr": 0x7400, "cm730": 0x7300, "cm740": 0x7400, "bonn": 0x7401 + x_servos}
        self.put(self.MODEL, numbers[kind], 2)

    @property
    def servo_power(self) -> bool:
        """Whether the board has switched the servos' supply on."""
        return bool(self.memory[_SERVO_POWER])

    @property
    def forwarding(self) -> bool:
        """Whether packets get through to the servos."""
        return self.memory[_SERVO_POWER] == 1 or self.kind != "bonn"

    def sense(self, gyro: Vec3, acceleration: Vec3) -> None:
        """Put rad/s and m/s² from the IMU's frame into the registers, in the board's own axes."""
        if self.frozen:
            return
        gx, gy, gz = map(math.degrees, gyro)
        ax, ay, az = (part / GRAVITY for part in acceleration)
        if self.kind.startswith("cm"):
            # Ten bits, centred on 512, span ±500 °/s and ±4 g.
            counts = [1023 / 1000 * rate for rate in (gz, gy, gx)]
            counts += [1023 / 8 * part for part in (ay, -ax, -az)]
            words = [min(max(round(512 + count), 0), 1023) for count in counts]
            struct.pack_into("<6HB", self.memory, _CM_SENSORS, *words, round(10 * self.volts))
            return
        if self.kind == "opencr":
            # Sixteen bits span ±2000 °/s and ±2 g. The firmware zeroes rates of up to 3 counts.
            counts = [32768 / 2000 * rate for rate in (-gx, -gy, gz)]
            counts = [count if abs(count) > 3.5 else 0.0 for count in counts]
            counts += [32768 / 2 * part for part in (-ax, -ay, az)]
        else:
            # The gyro gives 8.75 m°/s a count, and sixteen bits span ±4 g.
            counts = [1000 / 8.75 * rate for rate in (gx, gy, gz)]
            counts += [32768 / 4 * part for part in (ax, ay, az)]
        words = [min(max(round(count), -32768), 32767) for count in counts]
        struct.pack_into("<B6h", self.memory, _SENSORS, round(10 * self.volts), *words)

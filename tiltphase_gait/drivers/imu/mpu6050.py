"""InvenSense's MPU-6050, and the later chips with its registers.

Sources: InvenSense's RM-MPU-6000A 4.2 and PS-MPU-6000A 3.4. The filters' table and the later chips
follow its driver in Linux, drivers/iio/imu/inv_mpu6050.
"""

import math
import struct

from tiltphase_gait.drivers.imu.chip import Chip, Identity
from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.maths.rotations import GRAVITY, scale

_SMPLRT_DIV, _CONFIG, _GYRO_CONFIG, _ACCEL_CONFIG, _ACCEL_CONFIG_2 = 0x19, 0x1A, 0x1B, 0x1C, 0x1D
_ACCEL_XOUT_H, _PWR_MGMT_1, _PWR_MGMT_2, _WHO_AM_I = 0x3B, 0x6B, 0x6C, 0x75
_DEVICE_RESET, _AWAKE_ON_GYRO_CLOCK = 0x80, 0x01  # values of PWR_MGMT_1
_LOW_PASS = 3  # 41 to 45 Hz, by the model, which also makes it sample at 1 kHz
_WIDEST_RANGE = 3 << 3  # ±2000 °/s, and ±16 g
_RATE_PER_COUNT, _ACCELERATION_PER_COUNT = math.radians(2000) / 32768, 16 * GRAVITY / 32768
# Seconds from a reset until it takes commands, and from waking until the slowest model's gyro runs.
_RESET_TIME, _GYRO_START_TIME = 0.1, 0.1
_FIRST_MODEL = "MPU-6050"  # the MPU-6000 and the MPU-9150 give the same identity
# The ICM-20690 is not here, since the bits of its gyro's range lie elsewhere.
_MODELS = {
    0x68: _FIRST_MODEL,
    0x70: "MPU-6500",
    0x71: "MPU-9250",
    0x73: "MPU-9255",
    0x74: "MPU-6515",
    0x78: "MPU-6880",
    0x11: "ICM-20600",
    0x12: "ICM-20602",
    0xAF: "ICM-20608",
    0xAE: "ICM-20608-D",
    0xA6: "ICM-20609",
    0x98: "ICM-20689",
    0xA9: "IAM-20680",
}


class Mpu6050(Chip):
    """After a reset some models sleep, and others run on with an eighth of the range."""

    identities = (Identity(_FIRST_MODEL, (0x68, 0x69), _WHO_AM_I, _MODELS),)

    def reset(self) -> None:
        """Return all registers to their defaults."""
        self._write_reset(self.addresses[0], _PWR_MGMT_1, _DEVICE_RESET, _RESET_TIME)

    def configure(self) -> None:
        """Wake it first, since a sleeping chip may ignore other writes."""
        (address,) = self.addresses
        self._write(address, _PWR_MGMT_1, _AWAKE_ON_GYRO_CLOCK, 0.01)
        self._write(address, _PWR_MGMT_2, 0)
        self._write(address, _SMPLRT_DIV, 0)
        self._write(address, _CONFIG, _LOW_PASS)
        if self.model != _FIRST_MODEL:
            # Later models filter the accelerometer apart.
            self._write(address, _ACCEL_CONFIG_2, _LOW_PASS)
        self._write(address, _GYRO_CONFIG, _WIDEST_RANGE)
        self._write(address, _ACCEL_CONFIG, _WIDEST_RANGE, _GYRO_START_TIME)

    def is_configured(self) -> bool:
        """Look at its filter and its two ranges."""
        wanted = bytes([_LOW_PASS, _WIDEST_RANGE, _WIDEST_RANGE])
        return self._bus.read(self.addresses[0], _CONFIG, 3) == wanted

    def sample(self) -> Sample:
        """Read the accelerometer, the thermometer and the gyro, each with its high byte first."""
        data = self._bus.read(self.addresses[0], _ACCEL_XOUT_H, 14)
        ax, ay, az, gx, gy, gz = map(float, struct.unpack(">3h2x3h", data))
        return scale((gx, gy, gz), _RATE_PER_COUNT), scale((ax, ay, az), _ACCELERATION_PER_COUNT)

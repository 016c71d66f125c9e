"""InvenSense's MPU-6050, and the later chips with its registers.

Sources: InvenSense's RM-MPU-6000A 4.2, PS-MPU-6000A 3.4, RM-MPU-6500A 2.1 and RM-MPU-9250A 1.4, its
data sheets of the ICM-20602 and ICM-20689, both 1.1, and its Motion Driver's inv_mpu.c. The other
chips follow Linux's drivers/iio/imu/inv_mpu6050.
"""

import math
import struct

from tiltphase_gait.drivers.imu.chip import Chip, Identity
from tiltphase_gait.drivers.imu.formats import Sample
from tiltphase_gait.drivers.imu.i2c_bus import I2cBus
from tiltphase_gait.maths.rotations import GRAVITY, scale

_SMPLRT_DIV, _CONFIG, _GYRO_CONFIG, _ACCEL_CONFIG, _ACCEL_CONFIG_2 = 0x19, 0x1A, 0x1B, 0x1C, 0x1D
_ACCEL_XOUT_H, _PWR_MGMT_1, _PWR_MGMT_2, _WHO_AM_I = 0x3B, 0x6B, 0x6C, 0x75
_ACCEL_OFFSETS = 0x06  # of the first model: three words, and then its product's number
_ACCEL_INTEL_CTRL, _OUTPUT_LIMIT = 0x69, 0x02  # an ICM-20602 needs this bit for its full range
# Values of PWR_MGMT_1. An ICM-20689 must have its clock selected in the reset too.
_DEVICE_RESET, _AWAKE_ON_GYRO_CLOCK = 0x81, 0x01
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
_NEED_NO_RESET = (_FIRST_MODEL, "MPU-6500", "MPU-9250", "MPU-9255", "ICM-20602")  # at power-up


class Mpu6050(Chip):
    """After a reset some models sleep, and others run on with an eighth of the range."""

    identities = (Identity(_FIRST_MODEL, (0x68, 0x69), _WHO_AM_I, _MODELS),)

    def __init__(self, bus: I2cBus, wanted: int = 0) -> None:
        super().__init__(bus, wanted)
        self._acceleration_per_count = _ACCELERATION_PER_COUNT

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
        if self.model == _FIRST_MODEL:
            self._acceleration_per_count = _ACCELERATION_PER_COUNT * (2 if self._is_early() else 1)
        else:
            # Later models filter the accelerometer apart.
            self._write(address, _ACCEL_CONFIG_2, _LOW_PASS)
        if self.model == "ICM-20602":
            self._write(address, _ACCEL_INTEL_CTRL, _OUTPUT_LIMIT)
        self._write(address, _GYRO_CONFIG, _WIDEST_RANGE)
        self._write(address, _ACCEL_CONFIG, _WIDEST_RANGE, _GYRO_START_TIME)

    def _is_early(self) -> bool:
        """Tell whether it is of a revision whose accelerometer has half the sensitivity.

        InvenSense's driver tells them so. Each offset's lowest bit is a bit of the revision.
        """
        *offsets, product = struct.unpack(
            ">3HB", self._bus.read(self.addresses[0], _ACCEL_OFFSETS, 7)
        )
        revision = sum((offset & 1) << k for k, offset in enumerate(offsets))
        return bool(revision == 1 if revision else product & 0x0F == 4)

    def recover(self) -> None:
        """An ICM-20689 needs a reset after each power-up, and its kin may."""
        if self.model not in _NEED_NO_RESET:
            self.reset()
        self.configure()

    def is_configured(self) -> bool:
        """Look at its filter and its two ranges."""
        wanted = bytes([_LOW_PASS, _WIDEST_RANGE, _WIDEST_RANGE])
        return self._bus.read(self.addresses[0], _CONFIG, 3) == wanted

    def sample(self) -> Sample:
        """Read the accelerometer, the thermometer and the gyro, each with its high byte first."""
        data = self._bus.read(self.addresses[0], _ACCEL_XOUT_H, 14)
        ax, ay, az, gx, gy, gz = map(float, struct.unpack(">3h2x3h", data))
        acceleration = scale((ax, ay, az), self._acceleration_per_count)
        return scale((gx, gy, gz), _RATE_PER_COUNT), acceleration

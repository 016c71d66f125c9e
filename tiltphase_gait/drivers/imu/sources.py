"""Chooses the driver of the IMU that `imu.source` names."""

from tiltphase_gait.drivers.imu.i2c_imu import CHIPS, I2cImu
from tiltphase_gait.drivers.imu.serial_imu import SerialImu
from tiltphase_gait.params import Settings

ImuDriver = SerialImu | I2cImu


def make_imu(settings: Settings) -> ImuDriver:
    """Return the driver, not yet opened, for any source but `topic`. Checks its parameters."""
    return I2cImu(settings) if settings.imu.source in CHIPS else SerialImu(settings)

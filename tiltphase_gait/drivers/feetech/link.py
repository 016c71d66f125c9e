"""Feetech's FT-SCS protocol: Dynamixel's Protocol 1.0 framing, with a sync read."""

from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.feetech.servos import StsServo


class FeetechLink(DataLink):
    """The data link to STS servos. The base class already speaks their protocol."""

    title, servo_classes, model_number = "Feetech's protocol", (StsServo,), Register(3, 2)

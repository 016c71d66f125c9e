"""Chooses the driver for a robot's servos."""

from tiltphase_gait.drivers.bus.driver import ServoBus
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.dynamixel.link import Protocol1Link, Protocol2Link
from tiltphase_gait.drivers.feetech.link import FeetechLink
from tiltphase_gait.drivers.interface import Driver
from tiltphase_gait.errors import RobotError
from tiltphase_gait.robot.loading import Robot


def link_kind(robot: Robot) -> type[DataLink]:
    """Return the data link whose protocol serves all of a robot's servos, or raise `RobotError`."""
    bus = robot.settings.bus
    examples = {servo.model.family: servo for servo in reversed(robot.servos)}
    named = {family: f"{s.joint} is a {s.model.name}" for family, s in examples.items()}
    if "" in named:
        raise RobotError(
            f"{named['']}, for which there is no driver; it works in the twin, and through Biped "
            "with a driver of your own"
        )
    if "sts" in named:
        if others := [text for family, text in named.items() if family != "sts"]:
            raise RobotError(
                f"{named['sts']} and {others[0]}, but Feetech and Dynamixel servos cannot share "
                "a bus; correct joints.<name>.servo"
            )
        if bus.board != "none":
            raise RobotError(f"{named['sts']}, which no board serves; set bus.board: none")
        return FeetechLink
    for servo in robot.servos:
        if bus.protocol == 2 and not servo.model.number:
            raise RobotError(f"{servo.joint} is a {servo.model.name}, which needs bus.protocol: 1")
    return Protocol1Link if bus.protocol == 1 else Protocol2Link


def make_driver(robot: Robot) -> Driver:
    """Return the robot's driver, not yet opened."""
    return ServoBus(robot, link_kind(robot))

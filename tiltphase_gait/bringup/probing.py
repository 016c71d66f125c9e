"""Looks at a bus without writing to any servo."""

import contextlib
from collections.abc import Iterable, Iterator

from tiltphase_gait.drivers.bus.discovery import read_retrying
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.dynamixel.boards import BOARD_ID, SERVO_POWER
from tiltphase_gait.drivers.families import link_kind
from tiltphase_gait.drivers.port import PORT_ERRORS, BusError, Port
from tiltphase_gait.progress import progress
from tiltphase_gait.robot.loading import Robot

_BOOT_TIME = 1.0  # s that servos are given after their power comes on; a guess
_USUAL_BAUDS = (1000000, 2000000, 57600, 3000000, 4000000, 500000, 115200, 38400, 9600)
IDS = range(254)  # 254 is the broadcast id
# Each absent id costs a timeout, so they get only these seconds and this many measured latencies.
_SCAN_MARGIN, _SCAN_LATENCIES = 0.006, 1.5


def answering(link: DataLink, ids: Iterable[int], latency: float | None = None) -> list[int]:
    """Return the ids that answer a ping. Knowing the adapter's `latency` in s makes that quick."""
    usual, ids = link.port.reply_margin, list(ids)
    if latency is not None:
        link.port.reply_margin = _SCAN_MARGIN + _SCAN_LATENCIES * latency
    try:
        return [device for device in progress(ids, "other ids", len(ids)) if link.ping(device)]
    finally:
        link.port.reply_margin = usual


@contextlib.contextmanager
def find_link(robot: Robot, path: str, any_id: bool = False) -> Iterator[DataLink]:
    """Yield a link at the baud rate and protocol that get an answer, trying the robot's first.

    With `any_id`, every id is tried at last, at the robot's baud rate.
    """
    protocol = link_kind(robot)
    # The board, a servo from the factory, and a few of the robot's.
    devices = list(dict.fromkeys([BOARD_ID, 1, *(servo.id for servo in robot.servos[::5])]))
    baud = robot.settings.bus.baud
    tries = [(rate, devices) for rate in dict.fromkeys((baud, *_USUAL_BAUDS))]
    for rate, ids in tries + [(baud, list(IDS))] * any_id:
        port = Port(path, rate)
        try:
            usual = protocol(port)
            for link in (usual, *usual.others()):
                if any(
                    link.ping(device) for device in progress(ids, "looking for a servo", len(ids))
                ):
                    yield link
                    return
        except PORT_ERRORS:
            raise BusError(f"lost {path}; check its cable") from None
        finally:
            with contextlib.suppress(*PORT_ERRORS):
                port.closePort()
    raise BusError(
        f"nothing answers on {path} at any usual baud rate or protocol; check the power switch, "
        "the battery and the cables"
    )


def idle_power_state(robot: Robot, link: DataLink) -> int | None:
    """Return the board's power state if it keeps the servos from us."""
    if robot.settings.bus.board == "none":
        return None
    reply = read_retrying(link, BOARD_ID, SERVO_POWER, tries=2)
    return reply.data[0] if reply and reply.data[0] != 1 else None


@contextlib.contextmanager
def servos_powered(robot: Robot, link: DataLink) -> Iterator[None]:
    """Switch the servos' power on for a while, if the board has it off, as it does at boot.

    They wake up limp, and the power is left as it was found.
    """
    state = idle_power_state(robot, link)
    if state is not None:
        link.write(BOARD_ID, SERVO_POWER, 1)
        link.port.io.sleep(_BOOT_TIME)
    try:
        yield
    finally:
        if state is not None:
            link.write(BOARD_ID, SERVO_POWER, state)

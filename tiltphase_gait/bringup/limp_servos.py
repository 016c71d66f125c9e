"""Finds all servos on a bus, whatever their ids, and watches them while a hand moves them."""

import contextlib
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from tiltphase_gait.bringup.probing import IDS, answering
from tiltphase_gait.drivers.bus import discovery
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.timing import measure_latency
from tiltphase_gait.drivers.dynamixel.boards import BOARD_ID
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.robot.servos import Servo

# All are guesses at a hand. Servos are still while they keep within these rad for these seconds,
# and for this many readings, since a slow adapter may take as long over one.
_TREMOR, _STILL_TIME, _STILL_READINGS = 0.05, 0.4, 3
_PAUSE = 0.02  # s between two readings of all servos
_MOST_MISSES = 20  # readings in a row that a servo may leave unanswered

Angles = dict[int, float]  # rad of each servo's horn from its centre, by id


def _inspect(link: DataLink, robot: Robot, device: int) -> FoundServo | None:
    """Return the servo with this id as if it had no gear, offset or reversal, if it is one."""
    for model in {servo.model.name: servo.model for servo in robot.servos}.values():
        plain = Servo("", device, replace(model, gear=1.0), protocol=robot.settings.bus.protocol)
        with contextlib.suppress(BusError):  # of another family
            return discovery.inspect(link, plain)
    return None


def scan(link: DataLink, robot: Robot) -> dict[int, FoundServo]:
    """Return every servo of the robot's families that answers, by id."""
    found: dict[int, FoundServo] = {}
    strangers: list[int] = []
    ids = [k for k in IDS if k != BOARD_ID or robot.settings.bus.board == "none"]

    def take(devices: list[int]) -> None:
        for device in devices:
            if servo := _inspect(link, robot, device):
                found[device] = servo
            else:
                strangers.append(device)

    take(next(([device] for device in ids if link.ping(device)), []))
    latency = measure_latency(link, *found.values()) if found else None
    # The quick pass may miss a late reply, so a short count gets a patient one.
    for wait in dict.fromkeys((latency, None)):
        take(answering(link, [k for k in ids if k not in found and k not in strangers], wait))
        if len(found) >= len(robot.servos):
            break
    if strangers:
        warn(
            f"id {', '.join(map(str, strangers))} is left out: it is no servo of this robot's "
            "kind, or it answers only pings"
        )
    return found


def travels(start: Angles, end: Angles) -> Angles:
    """Return how far each servo has turned, in rad, even across the end of its count."""
    return {device: math.remainder(end[device] - start[device], math.tau) for device in start}


def still_poses(link: DataLink, servos: dict[int, FoundServo], seconds: float) -> Iterator[Angles]:
    """Yield the servos' angles whenever all are held still, for so many seconds.

    One wrong reading, as a weak checksum or an AX's dead zone gives, never counts as still.
    """
    io, misses = link.port.io, dict.fromkeys(servos, 0)
    recent: deque[tuple[float, Angles]] = deque()
    end = io.now() + seconds
    while io.now() < end:
        for device, found in servos.items():
            reply = link.read(device, found.table.motion)
            misses[device] = 0 if reply else misses[device] + 1
            if reply:
                found.store(found.table.motion, *reply)
            elif misses[device] > _MOST_MISSES:
                raise BusError(f"id {device} no longer answers; check its cable and the power")
        angles = {device: found.joint_state()[0] for device, found in servos.items()}
        recent.append((io.now(), angles))
        while len(recent) > _STILL_READINGS and io.now() - recent[1][0] >= _STILL_TIME:
            recent.popleft()
        long_enough = len(recent) >= _STILL_READINGS and io.now() - recent[0][0] >= _STILL_TIME
        # A servo that has just been silent may be the one that moves.
        if long_enough and not any(misses.values()):
            shifts = (shift for _, past in recent for shift in travels(past, angles).values())
            if max(map(abs, shifts)) < _TREMOR:
                yield angles
        io.sleep(_PAUSE)

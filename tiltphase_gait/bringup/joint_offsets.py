"""Reads the joints' zero offsets from a limp robot that is held in a known pose."""

import math
import statistics
from collections.abc import Mapping

from tiltphase_gait.bringup.probing import find_link, servos_powered
from tiltphase_gait.drivers.bus import discovery
from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.port import BusError
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.params import Value
from tiltphase_gait.robot.loading import Robot

_SAMPLES = 15  # of each joint
_MOST_WOBBLE = 0.03  # rad among them; a guess at a steady hand
_SEARCH_TIME = 2.0  # s for all servos to answer
# rad. Horns that are mounted anyhow may be a quarter of a turn off. Half a turn is a mistake.
USUAL_OFFSET, UNCALIBRATED_OFFSET = 0.5, 2.0


def _angle(link: DataLink, found: FoundServo) -> float:
    """Return the median of a joint's readings, in rad, or raise if it moves or is silent."""
    angles = []
    for _ in range(_SAMPLES):
        if reply := link.read(found.id, found.table.motion):
            found.store(found.table.motion, *reply)
            angles.append(found.joint_state()[0])
    if len(angles) < _SAMPLES // 2:
        raise BusError(f"{found.joint} answers too seldom; check its cable")
    if max(angles) - min(angles) > _MOST_WOBBLE:
        raise TiltphaseError(f"{found.joint} is moving; hold the pose still and try again")
    return statistics.median(angles)


def _offset(found: FoundServo, error: float) -> float:
    """Return the offset, without whole turns, for a joint that reads `error` rad too much."""
    if found.multi_turn:
        # Stay near the old one, since a change under torque moves the joint all the way.
        return found.offset + math.remainder(error, math.tau / found.servo.model.gear)
    return math.remainder(found.offset + error, math.tau / max(found.servo.model.gear, 1.0))


def measure_offsets(robot: Robot, port: str, pose: Mapping[str, float]) -> dict[str, float]:
    """Return the offsets, in rad, with which the joints named in `pose` read its angles."""
    chosen = [servo for servo in robot.servos if servo.joint in pose]
    with find_link(robot, port) as link, servos_powered(robot, link):
        servos = discovery.find_servos(link, chosen, link.port.io.now() + _SEARCH_TIME)
        if stiff := [found.joint for found in servos if found.torque_on]:
            raise TiltphaseError(f"torque is on in {', '.join(stiff)}; call gait/relax first")
        return {s.joint: _offset(s, _angle(link, s) - pose[s.joint]) for s in servos}


def usual_limit(robot: Robot) -> float:
    """Return the rad by which this robot's horns may plausibly be off."""
    return UNCALIBRATED_OFFSET if robot.settings.bus.needs_calibration else USUAL_OFFSET


def offset_parameters(
    robot: Robot, offsets: Mapping[str, float], most: float | None = None
) -> dict[str, Value]:
    """Return the parameters for these offsets, unless one is over `most` rad from the known."""
    settings = robot.settings
    most = most or usual_limit(robot)
    far = [
        name
        for name, offset in offsets.items()
        if min(abs(offset), abs(offset - settings.joint(name).offset)) > most
    ]
    if far:
        raise TiltphaseError(
            f"{', '.join(far)}: more than {most:g} rad off, so nothing was written; "
            "check the pose, remount the horn, or raise --max-offset"
        )
    # An offset of exactly 0 would pass for none, and this is far less than a tick.
    nothing = 0.0001 if settings.bus.needs_calibration else 0.0
    return {f"joints.{name}.offset": round(value, 4) or nothing for name, value in offsets.items()}

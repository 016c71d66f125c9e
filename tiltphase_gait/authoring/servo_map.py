"""Which joint each servo id of a ROBOTIS file stands for, and what angle each position is."""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

from tiltphase_gait.authoring.joint_names import alike, find_joint
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot

NUMBERINGS = ("own", "robotis")
# Ticks, and the degrees that they span: on the AX and RX series and early MX-28s, and on others.
_COARSE, _FINE = 1024, 4096
TICKS = {_COARSE: 300.0, _FINE: 360.0}
# Bioloid, DARwIn-OP and OP3 number these from 1, right before left, and then the head's.
_PAIRS = ("sho_pitch", "sho_roll", "el", "hip_yaw", "hip_roll", "hip_pitch", "knee", "ank_pitch")
_LIMBS = [f"{side}_{joint}" for joint in (*_PAIRS, "ank_roll") for side in "rl"]
_ROBOTIS_JOINTS = dict(enumerate([*_LIMBS, "head_pan", "head_tilt"], 1))
# With 4096 ticks, a position under 1024 is over 90° from the middle. By judgement, no file has so
# many joints always there, or any joint there on so many pages.
_MANY_SERVOS, _MANY_PAGES = 6, 10


class ServoHints(NamedTuple):
    """What the user says of a file's servos: one of `NUMBERINGS`, and one of `TICKS`."""

    ids: str = ""
    ticks: int | None = None


class Channel(NamedTuple):
    """Where one servo's positions go, as `servo_map` gives it to `robotis.keyframes`."""

    place: int  # among the robot's joints
    joint: str
    ticks: int
    resolution: float  # rad of the joint for each tick, with its sign


def _ids_are_assumed(robot: Robot) -> bool:
    """`port` numbers the joints in their order, until the owner corrects that."""
    return all(servo.id == number for number, servo in enumerate(robot.servos, 1))


def _joints(
    robot: Robot, used: Collection[int], renamed: Mapping[str, str], ids: str
) -> dict[int, tuple[int, float]]:
    """Return the joint's index and sign for each servo id that has a joint."""
    names = [servo.joint for servo in robot.servos]
    if unknown := [key for key in renamed if key not in map(str, used)]:
        raise TiltphaseError(
            f"it goes by servo ids, and has none called {unknown[0]!r:.60}; give --joint ID=OURS"
        )
    usual = _ROBOTIS_JOINTS if ids == "robotis" else {s.id: s.joint for s in robot.servos}
    listed = [number for number in used if number in usual or str(number) in renamed]
    found = {n: find_joint(str(n), usual.get(n, ""), names, renamed) for n in listed}
    joints = {number: joint for number, joint in found.items() if joint}
    by_id = [number for number in joints if str(number) not in renamed and not ids]
    if by_id and _ids_are_assumed(robot):
        raise TiltphaseError(
            "the robot's servo ids only count its joints, as `port` assumes them, and would give "
            f"{', '.join(f'{number} to {usual[number]}' for number in by_id)}; set the true "
            "joints.<name>.id, or give --ids robotis for ROBOTIS's numbering, --joint ID=OURS "
            "for each, or --ids own if these are right"
        )
    for number in by_id:
        expected = alike(_ROBOTIS_JOINTS.get(number, ""), names)
        if expected and usual[number] not in expected:
            warn(
                f"servo {number} is {usual[number]} on this robot, but {expected[0]} on ROBOTIS's; "
                "if the file was made for one of those, give --ids robotis"
            )
            break
    taken = [names[index] for index, _ in joints.values()]
    if len(set(taken)) < len(taken):
        twice = max(taken, key=taken.count)
        raise TiltphaseError(f"two servos go to {twice}; leave one out with --joint ID=")
    if not joints:
        raise TiltphaseError(
            "the robot has none of its servo ids; give --ids robotis, or --joint ID=OURS"
        )
    return joints


def _coarse_ids(highest: Mapping[int, int], own: set[int], page_count: int) -> set[int]:
    """Return the ids that count 1024 ticks, which no file states. `own` do so on the robot."""
    low = {number for number, position in highest.items() if position < _COARSE}
    if len(low) >= _MANY_SERVOS or page_count >= _MANY_PAGES:
        return low
    if low == highest.keys() and not low <= own:
        raise TiltphaseError(
            f"its few positions are all under {_COARSE}, so its servos may have {_COARSE} ticks "
            f"or {_FINE}; say which with --ticks"
        )
    return own if own <= low else set()


def servo_map(
    robot: Robot,
    highest: Mapping[int, int],
    page_count: int,
    renamed: Mapping[str, str],
    hints: ServoHints,
) -> dict[int, Channel]:
    """Return the channel of each servo id that has a joint.

    `highest` is each id's highest position on all of a file's pages, and `renamed` is as for
    `find_joint`.
    """
    joints = _joints(robot, sorted(highest), renamed, hints.ids)
    servos = {number: robot.servos[index] for number, (index, _) in joints.items()}
    own = {number for number, s in servos.items() if s.model.sheet.degrees > 2 * 360 / _FINE}
    coarse = set() if hints.ticks else _coarse_ids({n: highest[n] for n in joints}, own, page_count)
    channels = {}
    for number, servo in servos.items():
        ticks = hints.ticks or (_COARSE if number in coarse else _FINE)
        resolution = math.radians(TICKS[ticks] / ticks) / servo.model.gear
        # Data sheets differ in the last digit.
        if math.isclose(resolution, servo.resolution, rel_tol=0.01):
            resolution = servo.resolution
        index, sign = joints[number]
        channels[number] = Channel(index, servo.joint, ticks, sign * servo.direction * resolution)
    return channels


def describe(channels: Mapping[int, Channel], used: Collection[int]) -> list[str]:
    """Return lines that show where the servos of these `used` ids go."""
    lines = []
    for ticks, degrees in TICKS.items():
        if pairs := [f"{n} {c.joint}" for n, c in channels.items() if c.ticks == ticks]:
            lines.append(f"Servos of {ticks} ticks over {degrees:g}°: {', '.join(pairs)}")
    if left_out := [str(number) for number in sorted(used) if number not in channels]:
        lines.append(f"Servos with no joint, left out: {', '.join(left_out)}")
    return lines

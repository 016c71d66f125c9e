"""Reads ROBOTIS's action file: pages of 512 bytes, each a header and up to seven steps."""

import math
import struct
from dataclasses import dataclass

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.motion.keyframes import Keyframe
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import Robot

PAGE_SIZE = 512
_HEADER = struct.Struct("<14sxBB3xBxBxxB")  # name, repeats, schedule, steps, rate, next page
_STEP = struct.Struct("<31HBB")  # 64 bytes, which is also what the whole header takes
_NORMAL_RATE = 32
_MOST_STEPS = 7
_TICK = 0.008  # s, the period of ROBOTIS's player
_TIMED = 10  # the other schedule, 0, gives each step a speed
_KEEP = 0x4000 | 0x2000  # the flags for "no position" and "no torque"


@dataclass(frozen=True)
class Page:
    """One page of the file, as `read_pages` gives it to `keyframes`."""

    name: str
    repeat: int
    timed: bool
    rate: int  # 32 is normal, and larger is slower
    following: int  # the next page, or 0
    steps: list[tuple[int, ...]]  # a position for each servo id, then a pause and a time
    intact: bool  # the checksum is right


def read_pages(data: bytes) -> dict[int, Page]:
    """Return the pages that have steps, by number."""
    if not data or len(data) % PAGE_SIZE:
        raise TiltphaseError(
            f"it is neither JSON nor an action file, which has whole pages of {PAGE_SIZE} bytes; "
            "give ROBOTIS's motion_4095.bin or a Bit-Bots animation"
        )
    pages = {}
    for number in range(1, len(data) // PAGE_SIZE):
        raw = data[number * PAGE_SIZE : (number + 1) * PAGE_SIZE]
        name, repeat, schedule, count, rate, following = _HEADER.unpack_from(raw)
        if count and repeat:
            steps = [_STEP.unpack_from(raw, 64 * (k + 1)) for k in range(min(count, _MOST_STEPS))]
            intact = sum(raw) % 256 == 255 and count <= _MOST_STEPS and rate > 0
            text = name.partition(b"\0")[0].decode("ascii", "replace").strip()
            pages[number] = Page(text, repeat, schedule == _TIMED, rate, following, steps, intact)
    if not any(page.intact for page in pages.values()):
        raise TiltphaseError("no page has steps and a right checksum; is it an action file?")
    return pages


def _chain(pages: dict[int, Page], number: int) -> dict[int, Page]:
    """Return a page and those that follow it, by number."""
    if number not in pages:
        raise TiltphaseError(f"page {number} is empty; there are {', '.join(map(str, pages))}")
    chain: dict[int, Page] = {}
    while number in pages and number not in chain:
        if not pages[number].intact:
            raise TiltphaseError(f"page {number} is corrupt; save it again in ROBOTIS's editor")
        chain[number], number = pages[number], pages[number].following
    if number in chain:
        warn(f"page {next(iter(chain))} loops for ever; it is imported as one round")
    return chain


def keyframes(pages: dict[int, Page], number: int, robot: Robot) -> list[Keyframe]:
    """Return a page's steps, with its repeats and the pages that follow it.

    Positions go to joints by servo id. Offsets are not applied, as ROBOTIS adds those later too.
    """
    frames, last = [], dict[int, int]()
    for each, page in _chain(pages, number).items():
        for *positions, pause, time in page.steps * page.repeat:
            angles, furthest = {}, 0
            for k, servo in enumerate(robot.servos):
                if servo.id >= len(positions) or positions[servo.id] & _KEEP:
                    continue
                position, own = positions[servo.id], robot.settings.joint(servo.joint)
                # The AX series has 1024 ticks over 300°.
                middle = 512 if servo.resolution * own.gear > math.tau / 2048 else 2048
                if position >= 2 * middle:
                    raise TiltphaseError(
                        f"page {each} has position {position} for {servo.joint}, beyond its "
                        "servo's range; is the file for this robot?"
                    )
                angles[k] = own.direction * (position - middle) * servo.resolution
                furthest, last[k] = max(furthest, abs(position - last.get(k, position))), position
            pace = max(time * page.rate // _NORMAL_RATE, 1)
            # On a page that is not timed, `time` is a speed, and the furthest joint sets the time.
            ticks = pace if page.timed else max(furthest * 40 // (3 * pace), 1)
            pause_ticks = pause * _NORMAL_RATE // page.rate
            frames.append(Keyframe(ticks * _TICK, pause_ticks * _TICK, angles))
    return frames

"""Reads ROBOTIS's action file: pages of 512 bytes, each a header and up to seven steps.

RoboPlus's text files have the same pages, so all but `read_pages` serves those too.
"""

import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tiltphase_gait.authoring.servo_map import TICKS, Channel
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.motion_files import MAX_KEYFRAMES
from tiltphase_gait.motion.keyframes import Keyframe
from tiltphase_gait.progress import warn

PAGE_SIZE = 512
MAX_PAGES = 1024  # ROBOTIS's programs have 255
PERIOD = 0.008  # s, of ROBOTIS's player

_HEADER = struct.Struct("<14sxBB3xBxBxxB")  # name, repeats, schedule, steps, rate, next page
_STEP = struct.Struct("<31HBB")  # 64 bytes, which is also what the whole header takes
_NORMAL_RATE = 32  # larger is slower
_MOST_STEPS = 7
_TIMED = 10  # the other schedule, 0, gives each step a speed
_KEEP = 0x4000 | 0x2000  # the flags for "no position" and "no torque"


class Step(NamedTuple):
    """One pose of a page. Times are in seconds."""

    positions: dict[int, int]  # ticks, by servo id
    duration: float
    pause: float
    speed: int = 0  # if given, the joint that moves furthest sets the duration


@dataclass(frozen=True)
class Page:
    """One page of a file, as the readers give it to `keyframes`."""

    name: str
    repeat: int
    following: int  # the next page, or 0
    steps: list[Step]
    intact: bool = True  # the checksum is right


def _step(raw: bytes, offset: int, timed: bool, rate: int) -> Step:
    *values, pause, time = _STEP.unpack_from(raw, offset)
    positions = {number: value for number, value in enumerate(values) if not value & _KEEP}
    pace = max(time * rate // _NORMAL_RATE, 1)
    return Step(
        positions, pace * PERIOD, pause * _NORMAL_RATE // rate * PERIOD, 0 if timed else pace
    )


def read_pages(data: bytes) -> dict[int, Page]:
    """Return the pages that have steps, by number."""
    if not data or len(data) % PAGE_SIZE:
        raise TiltphaseError(
            f"it is neither JSON nor an action file, which has whole pages of {PAGE_SIZE} bytes; "
            "give ROBOTIS's motion_4095.bin or .mtn, or a Bit-Bots animation"
        )
    if len(data) > MAX_PAGES * PAGE_SIZE:
        raise TiltphaseError(f"it has more than {MAX_PAGES} pages; is it an action file?")
    pages = {}
    for number in range(1, len(data) // PAGE_SIZE):
        raw = data[number * PAGE_SIZE : (number + 1) * PAGE_SIZE]
        name, repeat, schedule, count, rate, following = _HEADER.unpack_from(raw)
        if count and repeat:
            intact = sum(raw) % 256 == 255 and count <= _MOST_STEPS and rate > 0
            offsets = range(_STEP.size, _STEP.size * (count + 1), _STEP.size) if intact else ()
            steps = [_step(raw, offset, schedule == _TIMED, rate) for offset in offsets]
            text = name.partition(b"\0")[0].decode("ascii", "replace").strip()
            pages[number] = Page(text, repeat, following, steps, intact)
    if not any(page.intact for page in pages.values()):
        raise TiltphaseError("no page has steps and a right checksum; is it an action file?")
    return pages


def highest_positions(pages: Mapping[int, Page]) -> dict[int, int]:
    """Return the highest position of each servo id that the file uses."""
    highest: dict[int, int] = {}
    for step in (step for page in pages.values() for step in page.steps):
        for number, position in step.positions.items():
            # Editors leave zeros and junk under the ids that a robot lacks.
            highest[number] = max(highest.get(number, 0), position * (position < max(TICKS)))
    return highest


def _chain(pages: Mapping[int, Page], number: int) -> dict[int, Page]:
    """Return a page and those that follow it, by number."""
    if number not in pages:
        raise TiltphaseError(f"page {number} is empty; there are {', '.join(map(str, pages))}")
    chain: dict[int, Page] = {}
    first, count = number, 0
    while number in pages and number not in chain:
        page = chain[number] = pages[number]
        if not page.intact:
            raise TiltphaseError(f"page {number} is corrupt; save it again in ROBOTIS's editor")
        if (count := count + len(page.steps) * page.repeat) >= MAX_KEYFRAMES:
            raise TiltphaseError(f"page {first} has {MAX_KEYFRAMES} keyframes or more; shorten it")
        number = page.following
    if number in chain:
        warn(f"page {first} loops for ever; it is imported as one round")
    return chain


def keyframes(
    pages: Mapping[int, Page], number: int, channels: Mapping[int, Channel]
) -> list[Keyframe]:
    """Return a page's steps, with its repeats and the pages that follow it.

    Offsets are not applied, as ROBOTIS adds those later too.
    """
    frames, last = [], dict[int, int]()
    for each, page in _chain(pages, number).items():
        for step in page.steps * page.repeat:
            angles, furthest = {}, 0
            for servo in sorted(channels.keys() & step.positions.keys()):
                position, channel = step.positions[servo], channels[servo]
                if position >= channel.ticks:
                    raise TiltphaseError(
                        f"page {each} has position {position} for {channel.joint}, beyond its "
                        "servo's range; is the file for this robot?"
                    )
                angles[channel.place] = (position - channel.ticks // 2) * channel.resolution
                furthest = max(furthest, abs(position - last.get(servo, position)))
                last[servo] = position
            paced = max(furthest * 40 // (3 * step.speed), 1) * PERIOD if step.speed else 0.0
            frames.append(Keyframe(paced or step.duration, step.pause, angles))
    return frames

"""Reads a .mtn file of RoboPlus Motion, the editor of ROBOTIS's Bioloid robots.

The meanings are those of the editor's page in ROBOTIS's e-Manual. After `enable=`, which has a 0 or
1 for each servo id, come the pages, empty ones too:

    page_begin
    name=Bow
    play_param=<next page> <exit page> <repeats> <speed rate> <inertial force>
    step=<a position for each servo id> <pause in s> <time in s>
    page_end
"""

import re

from tiltphase_gait.authoring.robotis import MAX_PAGES, PERIOD, Page, Step
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.motion_files import LONGEST
from tiltphase_gait.files.text import errors_at, number_or_nan

_MOST_IDS = 254
_MOST_LINES = 100_000  # 255 full pages take 3,100
_SLOWEST, _FASTEST = 0.01, 100.0  # of a speed rate
_LARGEST = 0xFFFF  # of any number


def is_roboplus(text: str) -> bool:
    """Tell whether a file's text is of this format."""
    return bool(re.search(r"(?m)^[ \t]*(type *= *motion|page_begin)\s", text[:4096]))


def _numbers(text: str, fewest: int) -> list[float]:
    # The editor follows the language of Windows, which may have decimal commas.
    words = text.replace(",", ".").split(maxsplit=_MOST_IDS + 2)
    numbers = [number_or_nan(word) for word in words]
    if len(numbers) < fewest or not all(0 <= number <= _LARGEST for number in numbers):
        raise TiltphaseError(f"expected {fewest} or more numbers from zero up, not {text!r:.60}")
    return numbers


class _Reader:
    """Gathers the pages from the lines, for `read_pages`."""

    def __init__(self) -> None:
        self.pages: dict[int, Page] = {}
        self.open = False
        self._enabled: list[float] = []
        self._count = self._width = 0
        self._name, self._play = "", [0.0, 0.0, 1.0, 1.0]
        self._steps: list[list[float]] = []

    def take(self, key: str, value: str) -> None:
        """Take one line. Keys that do not concern us, such as `compliance`, are passed over."""
        if key == "enable":
            self._enabled = _numbers(value, 1)
            self._width = len(self._enabled) + 2
        elif key in ("page_begin", "page_end", "step") and self.open == (key == "page_begin"):
            raise TiltphaseError(f"a {'page_end' if self.open else 'page_begin'} is missing above")
        elif key == "page_begin":
            self.open, self._count = True, self._count + 1
            self._name, self._play, self._steps = "", [0.0, 0.0, 1.0, 1.0], []
            if self._count > MAX_PAGES:
                raise TiltphaseError(f"it has more than {MAX_PAGES} pages")
        elif key == "name":
            self._name = value[:100]
        elif key == "play_param":
            self._play = _numbers(value, 4)
        elif key == "step":
            self._steps.append(numbers := _numbers(value, 3))
            self._width = self._width or len(numbers)
            if len(numbers) != self._width or any(ticks % 1 for ticks in numbers[:-2]):
                raise TiltphaseError(
                    f"a step needs {self._width - 2} whole positions, a pause and a time"
                )
        elif key == "page_end":
            self.open = False
            self._end_page()

    def _end_page(self) -> None:
        following, _, repeat, rate = self._play[:4]
        if not (self._steps and repeat >= 1):
            return
        longest = max(max(numbers[-2:]) for numbers in self._steps)
        if not _SLOWEST <= rate <= _FASTEST or longest > LONGEST * rate:
            raise TiltphaseError(f"the page's speed rate, {rate:g}, or its times are out of range")
        off = {number for number, enabled in enumerate(self._enabled) if not enabled}
        steps = [
            Step(
                {number: int(ticks) for number, ticks in enumerate(positions) if number not in off},
                max(time / rate, PERIOD),
                pause / rate,
            )
            for *positions, pause, time in self._steps
        ]
        self.pages[self._count] = Page(self._name, int(repeat), int(following), steps)


def read_pages(text: str) -> dict[int, Page]:
    """Return the pages that have steps, by number. The first is 1."""
    reader, lines = _Reader(), text.rstrip("\x1a").splitlines()
    if len(lines) > _MOST_LINES:
        raise TiltphaseError(f"it has more than {_MOST_LINES} lines")
    for number, line in enumerate(lines, 1):
        key, _, value = line.partition("=")
        with errors_at(f"line {number}"):
            reader.take(key.strip(), value.strip())
    if reader.open:
        raise TiltphaseError("it is cut short, since its last page has no page_end")
    if not reader.pages:
        raise TiltphaseError("it is a RoboPlus Motion file, but none of its pages has steps")
    return reader.pages

"""The time axis of a replay, and what happened along it."""

import math
import re
from collections import deque
from dataclasses import dataclass

from tiltphase_gait.progress import warn

_LONGEST_STEP = 1.0  # s; stamps further apart have jumped
_IRREGULAR = 3  # usual steps, beyond which another clock is asked
# A longer silence, in seconds, is taken for a clock that was set.
_LONGEST_PAUSE = 20.0
_MOST_EVENTS = 500  # which bounds the memory and the report
# Tasks and commands may fill only so many of them, and so many of the latest can explain a fall.
_MOST_REQUESTS, _RECENT_COMMANDS = 200, 50
REQUEST_KINDS = ("task", "command")
# Diagnostics repeat each second, so what is not said for this long has passed.
_MEMORY = 3.0
_NUMBERS = re.compile(r"\b\d+(\.\d+)?\b")


@dataclass
class Command:
    """Something that the robot was asked to do, and from when to when in s it was at it."""

    text: str
    start: float
    end: float = math.inf


class Timeline:
    """Times a replay's rows and collects its events, for the report. The replays fill it.

    `now` counts seconds from the first row, and runs on evenly when a clock is set. An event's kind
    is "fall", "fault", "warning", "sign" (of trouble, which the report found itself), "change" (of
    the controller's parameters), "gait change", "task" or "command".
    """

    def __init__(self) -> None:
        self.now = 0.0
        self.events: list[tuple[float, str, str]] = []  # time, kind, text
        self._clocks: tuple[float, ...] = ()
        # For each clause of a lasting trouble, when it was last said, and the event that began it.
        self._lasting: dict[str, tuple[float, int]] = {}
        self.ends: dict[int, float] = {}  # when the event with this index was last in force
        self._first_jump: tuple[float, float] | None = None  # when, and by how many seconds
        self._jump_count = self._requests = 0
        self.commands: deque[Command] = deque(maxlen=_RECENT_COMMANDS)

    def advance(self, usual: float, stamp: float, *others: float) -> None:
        """Go on to the next row, given its stamp and any other clocks' readings, all in s.

        Where the stamp jumps, another clock gives the step, or else the `usual` one stands in.
        """
        clocks, before = (stamp, *others), self._clocks
        self._clocks = clocks
        if not before:
            return
        gap, longest = stamp - before[0], max(_LONGEST_STEP, _IRREGULAR * usual)
        gaps = [new - old for new, old in zip(clocks, before, strict=True)]
        if not 0.0 < gap <= _IRREGULAR * usual:
            gap = min((each for each in gaps if 1e-6 < each <= _LONGEST_PAUSE), default=usual)
        self.now += gap
        if gaps[0] < -0.5 * longest or gaps[0] > longest:
            self._jump_count += 1
            self._first_jump = self._first_jump or (self.now, gaps[0])
            self.add_event("warning", f"the stamps jump by {gaps[0]:+.1f} s")

    def add_event(self, kind: str, text: str) -> None:
        """Note an event at the present row."""
        if kind in REQUEST_KINDS:
            self._requests += 1
            if self._requests > _MOST_REQUESTS:
                return
        if len(self.events) < _MOST_EVENTS or kind == "fall":
            self.events.append((self.now, kind, text))

    def add_command(self, kind: str, text: str) -> Command:
        """Note a task or a command that begins at the present row. The caller sets its end."""
        self.add_event(kind, text)
        self.commands.append(Command(text, self.now))
        return self.commands[-1]

    def add_lasting(self, kind: str, text: str) -> None:
        """Note a lasting trouble once, though several say it, and its figures change."""
        news = []
        for clause in text.split("; "):
            key = kind + _NUMBERS.sub("", clause)
            last, index = self._lasting.pop(key, (-math.inf, 0))
            if self.now - last > _MEMORY:
                news.append(clause)
                index = len(self.events)
            self._lasting[key], self.ends[index] = (self.now, index), self.now
            if len(self._lasting) > _MOST_EVENTS:
                del self._lasting[next(iter(self._lasting))]
        if news:
            self.add_event(kind, "; ".join(news))

    def add_warning(self, text: str) -> None:
        """Note a lasting trouble of the kind "warning"."""
        self.add_lasting("warning", text)

    def warn_of_jumps(self) -> None:
        """Warn, once all rows are read, of a clock that was set or of samples that are missing."""
        if self._first_jump:
            t, size = self._first_jump
            more = f" and {self._jump_count - 1} times more" * (self._jump_count > 1)
            warn(
                f"the stamps jump by {size:+.1f} s after {t:.2f} s{more}; a clock was set, or "
                "samples are missing"
            )

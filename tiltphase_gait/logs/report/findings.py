"""Says in a few lines what went wrong first."""

import math
from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from tiltphase_gait.logs.timeline import REQUEST_KINDS, Command, Timeline
from tiltphase_gait.supervisor.modes import Mode

# These thresholds are our own choices, tried on falls in the twin.
# The trunk is disturbed this far, in radians, from its recent mean, and calm after a second within.
_DISTURBED, _CALM_TIME = 0.12, 1.0
# That mean's time constant in seconds. Off its feet the robot may take any tilt, so it is quicker.
_MEAN_TIME, _QUICK_MEAN_TIME = 2.0, 0.2
# Seconds of a stalled loop or of missing actions that a walk may not survive, and of a restart.
_STALL, _RESTART = 0.04, 10.0
# What happened this many seconds before a fall may have caused it.
_WINDOW = 10.0
# So may a task or a command that was under way this many seconds before the trunk began to tip.
_AFTERMATH = 2.0
_MOST_FALLS, _MOST_SIGNS, _MOST_COMMANDS = 3, 3, 2
_FIRST = "What went wrong first"
_COLUMNS = ("px", "py", "ramped_vx", "ramped_vy", "ramped_vz", "mode", "period")
MODE_NAMES = {float(mode): mode.name.lower() for mode in Mode}


class _Fall(NamedTuple):
    """When the robot fell and when it began to tip, in s, which way, and what it was doing."""

    t: float
    direction: str
    onset: float
    circumstances: str
    commands: list[Command]  # that were under way


def _direction(lateral: float, sagittal: float) -> str:
    if abs(lateral) > abs(sagittal):
        return "to the right" if lateral > 0 else "to the left"
    return "forward" if sagittal > 0 else "backward"


class Findings:
    """Watches a recorded robot's rows for `Report`, and tells what led to each fall.

    It also puts stalls of the loop and missing actions on the timeline.
    """

    def __init__(self, columns: Sequence[str], timeline: Timeline) -> None:
        names = (*_COLUMNS, "recorded_frequency")  # which is NaN in a cycle without actions
        self._pick, self._timeline = itemgetter(*map(columns.index, names)), timeline
        self._mean = (0.0, 0.0)
        self._disturbed = self._answered = -math.inf  # when last so, in s
        self._onset, self._circumstances = 0.0, ""
        self._falls: list[_Fall] = []
        self._events_seen = 0

    def add(self, row: list[float], dt: float) -> None:
        """Take the next row, which comes so many seconds after the last."""
        px, py, vx, vy, vz, mode, period, frequency = self._pick(row)
        timeline, now = self._timeline, self._timeline.now
        off = (px - self._mean[0], py - self._mean[1])
        on_its_feet = mode in (Mode.STANDING, Mode.WALKING, Mode.PLAYING)
        if math.hypot(*off) > _DISTURBED and mode != Mode.FALLEN:
            if now - self._disturbed > _CALM_TIME:
                doing = MODE_NAMES.get(mode, "moving")
                if mode == Mode.WALKING:
                    doing += f" ({vx:.0%} forward, {vy:.0%} left, {vz:.0%} turn)"
                self._onset = now
                self._circumstances = f"the trunk tips {_direction(*off)} while {doing}"
            self._disturbed = now
        share = dt / (dt + (_MEAN_TIME if on_its_feet else _QUICK_MEAN_TIME))
        self._mean = (self._mean[0] + share * off[0], self._mean[1] + share * off[1])
        if mode == Mode.WALKING and _STALL < period < _RESTART:
            timeline.add_lasting("sign", f"the gait's loop stalls for {1000 * period:.0f} ms")
            self._answered += period
        if not math.isnan(frequency):
            self._answered = now
        elif mode == Mode.WALKING and _STALL < now - self._answered < math.inf:
            timeline.add_lasting("sign", "the controller's actions are missing")
        if any(kind == "fall" for _, kind, _ in timeline.events[self._events_seen :]):
            onset = self._onset if self._circumstances else now
            commands = [c for c in timeline.commands if c.start <= onset <= c.end + _AFTERMATH]
            way, latest = _direction(px, py), commands[-_MOST_COMMANDS:]
            self._falls.append(_Fall(now, way, self._onset, self._circumstances, latest))
            self._disturbed, self._circumstances = -math.inf, ""
        self._events_seen = len(timeline.events)

    def _story(self, fall: _Fall, since: float) -> list[tuple[float, str]]:
        """Return the times and lines that lead to a fall, from `since` seconds on."""
        onset = fall.onset if fall.circumstances else fall.t
        ends = self._timeline.ends
        signs = [
            (t, f"{text} was set" if kind.endswith("change") else text)
            for index, (t, kind, text) in enumerate(self._timeline.events)
            if kind not in ("fall", *REQUEST_KINDS)
            and t <= fall.t
            and ends.get(index, t) > max(onset - _WINDOW, since)
        ]
        # Those that come after the trunk has begun to tip are more likely its effects.
        causes = [sign for sign in signs if sign[0] <= onset]
        story = signs[:_MOST_SIGNS]
        if len(causes) > _MOST_SIGNS:
            story = [causes[0], *causes[1 - _MOST_SIGNS :]]  # the first, and the latest
        story += [(command.start, command.text) for command in fall.commands]
        if fall.circumstances:
            unexplained = "; nothing came before, so suspect a push, a trip or the tuning"
            if fall.commands:
                unexplained = "; no fault came before, so suspect what was asked, a push or a trip"
            story.append((fall.onset, fall.circumstances + unexplained * (not causes)))
        return [*sorted(story), (fall.t, f"it topples {fall.direction}")]

    def stories(self) -> list[tuple[str, list[tuple[float, str]]]]:
        """Return headings, each with its times and lines in order."""
        falls = [fall for fall in self._falls if fall.t > 0.0]
        starts = [-1.0, *(fall.t + _CALM_TIME for fall in falls)]
        told = [
            (f"Before fall {k + 1} of {len(falls)}" if k else _FIRST, self._story(fall, starts[k]))
            for k, fall in enumerate(falls[:_MOST_FALLS])
        ]
        return told or first_troubles(self._timeline)


def first_troubles(timeline: Timeline) -> list[tuple[str, list[tuple[float, str]]]]:
    """As `Findings.stories`, for a recording without a fall."""
    troubles = [
        event
        for event in timeline.events
        if not (event[1].endswith("change") or event[1] in REQUEST_KINDS)
    ]
    first_fault = next((k for k, event in enumerate(troubles) if event[1] == "fault"), 0)
    lines = [(t, text) for t, _, text in troubles[max(first_fault - 2, 0) :][:_MOST_SIGNS]]
    return [(_FIRST if lines else "No fall, fault or warning was found", lines)]

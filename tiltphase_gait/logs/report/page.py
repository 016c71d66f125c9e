"""Collects a replay's rows, in bounded memory, into one offline HTML page."""

import base64
import html
import json
import math
from collections.abc import Iterator, Sequence
from importlib import resources
from operator import itemgetter
from typing import Any

import numpy as np

from tiltphase_gait.logs.output import Replay
from tiltphase_gait.logs.report.findings import MODE_NAMES, Findings, first_troubles
from tiltphase_gait.logs.report.hardware import HardwareSummary
from tiltphase_gait.logs.report.spool import Block, Spool
from tiltphase_gait.logs.report.what_if import WhatIf

# Title, unit, columns. A recorded column is drawn behind its recomputed one.
_BODY_PANELS = (
    ("Lateral tilt, measured and expected", "rad", ("px", "expected_x")),
    ("Sagittal tilt, measured and expected", "rad", ("py", "expected_y")),
)
_OTHER_PANELS = (
    ("Battery", "V", ("battery",)),
    ("Loop timing", "s", ("period", "dt")),
    ("Gyro bias", "rad/s", ("bias_x", "bias_y", "bias_z")),
    ("Command", "", ("ramped_vx", "ramped_vy", "ramped_vz")),
    ("Arm tilt", "rad", ("arm_x", "arm_y")),
    ("Support foot tilt", "rad", ("support_foot_x", "support_foot_y")),
    ("Continuous foot tilt", "rad", ("continuous_foot_x", "continuous_foot_y")),
    ("Hip shift", "leg", ("hip_shift_x", "hip_shift_y")),
    ("Lean", "rad", ("lean_y",)),
    ("Crossing energy", "rad²", ("energy_left", "energy_right")),
    ("Swing out", "rad", ("swing_out_x", "swing_out_y")),
    ("Swing ground plane", "rad", ("swing_plane_x", "swing_plane_y")),
    ("Step placement", "rad", ("step_x", "step_y")),
    ("Gait frequency", "steps/s", ("frequency",)),
    ("Instability", "rad/s", ("instability",)),
    ("Maximum hip height", "tip leg", ("hip_height_max",)),
)
# A longer run keeps the extremes of each stretch, and every sample only around its events.
_ALL_SAMPLES = 12_000  # two minutes at 100 Hz
_STRETCHES = 3_000
_DETAILED_EVENTS = 12
_BEFORE, _AFTER = 6.0, 3.0  # s around an event


def _panels(table: Sequence[tuple[str, str, Sequence[str]]], known: Sequence[str]) -> list[Any]:
    return [
        {"title": title, "unit": unit, "series": [name for name in names if name in known]}
        for title, unit, names in table
        if any(name in known for name in names)
    ]


class Report:
    """Builds the HTML page. `export` gives it each row as that is read, and closes it."""

    def __init__(self, replay: Replay) -> None:
        self._timeline, self._log, known = replay.timeline, replay.hardware, replay.columns
        drawn = [name for _, _, names in _BODY_PANELS + _OTHER_PANELS for name in names]
        names = [name for name in (*drawn, *(f"recorded_{n}" for n in drawn)) if name in known]
        self._pick = itemgetter(*map(known.index, names))
        self._spool = Spool(["t", "battery", *names])
        self._hardware = HardwareSummary(self._log, self._timeline) if self._log else None
        self._findings = Findings(known, self._timeline) if self._log else None
        self._what_if = WhatIf(replay)
        self._mode = known.index("mode") if "mode" in known else None
        self._modes: list[tuple[float, float]] = []  # from when on, which
        self._count, self._last, self._has_battery = 0, 0.0, False

    def close(self) -> None:
        """Delete the temporary files."""
        self._spool.close()
        if self._hardware:
            self._hardware.close()

    def add(self, row: list[float]) -> None:
        """Take the replay's latest row."""
        now, voltage = self._timeline.now, self._log.voltage if self._log else math.nan
        dt, self._last = now - self._last, now
        self._count += 1
        self._has_battery |= voltage > 0.0
        self._spool.add([now, voltage, *self._pick(row)])
        if self._mode is not None and (not self._modes or self._modes[-1][1] != row[self._mode]):
            self._modes.append((now, row[self._mode]))
        self._what_if.add(row)
        if self._hardware and self._findings:
            self._hardware.add(dt)
            self._findings.add(row, dt)

    def _thinned(
        self, sources: Sequence[tuple[Spool, Sequence[str]]], detailed: Sequence[float]
    ) -> Iterator[Block]:
        """Yield blocks of rows: whole near the `detailed` times, and elsewhere their extremes."""
        size = self._count if self._count <= _ALL_SAMPLES else math.ceil(self._count / _STRETCHES)
        for first in range(0, self._count, size):
            count = min(size, self._count - first)
            rows = np.hstack([spool.read(first, count, names) for spool, names in sources])
            start, end = rows[0, 0], rows[-1, 0]
            near_event = any(t - _BEFORE <= end and start <= t + _AFTER for t in detailed)
            if size == self._count or near_event:
                yield rows
            else:
                yield np.array([np.fmin.reduce(rows), np.fmax.reduce(rows)])

    def _data(self, detailed: Sequence[float]) -> dict[str, object]:
        """Return all that plots.js draws."""
        names = [name for name in self._spool.names if name != "battery" or self._has_battery]
        sources, panels = [(self._spool, list(names))], _panels(_BODY_PANELS, names)
        gauges = self._hardware.gauges if self._hardware else {}
        for key in ("lag", "load", "heat"):
            if key in gauges and (joints := [joint for joint, _ in gauges[key].worst()]):
                gauge, series = gauges[key], [f"{key}:{joint}" for joint in joints]
                panels.append({"title": gauge.title, "unit": gauge.unit, "series": series})
                sources.append((gauge.spool, joints))
                names += series
        events = self._timeline.events
        notable = [t for wanted in ("fall", "fault") for t, kind, _ in events if kind == wanted]
        rows = np.vstack(list(self._thinned(sources, [*detailed, *notable[:_DETAILED_EVENTS]])))
        stories = self._findings.stories() if self._findings else first_troubles(self._timeline)
        return {
            "panels": panels + _panels(_OTHER_PANELS, names),
            "names": names,
            "values": base64.b64encode(rows.T.astype("<f4").tobytes()).decode(),
            "modes": [(t, MODE_NAMES.get(mode, f"mode {mode:g}")) for t, mode in self._modes],
            "events": events,
            "stories": stories,
            "what_if": self._what_if.lines(),
            "extremes": self._hardware.summary() if self._hardware else "",
            "samples": self._count,
            "thinned": len(rows) < self._count,
        }

    def html(self, title: str, detailed: Sequence[float]) -> str:
        """Return the page. It keeps every sample around the `detailed` times, in seconds."""
        files = resources.files("tiltphase_gait.logs.report")
        head, middle, tail, end = files.joinpath("page.html").read_text("utf-8").split("@@")
        # With "<" escaped, no text from a bag can close the element that holds it.
        payload = json.dumps(self._data(detailed)).replace("<", "\\u003c")
        script = files.joinpath("plots.js").read_text("utf-8")
        return "".join((head, html.escape(title), middle, payload, tail, script, end))

"""A page that shows a recording beside the nominal twin and the fitted one."""

import html
import io
from dataclasses import asdict

import numpy as np
from matplotlib.figure import Figure

from tiltphase_gait.identification.recording import Recording
from tiltphase_gait.identification.windows import choose_windows, measured, play
from tiltphase_gait.robot.loading import Robot
from tiltphase_gait.sim.variation import Variation
from tiltphase_gait.sim.wear import MEANINGS, Wear

_STYLES = {"measured": ("black", "-"), "nominal": ("tab:orange", ":"), "fitted": ("tab:blue", "-")}


class Comparison:
    """The windows that were fitted, as measured and in both twins, posing and stepping."""

    def __init__(self, robot: Robot, recording: Recording, wear: Wear) -> None:
        self._robot, self._wear = robot, wear
        windows = choose_windows(robot, recording)
        self._goals = [recording.goals[each.free : each.end] for each in windows]
        self._kinds = {
            kind: [k for k, each in enumerate(windows) if each.stepping == (kind == "stepping")]
            for kind in ("posing", "stepping")
        }
        self._tables = {
            "measured": [measured(recording, window) for window in windows],
            "nominal": play(robot, Variation(), recording, windows),
            "fitted": play(robot, wear.variation(robot), recording, windows),
        }

    def lines(self) -> list[str]:
        """Return the fitted values, and how far each twin is from the recording."""
        legs = [k for leg in self._robot.body.legs for k in leg.joints]
        values = asdict(self._wear).items()
        lines = [f"{name:<16}{value!s:<8} {MEANINGS[name]}" for name, value in values]
        lines += ["", f"{'RMS error':<20}{'legs, °':>9}{'gyro, rad/s':>13}"]
        for kind, chosen in self._kinds.items():
            for twin in ("nominal", "fitted"):
                pairs = [(self._tables[twin][k], self._tables["measured"][k]) for k in chosen]
                squares = np.square(np.concatenate([a - b for a, b in pairs]))
                joints, gyro = np.sqrt(squares[:, legs].mean()), np.sqrt(squares[:, -3:].mean())
                lines.append(f"{f'{kind}, {twin}':<20}{np.degrees(joints):9.2f}{gyro:13.3f}")
        return lines

    def _plot(self) -> str:
        body, dt = self._robot.body, self._robot.settings.gait.nominal_dt
        traces = [
            (k, f"{body.joints[k].name}\nbehind its goal, °") for k in body.legs[0].joints[1:]
        ]
        traces += [(-3, "roll rate, rad/s"), (-2, "pitch rate, rad/s")]
        figure = Figure(figsize=(12, 1.7 * len(traces)), layout="constrained")
        grid = figure.subplots(len(traces), 2, sharex="col", squeeze=False)
        for column, (kind, chosen) in zip(grid.T, self._kinds.items(), strict=True):
            for axes, (index, label) in zip(column, traces, strict=True):
                for name, tables in self._tables.items():
                    parts = [
                        np.degrees(self._goals[k][:, index] - tables[k][:, index])
                        if index >= 0
                        else tables[k][:, index]
                        for k in chosen
                    ]
                    values = np.concatenate([np.r_[part, np.nan] for part in parts])
                    colour, line = _STYLES[name]
                    axes.plot(dt * np.arange(len(values)), values, line, color=colour, label=name)
                axes.set_ylabel(label, parse_math=False)
            column[0].set_title(kind)
            column[-1].set_xlabel("s, of separate windows")
        grid[0, 0].legend(ncols=3)
        drawing = io.StringIO()
        figure.savefig(drawing, format="svg")
        return drawing.getvalue()[drawing.getvalue().index("<svg") :]

    def page(self) -> str:
        """Return the whole as one HTML file."""
        title, table = html.escape(f"{self._robot.name} and its twin"), "\n".join(self.lines())
        return (
            f'<!DOCTYPE html>\n<meta charset="utf-8"><title>{title}</title>\n<h1>{title}</h1>\n'
            f"<pre>{html.escape(table)}</pre>\n{self._plot()}"
        )

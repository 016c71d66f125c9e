"""Follows every joint's lag, load and temperature, to show those that fared worst."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tiltphase_gait.logs.hardware_log import HardwareLog
from tiltphase_gait.logs.report.spool import Spool
from tiltphase_gait.logs.timeline import Timeline

_SHOWN = 3  # joints in a plot
# Time constants in seconds: of a lag that lasts, of a joint's usual one, and of the load.
_LAG_TIME, _USUAL_TIME, _LOAD_TIME = 0.1, 3.0, 1.0
# A lag is remarked on above this, in radians, if it is also twice the joint's usual.
_LARGE_LAG = 0.25
# As is a battery that falls this share below its mean over so many seconds.
_SAG, _SAG_TIME = 0.1, 10.0

_Array = NDArray[np.float64]


class Gauge:
    """One quantity of all joints, which `HardwareSummary` records from row `start` on."""

    def __init__(self, title: str, unit: str, joints: Sequence[str], start: int) -> None:
        self.title, self.unit = title, unit
        self.spool = Spool(joints, start)
        self.peaks = np.full(len(joints), -np.inf)

    def add(self, values: _Array, severity: _Array) -> None:
        """Take a row: the values to plot, and the severity by which the joints are ranked."""
        self.spool.add(values)
        np.fmax(self.peaks, severity, out=self.peaks)

    def worst(self) -> list[tuple[str, float]]:
        """Return the few joints whose severity peaked highest, and those peaks."""
        order = np.argsort(-self.peaks, kind="stable")[:_SHOWN]
        return [(self.spool.names[k], float(self.peaks[k])) for k in order if self.peaks[k] > 0]


class HardwareSummary:
    """Keeps the gauges of lag, load and heat for `Report`.

    It also puts a joint that falls behind, and a battery that sags, on the timeline.
    """

    def __init__(self, log: HardwareLog, timeline: Timeline) -> None:
        self._log, self._timeline = log, timeline
        self.gauges: dict[str, Gauge] = {}
        self._count = 0
        self._recent_voltage = self._first_voltage = self._least_voltage = math.nan

    def close(self) -> None:
        """Delete the gauges' temporary files."""
        for gauge in self.gauges.values():
            gauge.spool.close()

    def _add_joint_gauges(self) -> None:
        joints, stall = self._log.joints, self._log.stall_torques()
        unit = "× stall torque" if stall else "N·m"
        start = self._count
        self.gauges["lag"] = Gauge("Joints that lagged most", "goal − angle, rad", joints, start)
        self.gauges["load"] = Gauge("Highest RMS loads", unit, joints, start)
        self._stall, self._unknown = np.array(stall or 1.0), np.full(len(joints), np.nan)
        self._lag, self._usual_lag, self._mean_square = np.zeros((3, len(joints)))

    def add(self, dt: float) -> None:
        """Read the hardware log at the next row, which comes so many seconds after the last."""
        log = self._log
        if log.joints:
            if "lag" not in self.gauges:
                self._add_joint_gauges()
            self._follow_lag(dt)
            self._follow_load(dt)
        if log.temperatures:
            if "heat" not in self.gauges:
                joints = list(log.temperatures)
                self.gauges["heat"] = Gauge("Hottest servos", "°C", joints, self._count)
            gauge = self.gauges["heat"]
            degrees = np.array([log.temperatures[joint] for joint in gauge.spool.names])
            gauge.add(degrees, degrees)
        if math.isfinite(log.voltage):
            self._follow_battery(dt, log.voltage)
        self._count += 1

    def _follow_lag(self, dt: float) -> None:
        log, gauge = self._log, self.gauges["lag"]
        if not len(log.goals) == len(log.angles) == len(log.joints):
            gauge.spool.add(self._unknown)
            self._lag *= _LAG_TIME / (dt + _LAG_TIME)
            return
        lag = np.subtract(log.goals, log.angles)
        size = np.fmax(np.abs(lag), 0.0)
        self._lag += dt / (dt + _LAG_TIME) * (size - self._lag)
        self._usual_lag += dt / (dt + _USUAL_TIME) * (size - self._usual_lag)
        gauge.add(lag, self._lag)
        k = int(self._lag.argmax())
        if self._lag[k] > max(_LARGE_LAG, 2 * self._usual_lag[k]):
            text = f"{log.joints[k]} is {size[k]:.2f} rad from its goal"
            self._timeline.add_lasting("sign", text)

    def _follow_load(self, dt: float) -> None:
        if len(self._log.torques) != len(self._mean_square):
            self.gauges["load"].spool.add(self._unknown)
            return
        square = np.fmax(np.square(self._log.torques), 0.0)
        self._mean_square += dt / (dt + _LOAD_TIME) * (square - self._mean_square)
        load = np.sqrt(self._mean_square) / self._stall
        self.gauges["load"].add(load, load)

    def _follow_battery(self, dt: float, voltage: float) -> None:
        if math.isnan(self._recent_voltage):
            self._recent_voltage = self._first_voltage = self._least_voltage = voltage
        self._least_voltage = min(self._least_voltage, voltage)
        if voltage < (1 - _SAG) * self._recent_voltage:
            text = f"the battery sags from {self._recent_voltage:.1f} V to {voltage:.1f} V"
            self._timeline.add_lasting("sign", text)
        self._recent_voltage += dt / (dt + _SAG_TIME) * (voltage - self._recent_voltage)

    def summary(self) -> str:
        """Return the extremes of the whole recording, in a line."""
        parts = []
        if math.isfinite(self._recent_voltage):
            parts.append(
                f"Battery from {self._first_voltage:.1f} V, lowest {self._least_voltage:.1f} V."
            )
        for name, wording in (
            ("heat", "Hottest: {} at {:.0f} °C."),
            ("load", "Highest load: {} at {:.2f} {unit}."),
            ("lag", "Largest lag: {} at {:.2f} rad."),
        ):
            if name in self.gauges and (worst := self.gauges[name].worst()):
                parts.append(wording.format(*worst[0], unit=self.gauges[name].unit))
        return " ".join(parts)

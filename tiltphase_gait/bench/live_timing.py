"""Measures the three nodes while they walk the twin."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from sensor_msgs.msg import JointState

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.nodes.transport.messages import INCOMING
from tiltphase_gait.sim.live.rig import live_rig

_OVERRUN = 0.015  # s; a cycle that takes half a period too long is late
# A loop that only sleeps runs beside the nodes, to show how late the computer itself is.
_EMPTY_LOOP = """
import sys, time
from tiltphase_gait.nodes import realtime
realtime.prepare()
last = due = time.monotonic()
late = []
for _ in range(int(100 * float(sys.argv[1]))):
    due += 0.01
    time.sleep(max(due - time.monotonic(), 0))
    now = time.monotonic()
    late.append(now - last > float(sys.argv[2]))
    last = now
print(100 * sum(late) / len(late))
"""


def _processor_seconds(pid: int) -> float:
    """Add a process's user and system time, fields 14 and 15 of proc(5)'s stat."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def resident_megabytes(pid: int) -> float:
    """Return the memory that a process occupies."""
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def time_live(description: Description, seconds: float) -> dict[str, float]:
    """Walk for some seconds, and return rates, latencies and costs, with units in their names.

    Times are taken at the virtual bus, from outside the nodes.
    """
    with live_rig(description) as rig:
        robot, pids = rig.robot.robot, [process.pid for process in rig.nodes.running.values()]
        rig.operator.stand()
        rig.operator.velocity = robot.velocity((0.4, 0.0, 0.0))
        rig.operator.wait(1.0)
        command = [sys.executable, "-c", _EMPTY_LOOP, str(max(seconds, 0.1)), str(_OVERRUN)]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as empty:
            readings: list[bytes] = []
            rig.operator.node.create_subscription(
                JointState, "joint_states", lambda data: readings.append(data), INCOMING, raw=True
            )
            rig.operator.wait(10.0, lambda: readings)
            readings.clear()
            rig.robot.cycles.clear()
            start, used = time.monotonic(), sum(map(_processor_seconds, pids))
            rig.operator.wait(seconds)
            share = (sum(map(_processor_seconds, pids)) - used) / (time.monotonic() - start)
            reading_rate = len(readings) / (time.monotonic() - start)
            with rig.robot.lock:
                sampled, written = np.array(rig.robot.cycles).reshape(-1, 2).T
            baseline = float(empty.communicate()[0])
        if rig.operator.mode != "walking" or len(written) < 2:
            raise TiltphaseError(
                f"the robot is {rig.operator.mode}, not walking; is the computer busy?"
            )
        figures = {
            "rate_hz": (len(written) - 1) / (written[-1] - written[0]),
            "joint_readings_hz": reading_rate,
            "latency_median_ms": 1000 * np.median(written - sampled),
            "latency_p99_ms": 1000 * np.percentile(written - sampled, 99),
            "cycles_over_15ms_percent": 100 * np.mean(np.diff(written) > _OVERRUN),
            "empty_loop_over_15ms_percent": baseline,
            "cpu_percent": 100 * share,
            "largest_process_mb": max(map(resident_megabytes, pids)),
        }
    return {name: round(float(value), 2) for name, value in figures.items()}

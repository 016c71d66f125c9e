"""Records half a minute, repeats it into bags of six minutes and an hour, and replays those."""

import os
import resource
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from rosbags.rosbag2 import CompressionFormat, CompressionMode, Reader, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.sim.live.rig import live_rig


def repeat(source, target, minutes):
    """Write a bag over and over, with its stamps moved on, until it lasts so many minutes."""
    writer = Writer(target, version=8, storage_plugin=StoragePlugin.MCAP)
    writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    types = get_typestore(Stores.ROS2_JAZZY)
    with Reader(source) as reader, writer:
        made = {
            c.id: writer.add_connection(c.topic, c.msgtype, typestore=types)
            for c in reader.connections
        }
        for shift in range(0, minutes * 60 * 10**9, reader.duration):
            for connection, arrival, data in reader.messages():
                if connection.msgtype.startswith(("sensor_msgs", "nav_msgs", "diagnostic_msgs")):
                    seconds, nanoseconds = struct.unpack_from("<iI", data, 4)
                    stamp = struct.pack(
                        "<iI", *divmod(seconds * 10**9 + nanoseconds + shift, 10**9)
                    )
                    data = bytes(data[:4]) + stamp + bytes(data[12:])
                writer.write(made[connection.id], arrival + shift, data)


def cpu_time():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    with live_rig(Description("op3", record=folder / "walk")) as rig:
        rig.operator.stand()
        rig.operator.velocity = (0.2, 0.0, 0.3)
        rig.operator.wait(30.0)
    for minutes in (6, 60):
        bag, report = (
            folder / str(minutes),
            Path(sys.argv[1] if sys.argv[1:] else folder / "r.html"),
        )
        repeat(folder / "walk", bag, minutes)
        start = cpu_time()
        command = ["replay", bag, "--report", report]
        replay = subprocess.Popen([sys.executable, "-m", "tiltphase_gait", *command])
        peak = 0
        while replay.poll() is None:
            status = Path(f"/proc/{replay.pid}/status").read_text().partition("VmHWM:")[2].split()
            peak = int(status[0]) if status else peak
            time.sleep(0.1)
        print(
            f"{minutes} minutes: exit {replay.returncode}, {cpu_time() - start:.0f} s of CPU, "
            f"{peak / 1000:.0f} MB of memory, report {os.path.getsize(report) / 1e6:.1f} MB"
        )

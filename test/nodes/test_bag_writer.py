"""Bags that we write, read by rosbags."""

import ctypes
import subprocess
import sys

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Odometry
from rcl_interfaces.msg import Log, ParameterEvent
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu
from std_msgs.msg import String
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from tiltphase_gait.nodes.recording.bag_writer import BagWriter

MESSAGES = {
    "/robot_description": String(data="<robot/>"),
    "/imu": Imu(orientation_covariance=[1.0] * 9),
    "/odom": Odometry(child_frame_id="base_link"),
    "/diagnostics": DiagnosticArray(status=[DiagnosticStatus(level=b"\x01", name="°C")]),
    "/rosout": Log(msg="hello"),
    "/parameter_events": ParameterEvent(node="gait"),
    "/trajectory": JointTrajectory(points=[JointTrajectoryPoint(positions=[0.5])]),
}


def no_library(name):
    raise OSError(name)


@pytest.mark.parametrize("zstd", [True, False])
def test_another_library_reads_every_message_by_the_bags_own_definitions(
    tmp_path, monkeypatch, zstd
):
    from rosbags.rosbag2 import Reader
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    if not zstd:
        monkeypatch.setattr(ctypes, "CDLL", no_library)
    bag, written = BagWriter(tmp_path / "walk"), []
    channels = {
        t: bag.add_topic(t, type(m), t == "/robot_description") for t, m in MESSAGES.items()
    }
    bag.add_topic("/silent", String)
    # The clock is set back on the way.
    for second in (5, 6, 2, 7):
        for topic, message in MESSAGES.items():
            written.append((topic, serialize_message(message)))
            bag.write(channels[topic], second * 10**9, written[-1][1])
        bag.flush()
    bag.close()

    types, jazzy = get_typestore(Stores.EMPTY), get_typestore(Stores.ROS2_JAZZY)
    with Reader(tmp_path / "walk") as reader:
        assert [(c.topic, bytes(data)) for c, _, data in reader.messages()] == written
        assert reader.message_count == len(written)
        assert len(list(reader.messages(start=7 * 10**9))) == len(MESSAGES)
        for connection in reader.connections:
            kind = connection.msgtype
            types.register(get_types_from_msg(connection.msgdef.data, kind))
            assert types.hash_rihs01(kind) == jazzy.hash_rihs01(kind)
        latched = [c.topic for c in reader.connections if c.ext.offered_qos_profiles]
        assert latched == ["/robot_description"]
    assert (b"zstd" in (tmp_path / "walk" / "walk.mcap").read_bytes()) == zstd


def test_recording_needs_no_extra():
    code = "import sys, tiltphase_gait.nodes.recording.recorder, tiltphase_gait._extras as e; "
    code += "print(sorted(sys.modules.keys() & e.MODULES.keys()))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"

"""Keeping Fast DDS from shared memory, without opening the robot to its network."""

import os
from pathlib import Path

import pytest
import rclpy
from live import expect, rig_for

from tiltphase_gait.nodes.middleware import new_context, without_shared_memory

RANGE, FAST_DDS = "ROS_AUTOMATIC_DISCOVERY_RANGE", "rmw_fastrtps_cpp"


def range_at_init(monkeypatch, middleware=FAST_DDS, **variables):
    monkeypatch.setattr(os, "environ", {RANGE: "LOCALHOST", "ROS_DISTRO": "jazzy"} | variables)
    before = os.environ[RANGE]
    with without_shared_memory(middleware):
        during = os.environ[RANGE]
    assert os.environ[RANGE] == before
    return during


@pytest.mark.parametrize(("distro", "prefix"), [("jazzy", "FASTRTPS"), ("kilted", "FASTDDS")])
def test_our_profile_keeps_to_localhost_in_place_of_ros(monkeypatch, distro, prefix):
    assert range_at_init(monkeypatch, ROS_DISTRO=distro) == "SYSTEM_DEFAULT"
    assert "127.0.0.1" in Path(os.environ[f"{prefix}_DEFAULT_PROFILES_FILE"]).read_text()


@pytest.mark.parametrize(
    "setting",
    [
        {RANGE: "SUBNET"},
        {"middleware": "rmw_cyclonedds_cpp"},
        {"ROS_DISTRO": "humble"},
        {"ROS_DISTRO": "rolling"},
        {"ROS_STATIC_PEERS": "laptop"},
        {"ROS_DISCOVERY_SERVER": "laptop"},
        {"FASTRTPS_DEFAULT_PROFILES_FILE": "mine.xml"},
        {"FASTDDS_DEFAULT_PROFILES_FILE": "mine.xml"},
    ],
    ids=str,
)
def test_the_range_stays_wherever_the_profile_might_not_be_obeyed(monkeypatch, setting):
    assert range_at_init(monkeypatch, **setting) == setting.get(RANGE, "LOCALHOST")


def test_so_it_does_beside_a_profile_that_fast_dds_finds_by_itself(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "DEFAULT_FASTRTPS_PROFILES.xml").touch()
    assert range_at_init(monkeypatch) == "LOCALHOST"


def test_a_tool_offers_no_shared_memory_unless_the_user_has_set_fast_dds_up(monkeypatch):
    at_init = []
    monkeypatch.setattr(rclpy, "init", lambda **_: at_init.append(dict(os.environ)))
    own = {"FASTDDS_BUILTIN_TRANSPORTS": "SHM", "FASTDDS_DEFAULT_PROFILES_FILE": "mine.xml"}
    for variables in ({"ROS_DISTRO": "jazzy"}, dict(own)):
        monkeypatch.setattr(os, "environ", variables)
        new_context()
    assert "udpv4" in Path(at_init[0]["FASTRTPS_DEFAULT_PROFILES_FILE"]).read_text()
    assert at_init[1] == own


def udp_ports(pid):
    sockets = {os.path.realpath(fd).rpartition("/")[2] for fd in Path(f"/proc/{pid}/fd").iterdir()}
    rows = [row.split() for row in Path("/proc/net/udp").read_text().splitlines()[1:]]
    return {int(row[1].split(":")[1], 16) for row in rows if f"socket:[{row[9]}]" in sockets}


@pytest.mark.live
@pytest.mark.skipif(os.environ.get("ROS_DISTRO") == "humble", reason="it has no discovery range")
def test_the_nodes_have_neither_shared_memory_nor_multicast():
    with rig_for() as rig:
        expect(rig.operator, lambda: rig.operator.mode == "waiting")
        multicast = 7400 + 250 * int(os.environ["ROS_DOMAIN_ID"])  # by the RTPS standard
        for process in rig.nodes.running.values():
            assert "/dev/shm/fast" not in Path(f"/proc/{process.pid}/maps").read_text()
            ports = udp_ports(process.pid)
            assert multicast not in ports
            assert any(multicast < port < multicast + 250 for port in ports)

"""What is written for Gazebo. `make gazebo` tries it in Gazebo itself."""

import math
from pathlib import Path
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
import yaml
from rigid_joints import rigid_twin, true_velocity

from tiltphase_gait.drivers.topics import command_topics
from tiltphase_gait.robot.loading import load_robot, share_folder
from tiltphase_gait.sim import gazebo

PORTED = Path(__file__).parents[1] / "release" / "data" / "0.2.0" / "ported"


def numbers(element, path):
    return np.array(element.findtext(path).split(), dtype=float)


@pytest.mark.parametrize("name", ["op3", "igus_op", PORTED], ids=["op3", "igus_op", "ported"])
def test_world_bridge_and_parameters_agree_with_the_robot(tiltphase, tmp_path, name):
    code, out, _ = tiltphase("gazebo", "--robot", name, "--out", tmp_path / "new")
    assert code == 0 and "--topics --use-sim-time" in out
    robot = load_robot(name, [tmp_path / "new" / gazebo.PARAMETERS])
    world = fromstring((tmp_path / "new" / gazebo.WORLD).read_text())
    bridge = yaml.safe_load((tmp_path / "new" / gazebo.BRIDGE).read_text())
    model = world.find("world/model/link/sensor/../..")
    links = {link.get("name"): link for link in model.findall("link")}
    assert sum(numbers(k, "inertial/mass")[0] for k in links.values()) == pytest.approx(robot.mass)

    to_ros = {row["gz_topic_name"]: row["ros_topic_name"] for row in bridge}
    sent = {row["ros_topic_name"] for row in bridge if row["direction"] == "ROS_TO_GZ"}
    assert sent == set(command_topics(robot))
    assert to_ros[model.findtext("link/sensor/topic")] == robot.settings.topics.imu
    *controllers, states = model.findall("plugin")
    assert to_ros[states.findtext("topic")] == robot.settings.topics.joint_states
    for joint, controller in zip(model.findall("joint"), controllers, strict=True):
        (original,) = (j for j in robot.urdf.joints if j.name == joint.get("name"))
        placed = robot.urdf.links[original.child].to_root
        assert numbers(links[joint.findtext("child")], "pose")[:3] == pytest.approx(placed[:3, 3])
        assert numbers(joint, "axis/xyz") == pytest.approx(placed[:3, :3] @ original.axis)
        assert controller.findtext("joint_name") == original.name
        assert to_ros[controller.findtext("topic")] == f"joint_commands/{original.name}"


def test_the_imu_is_mounted_as_the_filter_expects(op3):
    world = fromstring(gazebo.world_sdf(op3.tuned({"imu.mount_roll": 3.0, "imu.mount_yaw": 1.0})))
    assert numbers(world, ".//sensor/pose")[3:] == pytest.approx((3.0, 0.0, 1.0))


def speed_errors(params, rate):
    walk = rigid_twin(load_robot("op3", params), rate, delay=0.02)
    assert walk.run(1.5)
    commands = ((0.2, 0.0, 0.0), (0.0, 0.1, 0.0))
    return [math.dist(true_velocity(walk, c) or (math.inf, 0.0), c[:2]) for c in commands]


@pytest.mark.slow
@pytest.mark.parametrize("rate", [10, 25, 50])
def test_gazebo_yaml_holds_its_speeds_on_joints_that_do_not_yield(rate):
    assert max(speed_errors([share_folder() / "config" / "gazebo.yaml"], rate)) < 0.03


@pytest.mark.slow
def test_the_shipped_gait_does_not():
    assert max(speed_errors([], 50)) > 0.03

"""What replay.launch.py starts, with the names resolved by rclpy itself."""

import pytest
import rclpy
import yaml

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.controller import ControllerNode
from tiltphase_gait.nodes.imu_filter import ImuFilterNode
from tiltphase_gait.nodes.launch import replaying
from tiltphase_gait.nodes.launch.description import REPLAY, Description


@pytest.mark.parametrize(("namespace", "own_player"), [("", True), ("red", True), ("red", False)])
def test_a_replay_says_nothing_where_a_robot_listens(tmp_path, namespace, own_player):
    description = Description("op3", namespace=namespace, target="replay")
    arguments = replaying.nodes(description, own_player)[0].arguments
    rclpy.init(args=arguments, signal_handler_options=rclpy.SignalHandlerOptions.NO)
    nodes = [ImuFilterNode(), ControllerNode()]
    try:
        names = {node.get_fully_qualified_name() for node in nodes}
        names |= {each.topic_name for node in nodes for each in node.publishers}
        names |= {n.resolve_service_name(each.srv_name) for n in nodes for each in n.services}
        heard = {each.topic_name for node in nodes for each in node.subscriptions}
    finally:
        for node in nodes:
            node.destroy_node()
        rclpy.shutdown()
    assert {name for name in names if not name.startswith(REPLAY)} == {"/parameter_events"}

    command = replaying.player(description, tmp_path, loop=False)
    topics = [*command[command.index("--topics") + 1 : command.index("--remap")], "/clock"]
    rules = dict(rule.split(":=") for rule in command[command.index("--remap") + 1 :])
    assert all(rules[topic].startswith(REPLAY) for topic in topics)
    needed = [topic for topic in topics if not topic.endswith("joint_states")]
    assert heard >= {rules[topic] if own_player else topic for topic in needed}


def test_no_robot_may_take_the_replays_namespace():
    with pytest.raises(TiltphaseError, match="kept for replays"):
        Description("op3", namespace=f"{REPLAY}/red").load()


def test_the_bag_is_checked_before_anything_starts(tmp_path):
    with pytest.raises(TiltphaseError, match="does not exist"):
        replaying.matched_to(tmp_path / "absent", Description("op3"))
    topics = [{"topic_metadata": {"name": "/red/imu/data_raw"}}]
    stated = {"rosbag2_bagfile_information": {"topics_with_message_count": topics}}
    (tmp_path / "metadata.yaml").write_text(yaml.safe_dump(stated))
    assert replaying.matched_to(tmp_path, Description("op3")).namespace == "/red"
    with pytest.raises(TiltphaseError, match="no /blue/imu/data_raw, but /red/imu/data_raw"):
        replaying.matched_to(tmp_path, Description("op3", namespace="blue"))

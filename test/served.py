"""The gait node's `CommandServer` on a desk, with real messages and no ROS graph or clock."""

from types import SimpleNamespace

from desk_states import standing
from geometry_msgs.msg import PoseStamped
from std_srvs.srv import Trigger

from tiltphase_gait.nodes.command_server import CommandServer
from tiltphase_gait.nodes.transport.commands import set_level_pose
from tiltphase_gait.nodes.transport.messages import stamped

EPOCH = 1_700_000_000 * 10**9


def pose_message(frame, pose, stamp_ns=0):
    return stamped(set_level_pose(PoseStamped(), frame, pose), stamp_ns)


class PaperNode:
    """Keeps the callbacks that it is given, and what is published and logged."""

    label = "gait"

    def __init__(self, settings):
        self.settings, self.callbacks, self.sent, self.log = settings, {}, {}, []

    def create_subscription(self, kind, topic, callback, quality):
        self.callbacks[topic] = callback

    def create_service(self, kind, name, callback):
        self.callbacks[name] = lambda: callback(None, Trigger.Response())

    def create_publisher(self, kind, topic, quality):
        return SimpleNamespace(publish=self.sent.setdefault(topic, []).append)

    def get_logger(self):
        return SimpleNamespace(**dict.fromkeys(("info", "warning", "error"), self.log.append))

    def resolve_topic_name(self, name):
        return name

    def get_publishers_info_by_topic(self, topic):
        return []


class PaperActionServer:
    def __init__(self, node, kind, name, handle_accepted_callback, **others):
        node.callbacks[name] = handle_accepted_callback

    def conclude(self, handle, callback):
        handle.result = callback(handle)


class Served:
    """A standing robot. `lookup` stands in for tf2, and `kinds` for the two actions' classes."""

    def __init__(self, monkeypatch, lookup=None, overrides=None, kinds=(None, None)):
        self.desk = desk = standing(overrides)
        self.node = PaperNode(desk.robot.settings)
        module = "tiltphase_gait.nodes.command_server."
        monkeypatch.setattr(module + "tf2_lookup", lambda node, trunk: lookup)
        monkeypatch.setattr(module + "_FOLLOW_JOINT_TRAJECTORY", kinds[0])
        monkeypatch.setattr(module + "_NAVIGATE_TO_POSE", kinds[1])
        monkeypatch.setattr("tiltphase_gait.nodes.actions.server._LateServer", PaperActionServer)
        self.server = CommandServer(self.node, desk.supervisor, desk.driver, "base_link")
        self.server.offer_torque_on_services()
        self.after_cycle = lambda: None
        self.run(0.01)
        self.told()

    @property
    def stamp(self):
        return EPOCH + round(self.desk.time * 1e9)

    def run(self, seconds):
        for _ in range(round(100 * seconds)):
            self.desk.cycle()
            self.after_cycle()
            self.server.update(self.desk.time, self.stamp)

    def send(self, name, *message):
        return self.node.callbacks[name](*message)

    def told(self):
        """Return what gait/status has said of tasks since the last call, without repeats."""
        words = []
        for message in self.node.sent["gait/status"]:
            number, *rest = [pair.value for pair in message.values][:4]
            if (number, rest) != getattr(self, "_last", None):
                words.append(" ".join(rest).strip())
            self._last = number, rest
        self.node.sent["gait/status"].clear()
        return words

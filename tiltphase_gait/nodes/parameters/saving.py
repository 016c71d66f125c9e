"""Serves `gait/save_parameters`, which saves the tuning of all three nodes as one file."""

import json
import time
from pathlib import Path
from typing import Any

from rclpy.node import Node
from rclpy.parameter import Parameter
from std_msgs.msg import String
from std_srvs.srv import Trigger

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.parameters.tuning_file import TuningFile, default_path
from tiltphase_gait.nodes.spinning import spinning
from tiltphase_gait.nodes.transport.messages import LATCHED
from tiltphase_gait.params import CONTROLLER, IMU_FILTER

# Seconds in which a change made just before the request reaches us from another node.
_GRACE = 0.1


class TuningSaver:
    """Gathers the three nodes' parameters, and saves them on request.

    The gait node makes one, or the controller in a replay. It answers from a hidden node with a
    thread of its own, so that no cycle waits for the disk.
    """

    def __init__(self, node: Any, robot_name: str) -> None:
        self._node, startup = node, node.startup
        path = default_path(robot_name, node.robot_namespace, startup["startup.target"])
        if startup["startup.save_to"]:
            path = Path(startup["startup.save_to"]).expanduser().absolute()
        self._file = TuningFile(
            path, startup["startup.robot"], node.parameter_files, node.robot_namespace
        )
        # Version 0.1 saved every namespace's tuning to one file.
        saved = path if path.exists() else default_path(robot_name)
        if self._file.unused(node.settings, saved):
            node.get_logger().warning(f"a saved tuning lies unused; add {saved} to params")
        self._announced: dict[str, str] = {}  # the latest `<node>/parameters` of each other node
        self._others = [name for name in (IMU_FILTER, CONTROLLER) if name != node.get_name()]
        for name in self._others:
            node.create_subscription(String, f"{name}/parameters", self._listener(name), LATCHED)
        server = Node(
            "_tuning_saver",
            context=node.context,
            namespace=node.get_namespace(),
            # It needs no clock, and a simulator may send a thousand ticks a second.
            parameter_overrides=[Parameter("use_sim_time", value=False)],
            enable_rosout=False,
            start_parameter_services=False,
        )
        server.create_service(Trigger, "gait/save_parameters", self._save)
        node.on_destroy.enter_context(spinning(server))

    def _listener(self, name: str) -> Any:
        return lambda message: self._announced.update({name: message.data})

    def _save(self, request: Any, response: Any) -> Any:
        time.sleep(_GRACE)
        path = self._file.path
        try:
            settings = self._node.settings
            for name in self._others:
                if name not in self._announced:
                    raise TiltphaseError(f"{name} is not running, so its tuning is unknown")
                settings = settings.updated(json.loads(self._announced[name])["parameters"])
            for note in self._file.save(settings):
                self._node.get_logger().warning(note)
            response.success, response.message = True, str(path)
        except (TiltphaseError, OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            response.success, response.message = False, f"cannot save {path}: {error}"
        return response

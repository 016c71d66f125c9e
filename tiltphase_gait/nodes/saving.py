"""Saves the tuning of all three nodes as one override file."""

import json
import os
from pathlib import Path
from typing import Any

from std_msgs.msg import String
from std_srvs.srv import Trigger

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.messages import LATCHED
from tiltphase_gait.nodes.tunable import TunableNode
from tiltphase_gait.params import CONTROLLER, IMU_FILTER, declaration_of
from tiltphase_gait.robot import parameter_files
from tiltphase_gait.robot.loading import robot_settings


class TuningSaver:
    def __init__(self, node: TunableNode, robot_name: str) -> None:
        self._node, self._robot_name = node, robot_name
        self._base = robot_settings(node.startup["startup.robot"])
        self._from_files = parameter_files.read_all(map(Path, node.parameter_files))
        default = Path(
            os.environ.get("ROS_HOME", "~/.ros"), "tiltphase_gait", f"{robot_name}_tuning.yaml"
        )
        self._path = Path(node.startup["startup.save_to"] or default).expanduser().absolute()
        self._announced: dict[str, str] = {}
        for name in (IMU_FILTER, CONTROLLER):
            node.create_subscription(String, f"{name}/parameters", self._listener(name), LATCHED)
        node.create_service(Trigger, "gait/save_parameters", self._save)

    def _listener(self, name: str) -> Any:
        return lambda message: self._announced.update({name: message.data})

    def _save(self, request: Any, response: Any) -> Any:
        try:
            settings = self._node.settings
            for name in (IMU_FILTER, CONTROLLER):
                if name not in self._announced:
                    raise TiltphaseError(f"{name} is not running, so its tuning is unknown")
                settings = settings.updated(json.loads(self._announced[name])["parameters"])
            # A port given on the command line is no tuning. Offsets from a file must not be lost.
            changed = settings.changes_from(self._base).items()
            values = {k: v for k, v in self._from_files.items() if declaration_of(k).read_only}
            values |= {k: v for k, v in changed if not declaration_of(k).read_only}
            comment = f"Differences from the parameters of {self._robot_name}."
            parameter_files.write(self._path, values, comment, durable=False)
            response.success, response.message = True, str(self._path)
        except (TiltphaseError, OSError, ValueError, KeyError, TypeError, AttributeError) as error:
            response.success, response.message = False, f"cannot save {self._path}: {error}"
        return response

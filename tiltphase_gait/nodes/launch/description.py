"""Which processes make a running robot. The launch files and `tiltphase run` both start these."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tiltphase_gait.drivers.families import make_driver
from tiltphase_gait.drivers.imu.serial_imu import SerialImu
from tiltphase_gait.drivers.port import check_free
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.params import NODES, Value
from tiltphase_gait.robot.loading import Robot, load_robot

# A replay's nodes, topics and services are all below this namespace, and no robot's are.
REPLAY = "/tiltphase_replay"


class Process(NamedTuple):
    executable: str
    arguments: list[str]


def check_bag_folder(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise TiltphaseError(f"{folder} exists already; record into a new folder")


@dataclass(frozen=True)
class Description:
    """`target` is "sim" or "replay", or empty for a robot. Each saves to a file of its own."""

    robot: str
    params: Sequence[Path] = ()
    overrides: Mapping[str, Value] = field(default_factory=dict)
    namespace: str = ""
    record: Path | None = None
    single_process: bool = False
    save_to: Path | None = None
    target: str = ""

    @property
    def node_namespace(self) -> str:
        """The absolute namespace in which the nodes run."""
        own = "/" + self.namespace.strip("/")
        return REPLAY + own.rstrip("/") if self.target == "replay" else own

    def load(self) -> Robot:
        """Find every mistake here, once, and not in each of three processes."""
        if not re.fullmatch(r"/?([A-Za-z_]\w*(/[A-Za-z_]\w*)*/?)?", self.namespace, re.ASCII):
            raise TiltphaseError(f"'{self.namespace}' is no ROS namespace; use one like robot1")
        if self.namespace.strip("/").partition("/")[0] == REPLAY[1:]:
            raise TiltphaseError(f"the namespace {REPLAY} is kept for replays; use another")
        robot = load_robot(self.robot, self.params, self.overrides, namespace=self.namespace)
        make_driver(robot)
        if robot.settings.imu.source != "topic":
            SerialImu(robot.settings)
        if self.record:
            check_bag_folder(self.record)
        return robot

    def node_arguments(self, extra: Mapping[str, Value] | None = None) -> list[str]:
        return self._ros_arguments(
            {
                "startup.robot": self.robot,
                "startup.params": "\n".join(map(str, self.params)),
                "startup.save_to": str(self.save_to or ""),
                "startup.target": self.target,
                **self.overrides,
                **(extra or {}),
            }
        )

    def _ros_arguments(self, values: Mapping[str, Value]) -> list[str]:
        arguments = ["--ros-args", "-r", f"__ns:={self.node_namespace}"]
        for name, value in values.items():
            if value != "":
                # JSON's quoting keeps a path such as 007 or "a: b" a string.
                arguments += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
        return arguments

    def processes(self, robot: Robot) -> list[Process]:
        # A second filter and controller would talk over those of the robot that is running.
        check_free(robot.settings.bus.port)
        names = ("all_nodes",) if self.single_process else NODES
        processes = [Process(name, self.node_arguments()) for name in names]
        if self.record:
            values: dict[str, Value] = {
                "startup.record": str(self.record),
                "command.stamped": robot.settings.command.stamped,
            }
            processes.insert(0, Process("recorder", self._ros_arguments(values)))
        return processes

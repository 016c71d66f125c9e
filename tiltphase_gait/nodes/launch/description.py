"""Which processes make a running robot. The launch files and `tiltphase run` both start these."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tiltphase_gait.drivers.families import make_driver
from tiltphase_gait.drivers.imu.sources import make_imu
from tiltphase_gait.drivers.port import check_free
from tiltphase_gait.drivers.topics import check_topics
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.params import NODES, Value
from tiltphase_gait.robot.loading import Robot, load_robot

# A replay's nodes, topics and services are all below this namespace, and no robot's are.
REPLAY = "/tiltphase_replay"
# Seconds from asking a process to stop until it is forced to. The gait may need 7 to bring the
# robot to rest and to finish a relax.
STOP_TIME = 12


class Process(NamedTuple):
    """One of the package's executables, and its command line."""

    executable: str
    arguments: list[str]


def check_bag_folder(folder: Path) -> None:
    """Refuse a folder to record into, unless it is absent or empty."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise TiltphaseError(f"{folder} exists already; record into a new folder")


@dataclass(frozen=True)
class Description:
    """What to run, as the launch files, `tiltphase run` and the live tests ask for it.

    The fields are the launch arguments of docs/ros-interface.md. `overrides` are parameters that
    beat the files in `params`. `target` is "sim" or "replay", or empty for a real robot; each saves
    its tuning to a file of its own.
    """

    robot: str
    params: Sequence[Path] = ()
    overrides: Mapping[str, Value] = field(default_factory=dict)
    namespace: str = ""
    record: Path | None = None
    single_process: bool = False
    save_to: Path | None = None
    target: str = ""
    use_sim_time: bool = False

    @property
    def node_namespace(self) -> str:
        """The absolute namespace in which the nodes run."""
        own = "/" + self.namespace.strip("/")
        return REPLAY + own.rstrip("/") if self.target == "replay" else own

    def load(self) -> Robot:
        """Return the robot, or raise. A mistake is so reported once, and not by three processes."""
        if not re.fullmatch(r"/?([A-Za-z_]\w*(/[A-Za-z_]\w*)*/?)?", self.namespace, re.ASCII):
            raise TiltphaseError(f"'{self.namespace}' is no ROS namespace; use one like robot1")
        if self.namespace.strip("/").partition("/")[0] == REPLAY[1:]:
            raise TiltphaseError(f"the namespace {REPLAY} is kept for replays; use another")
        robot = load_robot(self.robot, self.params, self.overrides, namespace=self.namespace)
        if robot.settings.topics.enabled:
            check_topics(robot)
        else:
            # Making a driver checks its settings, and opens no port.
            make_driver(robot)
            if robot.settings.imu.source != "topic":
                make_imu(robot.settings)
        if self.record:
            check_bag_folder(self.record)
        return robot

    def node_arguments(self, extra: Mapping[str, Value] | None = None) -> list[str]:
        """Return the command line of any of the three nodes, with `extra` parameters on top."""
        startup: dict[str, Value] = {
            "startup.robot": self.robot,
            "startup.params": "\n".join(map(str, self.params)),
            "startup.save_to": str(self.save_to or ""),
            "startup.target": self.target or ("sim" if self.use_sim_time else ""),
        }
        if self.use_sim_time:
            startup["use_sim_time"] = True
        return self._ros_arguments({**startup, **self.overrides, **(extra or {})})

    def _ros_arguments(self, values: Mapping[str, Value]) -> list[str]:
        arguments = ["--ros-args", "-r", f"__ns:={self.node_namespace}"]
        for name, value in values.items():
            if value != "":
                # JSON's quoting keeps a path such as 007 or "a: b" a string.
                arguments += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
        return arguments

    def processes(self, robot: Robot) -> list[Process]:
        """Return the processes to start, the gait's last. `robot` is what `load` returned."""
        # A second filter and controller would talk over those of the robot that is running.
        if not robot.settings.topics.enabled:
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

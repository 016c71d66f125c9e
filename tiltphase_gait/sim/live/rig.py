"""The real nodes on a virtual robot, and an operator who commands them, all private to this run."""

import contextlib
import os
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.nodes.launch.description import Description
from tiltphase_gait.nodes.launch.processes import NodeProcesses
from tiltphase_gait.nodes.middleware import isolate_ros
from tiltphase_gait.robot.loading import load_robot
from tiltphase_gait.sim.live.operator_node import Operator
from tiltphase_gait.sim.live.reset_service import serving_reset
from tiltphase_gait.sim.live.virtual_robot import VirtualRobot
from tiltphase_gait.sim.variation import Variation


@dataclass
class Rig:
    """All that `live_rig` has started. The nodes' output goes to the file `log`."""

    robot: VirtualRobot
    operator: Operator
    nodes: NodeProcesses
    description: Description
    log: Path


@contextlib.contextmanager
def live_rig(
    description: Description,
    variation: Variation | None = None,
    prepare: Callable[[VirtualRobot], object] = lambda robot: None,
) -> Iterator[Rig]:
    """Start everything. `prepare` may tamper with the virtual robot before the nodes meet it."""
    isolate_ros()
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tiltphase-")))
        model = load_robot(
            description.robot, description.params, description.overrides, description.namespace
        )
        robot = stack.enter_context(VirtualRobot(model, folder, variation))
        prepare(robot)
        description = replace(
            description,
            overrides={**description.overrides, **robot.overrides, "command.stamped": False},
            namespace=description.namespace or f"twin{os.getpid()}",
            target="sim",
        )
        stack.enter_context(serving_reset(robot, description.namespace))
        log = stack.enter_context((folder / "nodes.log").open("ab"))
        nodes = NodeProcesses(description.processes(description.load()), log)
        rig = Rig(robot, Operator(description.namespace), nodes, description, folder / "nodes.log")
        stack.callback(rig.operator.close)
        stack.callback(lambda: rig.nodes.stop())

        def watchdog() -> None:
            if rig.nodes.ended():
                raise TiltphaseError("a node has ended:\n" + rig.log.read_text()[-1500:])

        rig.operator.watchdog = watchdog
        yield rig

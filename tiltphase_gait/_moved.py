"""Keeps the old names of moved modules, which owners' copies of the launch files import."""

import importlib
import sys
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "tiltphase_gait.nodes.description": "tiltphase_gait.nodes.launch.description",
    "tiltphase_gait.nodes.launching": "tiltphase_gait.nodes.launch.launching",
    "tiltphase_gait.nodes.replaying": "tiltphase_gait.nodes.launch.replaying",
    "tiltphase_gait.sim.virtual_robot": "tiltphase_gait.sim.live.virtual_robot",
}


class _OldNames(Loader):
    """Python's import system asks this for each module. It answers only for those in `MOVED`."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # An import gives whatever it then finds in sys.modules, so both names are one module.
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


def install() -> None:
    """Answer first, since an earlier release's files may be left in a colcon workspace."""
    sys.meta_path.insert(0, _OldNames())

"""Bipedal walking with corrective actions in the tilt phase space.

The names in `__all__` are the Python interface, which later releases keep; docs/python.md says
which of their members count. The modules behind them are internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from tiltphase_gait import _docstrings, _moved, _native

if TYPE_CHECKING:
    from tiltphase_gait.attitude.complementary import AttitudeFilter
    from tiltphase_gait.biped import Biped
    from tiltphase_gait.control.controller import TiltPhaseController
    from tiltphase_gait.errors import TiltphaseError
    from tiltphase_gait.messages.actions import Actions
    from tiltphase_gait.messages.gait_state import GaitState
    from tiltphase_gait.params import Settings
    from tiltphase_gait.robot.loading import robot_settings

__all__ = [
    "Actions",
    "AttitudeFilter",
    "Biped",
    "GaitState",
    "Settings",
    "TiltPhaseController",
    "TiltphaseError",
    "robot_settings",
]
__version__ = "0.2.0"

# Empty when the per-cycle path runs compiled.
_INTERPRETED_BECAUSE = _native.choose()
_moved.install()

# Loaded on first use, so that a process pays only for what it runs.
_HOMES = {
    "Actions": "messages.actions",
    "AttitudeFilter": "attitude.complementary",
    "Biped": "biped",
    "GaitState": "messages.gait_state",
    "Settings": "params",
    "TiltPhaseController": "control.controller",
    "TiltphaseError": "errors",
    "robot_settings": "robot.loading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tiltphase_gait' has no attribute '{name}'")
    found = getattr(importlib.import_module(f"tiltphase_gait.{_HOMES[name]}"), name)
    if isinstance(found, type):
        _docstrings.restore(found, _native.PACKAGE / f"{_HOMES[name].replace('.', '/')}.py")
    return found

"""Every parameter, declared once, and validated sets of values."""

from tiltphase_gait.params.declaration import CONTROLLER, GAIT, IMU_FILTER, NODES, Parameter, Value
from tiltphase_gait.params.settings import (
    DECLARED,
    JOINT_FIELDS,
    Settings,
    declaration_of,
    within_range,
)

__all__ = [
    "CONTROLLER",
    "DECLARED",
    "GAIT",
    "IMU_FILTER",
    "JOINT_FIELDS",
    "NODES",
    "Parameter",
    "Settings",
    "Value",
    "declaration_of",
    "within_range",
]

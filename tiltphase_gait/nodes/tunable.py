"""A node whose share of the declared parameters can be tuned while it runs."""

import json
from typing import Any

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.node import Node
from rclpy.parameter import Parameter as RosParameter
from std_msgs.msg import String

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.nodes.messages import LATCHED
from tiltphase_gait.params import Parameter, Value, declaration_of
from tiltphase_gait.robot.loading import robot_settings
from tiltphase_gait.robot.parameter_files import is_foreign

_STARTUP = {
    "startup.robot": "Shipped robot or robot folder that was loaded",
    "startup.params": "Parameter files that were loaded on top of it, one a line",
    "startup.save_to": "File that gait/save_parameters writes; empty for one under ~/.ros",
}


def _descriptor(parameter: Parameter) -> Any:
    unit = f" [{parameter.unit}]" if parameter.unit else ""
    descriptor = ParameterDescriptor(
        description=parameter.meaning + unit, read_only=parameter.read_only
    )
    low, high = parameter.low, parameter.high
    if isinstance(parameter.default, float):
        # With any other step, rclpy rejects what a dragged slider sends.
        bounds = FloatingPointRange(from_value=float(low), to_value=float(high), step=0.0)
        descriptor.floating_point_range = [bounds]
    elif type(parameter.default) is int:
        descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high), step=1)]
    descriptor.additional_constraints = ", ".join(parameter.choices)
    return descriptor


def _strictly(parameter: Parameter, value: object) -> Value:
    """rclpy's own range check forgives no rounding."""
    checked = parameter.checked(value)
    if isinstance(checked, float):
        return float(min(max(checked, parameter.low), parameter.high))
    return checked


class TunableNode(Node):  # type: ignore[misc]
    """Loads `startup.robot`, then `startup.params`, then ROS's own overrides, into `settings`.

    Files go through our reader and not ROS's, which takes only one of the forms that people write.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name, automatically_declare_parameters_from_overrides=True)
        given = {key: p.value for key, p in self.get_parameters_by_prefix("").items()}
        self.startup = {key: str(given.get(key, "")) for key in _STARTUP}
        overrides = {key: value for key, value in given.items() if not is_foreign(key)}
        for key in given.keys() & {*overrides, *_STARTUP}:
            self.undeclare_parameter(key)
        self.parameter_files = self.startup["startup.params"].splitlines()
        loaded = robot_settings(self.startup["startup.robot"] or None, self.parameter_files)
        self.settings = loaded.updated(overrides)
        self.revision = 0
        self.label = self.get_fully_qualified_name().lstrip("/")  # in diagnostics

        own = [p for p in map(declaration_of, self.settings) if p.node == name]
        self._own = {parameter.name: parameter for parameter in own}
        # rqt_reconfigure lists them in this order, so sliders come before hardware.
        declarations = [
            (p.name, _strictly(p, self.settings[p.name]), _descriptor(p))
            for p in sorted(own, key=lambda parameter: parameter.read_only)
        ]
        for key, meaning in _STARTUP.items():
            descriptor = ParameterDescriptor(description=meaning, read_only=True)
            declarations.append((key, self.startup[key], descriptor))
        self.declare_parameters("", declarations, ignore_override=True)
        self.add_pre_set_parameters_callback(self._coerce)
        self.add_on_set_parameters_callback(self._check)
        self.add_post_set_parameters_callback(self._apply)
        self._announcer = self.create_publisher(String, f"{name}/parameters", LATCHED)
        self._announce()

    def retune(self) -> None:
        """Pass the changed `settings` on to the core."""
        raise NotImplementedError

    def _coerce(self, changes: list[Any]) -> list[Any]:
        """Turn 2 into 2.0, and log refusals, which rqt_reconfigure does not show."""
        coerced = []
        for change in changes:
            try:
                if not is_foreign(change.name):
                    change = RosParameter(change.name, value=self._checked(change))
            except ParameterError as error:
                self.get_logger().warning(f"refused: {error}")
            coerced.append(change)
        return coerced

    def _checked(self, change: Any) -> Value:
        parameter = declaration_of(change.name)
        if change.name not in self._own:
            raise ParameterError(f"parameter '{change.name}' belongs to node {parameter.node}")
        if parameter.read_only:
            raise ParameterError(
                f"parameter '{change.name}' is read-only; set it in a file and restart"
            )
        return _strictly(parameter, change.value)

    def _check(self, changes: list[Any]) -> Any:
        try:
            for change in changes:
                if change.name in self._own:
                    self._checked(change)
        except ParameterError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _apply(self, changes: list[Any]) -> None:
        values = {
            c.name: c.value
            for c in changes
            if c.name in self._own and c.value != self.settings[c.name]
        }
        if values:
            self.settings = self.settings.updated(values)
            self.revision += 1
            self.retune()
            self._announce()

    def _announce(self) -> None:
        values = {name: self.settings[name] for name in self._own}
        self._announcer.publish(
            String(data=json.dumps({"revision": self.revision, "parameters": values}))
        )

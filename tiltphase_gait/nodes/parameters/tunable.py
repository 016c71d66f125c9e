"""A node whose share of the declared parameters can be tuned while it runs."""

import contextlib
import copy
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
from tiltphase_gait.files.parameter_files import is_foreign
from tiltphase_gait.nodes.launch.description import REPLAY
from tiltphase_gait.nodes.parameters import panel
from tiltphase_gait.nodes.parameters.saving import TuningSaver
from tiltphase_gait.nodes.transport.messages import LATCHED
from tiltphase_gait.params import CONTROLLER, DECLARED, GAIT, Parameter, Value, declaration_of
from tiltphase_gait.params.checks import conflicts
from tiltphase_gait.robot.loading import robot_files, robot_settings

_STARTUP = {
    "startup.robot": "Shipped robot or robot folder that was loaded",
    "startup.params": "Parameter files that were loaded on top of it, one a line",
    "startup.save_to": "File that gait/save_parameters writes; empty for one under ~/.ros",
    "startup.target": "sim or replay; empty for a robot",
}
_SIM_TIME = "use_sim_time"


def _descriptor(parameter: Parameter) -> Any:
    unit = f" [{parameter.unit}]" if parameter.unit else ""
    descriptor = ParameterDescriptor(
        description=parameter.meaning + unit, read_only=parameter.read_only
    )
    low, high = parameter.low, parameter.high
    if isinstance(parameter.default, float):
        descriptor.floating_point_range = [_slider(low, high)]
    elif type(parameter.default) is int:
        descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high), step=1)]
    descriptor.additional_constraints = ", ".join(parameter.choices)
    return descriptor


def _slider(low: float, high: float) -> Any:
    # With any other step, rclpy rejects what a dragged slider sends.
    return FloatingPointRange(from_value=float(low), to_value=float(high), step=0.0)


def _clipped(parameter: Parameter, value: object) -> Value:
    """Return the checked value, clipped, since rclpy's own range check forgives no rounding."""
    checked = parameter.checked(value)
    if isinstance(checked, float):
        return float(min(max(checked, parameter.low), parameter.high))
    return checked


class TunableNode(Node):  # type: ignore[misc]
    """The base of the three nodes, which keeps `settings` and calls `retune` when they change.

    It loads `startup.robot`, then `startup.params`, then ROS's own overrides. Files go through our
    reader and not ROS's, which takes only one of the forms that people write. Humble has no
    callbacks before and after a change, so the methods that set are overridden.
    """

    def __init__(self, name: str) -> None:
        self._own: dict[str, Parameter] = {}
        self.on_destroy = contextlib.ExitStack()
        super().__init__(name, automatically_declare_parameters_from_overrides=True)
        given = {key: p.value for key, p in self.get_parameters_by_prefix("").items()}
        self.startup = {key: str(given.get(key, "")) for key in _STARTUP}
        overrides = {key: value for key, value in given.items() if not is_foreign(key)}
        for key in given.keys() & {*overrides, *_STARTUP, _SIM_TIME}:
            self.undeclare_parameter(key)
        robot, replaying = self.startup["startup.robot"], self.startup["startup.target"] == "replay"
        self.parameter_files = self.startup["startup.params"].splitlines()
        self.robot_namespace: str = self.get_namespace().removeprefix(REPLAY if replaying else "")
        loaded = robot_settings(robot or None, self.parameter_files, namespace=self.robot_namespace)
        self.settings = loaded.updated(overrides)
        self.revision = 0  # counts the changes, so that a replay knows which values were in force
        self.label = self.get_fully_qualified_name().lstrip("/")  # in diagnostics

        self._declare(name, bool(given.get(_SIM_TIME)))
        for conflict in conflicts(self.settings):
            # A conflict's text begins with a parameter's name. Only its node warns of it.
            subject = DECLARED.get(conflict.split()[0])
            if (subject.node if subject else GAIT) == name:
                self.get_logger().warning(conflict)
        self._announcer = self.create_publisher(String, f"{name}/parameters", LATCHED)
        self._announce()
        if replaying and robot and name == CONTROLLER:
            TuningSaver(self, robot_files(robot)[0].stem)

    def _declare(self, node: str, sim_time: bool) -> None:
        """Declare this node's parameters, in the order in which rqt_reconfigure is to list them."""
        offsets = [f"joints.{joint}.offset" for joint in self.settings.joint_names()]
        names = dict.fromkeys([*DECLARED, *offsets, *self.settings])
        own = panel.in_order(node, (p for p in map(declaration_of, names) if p.node == node))
        declarations = [(p.name, _clipped(p, self.settings[p.name]), _descriptor(p)) for p in own]
        for key, meaning in _STARTUP.items():
            descriptor = ParameterDescriptor(description=meaning, read_only=True)
            declarations.append((key, self.startup[key], descriptor))
        declarations.append((_SIM_TIME, sim_time, ParameterDescriptor()))
        self.declare_parameters("", declarations, ignore_override=True)
        self._own = {parameter.name: parameter for parameter in own}

    def retune(self) -> None:
        """Pass the changed `settings` on to the core."""
        raise NotImplementedError

    def destroy_node(self) -> None:
        """Close what was added to `on_destroy`, the latest first, and end the node."""
        self.on_destroy.close()
        super().destroy_node()

    def describe_parameter(self, name: str) -> Any:
        """Offer a slider that is fine enough to drag. The whole range may still be set."""
        descriptor, parameter = super().describe_parameter(name), self._own.get(name)
        if parameter is None or not isinstance(parameter.default, float):
            return descriptor
        span = panel.slider_span(parameter, self.settings.real(name))
        if span != (parameter.low, parameter.high):
            descriptor = copy.copy(descriptor)
            descriptor.floating_point_range = [_slider(*span)] if span else []
            descriptor.additional_constraints = f"{parameter.low:g} to {parameter.high:g}"
        return descriptor

    def set_parameters(self, parameter_list: list[Any]) -> list[Any]:
        """Set each parameter by itself, so that one refusal does not stop the others."""
        return [self.set_parameters_atomically([change]) for change in parameter_list]

    def set_parameters_atomically(self, parameter_list: list[Any]) -> Any:
        """Turn 2 into 2.0, move what follows, and log refusals, which rqt does not show."""
        foreign = [change for change in parameter_list if is_foreign(change.name)]
        try:
            asked = {c.name: self._checked(c) for c in parameter_list if not is_foreign(c.name)}
            values = panel.with_followers(self.settings, asked)
        except ParameterError as error:
            self.get_logger().warning(f"refused: {error}")
            return SetParametersResult(successful=False, reason=str(error))
        ours = [RosParameter(name, value=value) for name, value in values.items()]
        result = super().set_parameters_atomically([*foreign, *ours])
        changed = {name: value for name, value in values.items() if value != self.settings[name]}
        if result.successful and changed:
            self.settings = self.settings.updated(changed)
            self.revision += 1
            self.retune()
            self._announce()
            for name in changed.keys() - asked.keys():
                self.get_logger().info(f"{name} follows, to {changed[name]}")
        return result

    def _checked(self, change: Any) -> Value:
        """Return the value of a change, or raise `ParameterError` if this node cannot take it."""
        parameter = declaration_of(change.name)
        if change.name not in self._own and parameter.node != self.get_name():
            raise ParameterError(f"parameter '{change.name}' belongs to node {parameter.node}")
        if parameter.read_only:
            raise ParameterError(
                f"parameter '{change.name}' is read-only; set it in a file and restart"
            )
        if change.name not in self._own:
            raise ParameterError(f"parameter '{change.name}' names no joint of this robot")
        return _clipped(parameter, change.value)

    def _announce(self) -> None:
        """Publish all values on `<node>/parameters`, for the recorder and for `TuningSaver`."""
        values = {name: self.settings[name] for name in self._own}
        text = json.dumps({"revision": self.revision, "parameters": values})
        self._announcer.publish(String(data=text))

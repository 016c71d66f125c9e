"""The one declaration behind validation, ROS descriptors, tuner bounds and the reference page."""

import math
from dataclasses import dataclass

from tiltphase_gait.errors import ParameterError

Value = bool | int | float | str

IMU_FILTER = "imu_filter"
CONTROLLER = "tilt_phase_controller"
GAIT = "gait"
NODES = (IMU_FILTER, CONTROLLER, GAIT)

# A bound that was stored in single precision comes back slightly outside its range.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Parameter:
    """The declaration of one scalar setting, whose type is that of its default.

    `Settings` checks values against it, and the nodes, the tuner and the reference page list it.
    """

    name: str
    default: Value
    meaning: str
    low: float = 0.0  # the range of a number
    high: float = 0.0
    unit: str = ""
    choices: tuple[str, ...] = ()  # of a text; any text will do if there are none
    read_only: bool = False  # read once, at start-up
    node: str = ""  # the ROS node that offers it

    def checked(self, value: object) -> Value:
        """Return the value in this parameter's type, or raise `ParameterError`."""
        if isinstance(self.default, bool):
            if not isinstance(value, bool):
                raise self._refusal(value, "true or false")
            return value
        if isinstance(self.default, str):
            if not isinstance(value, str):
                raise self._refusal(value, "text (put it in quotes)")
            if self.choices and value not in self.choices:
                raise self._refusal(value, "one of " + ", ".join(self.choices))
            return value
        return self._checked_number(value)

    def _checked_number(self, value: object) -> int | float:
        whole = isinstance(self.default, int)
        kind = "a whole number" if whole else "a number"
        wanted = f"{kind} from {self.low:.10g} to {self.high:.10g}"
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self._refusal(value, wanted)
        low = self.low - (0 if whole else _ROUNDING * abs(self.low))
        high = self.high + (0 if whole else _ROUNDING * abs(self.high))
        if not low <= value <= high or (whole and value != math.floor(value)):
            raise self._refusal(value, wanted)
        return int(value) if whole else float(value)

    def _refusal(self, value: object, wanted: str) -> ParameterError:
        return ParameterError(f"parameter '{self.name}' must be {wanted}, not {value!r:.60}")


class Fields:
    """Lets one line in a group both declare a parameter and read its value.

    Each method returns the parameter's value from `values`, or else its default. If `declared` is a
    list, the declaration is added to it, which is how `DECLARED` is built. A `fixed` parameter is
    read once, at start-up. Every text is fixed, as all describe hardware.
    """

    def __init__(
        self,
        values: dict[str, Value],
        declared: list[Parameter] | None = None,
        prefix: str = "",
        node: str = "",
    ) -> None:
        self._values, self._declared, self._prefix, self._node = values, declared, prefix, node

    def within(self, group: str, node: str = "") -> "Fields":
        """Return the fields named `<group>.*`, which belong to `node` if one is given."""
        return Fields(self._values, self._declared, f"{self._prefix}{group}.", node or self._node)

    def _value(
        self,
        name: str,
        default: Value,
        meaning: str,
        fixed: bool,
        span: tuple[float, float] = (0.0, 0.0),
        unit: str = "",
        choices: tuple[str, ...] = (),
        node: str = "",
    ) -> Value:
        name = self._prefix + name
        if self._declared is not None:
            owner = node or self._node
            self._declared.append(
                Parameter(name, default, meaning, span[0], span[1], unit, choices, fixed, owner)
            )
        return self._values.get(name, default)

    def real(
        self,
        name: str,
        default: float,
        low: float,
        high: float,
        unit: str,
        meaning: str,
        fixed: bool = False,
        node: str = "",
    ) -> float:
        """Declare a float from `low` to `high`. `node` overrules the group's."""
        return float(self._value(name, float(default), meaning, fixed, (low, high), unit, (), node))

    def pair(
        self,
        stem: str,
        defaults: tuple[float, float],
        low: float,
        high: float,
        unit: str,
        meaning: str,
    ) -> tuple[float, float]:
        """Declare `<stem>_lateral` and `<stem>_sagittal`, the order of a tilt phase."""
        return (
            self.real(stem + "_lateral", defaults[0], low, high, unit, meaning + ", sideways"),
            self.real(stem + "_sagittal", defaults[1], low, high, unit, meaning + ", fore and aft"),
        )

    def whole(
        self,
        name: str,
        default: int,
        low: int,
        high: int,
        unit: str,
        meaning: str,
        fixed: bool = False,
    ) -> int:
        """Declare an integer from `low` to `high`."""
        return int(self._value(name, default, meaning, fixed, (float(low), float(high)), unit))

    def flag(self, name: str, default: bool, meaning: str, fixed: bool = False) -> bool:
        """Declare a boolean."""
        return bool(self._value(name, default, meaning, fixed))

    def text(self, name: str, default: str, meaning: str, choices: tuple[str, ...] = ()) -> str:
        """Declare a string, which must be one of `choices` if there are any."""
        return str(self._value(name, default, meaning, True, choices=choices))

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
    """A scalar setting. Its type is that of its default."""

    name: str
    default: Value
    meaning: str
    low: float = 0.0
    high: float = 0.0
    unit: str = ""
    choices: tuple[str, ...] = ()
    read_only: bool = False
    node: str = ""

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


def real(
    name: str, default: float, low: float, high: float, unit: str, meaning: str, fixed: bool = False
) -> Parameter:
    """Declare a float. A `fixed` parameter is read once, at start-up."""
    return Parameter(name, float(default), meaning, low, high, unit, read_only=fixed)


def whole(
    name: str, default: int, low: int, high: int, unit: str, meaning: str, fixed: bool = False
) -> Parameter:
    """Declare an integer."""
    return Parameter(name, default, meaning, low, high, unit, read_only=fixed)


def flag(name: str, default: bool, meaning: str, fixed: bool = False) -> Parameter:
    """Declare a switch."""
    return Parameter(name, default, meaning, read_only=fixed)


def text(name: str, default: str, meaning: str, choices: tuple[str, ...] = ()) -> Parameter:
    """Declare a string. All of them describe hardware, so none changes at run time."""
    return Parameter(name, default, meaning, choices=choices, read_only=True)

"""A complete, validated set of parameter values."""

import copy
import difflib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params.declaration import GAIT, Fields, Parameter, Value
from tiltphase_gait.params.devices import JointGroup
from tiltphase_gait.params.groups import Groups


def _declarations(read: Callable[[Fields], object]) -> dict[str, Parameter]:
    declared: list[Parameter] = []
    read(Fields({}, declared))
    return {parameter.name: parameter for parameter in declared}


DECLARED = _declarations(Groups()._read)
# Each joint of a robot has these, as `joints.<joint name>.<field>`.
JOINT_FIELDS = _declarations(JointGroup)

_JOINTS = "joints."


def declaration_of(name: str) -> Parameter:
    """Look a parameter up. A misspelt name raises `ParameterError` with a suggestion."""
    if name in DECLARED:
        return DECLARED[name]
    stem, _, field = name.rpartition(".")
    candidates = list(DECLARED)
    if stem.startswith(_JOINTS):
        if field in JOINT_FIELDS:
            return replace(JOINT_FIELDS[field], name=name, node=GAIT)
        candidates = [f"{stem}.{known}" for known in JOINT_FIELDS]
    close = difflib.get_close_matches(name[:200], candidates, n=1) or [
        known for known in candidates if known.endswith("." + field)
    ]
    hint = f"did you mean '{close[0]}'?" if close else "docs/parameters.md lists them all"
    raise ParameterError(f"unknown parameter '{name:.200}'; {hint}")


def within_range(values: Mapping[str, float]) -> dict[str, Value]:
    """Confine values to their declared ranges, and round them to four significant digits."""
    confined: dict[str, Value] = {}
    for name, value in values.items():
        parameter = DECLARED[name]
        short = round(value) if isinstance(parameter.default, int) else float(f"{value:.4g}")
        confined[name] = parameter.checked(min(max(short, parameter.low), parameter.high))
    return confined


class Settings(Groups, Mapping[str, Value]):
    """Every parameter's value by its dotted name: the defaults, with overrides on top. Immutable.

    An unknown name or a value out of range raises `TiltphaseError`.
    """

    def __init__(self, overrides: Mapping[str, object] | None = None) -> None:
        self._values = {name: parameter.default for name, parameter in DECLARED.items()}
        for name, value in (overrides or {}).items():
            self._values[name] = declaration_of(name).checked(value)
        self._read(Fields(self._values))

    def __getitem__(self, name: str) -> Value:
        if name not in self._values and name.startswith(_JOINTS):
            return JOINT_FIELDS[name.rpartition(".")[2]].default
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def updated(self, overrides: Mapping[str, object]) -> "Settings":
        """Return a copy with some values replaced."""
        updated = copy.copy(self)
        checked = {name: declaration_of(name).checked(value) for name, value in overrides.items()}
        updated._values = self._values | checked
        updated._read(Fields(updated._values))
        return updated

    def changes_from(self, base: "Settings") -> dict[str, Value]:
        """Return the values that differ from those of `base`."""
        return {name: value for name, value in self._values.items() if base[name] != value}

    def joint_names(self) -> list[str]:
        """Return the joints for which anything is set."""
        names = (name for name in self._values if name.startswith(_JOINTS))
        return list(dict.fromkeys(name[len(_JOINTS) :].rpartition(".")[0] for name in names))

    def joint(self, name: str) -> JointGroup:
        """Return the fields of one joint."""
        return JointGroup(Fields(self._values, prefix=f"{_JOINTS}{name}."))

    def real(self, name: str) -> float:
        """Return a number whose name is data, as it is to a tuner."""
        return float(self[name])

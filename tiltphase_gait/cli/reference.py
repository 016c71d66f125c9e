"""Writes docs/parameters.md from the declarations. `make docs` runs this."""

from collections.abc import Iterable, Mapping

from tiltphase_gait.params import DECLARED, JOINT_FIELDS, NODES, Parameter, Settings, Value
from tiltphase_gait.robot.loading import robot_settings, shipped_robots

_INTRODUCTION = """\
# Parameters

`make docs` generates this page from the declarations. A default applies where neither the robot
nor a file sets a value, and a shipped robot's value is shown where it is not the default.
Parameters marked † are read at start-up only. Lengths are in *legs* (hip to ankle, straight) or
*tip legs* (hip to sole). [tuning.md](tuning.md) says which to change, and
[the glossary](glossary.md) explains the words.
"""


def _shown(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f"`{value}`" if value else ""
    return f"{value:.7g}"


def _cells(parameter: Parameter, robots: Iterable[Settings]) -> list[str]:
    default, span = parameter.default, ", ".join(parameter.choices)
    if not isinstance(default, bool | str):
        span = f"{parameter.low:.7g} to {parameter.high:.7g}"
    values = [settings[parameter.name] for settings in robots]
    shipped = ["" if value == default else _shown(value) or "none" for value in values]
    name = f"`{parameter.name}`" + " †" * parameter.read_only
    return [name, _shown(default), *shipped, span, parameter.unit, parameter.meaning]


def _section(title: str, parameters: Iterable[Parameter], robots: Mapping[str, Settings]) -> str:
    header = ["Name", "Default", *(f"`{name}`" for name in robots), "Range", "Unit", "Meaning"]
    rows = [header, *(_cells(parameter, robots.values()) for parameter in parameters)]
    lines = [f"| {' | '.join(row)} |" for row in rows]
    lines.insert(1, "|---" * len(header) + "|")
    return f"\n## {title}\n\n" + "\n".join(lines) + "\n"


def parameter_reference() -> str:
    """Return the page as Markdown."""
    robots = {name: robot_settings(name) for name in shipped_robots()}
    nodes = [
        _section(f"Node `{node}`", [p for p in DECLARED.values() if p.node == node], robots)
        for node in NODES
    ]
    title = "Each joint, as `joints.<name>.<field>` of node `gait`"
    return _INTRODUCTION + "".join(nodes) + _section(title, JOINT_FIELDS.values(), {})


if __name__ == "__main__":
    print(parameter_reference(), end="")

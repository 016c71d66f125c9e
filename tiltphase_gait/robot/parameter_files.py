"""Parameter files in the forms that people and tools write: ROS style, nested, or flat."""

import difflib
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.params import DECLARED, NODES, Settings, Value, declaration_of
from tiltphase_gait.robot.text import decode, read_bounded, replacing

MAX_BYTES = 1 << 20
MAX_DEPTH = 16
MAX_ENTRIES = 10_000

_SECTION = "ros__parameters"
# Dumps of a live node include ROS's own parameters, and those that told the node what to load.
_FOREIGN = ("use_sim_time", "start_type_description_service", "qos_overrides", "startup")
# YAML 1.1 reads 3e0 as text and 010 as eight. People mean neither.
_WHOLE = re.compile(r"[-+]?\d{1,18}")
_REAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

# A name's parts, the value's node, and the line
_Entry = tuple[tuple[str, ...], Any, int]


def is_foreign(name: str) -> bool:
    """Tell whether a node's parameter is about ROS or start-up, not about the robot."""
    return name.partition(".")[0] in _FOREIGN


def _compose(text: str) -> list[Any]:
    depth = 0
    for count, event in enumerate(yaml.parse(text, yaml.SafeLoader)):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise ParameterError(f"it is nested more than {MAX_DEPTH} levels deep")
        if count > 3 * MAX_ENTRIES:
            raise ParameterError(f"it has more than {MAX_ENTRIES} entries")
    return list(yaml.compose_all(text, yaml.SafeLoader))


def _entries(root: Any) -> Iterator[_Entry]:
    """Yield the leaves. Aliases can multiply a small file, so the walk itself is bounded."""
    pending: list[_Entry] = [((), root, 1)]
    for _ in range(MAX_ENTRIES):
        if not pending:
            return
        path, node, line = pending.pop()
        if len(path) > MAX_DEPTH:
            raise ParameterError(f"it is nested more than {MAX_DEPTH} levels deep")
        if not isinstance(node, yaml.MappingNode):
            yield path, node, line
            continue
        lines: dict[str, int] = {}
        children = []
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise ParameterError(f"line {line}: a key must be a name")
            if key.value in lines:
                raise _duplicate(key.value, lines[key.value], line)
            lines[key.value] = line
            children.append(((*path, key.value.strip()), value, line))
        pending.extend(reversed(children))
    raise ParameterError(f"it has more than {MAX_ENTRIES} entries")


def _duplicate(name: str, first: int, second: int) -> ParameterError:
    return ParameterError(f"duplicate key '{name}' on lines {first} and {second}; keep one")


def _value(name: str, node: Any) -> Value:
    parameter = declaration_of(name)
    if not isinstance(node, yaml.ScalarNode):
        raise ParameterError(f"parameter '{name}' takes one value, not a list")
    word: str = node.value
    if isinstance(parameter.default, str):
        return parameter.checked(word)
    word = word.strip()
    if _WHOLE.fullmatch(word):
        return parameter.checked(int(word))
    if _REAL.fullmatch(word):
        return parameter.checked(float(word))
    if _REAL.fullmatch(word.replace(",", ".")):
        raise ParameterError(f"parameter '{name}' is {word}; write it with a decimal point")
    return parameter.checked(_FLAGS.get(word.lower(), word))


def _applies(selector: tuple[str, ...], name: str) -> bool:
    """Tell whether a ROS section is for our nodes. One with our parameters had better be."""
    node = "/".join(selector).rpartition("/")[2]
    if node in (*NODES, "*", "**", ""):
        return True
    close = difflib.get_close_matches(node, NODES, n=1, cutoff=0.8)
    if name in DECLARED or close:
        meant = DECLARED[name].node if name in DECLARED else close[0]
        raise ParameterError(f"unknown node '{node}'; did you mean '{meant}' or '/**'?")
    return False


def parse(text: str) -> dict[str, Value]:
    """Return the validated values that a YAML text sets."""
    general: dict[str, Value] = {}
    specific: dict[str, Value] = {}
    lines: dict[tuple[tuple[str, ...], str], int] = {}
    for root in _compose(text):
        for path, node, line in _entries(root):
            empty = isinstance(node, yaml.ScalarNode) and node.tag.endswith(":null")
            split = path.index(_SECTION) if _SECTION in path else -1
            selector, name = path[: max(split, 0)], ".".join(path[split + 1 :])
            if not name and not empty:
                raise ParameterError(f"line {line}: expected 'name: value' pairs")
            if not name or is_foreign(name):
                continue
            if (selector, name) in lines:
                raise _duplicate(name, lines[selector, name], line)
            lines[selector, name] = line
            # A section whose entries are all commented out sets nothing.
            if empty and any(known.startswith(name + ".") for known in (*DECLARED, "joints.")):
                continue
            try:
                if _applies(selector, name):
                    named = bool(selector) and not selector[-1].endswith("*")
                    (specific if named else general)[name] = _value(name, node)
            except ParameterError as error:
                raise ParameterError(f"line {line}: {error}") from None
    return general | specific


def read(path: Path) -> dict[str, Value]:
    """Return the validated values that a file sets."""
    text = decode(read_bounded(path, MAX_BYTES, ParameterError))
    try:
        # Text pasted from a web page has no-break spaces where YAML needs real ones.
        return parse(
            re.sub(r"(?m)(^|:)[ \xa0]+", lambda m: m[0].replace("\xa0", " "), text).rstrip("\x1a")
        )
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        problem = getattr(error, "problem", None) or getattr(error, "reason", "")
        hint = "; indent with spaces, not tabs" if "\\t" in problem else ""
        raise ParameterError(f"{path}: {where}not valid YAML: {problem}{hint}") from None
    except ParameterError as error:
        raise ParameterError(f"{path}: {error}") from None


def read_all(paths: Iterable[Path]) -> dict[str, Value]:
    """Merge files, later ones winning."""
    return {name: value for path in paths for name, value in read(path).items()}


def load_settings(*paths: Path | str) -> Settings:
    """Return the defaults with these files on top."""
    return Settings(read_all(map(Path, paths)))


def dump(values: Mapping[str, Value], comment: str = "") -> str:
    """Return a ROS parameter file that suits all three nodes."""
    header = "".join(f"# {_printable(line)}".rstrip() + "\n" for line in comment.splitlines())
    document = {"/**": {_SECTION: dict(values)}}
    return header + str(yaml.safe_dump(document, sort_keys=False, allow_unicode=True))


def _printable(line: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in line)


def write(path: Path, values: Mapping[str, Value], comment: str = "", durable: bool = True) -> None:
    """Write a parameter file atomically. An earlier one is kept with `.bak` added to its name."""
    if path.is_file():
        shutil.copyfile(path, path.with_name(path.name + ".bak"))
    with replacing(path, durable) as stream:
        stream.write(dump(values, comment))

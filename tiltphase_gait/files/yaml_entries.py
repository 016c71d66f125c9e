"""Flattens YAML into entries that keep their lines, with bounded work whatever the text."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from tiltphase_gait.errors import ParameterError

MAX_DEPTH = 16
MAX_ENTRIES = 10_000
# The words that YAML 1.1 takes for true and false.
FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

_STANDARD = "tag:yaml.org,2002:"
_PLAIN = {"null", "bool", "int", "float", "str", "timestamp", "value", "merge", "map", "seq"}
_TOO_DEEP = f"it is nested more than {MAX_DEPTH} levels deep"
_TOO_MANY = f"it has more than {MAX_ENTRIES} entries"


class Entry(NamedTuple):
    """A leaf of a document, as the readers of parameter and motion files take it.

    `keys` lead to it from the root, `node` is PyYAML's, and `line` counts from 1.
    """

    keys: tuple[str, ...]
    node: Any
    line: int

    @property
    def null(self) -> bool:
        """Whether the value is empty, `null` or `~`."""
        return isinstance(self.node, yaml.ScalarNode) and self.node.tag == _STANDARD + "null"

    @property
    def tag(self) -> str:
        """Return a tag that gives the value a meaning of its own, if there is one."""
        tag: str = self.node.tag
        return "" if tag.removeprefix(_STANDARD) in _PLAIN else tag.replace(_STANDARD, "!!")


def duplicate(name: str, first: int, second: int) -> ParameterError:
    """Return the error for a name that stands on two lines."""
    return ParameterError(f"duplicate key '{name:.200}' on lines {first} and {second}; keep one")


def _compose(text: str) -> list[Any]:
    """Return the root node of each document, once a first pass has found the text small enough."""
    # Text pasted from a web page has no-break spaces where YAML needs real ones.
    text = re.sub(r"(?m)(^|:)[ \xa0]+", lambda m: m[0].replace("\xa0", " "), text).rstrip("\x1a")
    depth = 0
    try:
        for count, event in enumerate(yaml.parse(text, yaml.SafeLoader)):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_DEPTH or count > 3 * MAX_ENTRIES:
                raise ParameterError(_TOO_DEEP if depth > MAX_DEPTH else _TOO_MANY)
        return list(yaml.compose_all(text, yaml.SafeLoader))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        problem = str(getattr(error, "problem", None) or getattr(error, "reason", ""))
        hint = "; indent with spaces, not tabs" if "\\t" in problem else ""
        raise ParameterError(f"{where}not valid YAML: {problem:.200}{hint}") from None


class _Flattener:
    """Finds leaves for `entries` and `leaves`. Aliases multiply a file, so it counts its visits."""

    def __init__(self) -> None:
        self._visits = 0

    def _pairs(self, node: Any, depth: int) -> dict[str, tuple[Any, int]]:
        """A mapping's own keys beat merged ones, and of those the first stands."""
        if depth > MAX_DEPTH:
            raise ParameterError(_TOO_DEEP)
        self._visits += max(len(node.value), 1)
        if self._visits > MAX_ENTRIES:
            raise ParameterError(_TOO_MANY)
        own: dict[str, tuple[Any, int]] = {}
        merged: dict[str, tuple[Any, int]] = {}
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise ParameterError(f"line {line}: a key must be a name")
            if key.tag == _STANDARD + "merge":
                for source in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(source, yaml.MappingNode):
                        raise ParameterError(f"line {line}: '<<' takes a section, as in <<: *name")
                    merged = self._pairs(source, depth + 1) | merged
            elif (name := key.value.strip()) in own:
                raise duplicate(name, own[name][1], line)
            else:
                own[name] = value, line
        return merged | own

    def leaves(self, entry: Entry) -> Iterator[Entry]:
        """Yield the entry itself, or the leaves below it if it is a mapping."""
        if entry.tag or not isinstance(entry.node, yaml.MappingNode):
            yield entry
            return
        for key, (node, line) in self._pairs(entry.node, len(entry.keys)).items():
            yield from self.leaves(Entry((*entry.keys, key), node, line))


def entries(text: str) -> list[Entry]:
    """Return the leaves of all documents, with aliases and merge keys resolved."""
    flattener = _Flattener()
    return [leaf for root in _compose(text) for leaf in flattener.leaves(Entry((), root, 1))]


def leaves(node: Any) -> list[Entry]:
    """Return the leaves of one node, such as an item of a list."""
    return list(_Flattener().leaves(Entry((), node, node.start_mark.line + 1)))

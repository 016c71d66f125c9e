"""Flattens YAML into entries that keep their lines, with bounded work whatever the text."""

import re
from collections.abc import Iterable, Iterator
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
_TOO_MANY = "it has more than {} entries"
# Of all names and values, written out in full. Aliases and long keys repeat a file's text.
_MOST_CHARACTERS = 4 << 20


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


def _check_size(text: str, most: int, loader: Any) -> None:
    depth = 0
    for count, event in enumerate(yaml.parse(text, loader)):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH or count > 3 * most:
            raise ParameterError(_TOO_DEEP if depth > MAX_DEPTH else _TOO_MANY.format(most))


def _compose(text: str, most: int) -> list[Any]:
    """Return the root node of each document, once a first pass has found the text small enough."""
    # Text pasted from a web page has no-break spaces where YAML needs real ones.
    text = re.sub(r"(?m)(^|:)[ \xa0]+", lambda m: m[0].replace("\xa0", " "), text).rstrip("\x1a")
    try:
        try:
            _check_size(text, most, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        except (yaml.YAMLError, UnicodeError):
            # libyaml is quicker, but PyYAML's own parser accepts more and explains better.
            _check_size(text, most, yaml.SafeLoader)
        return list(yaml.compose_all(text, yaml.SafeLoader))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        problem = str(getattr(error, "problem", None) or getattr(error, "reason", ""))
        hint = "; indent with spaces, not tabs" if "\\t" in problem else ""
        raise ParameterError(f"{where}not valid YAML: {problem:.200}{hint}") from None


class _Flattener:
    """Finds leaves for `entries` and `leaves`. Aliases multiply a file, so it counts its visits."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._visits = self._characters = 0

    def _pairs(self, node: Any, depth: int) -> dict[str, tuple[Any, int]]:
        """A mapping's own keys beat merged ones, and of those the first stands."""
        if depth > MAX_DEPTH:
            raise ParameterError(_TOO_DEEP)
        self._visits += max(len(node.value), 1)
        if self._visits > self._most:
            raise ParameterError(_TOO_MANY.format(self._most))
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
            self._characters += sum(map(len, entry.keys)) + len(entry.node.value)
            if self._characters > _MOST_CHARACTERS:
                raise ParameterError(
                    f"its names and values come to more than {_MOST_CHARACTERS >> 20} MB in full"
                )
            yield entry
            return
        for key, (node, line) in self._pairs(entry.node, len(entry.keys)).items():
            yield from self.leaves(Entry((*entry.keys, key), node, line))


def entries(text: str, most: int = MAX_ENTRIES) -> list[Entry]:
    """Return the leaves of all documents, with aliases and merge keys resolved."""
    flattener, roots = _Flattener(most), _compose(text, most)
    return [leaf for root in roots for leaf in flattener.leaves(Entry((), root, 1))]


def leaves(items: Iterable[Entry], most: int) -> list[list[Entry]]:
    """Return the leaves of each item of a list. Together they may have `most` entries."""
    flattener = _Flattener(most)
    return [list(flattener.leaves(item._replace(keys=()))) for item in items]

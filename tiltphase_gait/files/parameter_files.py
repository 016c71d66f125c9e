"""Parameter files in the forms that people and tools write: ROS style, nested, or flat.

docs/parameter-files.md gives the rules by which a file's sections apply to a robot.
"""

import contextlib
import difflib
import functools
import re
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from pathlib import Path

import yaml

from tiltphase_gait.errors import ParameterError
from tiltphase_gait.files.text import (
    decode,
    errors_at,
    keep_backup,
    printable,
    read_bounded,
    write_with_backup,
)
from tiltphase_gait.files.yaml_edits import with_values
from tiltphase_gait.files.yaml_entries import FLAGS, Entry, duplicate, entries
from tiltphase_gait.params import DECLARED, JOINT_FIELDS, NODES, Settings, Value, declaration_of
from tiltphase_gait.progress import warn

MAX_BYTES = 1 << 20

_SECTION = "ros__parameters"
# Dumps of a live node include ROS's own parameters, and those that told the node what to load.
_FOREIGN = ("use_sim_time", "start_type_description_service", "qos_overrides", "startup")
# YAML 1.1 reads 3e0 as text and 010 as eight. People mean neither.
_WHOLE = re.compile(r"[-+]?\d{1,18}")
_REAL = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_WILDCARDS = ("*", "**")
_MOST_NAMESPACES = 100  # that are compared with each other, which bounds the work

# For each selector, its section's entries by name. A selector is what stands above
# `ros__parameters`, such as `/red/gait` or `/**`. It is empty for the entries of a plain file.
_Sections = dict[str, dict[str, Entry]]


def is_foreign(name: str) -> bool:
    """Tell whether a node's parameter is about ROS or start-up, not about the robot."""
    return name.partition(".")[0] in _FOREIGN


def _value(name: str, entry: Entry) -> Value | None:
    """Return None for an entry that sets nothing."""
    if entry.tag:
        raise ParameterError(f"the tag {entry.tag:.40} is not understood; write the plain value")
    # A section whose entries are all commented out.
    if entry.null and _is_group(name):
        return None
    parameter = declaration_of(name)
    if not isinstance(entry.node, yaml.ScalarNode):
        raise ParameterError(f"parameter '{name}' takes one value, not a list")
    word: str = entry.node.value
    if entry.null and word:
        return None
    if isinstance(parameter.default, str):
        return parameter.checked(word)
    word = word.strip().replace("−", "-")
    if _WHOLE.fullmatch(word):
        return parameter.checked(int(word))
    if _REAL.fullmatch(word):
        return parameter.checked(float(word))
    if _REAL.fullmatch(word.replace(",", ".")):
        raise ParameterError(f"parameter '{name}' is {word:.40}; write it with a decimal point")
    return parameter.checked(FLAGS.get(word.lower(), word[:40]))


def _is_group(name: str) -> bool:
    if name == "joints" or (name.startswith("joints.") and name.count(".") == 1):
        return True
    return any(known.startswith(name + ".") for known in DECLARED)


def _is_ours(name: str) -> bool:
    """Tell whether a name is one of our parameters, or a slip of the pen away from one."""
    group, field = name.partition(".")[0] + ".", name.rpartition(".")[2]
    if group == "joints.":
        return field in JOINT_FIELDS
    related = [known for known in DECLARED if known.startswith(group)]
    return name in DECLARED or bool(difflib.get_close_matches(name[:200], related, 1, 0.9))


def _sections(text: str) -> _Sections:
    """Sort a text's entries into sections, under their dotted names."""
    sections: _Sections = {}
    for entry in entries(text):
        split = entry.keys.index(_SECTION) if _SECTION in entry.keys else -1
        selector, name = "/".join(entry.keys[: max(split, 0)]), ".".join(entry.keys[split + 1 :])
        if not name and not entry.null:
            raise ParameterError(f"line {entry.line}: expected 'name: value' pairs")
        # A node's section with nothing under it.
        empty_section = entry.null and split < 0 and (name.startswith("/") or name in NODES)
        if name and not empty_section and not is_foreign(name):
            section = sections.setdefault(selector, {})
            if name in section:
                raise duplicate(name, section[name].line, entry.line)
            section[name] = entry
    return sections


def _parts(name: str) -> list[str]:
    return [part for part in name.split("/") if part]


def _matches(pattern: Sequence[str], parts: Sequence[str]) -> bool:
    """As in ROS, `*` stands for one part of a node's full name, and `**` for any number."""
    reached = {0}  # how many parts the pattern so far may have used up
    for word in pattern:
        if word == "**":
            reached = set(range(min(reached, default=len(parts) + 1), len(parts) + 1))
        else:
            reached = {k + 1 for k in reached if k < len(parts) and word in ("*", parts[k])}
    return len(parts) in reached


def _selects(selector: str, namespace: str) -> bool:
    """Tell whether a section is for any of our nodes in this namespace."""
    pattern, parts = _parts(selector), _parts(namespace)
    return not pattern or any(_matches(pattern, [*parts, node]) for node in NODES)


def _namespace_of(selector: str) -> str | None:
    """Return the namespace that a section singles out, or None if it singles out none."""
    place = _parts(selector)[:-1]
    if not place:
        return None if selector.strip("/") in ("", "**") else "/"
    literal = any(part not in _WILDCARDS for part in place)
    return "/" + "/".join(part for part in place if part != "**") if literal else None


def _for_our_nodes(selector: str, section: Mapping[str, Entry], namespace: str | None) -> bool:
    """Tell a section of ours from another package's. Raises if ours has a misspelt node."""
    node = (_parts(selector) or ["**"])[-1]
    ours = next(filter(_is_ours, section), None)
    if node in (*NODES, *_WILDCARDS):
        # Such as /camera/**, which is another package's unless we run there.
        nearby = _namespace_of(selector) in (None, "/") or _selects(selector, namespace or "")
        return nearby or ours is not None
    if ours:
        meant = DECLARED[ours].node if ours in DECLARED else "gait"
        raise ParameterError(
            f"line {section[ours].line}: unknown node '{node:.200}' has our parameter "
            f"'{ours:.200}'; did you mean '{meant}' or '/**'?"
        )
    return False


def _values(section: Mapping[str, Entry]) -> dict[str, Value]:
    values: dict[str, Value] = {}
    for name, entry in section.items():
        with errors_at(f"line {entry.line}", ParameterError):
            value = _value(name, entry)
        if value is not None:
            values[name] = value
    return values


def _parse(text: str, namespace: str | None, tell: Callable[[str], None]) -> dict[str, Value]:
    """Do the work of `parse` and `read`. `tell` hears of sections that are skipped or guessed."""
    sections = {s: e for s, e in _sections(text).items() if _for_our_nodes(s, e, namespace)}
    named = sorted({place for place in map(_namespace_of, sections) if place})
    listed = ", ".join(named)[:200]

    def applies(selector: str, place: str) -> bool:
        # A bare node name means any robot, unless the file tells robots apart.
        return _selects(selector, place) or (selector in NODES and named == ["/"])

    values_of = functools.cache(lambda selector: _values(sections[selector]))

    def merged(selectors: Iterable[str]) -> dict[str, Value]:
        # A section that names its node beats one for any node. Otherwise the later wins.
        ordered = sorted(selectors, key=lambda selector: selector[-1:] not in ("", "*"))
        return {name: value for s in ordered for name, value in values_of(s).items()}

    def values_in(place: str) -> dict[str, Value]:
        return merged(selector for selector in sections if applies(selector, place))

    if namespace is not None:
        # Skipping the other robots of a team is no news to a robot that has its own section.
        served = any(_namespace_of(s) and _selects(s, namespace) for s in sections)
        unused = [s for s in sections if not applies(s, namespace) and (s in NODES or not served)]
        if unused:
            tell(
                f"skipping the sections for {', '.join(unused):.200}, as this robot's namespace "
                f"is /{namespace.strip('/')}; write '/**' for values that suit any robot"
            )
        return values_in(namespace)
    if not named:
        return merged(sections)
    values = values_in(named[0])
    if named[0] != "/" and (
        len(named) > _MOST_NAMESPACES or any(values_in(place) != values for place in named[1:])
    ):
        raise ParameterError(
            f"it has different values for the robots {listed}; choose one with --namespace, "
            "or give a file with one robot's sections"
        )
    if named != ["/"]:
        tell(f"no namespace was given, so the sections for {named[0]:.200} are used")
    return values


def parse(text: str, namespace: str | None = None) -> dict[str, Value]:
    """Return the validated values that a YAML text sets. `namespace` is as for `read`."""
    return _parse(text, namespace, warn)


def read(path: Path, namespace: str | None = None) -> dict[str, Value]:
    """Return the validated values that a file sets for the robot in a ROS namespace.

    The root namespace is "". With None, as offline, the file must leave no doubt about the robot.
    """
    text = decode(read_bounded(path, MAX_BYTES, ParameterError))
    with errors_at(path, ParameterError):
        return _parse(text, namespace, lambda doubt: warn(f"{path}: {doubt}"))


def read_all(paths: Iterable[Path], namespace: str | None = None) -> dict[str, Value]:
    """Merge files, later ones winning."""
    return {name: value for path in paths for name, value in read(path, namespace).items()}


def load_settings(*paths: Path | str, namespace: str | None = None) -> Settings:
    """Return the defaults with these files on top."""
    return Settings(read_all(map(Path, paths), namespace))


def dump(values: Mapping[str, Value], comment: str = "", selector: str = "/**") -> str:
    """Return a ROS parameter file that suits all three nodes, or those that `selector` names."""
    header = "".join(f"# {printable(line)}".rstrip() + "\n" for line in comment.splitlines())
    document = {selector: {_SECTION: dict(values)}}
    return header + str(yaml.safe_dump(document, sort_keys=False, allow_unicode=True))


def write(path: Path, values: Mapping[str, Value], comment: str = "") -> None:
    """Write a parameter file atomically. An earlier one is kept with `.bak` added to its name."""
    write_with_backup(path, dump(values, comment))


def _own_sections(text: str, namespace: str | None) -> tuple[list[str], str]:
    """Return the selectors of a robot's own sections, the winning one last, and one for a new."""
    ours = [s for s, section in _sections(text).items() if _for_our_nodes(s, section, namespace)]
    ours.sort(key=lambda selector: selector[-1:] not in ("", "*"))
    named = sorted({place for place in map(_namespace_of, ours) if place})
    if not named:
        return ours, "/**"
    # Where a file tells robots apart, a section for them all is no place for one's values.
    place = "/" + (named[0] if namespace is None else namespace).strip("/")
    return [s for s in ours if _namespace_of(s) == place], place.rstrip("/") + "/gait"


def _edited(text: str, values: Mapping[str, Value], comment: str, namespace: str | None) -> str:
    """Return the text with these values in the robot's own sections, or in a new one."""
    (own, new), rest = _own_sections(text, namespace), dict(values)
    if not own:
        return text + "\n" * (text[-1:] not in ("", "\n")) + dump(values, comment, new)
    for selector in reversed(own):
        section = _sections(text)[selector]
        here = {
            name: rest.pop(name) for name in list(rest) if name in section or selector == own[0]
        }
        text = with_values(text, section, here, comment, _SECTION)
    return text


def _others(text: str, names: Container[str], namespace: str | None) -> list[object]:
    """Return all that a text holds, for any robot or package, beside these values of one robot."""
    own = _own_sections(text, namespace)[0]
    return [
        (selector, name, yaml.serialize(entry.node))
        for selector, section in _sections(text).items()
        for name, entry in section.items()
        if selector not in own or name not in names
    ]


def add(
    path: Path, values: Mapping[str, object], comment: str = "", namespace: str | None = None
) -> None:
    """Put a calibration's results into a parameter file, which need not exist yet.

    Its other entries, sections and comments stay. The earlier file is kept as `.bak`, and those
    before it as `.1`, `.2` and so on. `comment` heads the new entries, and `namespace` is as for
    `read`. An unknown name or a value out of range raises `ParameterError`, and changes nothing.
    """
    with errors_at(f"{path} stays as it was", ParameterError):
        checked = {name: declaration_of(name).checked(value) for name, value in values.items()}
    text = decode(read_bounded(path, MAX_BYTES, ParameterError)) if path.is_file() else ""
    with errors_at(path, ParameterError):
        before = _parse(text, namespace, lambda doubt: None)
    if text and before | checked == before:
        return
    result = None
    # Flow style and aliases may defeat an edit, so it must read back as it should.
    with contextlib.suppress(ParameterError):
        edited = _edited(text, checked, comment, namespace)
        right = _parse(edited, namespace, lambda doubt: None) == before | checked
        if right and _others(edited, checked, namespace) == _others(text, checked, namespace):
            result = edited
    if result is None and _own_sections(text, namespace) != (list(_sections(text)), "/**"):
        aside = path.with_name(path.name + ".new")
        keep_backup(aside)
        write(aside, checked, comment)
        raise ParameterError(
            f"{path} cannot be changed without harm to its other sections, so the results are in "
            f"{aside}; give that after it with --params"
        )
    if result is None:
        warn(f"{path} is written anew; its layout and comments are in {path.name}.bak")
    keep_backup(path)
    write_with_backup(path, result or dump(before | checked, comment))

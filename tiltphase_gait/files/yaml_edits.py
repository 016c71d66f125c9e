"""Changes values in a YAML text, and leaves its layout and comments as their owner wrote them."""

import re
from collections.abc import Mapping

import yaml

from tiltphase_gait.files.text import printable
from tiltphase_gait.files.yaml_entries import Entry


def _scalar(value: object) -> str:
    return str(yaml.safe_dump([value], default_flow_style=True, allow_unicode=True)).strip()[1:-1]


def _indent(text: str, first: Entry, heading: str) -> str:
    """Return the indentation of the keys directly under `heading`, or else of the top level."""
    above = text[: first.node.start_mark.index]
    if heading in first.keys:
        above = above.rpartition(heading)[2].partition("\n")[2]
    found = re.search(r"^( *)(?!---)[^\s#]", above, re.MULTILINE)
    return found[1] if found else ""


def with_values(
    text: str,
    section: Mapping[str, Entry],
    values: Mapping[str, object],
    comment: str,
    heading: str,
) -> str:
    """Return the text with these values set in one of its sections, whose entries are by name.

    New names follow the section's last entry, under `comment`, as keys of the `heading` above it.
    This suits block style without aliases, so the caller must read the result back.
    """
    edits = []
    for name in values.keys() & section.keys():
        start, end = section[name].node.start_mark.index, section[name].node.end_mark.index
        edits.append((start, end, _scalar(values[name])))
    if new := [name for name in values if name not in section]:
        ordered = sorted(section.values(), key=lambda entry: entry.node.end_mark.index)
        indent = _indent(text, ordered[0], heading)
        lines = [f"# {printable(line)}".rstrip() for line in comment.splitlines()]
        lines += [f"{_scalar(name)}: {_scalar(values[name])}" for name in new]
        end = ordered[-1].node.end_mark.index
        end += len(re.split(r"[\r\n]", text[end:], maxsplit=1)[0])
        newline = "\r\n" if "\r\n" in text else "\n"
        edits.append((end, end, "".join(newline + indent + line for line in lines)))
    # From the end, so that the places before stay right.
    for start, end, words in sorted(edits, reverse=True):
        text = text[:start] + words + text[end:]
    return text

"""Wording that the port's notes and names share."""

from collections.abc import Collection


def listed(names: Collection[str], noun: str) -> str:
    """Return, for example, `2 links (a, b)`."""
    return f"{len(names)} {noun}{'s' * (len(names) != 1)} ({', '.join(names)})"


def unused_name(name: str, taken: Collection[str]) -> str:
    """Return the name, with as many underscores after it as make it new."""
    while name in taken:
        name += "_"
    return name

"""Reads the messages of other releases, which name other values."""

from typing import Final

from tiltphase_gait.messages.actions import ACTION_FIELDS
from tiltphase_gait.messages.gait_state import STATE_FIELDS

_DEFAULTS: Final = {field.name: field.default for field in STATE_FIELDS + ACTION_FIELDS}


def by_name(names: list[str], values: list[float], wanted: list[str]) -> list[float]:
    """Return a message's values in the wanted order, or none if it is some other message.

    A name that an older release did not send takes its default.
    """
    if names == wanted:
        return values
    if len(names) != len(values):
        return []
    given = dict(zip(names, values, strict=True))
    missing = [name for name in wanted if name not in given]
    if 2 * len(missing) >= len(wanted) or any(name not in _DEFAULTS for name in missing):
        return []
    return [given[name] if name in given else _DEFAULTS[name] for name in wanted]

"""Parses JSON, with bounded work whatever the text."""

import json
import re
from typing import Any

from tiltphase_gait.errors import TiltphaseError

MAX_CHARACTERS = 4 << 20
MAX_DEPTH = 32

# A string, which may hold brackets or lack its end, or else a bracket.
_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[][{}]', re.DOTALL)
_LONGEST_NUMBER = 100  # digits. Python takes quadratic time over an integer's.


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return an object's pairs, refusing a repeated key where `json` would keep the last."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key.strip() in found:
            raise TiltphaseError(f"the key {key!r:.60} stands twice in one object; keep one")
        found[key.strip()] = value
    return found


def _whole(digits: str) -> float:
    return int(digits) if len(digits) < _LONGEST_NUMBER else float(digits)


def parse_json(text: str) -> Any:
    """Return what a JSON text holds. Raises `TiltphaseError` if it is flawed or past a limit."""
    if len(text) > MAX_CHARACTERS:
        raise TiltphaseError(f"it is larger than the limit of {MAX_CHARACTERS >> 20} MB")
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > MAX_DEPTH:
            raise TiltphaseError(
                f"it is nested more than {MAX_DEPTH} levels deep, which is not valid JSON here"
            )
    try:
        # Some editors on Windows end a file with Ctrl-Z.
        return json.loads(text.rstrip("\x1a"), object_pairs_hook=_unique, parse_int=_whole)
    except ValueError as error:
        raise TiltphaseError(f"it is not valid JSON: {error}") from None

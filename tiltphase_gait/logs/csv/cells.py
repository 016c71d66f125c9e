"""Reads a CSV log's cell as a number, however its program or a spreadsheet spelt it."""

import datetime
import math
import re

from tiltphase_gait.logs.csv.titles import Column

_BLANKS = ("", "na", "n/a", "null", "none")
# Some apps put a colon or an underscore before the milliseconds.
_TIME_OF_DAY = re.compile(
    r"(?:(\d{4})[-/](\d\d?)[-/](\d\d?)[T _]|[\d/.-]{8,10} )?"
    r"(\d\d?):(\d\d?):(\d\d?)(?:\.(\d{1,9})|[:_](\d{1,3}))? ?(?:Z|[-+]\d\d:?\d\d)?"
)


def _clock_reading(word: str) -> float | None:
    """Return a date and time in seconds. Only differences matter, so the zone is ignored."""
    if not (found := _TIME_OF_DAY.fullmatch(word)):
        return None
    try:
        day = datetime.date(*map(int, found.groups()[:3])) if found[1] else None
    except ValueError:
        return None
    days = (day - datetime.date(1970, 1, 1)).days if day else 0
    seconds = float(f"{found[6]}.{found[7] or 0}") + int(found[8] or 0) / 1000
    return 86400 * days + 3600 * int(found[4]) + 60 * int(found[5]) + seconds


def number_in(cell: str, column: Column) -> float | None:
    """Return a cell's value in SI units: NaN if it is empty, and None if it is no number."""
    word = cell.strip().replace(",", ".").replace("−", "-")
    if "_" not in word:
        try:
            return float(word) * (column.scale or 1.0)
        except ValueError:
            pass
    if word.lower() in _BLANKS:
        return math.nan
    if column.name == "reset" and word.lower() in ("true", "false"):
        return float(word.lower() == "true")
    return _clock_reading(word) if column.name == "t" else None


def value_at(cells: list[str], column: Column) -> float:
    """Return a row's value in a column, or NaN if it has none."""
    value = number_in(cells[column.place], column) if 0 <= column.place < len(cells) else None
    return math.nan if value is None else value

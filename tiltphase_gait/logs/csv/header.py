"""Finds the header among a CSV log's first lines, and how its rows are divided."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs.csv.columns import (
    ACCELERATION,
    GYRO,
    Column,
    choose_columns,
    recognise,
    scale_of,
)

MAX_PREAMBLE = 100  # lines above the header
COMMENT_MARKS = ("#", "%", "//")

_DELIMITERS = ",;\t| "
_MOST_COLUMNS = 5000
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")
_RATE = re.compile(
    r"(?:update|sampl\w{1,3}) ?rate\W{1,3}(\d{1,5}(?:\.\d{1,9})?) ?hz", re.IGNORECASE
)
# `ros2 topic echo --csv` writes the fields of a sensor_msgs/Imu in order, with no header.
_ECHO_WIDTH = 40
_ECHO_PLACES = {"stamp": 0, "nanoseconds": 1} | dict(
    zip((*GYRO, *ACCELERATION), (16, 17, 18, 28, 29, 30), strict=True)
)


@dataclass
class Header:
    """What `find_header` tells `Table` of a log. `lines` counts all before the first row."""

    titles: list[str]
    columns: dict[str, Column]
    delimiter: str
    lines: int
    period: float | None = None  # s, if the text above the header states a rate


def cells_of(text: str, delimiter: str) -> list[str]:
    """Divide one line. With spaces, any run of white space divides."""
    if delimiter == " ":
        text = " ".join(text.split())
    return next(csv.reader([text.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])


def _titles(text: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return cells_of(text, delimiter)[:_MOST_COLUMNS]
    # A unit in brackets belongs to the title before it, and may hold spaces.
    text = re.sub(r"[\[(][^\[(\])]{0,40}[\])]", lambda unit: "".join(unit[0].split()), text)
    titles: list[str] = []
    for word in cells_of(text, " ")[:_MOST_COLUMNS]:
        if word.startswith(("[", "(")) and titles and recognise(titles[-1] + word):
            word = titles.pop() + word
        titles.append(word)
    return titles


def _count_known(titles: Sequence[str]) -> int:
    return sum(recognise(title) is not None for title in titles)


def _is_row(text: str) -> bool:
    """Tell whether a line is data, of which at least half is numbers."""
    words = re.split(r"[,;|\s\"]+", text.strip())
    numbers = sum(bool(_STARTS_AS_NUMBER.match(word)) for word in words)
    return 2 * numbers >= len(words) and not text.lstrip().startswith(COMMENT_MARKS)


def _ros2_echo_header(lines: Sequence[str]) -> Header | None:
    """Return a header for the output of `ros2 topic echo --csv`, if these lines are that."""
    for number, text in enumerate(lines):
        cells = text.strip().split(",")
        stamped = all(cell.isdigit() for cell in cells[:2])
        if len(cells) == _ECHO_WIDTH and stamped and not _STARTS_AS_NUMBER.match(cells[2]):
            columns = {name: Column(name, scale=1.0, place=k) for name, k in _ECHO_PLACES.items()}
            return Header([""] * _ECHO_WIDTH, columns, ",", number)
    return None


def _why_no_header(lines: Sequence[str]) -> str:
    """Return the likeliest cause, and its remedy."""
    remedy = "name the columns as t,gx,gy,gz,ax,ay,az or as t,dt,phase,px,py,vx,vy,vz"
    if any(text.startswith("angular_velocity:") for text in lines):
        return "it is a topic's echo as YAML; use `ros2 topic echo --csv`, or record a bag"
    # Text has hardly any control characters.
    if sum(letter < "\t" for text in lines for letter in text[:200]) > 5:
        return "it is neither text nor a bag; give a CSV log, or a .mcap, .db3 or .bag file"
    first = next((k for k, text in enumerate(lines) if _is_row(text)), 0)
    if above := [text.strip() for text in lines[:first] if text.strip()]:
        return f"its titles '{above[-1]:.200}' name no gyro and accelerometer; {remedy}"
    return f"it has no header in its first {MAX_PREAMBLE} lines; {remedy}"


def _take_units(header: Header, text: str) -> bool:
    """Tell whether this line is a row of units, and if so take them."""
    cells = _titles(text, header.delimiter)
    if len(cells) > len(header.titles) and cells[0].strip() in COMMENT_MARKS:
        del cells[0]
    units = {n: cells[c.place] for n, c in header.columns.items() if c.place < len(cells)}
    if not any(scale_of(name, unit) for name, unit in units.items()):
        return False
    if header.delimiter == " " and len(cells) != len(header.titles):
        raise TiltphaseError("its row of units does not match its titles; give one for each")
    for name, unit in units.items():
        if re.search(r"[^\W_]|°", unit):
            column = header.columns[name]
            header.columns[name] = column._replace(
                scale=scale_of(name, unit) or column.scale, unit=unit.strip(" []()")
            )
    return True


def find_header(lines: Sequence[str], topic: str | None = None) -> Header:
    """Take the line that names the most known columns, of those above the first row.

    `lines` are the first of the log, and `topic` chooses among several IMUs.
    """
    # A header names more than two columns that we know. Of equal ones the last wins.
    best, start, delimiter, first_row = 2, -1, ",", ""
    for number, text in enumerate(lines):
        if _is_row(text):
            if start >= 0:
                first_row = text
                break
        elif number <= MAX_PREAMBLE:
            mark = max(_DELIMITERS, key=lambda mark: _count_known(_titles(text, mark)))
            score = _count_known(_titles(text, mark))
            if score > best or (score == best and start >= 0):
                best, start, delimiter = score, number, mark
    if start < 0:
        if echo := _ros2_echo_header(lines):
            return echo
        raise TiltphaseError(_why_no_header(lines))
    titles = _titles(lines[start], delimiter)
    # A header that is a comment need not be divided as the rows are.
    row_delimiter = delimiter
    if first_row and len(cells_of(first_row, delimiter)) == 1:
        row_delimiter = max(_DELIMITERS, key=lambda mark: len(cells_of(first_row, mark)))
    # A lone # may open a comment, or be the title of the rows' numbers. The rows tell which.
    surplus = len(titles) - len(cells_of(first_row, row_delimiter))
    if (
        titles[0].strip().startswith(COMMENT_MARKS)
        and surplus > 0
        and not _count_known(titles[:surplus])
    ):
        del titles[:surplus]
    header = Header(titles, choose_columns(titles, topic), delimiter, start + 1)
    # Units or a rule may stand in the three lines below the titles.
    for number, text in enumerate(lines[start + 1 : start + 4], start + 2):
        if _is_row(text) or _STARTS_AS_NUMBER.match(text):
            break
        if _take_units(header, text) or not re.search(r"\w", text):
            header.lines = number
    header.delimiter = row_delimiter
    rate = _RATE.search("".join(lines[:start]))
    header.period = 1 / float(rate[1]) if rate and float(rate[1]) else None
    return header

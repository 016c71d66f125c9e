"""Finds the header among a CSV log's first lines, and how its rows are divided."""

import csv
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import number_or_nan
from tiltphase_gait.logs.csv.columns import choose_columns
from tiltphase_gait.logs.csv.titles import ACCELERATION, GYRO, Column, recognise, scale_of

MAX_PREAMBLE = 100  # lines above the header
MAX_COLUMNS = 5000
COMMENT_MARKS = ("#", "%", "//")

_DELIMITERS = ",;\t| "
_MOST_CHARACTERS = 1 << 17  # of the header and all above it
_LONGEST_PAIR = 1 << 14  # characters in two rows of titles
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")
_RATE = re.compile(
    r"(?:(?:update|sampl\w{1,3})[ _]?(?:rate|freq(?:uency)?)|^\W{0,3}(?:rate|fs|odr))"
    r"(\W{1,2}hz)?\W{1,4}(?P<rate>\d{1,5}(?:\.\d{1,9})?)(?(1)|\W?hz)",
    re.IGNORECASE | re.MULTILINE,
)
# Gyroflow's logs hold counts, and state above the header what makes them s, rad/s and g.
_FACTOR = re.compile(r"^([tg])scale[,=]([-+.\de]{1,40})", re.MULTILINE | re.IGNORECASE)
# As Arduino's serial plotter takes them: "ax:0.1 ay:0.2".
_LABELLED = re.compile(r"(?<![\w.])([A-Za-z][\w.()/°]{0,40})\"? ?[:=] {0,9}([^\s,;|}]{1,40})")
_AXIS = re.compile(r"\s*([wxyz])(?![a-z])", re.IGNORECASE)
_UNIT = re.compile(r"[\[(][^\[(\])]{0,40}[\])]")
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
    labelled: bool = False  # each row names its values

    def as_row(self, text: str) -> str:
        """Return a line in the form that `csv` divides by `delimiter`."""
        if self.labelled:
            values = dict(_LABELLED.findall(text))
            if values.keys() & set(self.titles):
                return ",".join(values.get(title, "") for title in self.titles)
        return " ".join(text.split()) if self.delimiter == " " else text


def cells_of(text: str, delimiter: str) -> list[str]:
    """Divide one line. With spaces, any run of white space divides."""
    if delimiter == " ":
        text = " ".join(text.split())
    return next(csv.reader([text.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])


def _titles(text: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return cells_of(text, delimiter)[: MAX_COLUMNS + 1]
    # A unit in brackets belongs to the title before it, and may hold spaces.
    text = _UNIT.sub(lambda unit: "".join(unit[0].split()), text)
    titles: list[str] = []
    for word in cells_of(text, " ")[: MAX_COLUMNS + 1]:
        if word.startswith(("[", "(")) and titles and recognise(titles[-1] + word):
            word = titles.pop() + word
        titles.append(word)
    return titles


def count_known(titles: Sequence[str], sensor: str = "") -> int:
    """Return how many of these cells are titles that we know."""
    return sum(recognise(title, sensor) is not None for title in titles)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Join two rows of titles. A sensor's name may stand once for its three axes."""
    titles, first, seen = [], 0, ""
    for k, (group, own) in enumerate(itertools.zip_longest(upper, lower, fillvalue="")):
        axis = found[1].lower() if (found := _AXIS.match(own)) else ""
        # A sensor's columns end where an axis comes again.
        first, seen = (k, axis) if not seen or axis in seen else (first, seen + axis)
        if axis and not group.strip():
            above = upper[first : max(first + 3, k)]
            group = next((cell for cell in above if cell.strip()), "")
        unit = "" if _UNIT.search(own) else "".join(_UNIT.findall(group)[:1])
        titles.append(f"{_UNIT.sub('', group).strip()} {own.strip()} {unit}".strip())
    return titles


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


def _labelled_header(lines: Sequence[str]) -> Header | None:
    """Return a header for rows that name each value, if these lines are such."""
    for number, text in enumerate(lines[: MAX_PREAMBLE + 1]):
        values = dict(_LABELLED.findall(text[:2000]))
        known = [
            c.name for t, v in values.items() if _STARTS_AS_NUMBER.match(v) and (c := recognise(t))
        ]
        if set(known) >= {*GYRO, *ACCELERATION}:
            return Header(list(values), {}, ",", number, labelled=True)
    return None


def _why_no_header(lines: Sequence[str]) -> str:
    """Return the likeliest cause, and its remedy."""
    remedy = "name the columns as t,gx,gy,gz,ax,ay,az or as t,dt,phase,px,py,vx,vy,vz"
    if any(text.startswith("angular_velocity:") for text in lines):
        return "it is a topic's echo as YAML; use `ros2 topic echo --csv`, or record a bag"
    # Text has hardly any control characters.
    if sum(letter < "\t" for text in lines for letter in text[:200]) > 5:
        return "it is neither text nor a bag; give a CSV log, or a .mcap, .db3 or .bag file"
    if lines and lines[0].lstrip().startswith(("{", "[{", "<")):
        return "it is JSON, XML or a web page; export the log as CSV"
    if lines and lines[0].startswith("version https://git-lfs"):
        return "it is a Git LFS pointer; fetch the file with `git lfs pull`"
    first = next((k for k, text in enumerate(lines) if _is_row(text)), 0)
    above = [text.strip() for text in lines[:first] if text.strip()]
    if above and first <= MAX_PREAMBLE + 1:
        return f"its titles '{above[-1]:.200}' name no gyro and accelerometer; {remedy}"
    return f"it has no header in its first {MAX_PREAMBLE} lines; {remedy}"


def _take_preamble(header: Header, text: str) -> None:
    """Take the rate and the factors that the text above the header states."""
    if (found := _RATE.search(text)) and float(found["rate"]):
        header.period = 1 / float(found["rate"])
    for letter, word in _FACTOR.findall(text):
        for name in header.columns.keys() & ({"t"} if letter == "t" else set(GYRO)):
            if 0 < (factor := number_or_nan(word)) < math.inf:
                header.columns[name] = header.columns[name]._replace(scale=factor)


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


def _best_titles(lines: Sequence[str], sensor: str) -> tuple[Header | None, str]:
    """Return the titles that name the most known columns, and the first row below them."""
    # A header names more than two columns that we know. Of equal ones the last wins.
    best, header, size = 2, None, 0
    for number, text in enumerate(lines):
        size += len(text)
        if _is_row(text):
            if header:
                return header, text
        elif number <= MAX_PREAMBLE and size <= _MOST_CHARACTERS:
            mark = max(_DELIMITERS, key=lambda mark: count_known(_titles(text, mark), sensor))
            score = count_known(titles := _titles(text, mark), sensor)
            if score > best or (score == best and header):
                best, header = score, Header(titles, {}, mark, number + 1)
            short = number and len(lines[number - 1] + text) < _LONGEST_PAIR
            for mark in [mark for mark in _DELIMITERS[:-1] if short and mark in text]:
                titles = _joined(_titles(lines[number - 1], mark), _titles(text, mark))
                if (score := count_known(titles, sensor)) > best:
                    best, header = score, Header(titles, {}, mark, number + 1)
    if (
        not header
        and sum(len(text) for text in lines[:MAX_PREAMBLE] if not _is_row(text)) > _MOST_CHARACTERS
    ):
        raise TiltphaseError(
            f"it has no header in its first {_MOST_CHARACTERS} characters; is it a CSV log?"
        )
    return header, ""


def find_header(lines: Sequence[str], topic: str | None = None, sensor: str = "") -> Header:
    """Find the titles among the first `lines` of a log, and what they mean.

    `topic` and `sensor` are as for `choose_columns`.
    """
    if header := _labelled_header(lines):
        header.columns = choose_columns(header.titles, topic)
        return header
    header, first_row = _best_titles(lines, sensor)
    if not header:
        if echo := _ros2_echo_header(lines):
            return echo
        raise TiltphaseError(_why_no_header(lines))
    titles, delimiter, start = header.titles, header.delimiter, header.lines - 1
    if len(titles) > MAX_COLUMNS:
        raise TiltphaseError(f"it has more than {MAX_COLUMNS} columns; export only the IMU's")
    # A header that is a comment need not be divided as the rows are.
    row_delimiter = delimiter
    if first_row and len(cells_of(first_row, delimiter)) == 1:
        row_delimiter = max(_DELIMITERS, key=lambda mark: len(cells_of(first_row, mark)))
    # A lone # may open a comment, or be the title of the rows' numbers. The rows tell which.
    surplus = len(titles) - len(cells_of(first_row, row_delimiter))
    if (
        titles[0].strip().startswith(COMMENT_MARKS)
        and surplus > 0
        and not count_known(titles[:surplus])
    ):
        del titles[:surplus]
    header.columns = choose_columns(titles, topic, sensor)
    # Units or a rule may stand in the three lines below the titles.
    for number, text in enumerate(lines[start + 1 : start + 4], start + 2):
        if _is_row(text) or _STARTS_AS_NUMBER.match(text):
            break
        if _take_units(header, text) or not re.search(r"\w", text):
            header.lines = number
    header.delimiter = row_delimiter
    _take_preamble(header, "".join(lines[:start]))
    return header

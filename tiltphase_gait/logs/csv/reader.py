"""CSV logs, as programs and spreadsheets write them."""

import contextlib
import csv
import datetime
import gzip
import io
import itertools
import math
import re
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import CODE_PAGE_FALLBACK, encoding_of, errors_at
from tiltphase_gait.logs.csv.columns import ACCELERATION, Column, is_counts, recognise
from tiltphase_gait.logs.csv.header import COMMENT_MARKS, MAX_PREAMBLE, find_header
from tiltphase_gait.progress import warn

MAX_LINE = 1 << 16  # characters

_BLANKS = ("", "na", "n/a", "null", "none")
_TIME_OF_DAY = re.compile(
    r"(?:(\d{4})[-/](\d\d?)[-/](\d\d?)[T _]|[\d/.-]{8,10} )?"
    r"(\d\d?):(\d\d?):(\d\d?(?:\.\d{1,9})?) ?(?:Z|[-+]\d\d:?\d\d)?"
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
    return 86400 * days + 3600 * int(found[4]) + 60 * int(found[5]) + float(found[6])


class Table:
    """An open CSV log, as `open_table` gives it to the replay and to `bench attitude`.

    It streams the columns that we know, under their usual names and in SI units.
    """

    def __init__(self, path: Path, stream: IO[str], topic: str | None = None) -> None:
        self.path = path
        self.line = 0  # of the latest row
        self._ended = True  # the latest line had its line break
        self._lines_read = 0  # lines so far, which a quoted cell may carry past `line`
        lines = self._read_lines(stream)
        head = list(itertools.islice(lines, MAX_PREAMBLE + 10))
        with errors_at(path):
            self._header = header = find_header(head, topic)
        self.columns: dict[str, Column] = header.columns
        self.period = header.period
        self._lines = itertools.chain(head[header.lines :], lines)

    def _read_lines(self, stream: IO[str]) -> Iterator[str]:
        for number in itertools.count(1):
            try:
                text = stream.readline(MAX_LINE + 1)
            except EOFError:
                warn(f"{self.path} was cut short; replaying up to the cut")
                return
            if not text:
                return
            # A file system may pad what a power cut lost with zeros.
            text = text.replace("\0", "").replace("\x1a", "").lstrip("\ufeff")
            if len(text) > MAX_LINE:
                problem = f"it is longer than {MAX_LINE} characters; is this a CSV file?"
                raise self.error(problem, number)
            yield text

    def error(self, problem: str, line: int = 0) -> TiltphaseError:
        """Return an error that names the file and a line, by default the latest row's."""
        return TiltphaseError(f"{self.path}, line {line or self.line}: {problem}")

    def require(self, names: Sequence[str]) -> None:
        """Refuse a log that lacks these columns or a clock, or has them in raw counts."""
        missing = [name for name in names if name not in self.columns]
        if not (self.columns.keys() & {"t", "dt", "stamp"} or self.period):
            missing.append("t or dt")
        if missing:
            titles = ", ".join(title.strip() for title in self._header.titles)
            raise TiltphaseError(
                f"{self.path} lacks the column {', '.join(missing)}; add it, or rename one of "
                f"its titles: {titles:.300}"
            )
        for name, column in self.columns.items():
            # An acceleration may have any unit, and the commands vx, vy and vz have none.
            doubtful = column.unit and not column.scale and name not in ACCELERATION
            if doubtful and name in names and name[0] != "v":
                stated = f"{self.path}: column {name} is in '{column.unit:.40}'"
                if is_counts(column.unit):
                    raise TiltphaseError(f"{stated}; convert it by the sensor's data sheet")
                warn(f"{stated}, which is no unit that we know; taking it for radians")

    def _texts(self) -> Iterator[str]:
        self._lines_read = self._header.lines
        for text in self._lines:
            self._lines_read += 1
            self._ended = text.endswith("\n")
            yield " ".join(text.split()) if self._header.delimiter == " " else text

    def _cells(self) -> Iterator[list[str]]:
        """Yield all but blank lines, comments and the repeated headers of joined logs."""
        header, previous = self._header, self._header.lines
        for cells in csv.reader(self._texts(), delimiter=header.delimiter, skipinitialspace=True):
            self.line, previous = previous + 1, self._lines_read
            first = cells[0].lstrip() if cells else ""
            if not first[:1].isdigit():
                # Spreadsheets write errors such as #N/A, which are no comments.
                comment = first.startswith(COMMENT_MARKS) and not re.match("#[A-Z/0]+[!?A]$", first)
                # `ros2 topic echo` tells of lost messages among its rows.
                chatter = len(cells) < 3 and not any(header.titles)
                if comment or chatter or not "".join(cells).strip():
                    continue
                if sum(recognise(cell) is not None for cell in cells) >= 3:
                    if [c.strip() for c in cells if c] != [c.strip() for c in header.titles if c]:
                        raise self.error("another header begins here; split the file")
                    continue
            yield cells

    def rows(self, names: Sequence[str]) -> Iterator[list[float]]:
        """Yield the named cells of each row. An absent column or an empty cell is NaN."""
        columns = [self.columns.get(name, Column(name)) for name in names]
        last = max(column.place for column in columns)
        count, decimals = 0, set[int]()
        # A flawed row is an error only once another follows, since the last may just be cut short.
        trouble: TiltphaseError | None = None
        for cells in self._cells():
            if trouble:
                raise trouble
            try:
                self._check_width(cells, last)
                row = [
                    self._number(cells[c.place], c) if c.place >= 0 else math.nan for c in columns
                ]
                # If all rows had as many decimals, fewer at the very end show a cut.
                digits = len(cells[last].strip().replace(",", ".").partition(".")[2])
                clipped = len(cells) == last + 1 and len(decimals) == 1 and digits < min(decimals)
                if clipped and not self._ended and count > 3:
                    raise self.error("its last number is cut short")
            except TiltphaseError as error:
                whole = self._ended and len(cells) >= len(self._header.titles)
                if whole or not count or self._lines_read > self.line:
                    raise
                trouble = error
                continue
            count += 1
            decimals.add(digits)
            yield row
        if trouble:
            warn(f"{self.path}, line {self.line}: the last line is cut short, and is dropped")
        if not count:
            raise TiltphaseError(f"{self.path} has a header but no rows")

    def _check_width(self, cells: list[str], last: int) -> None:
        width = len(self._header.titles)
        # Spaces cannot mark an empty cell, so a short row may be a shifted one.
        least = width if self._header.delimiter == " " else last + 1
        if len(cells) < least or "".join(cells[width:]).strip():
            hint = " (decimal commas need semicolons between the cells)" * (len(cells) > width)
            raise self.error(
                f"it has {len(cells)} cells where the header has {width}; mend or remove it{hint}"
            )

    def _number(self, cell: str, column: Column) -> float:
        word = cell.strip().replace(",", ".").replace("−", "-")
        if "_" not in word:
            with contextlib.suppress(ValueError):
                return float(word) * (column.scale or 1.0)
        if word.lower() in _BLANKS:
            return math.nan
        if column.name == "reset" and word.lower() in ("true", "false"):
            return float(word.lower() == "true")
        if column.name == "t" and (seconds := _clock_reading(word)) is not None:
            return seconds
        raise self.error(f"'{cell:.40}' in column {column.name} is not a number")


@contextlib.contextmanager
def open_table(path: Path, topic: str | None = None) -> Iterator[Table]:
    """Open a log, gzipped or not. `topic` chooses among several IMUs' columns."""
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as raw:
            encoding = encoding_of(raw.peek(4)[:4])
            yield Table(path, io.TextIOWrapper(raw, encoding, errors=CODE_PAGE_FALLBACK), topic)
    except (csv.Error, EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise TiltphaseError(f"{path} cannot be read as CSV: {error}") from None

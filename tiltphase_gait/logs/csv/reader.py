"""The rows of one CSV file, as programs and spreadsheets write them."""

import csv
import itertools
import math
import re
from collections.abc import Iterator, Sequence

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import errors_at, printable
from tiltphase_gait.logs.csv.cells import number_in, value_at
from tiltphase_gait.logs.csv.columns import clocks
from tiltphase_gait.logs.csv.header import (
    COMMENT_MARKS,
    MAX_PREAMBLE,
    cells_of,
    count_known,
    find_header,
)
from tiltphase_gait.logs.csv.labels import GYROSCOPE, RowFilter
from tiltphase_gait.logs.csv.lines import Source
from tiltphase_gait.logs.csv.titles import ACCELERATION, GRAVITY, GYRO, Column, is_counts
from tiltphase_gait.progress import warn

MAX_IDLE_LINES = 100_000  # in a row, that are blank or comments
MAX_NOTES = 1000  # lines of text in a row, among the rows or below them

_PREVIEW = 200  # rows that show which clock runs, and which columns are labels
_SHORT_REMARK = 10  # lines
_STEADY = 0.9  # of a running clock's steps go forward
_WORD = re.compile(r"[^\W\d_]{2}")
_SPREADSHEET_ERROR = re.compile("#[A-Z/0]+[!?A]$")


def _runs(times: Sequence[float]) -> bool:
    """Tell whether a clock tells the rows apart, as one in whole seconds does not."""
    steps = [later - earlier for earlier, later in itertools.pairwise(times)]
    forward = sum(step > 0 for step in steps)
    return forward > _STEADY * len(steps) and not any(step < 0 for step in steps)


class Table:
    """An open CSV file, as `open_table` gives it to the replay and to `bench attitude`.

    It streams the columns that we know, under their usual names and in SI units. `topic` chooses
    among several IMUs. With a kind of `sensor` from `labels`, it reads only that one's rows, whose
    titles may be a bare x, y and z.
    """

    def __init__(
        self, path: Source, lines: Iterator[str], topic: str | None = None, sensor: str = ""
    ) -> None:
        self.path = path
        self.line = 0  # of the latest row
        self.rate: float | None = None  # samples a second, if the user overrules the clock
        self._ended = True  # the latest line had its line break
        self._lines_read = 0  # lines so far, which a quoted cell may carry past `line`
        self._axes = "gyro" if sensor.startswith(GYROSCOPE) else "acc" if sensor else ""
        head = list(itertools.islice(lines, MAX_PREAMBLE + _PREVIEW))
        with errors_at(path):
            self._header = header = find_header(head, topic, self._axes)
            self.titles = [title.strip() for title in header.titles]
            self.columns: dict[str, Column] = header.columns
            if (
                sensor
                and self.columns.keys() >= set(GRAVITY)
                and ACCELERATION[0] not in self.columns
            ):
                self.columns.update(zip(ACCELERATION, map(self.columns.pop, GRAVITY), strict=True))
            preview = [cells_of(header.as_row(t), header.delimiter) for t in head[header.lines :]]
            self.filter = RowFilter(header, preview, topic, sensor)
            # The last may be cut short.
            self.preview = [
                c for c in preview[:-1] if self.filter.keeps(c) and self.filter.is_sample(c)
            ]
        self.period = header.period
        self._lines = itertools.chain(head[header.lines :], lines)
        if "t" in self.columns:
            self._choose_clock()

    def _choose_clock(self) -> None:
        """Take the first clock that runs, if the plainest does not."""
        source = self.columns[GYRO[0]].source if GYRO[0] in self.columns else ""
        others = [c for c in clocks(self.titles, source) if c.place != self.columns["t"].place]
        for column in [self.columns["t"], *others]:
            if _runs([value_at(cells, column) for cells in self.preview]):
                self.columns["t"] = column
                return

    def error(self, problem: str, line: int = 0) -> TiltphaseError:
        """Return an error that names the file and a line, by default the latest row's."""
        return TiltphaseError(f"{self.path}, line {line or self.line}: {problem}")

    def require(self, names: Sequence[str]) -> None:
        """Refuse a log that lacks these columns or a clock, or has them in raw counts."""
        missing = [name for name in names if name not in self.columns]
        remedy = "add it"
        if not (self.columns.keys() & {"t", "dt", "stamp"} or self.period or self.rate):
            remedy = remedy if missing else "give the samples a second with --rate"
            missing.append("t or dt")
        if missing:
            raise TiltphaseError(
                f"{self.path} lacks the column {', '.join(missing)}; {remedy}, or rename one of "
                f"its titles: {printable(', '.join(self.titles)):.300}"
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
            yield self._header.as_row(text)

    def _divided(self) -> Iterator[list[str]]:
        previous = self._header.lines
        try:
            for cells in csv.reader(
                self._texts(), delimiter=self._header.delimiter, skipinitialspace=True
            ):
                self.line, previous = previous + 1, self._lines_read
                yield cells
        except csv.Error as error:
            raise self.error(f"it cannot be read as CSV: {error}", previous + 1) from None

    def _is_idle(self, cells: list[str]) -> bool:
        """Tell whether a line is blank or a comment."""
        first = cells[0].lstrip() if cells else ""
        if first[:1].isdigit():
            return False
        comment = first.startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(first)
        # `ros2 topic echo` tells of lost messages among its rows.
        chatter = len(cells) < 3 and not any(self.titles)
        return comment or chatter or not "".join(cells).strip()

    def _cells(self) -> Iterator[list[str]]:
        """Yield all but idle lines, and the rows of other devices and sensors."""
        idle = 0
        for cells in self._divided():
            idle = idle + 1 if self._is_idle(cells) else 0
            if idle > MAX_IDLE_LINES:
                raise self.error(f"over {MAX_IDLE_LINES} lines in a row are blank or comments")
            try:
                wanted = not idle and self.filter.keeps(cells, self._ended)
            except TiltphaseError as error:
                raise self.error(str(error)) from None
            if wanted:
                yield cells

    def _is_header(self, cells: list[str]) -> bool:
        """Tell whether the header stands here again, as in joined logs. Raises at another one."""
        if count_known(cells[: len(self.titles)], self._axes) < 3:
            return False
        if [c.strip() for c in cells if c.strip()] != [title for title in self.titles if title]:
            raise self.error("another header begins here; split the file")
        return True

    def rows(self, names: Sequence[str]) -> Iterator[list[float]]:
        """Yield the named cells of each row. An absent column or an empty cell is NaN."""
        columns = [self.columns.get(name, Column(name)) for name in names]
        last = max(column.place for column in columns)
        count, decimals, flaws = 0, set[int](), _Flaws(self)
        for cells in self._cells():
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
                if self._lines_read > self.line:
                    raise
                if self._is_header(cells):
                    flaws.add_header()
                else:
                    flaws.add(error, cells, columns, self._ended)
                continue
            flaws.before_a_row()
            count += 1
            decimals.add(digits)
            yield row
        with errors_at(self.path):
            self.filter.check_choice()
        flaws.at_the_end(count)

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
        if (value := number_in(cell, column)) is None:
            raise self.error(f"'{printable(cell):.40}' in column {column.name} is not a number")
        return value


class _Flaws:
    """Judges the lines of a `Table` that are no rows.

    A note may stand anywhere. A summary or a cut line is an error only once a row follows it.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._first: TiltphaseError | None = None  # of the lines since the latest row
        self._pending: TiltphaseError | None = None
        self._at_the_end = ""  # what to say of the pending line, if no row follows
        self._numbered = False  # a note has a number in a column that is read
        self._headers = self._run = self._notes = self._first_note = 0

    def add(
        self, error: TiltphaseError, cells: list[str], columns: Sequence[Column], ended: bool
    ) -> None:
        """Take the latest line, which gave this error. `ended` is whether it had its line break."""
        self._first, self._run = self._first or error, self._run + 1
        if self._run > MAX_NOTES:
            raise TiltphaseError(f"{self._first}; over {MAX_NOTES} lines in a row are like it")
        first = next(cell.strip() for cell in cells if cell.strip())
        worded = _WORD.search(first) and not _SPREADSHEET_ERROR.match(first)
        numbers = sum(not math.isnan(value_at(cells, column)) for column in columns)
        if worded and numbers < 3:
            self._first_note = self._first_note or self._table.line
            self._numbered = self._numbered or numbers > 0
            return
        cut = not ended or len(cells) < len(self._table.titles)
        clock = self._table.columns.get("t")
        summary = worded and not (clock and math.isfinite(value_at(cells, clock)))
        if not (summary or (cut and not self._pending)):
            raise self._pending or error
        if not self._pending:
            what = (
                "the summary from here on is" if summary else "the last line is cut short, and is"
            )
            self._pending = error
            self._at_the_end = str(self._table.error(f"{what} dropped"))

    def add_header(self) -> None:
        """Take the latest line, which repeats the header."""
        self._headers += 1
        if self._headers > MAX_NOTES:
            raise self._table.error(f"the header stands over {MAX_NOTES} times in a row")

    def before_a_row(self) -> None:
        """Raise the error of a line that may only stand last."""
        if self._pending:
            raise self._pending
        self._notes, self._run, self._first = self._notes + self._run, 0, None
        self._headers = 0

    def at_the_end(self, count: int) -> None:
        """Tell of what was dropped, or refuse a file whose `count` of rows is zero."""
        if not count:
            raise self._first or TiltphaseError(f"{self._table.path} has a header but no rows")
        # A short remark below the rows is no news.
        if self._notes or self._numbered or (self._first_note and self._run > _SHORT_REMARK):
            problem = f"lines of text are passed over ({self._notes + self._run} from here on)"
            warn(str(self._table.error(problem, self._first_note)))
        if self._pending:
            warn(self._at_the_end)

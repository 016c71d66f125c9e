"""Reading and writing users' text files."""

import codecs
import contextlib
import itertools
import math
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from tiltphase_gait.errors import TiltphaseError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# An error handler for streams: what is not UTF-8 is the Windows code page, as ° in "°/s" may be.
CODE_PAGE_FALLBACK = "tiltphase-cp1252"


def _as_code_page(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(CODE_PAGE_FALLBACK, _as_code_page)


def encoding_of(start: bytes) -> str:
    """Name the encoding that a file's first bytes show."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every second byte.
    if len(start) >= 4 and start[1] == start[3] == 0 and start[0]:
        return "utf-16-le"
    if len(start) >= 4 and start[0] == start[2] == 0 and start[1]:
        return "utf-16-be"
    return "utf-8-sig"


def read_bounded(path: Path, limit: int, error: type[TiltphaseError]) -> bytes:
    """Return a file's bytes. Raises `error` if it is unreadable, or has more than `limit`."""
    try:
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as problem:
        raise error(f"cannot read {path}: {problem.strerror}; check the path") from None
    if len(data) > limit:
        raise error(f"{path} is larger than the limit of {limit >> 20} MB; is it the right file?")
    return data


def decode(data: bytes) -> str:
    """Decode UTF-8, -16 or -32. Anything else is taken to be the Windows code page."""
    try:
        return data.decode(encoding_of(data))
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def number_or_nan(word: str) -> float:
    """Return the number that a word spells, or else NaN, which fails every check of a range."""
    try:
        return float(word)
    except ValueError:
        return math.nan


def printable(text: str, stand_in: str = "?") -> str:
    """Replace control characters, which names from a user's file may hold."""
    return "".join(letter if letter.isprintable() else stand_in for letter in text)


@contextlib.contextmanager
def errors_at(place: object, kind: type[TiltphaseError] = TiltphaseError) -> Iterator[None]:
    """Raise any `TiltphaseError` again as `kind`, with a place such as a file before its text."""
    try:
        yield
    except TiltphaseError as error:
        raise kind(f"{place}: {error}") from None


def numbered_copy(path: Path, file: Path) -> Path:
    """Return a numbered copy of a file, named after `path`. None is ever overwritten."""
    content = file.read_bytes()
    for number in itertools.count(1):
        kept = path.with_name(f"{path.name}.{number}")
        if not kept.exists():
            shutil.copyfile(file, kept)
        if kept.read_bytes() == content:
            break
    return kept


def keep_backup(path: Path) -> None:
    """Give a file's `.bak`, if it has one, a numbered copy, since the next write replaces it."""
    backup = path.with_name(path.name + ".bak")
    if backup.is_file():
        numbered_copy(path, backup)


def write_with_backup(path: Path, text: str) -> None:
    """Write a file as `replacing` does. An earlier one is kept with `.bak` added to its name."""
    if path.is_file():
        shutil.copyfile(path, path.with_name(path.name + ".bak"))
    with replacing(path) as stream:
        stream.write(text)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """Write a file so that a failure leaves the old content or the new, never a mixture."""
    if path.exists() and not path.is_file():
        # Such as /dev/stdout.
        with path.open("w", encoding="utf-8", newline="") as stream:
            yield stream
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8", newline="") as stream:
            yield stream
            stream.flush()
            os.fsync(descriptor)
        os.chmod(temporary, path.stat().st_mode if path.exists() else 0o644)
        os.replace(temporary, path)
    except BaseException:
        os.unlink(temporary)
        raise

"""The lines of a CSV log, from a plain or gzipped file or from one in a zip archive."""

import contextlib
import gzip
import io
import itertools
import re
import zipfile
import zlib
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import IO, Any

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import CODE_PAGE_FALLBACK, encoding_of, errors_at
from tiltphase_gait.logs import unpacking
from tiltphase_gait.progress import warn

MAX_BYTES = 16 << 30
MAX_LINE = 1 << 16  # characters
MAX_RATIO = 200  # of unpacked to packed size. Deflate cannot go much past 1000.
SPREADSHEET = "it is a spreadsheet; save or export it as CSV"

Source = Path | zipfile.Path

_MOST_PADDING = 1 << 20  # zeros in a row
_GZIP_MAGIC, _XLS_MAGIC = b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
# Arduino's serial monitor can put the computer's time before each line.
_MONITOR_STAMP = re.compile(r"^\d\d:\d\d:\d\d\.\d{3} -> ")


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise TiltphaseError(f"it is larger than the limit of {MAX_BYTES >> 30} GB; split it")


def _open(source: Source, stack: contextlib.ExitStack) -> Any:
    """Return the unpacked bytes as a stream, once they are known to be within the limits."""
    raw: Any
    if isinstance(source, zipfile.Path):
        member = source.root.getinfo(source.at)
        if member.flag_bits & 1:
            raise TiltphaseError("it has a password; unpack it first")
        _check_size(member.file_size)
        unpacking.check_ratio(member.compress_size, member.file_size, MAX_RATIO)
        return stack.enter_context(source.open("rb"))
    _check_size(packed := source.stat().st_size)
    raw = stack.enter_context(source.open("rb"))
    if not raw.peek(2).startswith(_GZIP_MAGIC):
        return raw
    raw = stack.enter_context(gzip.GzipFile(fileobj=raw))
    if source.is_file():
        # Unpacking takes a hundredth of the time of a replay.
        with contextlib.suppress(EOFError):
            for size in itertools.accumulate(
                map(len, unpacking.blocks(raw.read1, packed, MAX_RATIO))
            ):
                _check_size(size)
        raw.seek(0)
    return raw


def _lines(stream: IO[str], source: Source) -> Iterator[str]:
    padding = 0
    for number in itertools.count(1):
        try:
            text = stream.readline(MAX_LINE + 1)
        except EOFError:
            warn(f"{source} was cut short; replaying up to the cut")
            return
        if not text:
            return
        # A file system may pad what a power cut lost with zeros.
        padding = 0 if text.strip("\0") else padding + len(text)
        if padding > _MOST_PADDING:
            warn(f"{source} goes on with zeros for over 1 MB; replaying up to them")
            return
        text = text.replace("\0", "").replace("\x1a", "").lstrip("\ufeff")
        if len(text) > MAX_LINE:
            raise TiltphaseError(
                f"{source}, line {number}: it is longer than {MAX_LINE} characters; is this a "
                "CSV file?"
            )
        yield _MONITOR_STAMP.sub("", text) if " -> " in text else text


def read_lines(source: Source) -> Generator[str, None, None]:
    """Yield a file's lines, whatever its encoding. Closing the generator closes the file."""
    try:
        with contextlib.ExitStack() as stack:
            with errors_at(source):
                raw = _open(source, stack)
                if (start := raw.peek(4)[:4]) == _XLS_MAGIC:
                    raise TiltphaseError(SPREADSHEET)
            yield from _lines(io.TextIOWrapper(raw, encoding_of(start), CODE_PAGE_FALLBACK), source)
    except (
        EOFError,
        UnicodeError,
        NotImplementedError,
        OSError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise TiltphaseError(f"{source} cannot be read as CSV: {error}") from None

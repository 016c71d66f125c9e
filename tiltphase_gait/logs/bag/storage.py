"""Finds a rosbag2's storage files, and makes readable copies of those that need it.

The originals are never changed, and may be read-only.
"""

import contextlib
import importlib
import io
import math
import os
import re
import shutil
import sqlite3
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs import unpacking
from tiltphase_gait.logs.bag.mcap_salvage import is_cut, salvage
from tiltphase_gait.progress import warn

STORAGE = (".mcap", ".db3")
COMPRESSED = (".zstd", ".zst")
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
MAX_PARTS = 10_000

_JOURNALS = ("-wal", "-journal")  # what SQLite adds to a database's name


def zstd() -> Any:
    """Return whichever module this version of rosbags brought, or Python's own."""
    for name in ("compression.zstd", "backports.zstd"):
        with contextlib.suppress(ImportError):
            return importlib.import_module(name)
    return importlib.import_module("zstandard")


def _uncompressed(file: Path) -> Path:
    """Return a file's name without the suffix of its compression."""
    return file.with_suffix("") if file.suffix.lower() in COMPRESSED else file


def storage_files(folder: Path, listed: Iterable[str]) -> list[Path]:
    """Return the parts in their order. Hidden files, as macOS leaves in copies, are none.

    `listed` are those that the metadata names.
    """
    present = [file for file in folder.iterdir() if not file.name.startswith(".")]
    # A part whose compression was interrupted is there twice.
    parts = {_uncompressed(f).name: f for f in sorted(present, reverse=True)}
    files = [file for name, file in parts.items() if name.lower().endswith(STORAGE)]
    if not files:
        inner = [f.name for f in present if f.suffix == ".bag" or (f / "metadata.yaml").exists()]
        remedy = (
            f"one of those in it: {', '.join(sorted(inner)):.200}" if inner else "a bag's folder"
        )
        raise TiltphaseError(f"{folder} holds no .mcap or .db3 file; give {remedy}")
    if len(files) > MAX_PARTS:
        raise TiltphaseError(f"{folder} has more than {MAX_PARTS} parts; give one of them")
    for name in listed:
        if _uncompressed(Path(name)).name not in parts:
            warn(f"{folder} lacks its part {name}; replaying the rest")
    # Numbers are padded, so that part 10 comes after part 9.
    return sorted(files, key=lambda f: re.sub(r"\d+", lambda number: number[0].zfill(20), f.name))


def _decompress(file: Path, copy: Path) -> None:
    with zstd().open(file, "rb") as packed, copy.open("wb") as unpacked:
        try:
            unpacked.writelines(unpacking.blocks(packed.read1, file.stat().st_size))
        except (EOFError, zstd().ZstdError):
            if not unpacked.tell():
                raise
            warn(f"{file} is cut short or damaged; replaying what comes before")


def unpacked_message(data: bytes, most: int) -> bytes:
    """Return a compressed message's bytes, or the first `most` of them."""
    with zstd().open(io.BytesIO(data), "rb") as packed:
        return bytes(packed.read(most))


def _pages(file: Path) -> tuple[int, int]:
    """Return how many pages an SQLite file says that it has, and their size."""
    with file.open("rb") as stream:
        head = stream.read(32)
    if not head.startswith(b"SQLite format 3"):
        return 0, 0
    # The offsets are those of sqlite.org/fileformat.html, where a size of 1 means 65536.
    size = int.from_bytes(head[16:18], "big")
    return int.from_bytes(head[28:32], "big"), size if size > 1 else 1 << 16


def _salvage_database(file: Path, copy: Path) -> None:
    """Copy each table's rows until the first that lies beyond the cut."""
    # SQLite would read the lost part of a page as zeros.
    whole, size = shutil.copyfile(file, copy.with_name("whole pages")), file.stat().st_size
    os.truncate(whole, size - size % _pages(file)[1])
    with (
        contextlib.closing(sqlite3.connect(whole)) as old,
        contextlib.closing(sqlite3.connect(copy)) as new,
    ):
        # This makes SQLite accept a file that is shorter than it says.
        old.execute("PRAGMA writable_schema = ON")
        for table in ("schema", "topics", "message_definitions", "messages"):
            with contextlib.suppress(sqlite3.DatabaseError):
                rows = old.execute(f"SELECT * FROM {table}")
                names = ['"{}"'.format(column[0].replace('"', "")) for column in rows.description]
                new.execute(f"CREATE TABLE {table} ({', '.join(names)})")
                for row in rows:
                    new.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)
        new.commit()


def readable(file: Path, scratch: Callable[[], Path]) -> Path:
    """Return the file, or a copy that rosbags reads whole. `scratch` gives an empty folder."""
    if not file.stat().st_size:
        raise TiltphaseError("it is empty, as a recorder that was killed leaves it")
    source, name = file, "part" + _uncompressed(file).suffix.lower()
    if file != _uncompressed(file):
        _decompress(file, source := scratch() / name)
    journals = [Path(f"{file}{ending}") for ending in _JOURNALS]
    journals = [journal for journal in journals if journal.exists() and journal.stat().st_size]
    if name.endswith(".db3") and journals:
        # The latest messages of a database that was never closed are in its journal.
        copy = Path(shutil.copyfile(source, scratch() / name))
        for journal in journals:
            shutil.copyfile(journal, f"{copy}{journal.name.removeprefix(file.name)}")
        with contextlib.closing(sqlite3.connect(copy)) as database:
            database.execute("PRAGMA journal_mode = DELETE").fetchall()
        return copy
    if is_cut(source) or math.prod(_pages(source)) > source.stat().st_size:
        warn(f"{file} was cut short; replaying up to the cut")
        (salvage if name.endswith(".mcap") else _salvage_database)(source, copy := scratch() / name)
        return copy
    # rosbags goes by the suffix, and puts a database's path into a URI as it is.
    if re.search("[?#%]", str(source)) or source.suffix not in STORAGE:
        (link := scratch() / name).symlink_to(source.resolve())
        return link
    return source

"""Finds the tables of a CSV log: in a file, beside it, in a folder, or in a phone's zip archive."""

import contextlib
import csv
import itertools
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple, cast

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import printable
from tiltphase_gait.logs.csv.labels import (
    ACCELEROMETER,
    GRAVITY_SENSOR,
    GYROSCOPE,
    LINEAR,
    TOTAL,
    UNCALIBRATED,
    sensor_named,
)
from tiltphase_gait.logs.csv.lines import SPREADSHEET, Source, read_lines
from tiltphase_gait.logs.csv.log import Log, mean_acceleration
from tiltphase_gait.logs.csv.reader import Table
from tiltphase_gait.logs.csv.titles import ACCELERATION, GYRO, TRACE, scale_of
from tiltphase_gait.progress import warn

MAX_FILES = 10_000  # in an archive
GYRO_UNITS = ("rad/s", "deg/s")

_SUFFIXES = (".csv", ".tsv", ".txt", ".csv.gz")
_HALF_GRAVITY = 4.9  # m/s²
_GYROS = (GYROSCOPE, GYROSCOPE + UNCALIBRATED)
_RAW_ACCELEROMETER = ACCELEROMETER + UNCALIBRATED


class LogHints(NamedTuple):
    """What the user says of a CSV log: its samples a second, and one of `GYRO_UNITS`."""

    rate: float | None = None
    gyro_unit: str = ""


NO_HINTS = LogHints()
_Opener = Callable[[Source, str], Table]  # takes a kind of sensor, or ""


def tables_in(folder: Source) -> list[Source]:
    """Return the files that may be tables. Hidden ones, as macOS leaves in copies, are none."""
    files: Iterable[Source] = folder.iterdir()
    named = [f for f in files if f.name.lower().endswith(_SUFFIXES) and f.name[0] != "."]
    return sorted((file for file in named if file.is_file()), key=lambda file: file.name)


def _folder_of(file: Source) -> Source:
    return cast(Source, file.parent)


def _archive(path: Path, stack: contextlib.ExitStack) -> zipfile.Path:
    """Return the folder of a zip archive that holds its tables."""
    try:
        archive = stack.enter_context(zipfile.ZipFile(path))
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise TiltphaseError(f"{path} is cut short or damaged ({error}); export it again") from None
    names = archive.namelist()
    if len(names) > MAX_FILES:
        raise TiltphaseError(f"{path} has more than {MAX_FILES} files; unpack the IMU's")
    if "[Content_Types].xml" in names or "content.xml" in names:
        raise TiltphaseError(f"{path}: {SPREADSHEET}")
    folders = [
        folder + slash
        for folder, slash, name in (whole.rpartition("/") for whole in names)
        if name.lower().endswith(_SUFFIXES) and not name.startswith(".")
    ]
    depth = min((folder.count("/") for folder in folders), default=0)
    top = sorted({folder for folder in folders if folder.count("/") == depth}) or [""]
    if len(top) > 1:
        raise TiltphaseError(f"{path} has several folders of logs; unpack it, and give one")
    return zipfile.Path(archive, top[0])


def _recordings(files: Iterable[Source]) -> list[dict[str, list[Source]]]:
    """Group the files whose names differ only in their sensor, each by its kind."""
    groups: dict[str, dict[str, list[Source]]] = {}
    for file in files:
        if (name := sensor_named(file.name)).kind:
            groups.setdefault(name.rest, {}).setdefault(name.kind, []).append(file)
    return [
        group
        for group in groups.values()
        if group.keys() & set(_GYROS) and group.keys() - set(_GYROS)
    ]


def sensor_files(path: Path) -> list[Path]:
    """Return the files in a folder, or beside a sensor's file, that may be read as part of it."""
    if not path.is_dir() and not (path.is_file() and sensor_named(path.name).kind):
        return []
    files = tables_in(folder := path if path.is_dir() else path.parent)
    wanted = [file for group in _recordings(files) for same in group.values() for file in same]
    return [folder / file.name for file in (files if len(files) == 1 else wanted)]


def _sign(folder: Source) -> float:
    """Return -1 for Sensor Logger's export from an iPhone, whose acceleration points down."""
    if not (file := folder / "Metadata.csv").is_file():
        return 1.0
    with contextlib.closing(read_lines(file)) as lines:
        stated = next(csv.DictReader(itertools.islice(lines, 2)), {})
    standard = str(stated.get("standardisation")).lower() == "true"
    return -1.0 if stated.get("platform") == "ios" and not standard else 1.0


def _accelerometers(files: Mapping[str, Source], opened: _Opener) -> list[Table]:
    """Return the tables whose sum is the acceleration with gravity."""

    def table(kind: str) -> Table:
        (found := opened(files[kind], kind)).require(ACCELERATION)
        return found

    if TOTAL in files:
        return [table(TOTAL)]
    if ACCELEROMETER in files:
        own = table(ACCELEROMETER)
        # Sensor Logger's "Accelerometer" lacks gravity, and other apps' has it.
        for kind in [kind for kind in (GRAVITY_SENSOR, _RAW_ACCELEROMETER) if kind in files][:1]:
            if mean_acceleration(own) < 0.5 * mean_acceleration(other := table(kind)):
                return [own, other] if kind == GRAVITY_SENSOR else [other]
        if "seconds_elapsed" not in own.titles or mean_acceleration(own) > _HALF_GRAVITY:
            return [own]
    if _RAW_ACCELEROMETER in files:
        return [table(_RAW_ACCELEROMETER)]
    if LINEAR in files and GRAVITY_SENSOR in files:
        return [table(LINEAR), table(GRAVITY_SENSOR)]
    raise TiltphaseError(
        f"{next(iter(files.values())).parent} has no acceleration with gravity in it, so the tilt "
        "is unknown; record the accelerometer with g, or gravity too"
    )


def _by_files(recording: Mapping[str, list[Source]], opened: _Opener) -> Log:
    files = {kind: same[0] for kind, same in recording.items()}
    if same := next((same for same in recording.values() if len(same) > 1), None):
        raise TiltphaseError(f"{same[0]} and {same[1]} name the same sensor; move one away")
    kind = next(kind for kind in _GYROS if kind in files)
    return Log(
        opened(files[kind], kind), _accelerometers(files, opened), _sign(_folder_of(files[kind]))
    )


def _by_rows(file: Source, opened: _Opener) -> Log | None:
    """Return a log whose rows each name their sensor, if the file is one."""
    try:
        gyro, accelerometer = opened(file, GYROSCOPE), opened(file, ACCELEROMETER)
    except TiltphaseError:
        return None
    if sensor_named(file.name).kind and not (gyro.preview and accelerometer.preview):
        return None
    return Log(gyro, [accelerometer]) if gyro.filter.by_sensor else None


def _has_one_sensor(file: Source, kind: str, opened: _Opener) -> bool:
    try:
        return len(opened(file, kind).columns.keys() & {*GYRO, *ACCELERATION}) == len(GYRO)
    except TiltphaseError:
        return False


def _from_file(file: Source, opened: _Opener) -> Log:
    """Open a file. If it lacks a sensor, look for that in its rows and in the files beside it."""
    try:
        table = opened(file, "")
        known = table.columns.keys()
        if not (known >= {*GYRO, *ACCELERATION} or known & set(TRACE)):
            table.require([*GYRO, *ACCELERATION])
    except TiltphaseError:
        # A pipe can be read only once.
        if not file.is_file():
            raise
        if kind := sensor_named(file.name).kind:
            for files in _recordings(tables_in(_folder_of(file))):
                if file.name in (other.name for other in files.get(kind, ())):
                    return _by_files(files | {kind: [file]}, opened)
        if log := _by_rows(file, opened):
            return log
        if kind and _has_one_sensor(file, kind, opened):
            raise TiltphaseError(
                f"{file} has one sensor, and a tilt needs two; put the other's file beside it, "
                "with names such as Gyroscope.csv and Accelerometer.csv"
            ) from None
        raise
    if table.filter.alternates:
        warn(f"{file}: the rows seem to be of several IMUs in turn; name each in a column 'device'")
    return Log(table)


def _from_folder(folder: Source, opened: _Opener) -> Log:
    files = tables_in(folder)
    recordings = _recordings(files)
    if len(recordings) == 1:
        return _by_files(recordings[0], opened)
    if len(files) == 1:
        return _from_file(files[0], opened)
    gyros = [file for group in recordings for kind in _GYROS for file in group.get(kind, ())]
    names = printable(", ".join(file.name for file in gyros or files)) or "it has none"
    cause = "several recordings" if gyros else "no pair such as Gyroscope.csv and Accelerometer.csv"
    unpack = "unpack it, and " * isinstance(folder, zipfile.Path)
    raise TiltphaseError(f"{folder} holds {cause}; {unpack}give one of its CSV files: {names:.300}")


@contextlib.contextmanager
def open_table(path: Path, topic: str | None = None, hints: LogHints = NO_HINTS) -> Iterator[Log]:
    """Open a log: a file, a folder or a zip archive. `topic` chooses among several IMUs."""
    with contextlib.ExitStack() as stack:

        def opened(source: Source, sensor: str) -> Table:
            lines = stack.enter_context(contextlib.closing(read_lines(source)))
            table = Table(source, lines, topic, sensor)
            table.rate = hints.rate
            for name in table.columns.keys() & set(GYRO) if hints.gyro_unit else ():
                scale, unit = scale_of(name, hints.gyro_unit), hints.gyro_unit
                table.columns[name] = table.columns[name]._replace(scale=scale, unit=unit)
            return table

        if path.is_dir():
            yield _from_folder(path, opened)
        elif path.is_file() and path.suffix.lower() in (".zip", ".xlsx", ".ods"):
            yield _from_folder(_archive(path, stack), opened)
        else:
            yield _from_file(path, opened)

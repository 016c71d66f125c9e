"""Chooses, among a CSV log's columns, the one to read for each quantity."""

import itertools
import re
from collections.abc import Sequence

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.logs.csv.titles import (
    ACCELERATION,
    GRAVITY,
    GYRO,
    LONGEST_TITLE,
    TRACE,
    TRUTH,
    Column,
    flattened,
    recognise,
    scale_of,
    snake_case,
)
from tiltphase_gait.progress import warn

# Of two titles for one reading, these win. Others, such as wx, may well mean something else.
_PLAINEST = re.compile(
    r"(g|gyro?|gyroscope|angularvelocity|a|acc|accel(erometer)?|linearacceleration)[xyz]"
)
_WITHOUT_GRAVITY = re.compile("lin|user|free", re.IGNORECASE)


def _recognised(titles: Sequence[str], sensor: str = "") -> list[Column]:
    return [
        c._replace(place=k) for k, title in enumerate(titles) if (c := recognise(title, sensor))
    ]


def _one_sensor(found: Sequence[Column], topic: str | None) -> list[Column]:
    """Narrow the columns of several IMUs down to those of one."""
    sources = list(dict.fromkeys(column.source for column in found))
    if topic and any(sources):
        chosen = [s for s in sources if f"_{s}".endswith(f"_{snake_case(topic)}")]
    else:
        chosen = [s for s in sources if not s] or [s for s in sources if s.endswith("raw")]
        chosen = chosen or sources
    if found and len(chosen) != 1:
        raise TiltphaseError(f"choose the IMU with --imu-topic: {', '.join(sources):.300}")
    return [column for column in found if column.source in chosen]


def clocks(titles: Sequence[str], sensor: str) -> list[Column]:
    """Return the columns of time: first the plainest, and then the gyro's, named `sensor`."""

    def rank(column: Column) -> tuple[bool, ...]:
        own = column.source == sensor or column.source.startswith("gyr")
        return (
            bool(column.rank),
            snake_case(titles[column.place]) != "t",
            bool(column.source),
            not own,
            not column.scale,
        )

    return sorted((column for column in _recognised(titles) if column.name == "t"), key=rank)


def _split_stamp(titles: Sequence[str]) -> list[Column]:
    """Return a ROS time's two parts, if they stand side by side as `sec` and `nanosec` do."""
    words = [snake_case(title[:LONGEST_TITLE]) for title in titles]
    for k, (first, second) in enumerate(itertools.pairwise(words)):
        stem = re.fullmatch(r"((?:time|stamp|timestamp)_)?secs?", first)
        if stem and re.fullmatch(f"{stem[1] or ''}n(ano)?secs?", second):
            return [Column("stamp", "", 1.0, "", k), Column("nanoseconds", "", 1.0, "", k + 1)]
    return []


def _either(first: Column, second: Column, titles: Sequence[str]) -> Column:
    """Of two columns for one quantity, return that with the plainer title, or raise."""
    both = f"'{titles[first.place]}' and '{titles[second.place]}'"
    plain = [c for c in (first, second) if _PLAINEST.fullmatch(flattened(titles[c.place]))]
    if len(plain) != 1:
        raise TiltphaseError(f"two columns mean '{first.name}', {both}; remove one")
    warn(f"of the columns {both}, '{titles[plain[0].place]}' is used")
    return plain[0]


def _accelerometer(
    found: Sequence[Column], titles: Sequence[str], source: str, topic: str | None
) -> list[Column]:
    """Return the columns of the acceleration, which is that beside the gyro if there is one."""
    beside = [column for column in found if column.source == source]
    # Phones log it twice. Their "linear" one lacks gravity, as does Physics Toolbox's beside gFx.
    whole = [column for column in beside if not _WITHOUT_GRAVITY.search(titles[column.place])]
    forces = [column for column in whole if flattened(titles[column.place]).startswith("gf")]
    complete = next((group for group in (forces, whole) if len(group) >= 3), beside)
    return complete or _one_sensor(found, topic)


def _with_gravity(columns: dict[str, Column], titles: Sequence[str]) -> dict[str, Column]:
    """Keep the columns of gravity only where the acceleration needs them added."""
    title = titles[columns[ACCELERATION[0]].place] if ACCELERATION[0] in columns else "linear"
    # ROS's linear_acceleration has gravity in it.
    ros = "linear_acceleration" in title
    if ros or not (columns.keys() >= set(GRAVITY) and _WITHOUT_GRAVITY.search(title)):
        return {name: column for name, column in columns.items() if name not in GRAVITY}
    if "useracceleration" in flattened(title):
        # That is Apple's name, and Apple's acceleration points down at rest.
        for name in columns.keys() & {*ACCELERATION, *GRAVITY}:
            columns[name] = columns[name]._replace(scale=-(columns[name].scale or 1.0))
    return columns


def choose_columns(
    titles: Sequence[str], topic: str | None = None, sensor: str = ""
) -> dict[str, Column]:
    """Return the column to read for each known quantity.

    `topic` chooses among several IMUs, and `sensor` is as for `recognise`.
    """
    found = _recognised(titles, sensor) + _split_stamp(titles)

    def named(*names: str) -> list[Column]:
        best = min((column.rank for column in found if column.name in names), default=0)
        return [column for column in found if column.name in names and column.rank == best]

    chosen = _one_sensor(named(*GYRO), topic)
    source = chosen[0].source if chosen else ""
    chosen += _accelerometer(named(*ACCELERATION), titles, source, topic)
    chosen += {c.name: c for c in named(*GRAVITY) if c.source == source}.values()
    chosen += [column for column in named("stamp", "nanoseconds") if column.source in (source, "")]
    times = clocks(titles, source)
    chosen += [c for c in times if titles[c.place].strip() == titles[times[0].place].strip()]
    for name in (*TRACE, *TRUTH, "dt", "reset"):
        plain = [column for column in named(name) if not column.source]
        chosen += plain or (named(name) if len(named(name)) == 1 else [])
    columns: dict[str, Column] = {}
    for column in chosen:
        rival = columns.get(column.name)
        columns[column.name] = _either(rival, column, titles) if rival else column
    # rostopic writes nanoseconds, and PX4 microseconds, without saying so.
    implied = 1e-9 if source == "field" else 1e-6 if "gyro_rad[0]" in titles else None
    for name in columns.keys() & {"t", "stamp"}:
        columns[name] = columns[name]._replace(scale=columns[name].scale or implied)
    # So does SparkFun's OpenLog Artemis with degrees.
    if "rtcTime" in titles and "gX" in titles:
        for name in columns.keys() & set(GYRO):
            columns[name] = columns[name]._replace(scale=scale_of(name, "dps"), unit="dps")
    return _with_gravity(columns, titles)

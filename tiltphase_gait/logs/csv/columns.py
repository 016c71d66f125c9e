"""What a CSV log's column titles mean: the quantity, and the factor that makes it SI."""

import functools
import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.progress import warn

GYRO = ("gyro_x", "gyro_y", "gyro_z")
ACCELERATION = ("acc_x", "acc_y", "acc_z")
# A trace is a log of the controller's inputs: gait phase, tilt phase and command.
TRACE = ("phase", "px", "py", "vx", "vy", "vz")
TRUTH = ("qw", "qx", "qy", "qz")  # a reference attitude, for `bench attitude`
_G = 9.80665  # m/s² in the unit g

_LONGEST_TITLE = 200
_DEGREE = math.pi / 180
_PER_SECOND = r"(p|per)?s(ec(ond)?)?1?"
# Units are matched in lower case, without spaces and punctuation.
_UNITS = {
    "time": {
        r"s|secs?|seconds?": 1.0,
        r"ms(ecs?)?|millis(econds?)?": 1e-3,
        r"us(ecs?)?|micros(econds?)?": 1e-6,
        r"ns(ecs?)?|nanos(ec(ond)?s?)?": 1e-9,
        r"min(utes?)?": 60.0,
    },
    "gyro": {
        rf"rad(ians?)?({_PER_SECOND})?|rs|1s": 1.0,
        rf"deg(rees?)?({_PER_SECOND})?|dps|ds": _DEGREE,
        rf"mrad{_PER_SECOND}": 1e-3,
        rf"mdeg{_PER_SECOND}|mdps": 1e-3 * _DEGREE,
        r"rpm": math.tau / 60,
    },
    "acc": {
        r"mp?s(ec)?(2|s)": 1.0,
        r"gs?": _G,
        r"mg|millig": 1e-3 * _G,
    },
    "angle": {r"rad(ians?)?": 1.0, r"deg(rees?)?": _DEGREE, r"mrad": 1e-3},
}
# What each sensor is called.
_SENSORS = {
    "gyro": r"gyro?(scope|_?rotation)?|g|w(_rs_s)?|omega|as|rotation_?rate"
    r"|ang(ular)?_?(vel(ocity)?|rate|speed)",
    "acc": r"(lin(ear)?_?)?acc(l|el(eration|erometer)?)?|a(_rs_s)?",
}
# The forms gyro_x_dps, gyro_dps_x and x_gyro_dps, each with or without the unit. Each gives
# `source`, which is all that stands before the name.
_SENSOR_FORMS = [
    (kind, re.compile(rf"((?P<source>.*?)_)??{form}"))
    for kind, word in _SENSORS.items()
    for form in (
        rf"({word})_?(?P<axis>[xyz])(_axis)?(_(?P<unit>.+))?",
        rf"({word})_(?P<unit>.+)_(?P<axis>[xyz])",
        rf"(?P<axis>[xyz])_?(axis_)?(?!.$)({word})(_(?P<unit>.+))?",
    )
]
_TIME = re.compile(
    r"((?P<source>.*?)_)??(t|time_?(stamp)?|ts|stamp|seconds|secs?)"
    r"(_elapsed|_since_reboot)?(_(?P<unit>.+))?"
)
_HEADER_STAMP = re.compile(r"((?P<source>.*)_)?header_stamp(_(?P<part>secs?|nsecs?|nanosec))?")
# Of two titles for one reading, these win. Others, such as wx, may well mean something else.
_PLAINEST = re.compile(
    r"(g|gyro?|gyroscope|angularvelocity|a|acc|accel(erometer)?|linearacceleration)[xyz]"
)
# Clocks that are known by name: Arduino's, ArduPilot's and Xsens's.
_CLOCKS = {"millis": 1e-3, "micros": 1e-6, "timeus": 1e-6, "timems": 1e-3, "sampletimefine": 1e-4}
# A title that has one of these words before the sensor's name is some other quantity.
_NOT_A_READING = re.compile(
    r"(^|_)(b|bias|offset|free|user|gravity|cov(ariance)?|std|var(iance)?|err(or)?|delta)(_|$)"
)
_COUNTS = re.compile(r"lsb|counts?|adc|ticks?|bits?|m?v")


class Column(NamedTuple):
    """What one title means, as `recognise` finds it.

    `name` is our word for the quantity, `source` the topic or device before it, and `place` the
    column's index. `scale` turns it into SI, and is None if the title states no known unit.
    """

    name: str
    source: str = ""
    scale: float | None = None
    unit: str = ""
    place: int = -1


def _flattened(text: str) -> str:
    """Return a text's letters and digits in lower case, so that "°/s" becomes "degs"."""
    for sign, spelling in (("°", "deg"), ("º", "deg"), ("µ", "u"), ("μ", "u"), ("²", "2")):
        text = text.replace(sign, spelling)
    return re.sub(r"[^a-z0-9]", "", text.replace("¹", "1").lower())


def _snake_case(text: str) -> str:
    """Return a title's words in lower case, so that "AccX" becomes "acc_x"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", "_", text)
    return "_".join(re.findall(r"[^\W_]+", text.replace("°", "deg").replace("µ", "u").lower()))


def scale_of(name: str, unit: str) -> float | None:
    """Return what turns a column in this unit into SI, if the unit suits it."""
    kind = "time" if name in ("t", "dt", "stamp") else "angle" if name in TRACE[:3] else name[:-2]
    letters = _flattened(unit[:_LONGEST_TITLE])
    return next(
        (k for form, k in _UNITS.get(kind, {}).items() if re.fullmatch(form, letters)), None
    )


def is_counts(unit: str) -> bool:
    """Tell whether a unit is a sensor's raw output, which only its data sheet converts."""
    return bool(_COUNTS.fullmatch(_flattened(unit)))


def _column(name: str, source: str | None, inner: str | None, outer: str) -> Column | None:
    """Return a column, whose unit may be `inner`, among its words, or `outer`, in brackets.

    Extra words that are no unit make it some other quantity, and give None.
    """
    if inner and scale_of(name, inner) is None and not is_counts(inner):
        return None
    if _NOT_A_READING.search(source or ""):
        return None
    unit = outer or inner or ""
    return Column(name, source or "", scale_of(name, unit), unit)


@functools.lru_cache(maxsize=1024)
def recognise(title: str) -> Column | None:
    """Recognise a title by its ending, so that a topic or a device may stand before it."""
    title = title.strip().strip("'\"")
    if len(title) > _LONGEST_TITLE or not re.search("[A-Za-z]", title):
        return None
    title = re.sub(r"[\[(]([012])[\])]", lambda m: "_" + "xyz"[int(m[1])], title)
    bracket = re.search(r"[\[(](.*)[\])]$", title)
    unit, title = (bracket[1], title[: bracket.start()]) if bracket else ("", title)
    words = _snake_case(title)
    flat = words.replace("_", "")
    if flat in (*TRACE, *TRUTH, "dt", "reset"):
        return _column(flat, "", "", unit)
    if flat in _CLOCKS:
        return Column("t", "", _CLOCKS[flat])
    if found := _HEADER_STAMP.fullmatch(words):
        name = "nanoseconds" if (found["part"] or "").startswith("n") else "stamp"
        return Column(name, found["source"] or "", 1.0 if found["part"] else scale_of(name, unit))
    for kind, form in _SENSOR_FORMS:
        found = form.fullmatch(words)
        if found and (
            column := _column(f"{kind}_{found['axis']}", found["source"], found["unit"], unit)
        ):
            return column
    if found := _TIME.fullmatch(words):
        return _column("t", found["source"], found["unit"], unit)
    first, _, rest = words.partition("_")
    if first in (*TRACE[:3], "dt") and rest:
        return _column(first, "", rest, unit)
    source, _, last = words.rpartition("_")
    return _column(last, source, "", unit) if last in TRACE else None


def _one_sensor(found: Sequence[Column], topic: str | None) -> list[Column]:
    """Narrow the columns of several IMUs down to those of one."""
    sources = list(dict.fromkeys(column.source for column in found))
    if topic and any(sources):
        chosen = [s for s in sources if f"_{s}".endswith(f"_{_snake_case(topic)}")]
    else:
        chosen = [s for s in sources if not s] or [s for s in sources if s.endswith("raw")]
        chosen = chosen or sources
    if found and len(chosen) != 1:
        raise TiltphaseError(f"choose the IMU with --imu-topic: {', '.join(sources):.300}")
    return [column for column in found if column.source in chosen]


def _clock(found: Sequence[Column], titles: Sequence[str], sensor: str) -> list[Column]:
    """Of several clocks take the plainest, or else the gyro's own."""

    def rank(column: Column) -> tuple[bool, ...]:
        own = column.source == sensor or column.source.startswith("gyr")
        return (
            _snake_case(titles[column.place]) != "t",
            bool(column.source),
            not own,
            not column.scale,
        )

    best = min(found, key=rank, default=None)
    return [c for c in found if best and titles[c.place].strip() == titles[best.place].strip()]


def _split_stamp(titles: Sequence[str]) -> list[Column]:
    """Return a ROS time's two parts, if they stand side by side as `sec` and `nanosec` do."""
    words = [_snake_case(title[:_LONGEST_TITLE]) for title in titles]
    for k, (first, second) in enumerate(itertools.pairwise(words)):
        stem = re.fullmatch(r"((?:time|stamp|timestamp)_)?secs?", first)
        if stem and re.fullmatch(f"{stem[1] or ''}n(ano)?secs?", second):
            return [Column("stamp", "", 1.0, "", k), Column("nanoseconds", "", 1.0, "", k + 1)]
    return []


def _either(first: Column, second: Column, titles: Sequence[str]) -> Column:
    """Of two columns for one quantity, return that with the plainer title, or raise."""
    both = f"'{titles[first.place]}' and '{titles[second.place]}'"
    plain = [c for c in (first, second) if _PLAINEST.fullmatch(_flattened(titles[c.place]))]
    if len(plain) != 1:
        raise TiltphaseError(f"two columns mean '{first.name}', {both}; remove one")
    warn(f"of the columns {both}, '{titles[plain[0].place]}' is used")
    return plain[0]


def choose_columns(titles: Sequence[str], topic: str | None = None) -> dict[str, Column]:
    """Return the column to read for each known quantity. `topic` chooses among several IMUs."""
    found = [c._replace(place=k) for k, title in enumerate(titles) if (c := recognise(title))]
    found += _split_stamp(titles)

    def named(*names: str) -> list[Column]:
        return [column for column in found if column.name in names]

    chosen = _one_sensor(named(*GYRO), topic)
    sensor = chosen[0].source if chosen else ""
    beside = [column for column in named(*ACCELERATION) if column.source == sensor]
    # Phones log the acceleration twice, and their "linear" one lacks gravity.
    whole = [column for column in beside if "lin" not in titles[column.place].lower()]
    chosen += (whole if len(whole) >= 3 else beside) or _one_sensor(named(*ACCELERATION), topic)
    chosen += [column for column in named("stamp", "nanoseconds") if column.source in (sensor, "")]
    chosen += _clock(named("t"), titles, sensor)
    for name in (*TRACE, *TRUTH, "dt", "reset"):
        plain = [column for column in named(name) if not column.source]
        chosen += plain or (named(name) if len(named(name)) == 1 else [])
    columns: dict[str, Column] = {}
    for column in chosen:
        rival = columns.get(column.name)
        columns[column.name] = _either(rival, column, titles) if rival else column
    # rostopic writes nanoseconds, and PX4 microseconds, without saying so.
    implied = 1e-9 if sensor == "field" else 1e-6 if "gyro_rad[0]" in titles else None
    for name in columns.keys() & {"t", "stamp"}:
        columns[name] = columns[name]._replace(scale=columns[name].scale or implied)
    return columns

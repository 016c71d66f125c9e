"""What a CSV log's column titles mean: the quantity, and the factor that makes it SI."""

import functools
import math
import re
from typing import NamedTuple

GYRO = ("gyro_x", "gyro_y", "gyro_z")
ACCELERATION = ("acc_x", "acc_y", "acc_z")
# Phones split the acceleration into gravity and the rest.
GRAVITY = ("gravity_x", "gravity_y", "gravity_z")
# A trace is a log of the controller's inputs: gait phase, tilt phase and command.
TRACE = ("phase", "px", "py", "vx", "vy", "vz")
TRUTH = ("qw", "qx", "qy", "qz")  # a reference attitude, for `bench attitude`
_G = 9.80665  # m/s² in the unit g

LONGEST_TITLE = 200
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
    "acc": r"(lin(ear)?_?)?acc(l|e|el(eration|erometer)?)?|a(_rs_s)?|g_?f(orce)?",
    "gravity": r"grav(ity)?",
}
# As WitMotion's programs write them.
_TRANSLATIONS = {"角速度": "gyro ", "加速度": "acc ", "时间": " time"}
# Words that mark a version of a reading, and how much less it is wanted for each.
_VERSIONS = dict.fromkeys(("cal", "calibrated", "ln", "total", "value", "data"), 1)
_VERSIONS |= dict.fromkeys(("raw", "uncal", "uncalibrated", "wr", "filt", "filtered"), 2)
_VERSIONS |= dict.fromkeys(("user", "free"), 8)  # without gravity
_BARE_AXIS = re.compile(r"(axis_|value_)?(?P<axis>[xyz])(_axis|_value)?(_(?P<unit>.+))?")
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
# Rarer names of clocks.
_OTHER_TIME = re.compile(
    r"(time_(interval_)?since_?[a-z0-9]+|time_?stamps|times|elapsed|epoch?|uptime|date_?time|zeit|timestamp_sync_unix)"
    r"((_in)?_(?P<unit>.+))?"
)
_HEADER_STAMP = re.compile(r"((?P<source>.*)_)?header_stamp(_(?P<part>secs?|nsecs?|nanosec))?")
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
    Of several columns for one quantity, those with the lowest `rank` are read.
    """

    name: str
    source: str = ""
    scale: float | None = None
    unit: str = ""
    place: int = -1
    rank: int = 0


def flattened(text: str) -> str:
    """Return a text's letters and digits in lower case, so that "°/s" becomes "degs"."""
    for sign, spelling in (("°", "deg"), ("º", "deg"), ("µ", "u"), ("μ", "u"), ("²", "2")):
        text = text.replace(sign, spelling)
    return re.sub(r"[^a-z0-9]", "", text.replace("¹", "1").lower())


def snake_case(text: str) -> str:
    """Return a title's words in lower case, so that "AccX" becomes "acc_x"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", "_", text)
    return "_".join(re.findall(r"[^\W_]+", text.replace("°", "deg").replace("µ", "u").lower()))


def scale_of(name: str, unit: str) -> float | None:
    """Return what turns a column in this unit into SI, if the unit suits it."""
    kind = "time" if name in ("t", "dt", "stamp") else "angle" if name in TRACE[:3] else name[:-2]
    units = _UNITS.get("acc" if name in GRAVITY else kind, {})
    letters = flattened(unit[:LONGEST_TITLE])
    return next((k for form, k in units.items() if re.fullmatch(form, letters)), None)


def is_counts(unit: str) -> bool:
    """Tell whether a unit is a sensor's raw output, which only its data sheet converts."""
    return bool(_COUNTS.fullmatch(flattened(unit)))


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


def _by_usual_name(words: str, unit: str) -> Column | None:
    """Recognise a title by its ending, so that a topic or a device may stand before it."""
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


def _by_axis(words: str, unit: str, sensor: str) -> Column | None:
    """Recognise a title such as "X (rad/s)", whose sensor is given or shows in its unit."""
    if not (found := _BARE_AXIS.fullmatch(words)):
        return None
    stated = unit or found["unit"] or ""
    is_rate = scale_of(GYRO[0], stated) and not scale_of("phase", stated)
    sensor = sensor or ("gyro" if is_rate else "acc" if scale_of(ACCELERATION[0], stated) else "")
    return _column(f"{sensor}_{found['axis']}", "", found["unit"], unit) if sensor else None


def _by_rare_name(words: str, unit: str) -> Column | None:
    """Recognise a title that counts only where a log has no plainer one."""
    if found := _OTHER_TIME.fullmatch(words):
        return _column("t", "", found["unit"], unit)
    if scale := scale_of("t", words):
        return Column("t", "", scale) if scale < 1 else None
    words = re.sub(r"(?<=[a-z])_?([012])$", lambda m: "_" + "xyz"[int(m[1])], words)
    column = _by_usual_name(re.sub(r"^rot_?(?=[xyz]$)", "gyro_", words), unit)
    return column if column and column.name in ("t", *GYRO, *ACCELERATION) else None


@functools.lru_cache(maxsize=1024)
def recognise(title: str, sensor: str = "") -> Column | None:
    """Return what a title means. `sensor` is the one that a bare x, y and z belong to."""
    title = title.strip().strip("'\"")
    for theirs, ours in _TRANSLATIONS.items():
        title = title.replace(theirs, ours)
    if len(title) > LONGEST_TITLE or not re.search("[A-Za-z]", title):
        return None
    title = re.sub(r"[\[(]([012])[\])]", lambda m: "_" + "xyz"[int(m[1])], title)
    bracket = re.search(r"[\[(](.*)[\])]$", title)
    unit, title = (bracket[1], title[: bracket.start()]) if bracket else ("", title)
    words = snake_case(title)
    if column := _by_usual_name(words, unit):
        return column
    rank = 1 + sum(_VERSIONS.get(word, 0) for word in words.split("_"))
    words = "_".join(word for word in words.split("_") if word not in _VERSIONS)
    column = _by_axis(words, unit, sensor) or _by_rare_name(words, unit)
    return column and column._replace(rank=rank)

"""Columns whose cells say which device, or which of its sensors, a row comes from."""

import functools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import printable
from tiltphase_gait.logs.csv.cells import value_at
from tiltphase_gait.logs.csv.header import Header
from tiltphase_gait.logs.csv.titles import ACCELERATION, GYRO, flattened, recognise, snake_case

# The kinds of sensor that phones and loggers name in files and rows.
GYROSCOPE, ACCELEROMETER, TOTAL, LINEAR, GRAVITY_SENSOR = (
    "gyro",
    "acc",
    "total",
    "linear",
    "gravity",
)
UNCALIBRATED = " uncalibrated"  # after one of those

_ACCELERATION = r"acc(e?l(eration|erometer|ero)?)?"
_KINDS = {
    GYROSCOPE: r"gyro?(scope|skop)?|angular_?velocity|rotation_rate",
    TOTAL: rf"total_?{_ACCELERATION}|{_ACCELERATION}_with_g|g_force",
    LINEAR: rf"(lin(ear)?|user)_?{_ACCELERATION}|{_ACCELERATION}_(linear|without_g)",
    ACCELEROMETER: _ACCELERATION,
    GRAVITY_SENSOR: r"grav(ity)?",
}
_DEVICE_TITLE = re.compile(
    r"(device|dev|sensor|imu|node|board|unit)(name|id|index|no|number|address)"
    r"|device|sensor|imu|mac(address)?|address|(field)?(header)?frameid"
)
_DEVICE_IN_CHINESE = "设备名称"
_MOST_DEVICES = 32
# By judgement: rows of different devices differ this many times more than those of one.
_APART, _FEWEST_ROWS = 4.0, 20


class SensorName(NamedTuple):
    """What a file's name or a row's label tells: a kind or "", and the remaining words."""

    kind: str
    rest: str = ""


@functools.lru_cache(maxsize=256)
def sensor_named(name: str) -> SensorName:
    """Find a sensor's name among other words, as in "walk2_GyroscopeUncalibrated_100Hz"."""
    words = snake_case(re.sub(r"(?i)(?<![\d.])[\d.]+ ?hz", "", name[:200]))
    words, uncalibrated = re.subn(r"_?uncal(ibrated)?", "", words)
    for kind, form in _KINDS.items():
        rest, count = re.subn(rf"(?<![a-z])({form})(?![a-z])", "", words, count=1)
        if count:
            return SensorName(kind + UNCALIBRATED * bool(uncalibrated), rest.replace("_", ""))
    return SensorName("")


def _cell(cells: Sequence[str], place: int | None) -> str:
    return cells[place].strip() if place is not None and place < len(cells) else ""


def _names_sensors(labels: Sequence[str]) -> bool:
    words = [label for label in labels if label[:1].isalpha()]
    named = (sensor_named(word) for word in set(words[: _MOST_DEVICES * 4]))
    return 2 * len(words) > len(labels) and any(name.kind for name in named)


def _sets_apart(labels: Sequence[object], readings: Sequence[Sequence[float]]) -> bool:
    """Tell whether the readings jump at many changes of label, and run on under each label."""
    last: dict[object, Sequence[float]] = {}
    across, within = [], []
    for k, (label, reading) in enumerate(zip(labels, readings, strict=True)):
        if label in last and label != labels[k - 1]:
            across.append(math.dist(reading, readings[k - 1]))
            within.append(math.dist(reading, last[label]))
        last[label] = reading
    return (
        len(across) >= max(_FEWEST_ROWS, len(labels) / 5) and sum(across) > _APART * sum(within) > 0
    )


class RowFilter:
    """Tells `Table` which rows are those of one device, and of one `sensor` if that is given.

    It finds the labels in a `preview` of the rows. `topic` is the device that the user chose.
    """

    def __init__(
        self, header: Header, preview: Sequence[list[str]], topic: str | None, sensor: str
    ) -> None:
        self._readings = [c for name in (*GYRO, *ACCELERATION) if (c := header.columns.get(name))]
        unread = {k: t for k, t in enumerate(header.titles) if not recognise(t, "acc")}
        kinds = (k for k in unread if _names_sensors([_cell(cells, k) for cells in preview]))
        self._sensor, self._sensor_place = sensor, next(kinds, None) if sensor else None
        samples = [cells for cells in preview if self._has_sensor(cells) and self.is_sample(cells)]
        readings = [[value_at(cells, column) for column in self._readings] for cells in samples]
        self._place = self._device_place(unread, samples, readings)
        self._devices = dict.fromkeys(
            filter(None, (_cell(cells, self._place) for cells in samples))
        )
        # Where the titles name IMUs too, the topic may mean one of those.
        in_titles = topic not in self._devices and any(c.source for c in self._readings)
        self._chosen = None if in_titles else topic
        self.alternates = self._place is None and any(
            _sets_apart([k % count for k in range(len(samples))], readings) for count in (2, 3)
        )

    @property
    def by_sensor(self) -> bool:
        """Whether a column names each row's sensor."""
        return self._sensor_place is not None

    @staticmethod
    def _device_place(
        titles: dict[int, str], samples: Sequence[list[str]], readings: Sequence[Sequence[float]]
    ) -> int | None:
        """Find the column that names each row's device: by its title, or else by its effect."""
        constant = None
        for place, title in titles.items():
            labels = [_cell(cells, place) for cells in samples]
            names = set(labels)
            measured = any(re.fullmatch(r"-?\d*[.,]\d+", name[:40]) for name in names)
            if measured or len(names) > min(_MOST_DEVICES, len(labels) / 2):
                continue
            titled = _DEVICE_TITLE.fullmatch(flattened(title)) or _DEVICE_IN_CHINESE in title
            titled = titled and len({sensor_named(name).kind for name in names}) == 1
            if len(names) > 1 and (titled or _sets_apart(labels, readings)):
                return place
            # A second device may join later.
            constant = place if titled and constant is None else constant
        return constant

    def is_sample(self, cells: list[str]) -> bool:
        """Tell whether a row has a reading of the gyro, or of the file's one sensor."""
        return not self._readings or not math.isnan(value_at(cells, self._readings[0]))

    def _has_sensor(self, cells: list[str]) -> bool:
        label = _cell(cells, self._sensor_place)
        return self._sensor_place is None or sensor_named(label).kind == self._sensor

    def keeps(self, cells: list[str], whole: bool = True) -> bool:
        """Tell whether to read a row. Raises if there are several devices, and none is chosen.

        A row that is not `whole` may have lost the end of its label.
        """
        if not self._has_sensor(cells):
            return False
        if not (device := _cell(cells, self._place)):
            return True
        if device not in self._devices:
            if not (whole and self.is_sample(cells)):
                return True
            if len(self._devices) < _MOST_DEVICES:
                self._devices[device] = None
        if self._chosen is None and len(self._devices) > 1:
            raise self._question("it has the rows of several devices")
        return self._chosen in (None, device)

    def check_choice(self) -> None:
        """Refuse, once all rows are read, a device that none of them had."""
        if self._devices and self._chosen not in (None, *self._devices):
            raise self._question(f"it has no device '{self._chosen}'")

    def _question(self, cause: str) -> TiltphaseError:
        names = printable(", ".join(self._devices))
        return TiltphaseError(f"{cause}; choose the IMU with --imu-topic: {names:.600}")

"""Servo data sheets: those of servos.yaml, and an owner's own, written out in one line."""

import difflib
import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from tiltphase_gait.errors import RobotError

_CORED_SPIN_UP = 0.04  # s, as servos.yaml explains


@dataclass(frozen=True)
class DataSheet:
    """One servo model's figures, for `servo_model`. The head of servos.yaml explains them."""

    name: str
    supply: tuple[float, float, float]
    sheet: dict[float, tuple[float, float, float]]
    family: str = ""
    number: int | None = None
    number_v1: int | None = None
    other_number: int | None = None
    current: float = 0.0
    spin_up: float = 0.017
    gain_scale: float = 1.0
    top_gain: int = 0
    degrees: float = 360 / 4096
    measured: dict[str, float] = field(default_factory=dict)
    above: str = ""
    source: str = "ROBOTIS's e-Manual"
    description: str = ""  # an owner's line, which parameters hold in place of the name

    def takes(self, volts: float) -> bool:
        """Tell whether it runs on a supply: within a quarter of its range, as a full battery is."""
        return 0.75 * self.supply[0] <= volts <= 1.25 * self.supply[1]

    def row(self, volts: float) -> tuple[float, ...]:
        """Return stall N·m, no-load rpm and stall A: between rows, or in proportion beyond them."""
        below = max((v for v in self.sheet if v <= volts), default=min(self.sheet))
        above = min((v for v in self.sheet if v >= volts), default=below)
        if below == above:
            return tuple(figure * (volts / below) for figure in self.sheet[below])
        share = (volts - below) / (above - below)
        pairs = zip(self.sheet[below], self.sheet[above], strict=True)
        return tuple(low + share * (high - low) for low, high in pairs)


def _read_catalogue() -> dict[str, DataSheet]:
    text = Path(__file__).with_name("servos.yaml").read_text(encoding="utf-8")
    entries = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))

    def whole(name: str) -> dict[str, Any]:
        """Return a model's entries, with those that it inherits."""
        own = dict(entries[name])
        return (whole(own.pop("same_as")) if "same_as" in own else {}) | own

    return {name: DataSheet(name, **whole(name)) for name in entries}


CATALOGUE = _read_catalogue()

_EXAMPLE = "HX-35H, 11.1 V, 35 kg·cm, 0.18 s/60°"
_FIGURE = re.compile(r"(\d{1,9}(?:\.\d{0,9})?|\.\d{1,9})(.*)")
# Each unit, without its punctuation: the figure that it gives, and its size in V, N·m, rpm, A or
# degrees. A size of 0 marks a time for 60°, which is the inverse of a speed.
_UNITS = {
    "v": ("volts", 1.0),
    "nm": ("stall torque", 1.0),
    "kgcm": ("stall torque", 0.0980665),
    "kgfcm": ("stall torque", 0.0980665),
    "ozin": ("stall torque", 0.00706155),
    "rpm": ("no-load speed", 1.0),
    "rad/s": ("no-load speed", 60 / math.tau),
    "s/60": ("no-load speed", 0.0),
    "sec/60": ("no-load speed", 0.0),
    "a": ("stall current", 1.0),
    "": ("resolution", 1.0),
}
# Wide bounds, to catch a wrong unit. The first three figures are required.
_PLAUSIBLE = {
    "volts": (3, 60, "V"),
    "stall torque": (0.01, 300, "N·m"),
    "no-load speed": (3, 1000, "rpm"),
    "stall current": (0.01, 100, "A"),
    "resolution": (0.0001, 2, "°"),
}


def _bare_name(name: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", name.upper())


def _from_catalogue(name: str) -> DataSheet:
    """Find a model, also by a product name such as `XM430-W350-T`, `MX-28AT` or `AX-12+`."""
    plain = {_bare_name(known): sheet for known, sheet in CATALOGUE.items()}
    wanted = re.sub(r"^ST(?=3)", "STS", _bare_name(name))
    stem = re.sub(r"(?<=\d)(A?[TR]|F)$", "", wanted)
    for candidate in (wanted, stem, stem + "A"):
        if candidate in plain:
            return plain[candidate]
    # A series with one model, such as the 2XL430.
    series = [sheet for known, sheet in CATALOGUE.items() if known.split("-")[0] == wanted]
    if len(series) == 1:
        return series[0]
    close = [known for known in CATALOGUE if wanted and _bare_name(known).startswith(wanted)]
    close = close or difflib.get_close_matches(name.upper(), CATALOGUE, cutoff=0.7)
    hint = f"did you mean {' or '.join(close)}?" if close else f"known are {', '.join(CATALOGUE)}."
    raise RobotError(
        f"unknown servo model '{name}'; {hint} Give any other by its data sheet, as '{_EXAMPLE}'"
    )


def _figure(part: str) -> tuple[str, float]:
    """Read a part such as `35 kg·cm`. Returns what it gives, and the value in the usual unit."""
    match = _FIGURE.fullmatch(part)
    unit = re.sub(r"[\s·⋅.*-]", "", match[2].lower()) if match else "?"
    bare = re.sub(r"(°|deg(rees)?)$", "", unit)
    if not match or not unit or bare not in _UNITS:
        raise ValueError(f"'{part}' is no figure in V, N·m, kg·cm, oz·in, rpm, s/60°, A or °")
    (what, size), value = _UNITS[bare], float(match[1])
    # A sixth of a turn in one second is 10 rpm.
    value = value * size if size else 10 / max(value, 1e-9)
    low, high, usual = _PLAUSIBLE[what]
    if not low <= value <= high:
        raise ValueError(f"the {what} must be from {low} to {high} {usual}, not {value:.4g}")
    return what, value


def _from_description(name: str, parts: list[str]) -> DataSheet:
    """Return the sheet of an owner's line. `parts` are figures, `like MODEL` or `number N`."""
    figures: dict[str, float] = {}
    like, number = None, None
    for part in parts:
        word, _, rest = part.partition(" ")
        if word.lower() == "like":
            like = _from_catalogue(rest.strip())
        elif word.lower() == "number" and rest.strip().isdecimal():
            number = int(rest)
        else:
            what, value = _figure(part)
            if figures.setdefault(what, value) != value:
                raise ValueError(f"the {what} is given twice")
    if lacking := [what for what in list(_PLAUSIBLE)[:3] if what not in figures]:
        raise ValueError(f"it lacks the {' and the '.join(lacking)}")
    volts, amperes = figures["volts"], figures.get("stall current", 0.0)
    supply = (volts, volts, volts)
    sheet = {volts: (figures["stall torque"], figures["no-load speed"], amperes)}
    # Cheap servos have cored motors.
    own = like or DataSheet(name, supply, sheet, spin_up=_CORED_SPIN_UP)
    return replace(
        own,
        name=name,
        supply=supply,
        sheet=sheet,
        number=own.number and (number or own.number),
        number_v1=own.number_v1 and (number or own.number_v1),
        other_number=None,
        degrees=figures.get("resolution", own.degrees),
        measured={},
        above="",
        source="its owner",
        description=", ".join([name, *parts]),
    )


def data_sheet(text: str) -> DataSheet:
    """Return the sheet of a model's name, or of a line like `HX-35H, 11.1 V, 3.4 N·m, 55 rpm`."""
    name, *parts = (part.strip() for part in text[:400].split(","))
    if not parts:
        return _from_catalogue(name)
    try:
        if not name or (_FIGURE.fullmatch(name) and name[-1] in "vV"):
            raise ValueError("it must begin with a name")
        return _from_description(name, [part for part in parts if part])
    except ValueError as error:
        raise RobotError(
            f"cannot read the servo '{text:.120}': {error}; write it as '{_EXAMPLE}'"
        ) from None

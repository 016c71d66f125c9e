"""The safety state machine. docs/safety.md has the same table in words."""

from enum import IntEnum
from typing import Final


class Mode(IntEnum):
    """The numbers are published as `mode` on `gait/state`."""

    WAITING = 0
    RISING = 1
    STANDING = 2
    WALKING = 3
    RELAXING = 4
    FALLEN = 5
    DISCONNECTED = 6


class Event(IntEnum):
    STAND = 0
    RELAX = 1
    DONE = 2  # the present motion has ended
    START = 3
    FALL = 4
    PORT_LOST = 5
    PORT_BACK = 6


_ALWAYS: Final = {Event.PORT_LOST: Mode.DISCONNECTED}
_POWERED: Final = {**_ALWAYS, Event.FALL: Mode.FALLEN}

# An event that a mode does not list is ignored there.
TRANSITIONS: Final[dict[Mode, dict[Event, Mode]]] = {
    Mode.WAITING: {**_ALWAYS, Event.STAND: Mode.RISING, Event.RELAX: Mode.RELAXING},
    Mode.RISING: {**_POWERED, Event.DONE: Mode.STANDING, Event.RELAX: Mode.RELAXING},
    Mode.STANDING: {
        **_POWERED,
        Event.START: Mode.WALKING,
        Event.STAND: Mode.RISING,
        Event.RELAX: Mode.RELAXING,
    },
    Mode.WALKING: {**_POWERED, Event.DONE: Mode.STANDING},
    Mode.RELAXING: {**_POWERED, Event.DONE: Mode.WAITING, Event.STAND: Mode.RISING},
    Mode.FALLEN: {**_ALWAYS, Event.STAND: Mode.RISING},
    Mode.DISCONNECTED: {Event.PORT_BACK: Mode.WAITING},
}

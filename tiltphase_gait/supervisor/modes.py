"""The supervisor's states, and the modes that they are published as. docs/safety.md has both."""

from enum import IntEnum
from typing import Final


class Mode(IntEnum):
    """What users see the robot doing. The numbers are published as `mode` on `gait/state`."""

    WAITING = 0
    RISING = 1
    STANDING = 2
    WALKING = 3
    RELAXING = 4
    FALLEN = 5
    DISCONNECTED = 6
    PLAYING = 7


class State(IntEnum):
    """What the supervisor is doing. Each state refines one mode."""

    UNTOUCHED = 0  # the servos are as they were found, and may be holding
    LIMP = 1
    # From here to PLAYING, the servos are engaged. `is_engaged` relies on this order.
    HOLDING = 2  # the pose in which a motion ended
    RISING = 3
    STANDING = 4
    POSING = 5  # another program has a leg joint
    WALKING = 6
    STOPPING = 7
    STOPPING_TO_RELAX = 8
    STOPPING_TO_PLAY = 9
    PLAYING = 10
    RELAXING = 11
    FALLEN = 12
    RESTING_TO_GET_UP = 13
    DISCONNECTED = 14
    BRACING = 15  # falling, with torque
    CALIBRATING = 16  # posing on both feet, with the servos engaged


class Event(IntEnum):
    """What `Supervisor.fire` is told, by a request or by the cycle."""

    STAND = 0
    RELAX = 1
    TORQUE_OFF = 2
    GO = 3  # steps are wanted
    REST = 4  # they are not, or a fault forbids what is going on
    PUSH = 5  # the reflex has started steps that nobody asked for
    PLAY = 6
    POSE = 7  # another program has taken a leg joint
    DONE = 8  # what the state was for has ended
    HOLD = 9  # a motion or a rise has ended in a pose that is to be kept
    FALL = 10
    RETRY = 11  # a fall, after which the robot is to get up by itself
    PORT_LOST = 12
    PORT_BACK = 13
    BLOCK = 14  # a leg is blocked
    BRACE = 15  # a fall, which the robot is to soften
    SWEEP = 16  # the calibration routine wants its poses


MODES: Final[dict[State, Mode]] = {
    State.UNTOUCHED: Mode.WAITING,
    State.LIMP: Mode.WAITING,
    State.HOLDING: Mode.WAITING,
    State.RISING: Mode.RISING,
    State.STANDING: Mode.STANDING,
    State.POSING: Mode.STANDING,
    State.WALKING: Mode.WALKING,
    State.STOPPING: Mode.WALKING,
    State.STOPPING_TO_RELAX: Mode.WALKING,
    State.STOPPING_TO_PLAY: Mode.WALKING,
    State.PLAYING: Mode.PLAYING,
    State.CALIBRATING: Mode.PLAYING,
    State.RELAXING: Mode.RELAXING,
    State.BRACING: Mode.FALLEN,
    State.FALLEN: Mode.FALLEN,
    State.RESTING_TO_GET_UP: Mode.FALLEN,
    State.DISCONNECTED: Mode.DISCONNECTED,
}

# The modes in which the walker gives the targets, and the states in which it may start stepping.
GAIT_MODES: Final = (Mode.RISING, Mode.STANDING, Mode.WALKING)
READY_TO_WALK: Final = (
    State.RISING,
    State.STANDING,
    State.WALKING,
    State.STOPPING,
    State.CALIBRATING,
)
STOPPING_STATES: Final = (State.STOPPING, State.STOPPING_TO_RELAX, State.STOPPING_TO_PLAY)

# Transitions that several states share: those at rest, with torque, on their feet, and stepping.
_AT_REST: Final = {
    Event.PORT_LOST: State.DISCONNECTED,
    Event.STAND: State.RISING,
    Event.PLAY: State.PLAYING,
}
_POWERED: Final = {
    Event.PORT_LOST: State.DISCONNECTED,
    Event.TORQUE_OFF: State.LIMP,
    Event.FALL: State.FALLEN,
    Event.RELAX: State.RELAXING,
}
_ACTIVE: Final = {
    **_POWERED,
    Event.RETRY: State.RESTING_TO_GET_UP,
    Event.BRACE: State.BRACING,
    Event.BLOCK: State.HOLDING,
}
_STEPPING: Final = {
    **_ACTIVE,
    Event.RELAX: State.STOPPING_TO_RELAX,
    Event.PLAY: State.STOPPING_TO_PLAY,
}

# An event that a state does not list is ignored there, or the request is refused.
TRANSITIONS: Final[dict[State, dict[Event, State]]] = {
    State.UNTOUCHED: {**_POWERED, **_AT_REST},
    State.LIMP: _AT_REST,
    State.HOLDING: {**_POWERED, **_AT_REST, Event.BLOCK: State.HOLDING},
    State.RISING: {**_ACTIVE, Event.DONE: State.STANDING, Event.HOLD: State.HOLDING},
    State.STANDING: {
        **_ACTIVE,
        **_AT_REST,
        Event.GO: State.WALKING,
        Event.PUSH: State.STOPPING,
        Event.POSE: State.POSING,
        Event.SWEEP: State.CALIBRATING,
    },
    State.POSING: {**_ACTIVE, Event.STAND: State.RISING, Event.DONE: State.STANDING},
    State.WALKING: {**_STEPPING, Event.REST: State.STOPPING},
    State.STOPPING: {**_STEPPING, Event.GO: State.WALKING, Event.DONE: State.STANDING},
    State.STOPPING_TO_RELAX: {
        **_POWERED,
        Event.RELAX: State.STOPPING_TO_RELAX,
        Event.STAND: State.STOPPING,
        Event.DONE: State.RELAXING,
    },
    State.STOPPING_TO_PLAY: {
        **_ACTIVE,
        Event.RELAX: State.STOPPING_TO_RELAX,
        Event.REST: State.STOPPING,
        Event.DONE: State.PLAYING,
    },
    State.PLAYING: {**_ACTIVE, Event.DONE: State.RISING, Event.HOLD: State.HOLDING},
    State.CALIBRATING: {**_ACTIVE, Event.DONE: State.RISING, Event.PUSH: State.STOPPING},
    State.RELAXING: {
        **_POWERED,
        Event.STAND: State.RISING,
        Event.DONE: State.LIMP,
    },
    State.BRACING: {
        Event.PORT_LOST: State.DISCONNECTED,
        Event.TORQUE_OFF: State.FALLEN,
        Event.RELAX: State.FALLEN,
        Event.FALL: State.FALLEN,
        Event.RETRY: State.RESTING_TO_GET_UP,
    },
    State.FALLEN: _AT_REST,
    State.RESTING_TO_GET_UP: {**_AT_REST, Event.REST: State.FALLEN},
    State.DISCONNECTED: {Event.PORT_BACK: State.UNTOUCHED},
}


def is_engaged(state: State) -> bool:
    """Tell whether the servos follow our goals at full strength in a state."""
    return State.HOLDING <= state <= State.PLAYING or state == State.CALIBRATING

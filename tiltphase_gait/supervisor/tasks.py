"""Gives each task exactly one outcome."""

from typing import Final, final

from tiltphase_gait.messages.status import (
    CANCELLED,
    FAILED,
    REFUSED,
    RUNNING,
    SUCCEEDED,
    Reason,
    Status,
)
from tiltphase_gait.motion.behaviour import Ending
from tiltphase_gait.motion.pilot import Pilot
from tiltphase_gait.supervisor.fault_monitor import FaultMonitor
from tiltphase_gait.supervisor.faults import Fault, FaultKind
from tiltphase_gait.supervisor.modes import MODES, Mode, State, is_engaged
from tiltphase_gait.supervisor.walk_command import WalkCommand

# The states in which a task is under way, and those in which it is done.
Course = tuple[tuple[State, ...], tuple[State, ...]]
RISE: Final[Course] = ((State.RISING, State.STOPPING), (State.STANDING, State.WALKING))
PLAY: Final[Course] = ((State.STOPPING_TO_PLAY, State.PLAYING), ())
RELAX: Final[Course] = ((State.STOPPING_TO_RELAX, State.RELAXING), (State.LIMP,))
# A robot sinks down as its torque fades, and that is no failure.
SINK: Final[Course] = ((State.RELAXING,), (State.LIMP, State.FALLEN))
_HOLD: Final[Course] = ((), (State.HOLDING,))
_OVER: Final[Course] = ((), ())
_AFTER_A_MOTION: Final[dict[Ending, Course]] = {
    Ending.STANDING: RISE,
    Ending.HOLDING: _HOLD,
    Ending.LIMP: SINK,
    Ending.FAILED: _OVER,
}
_KEPT_CHANGES: Final = 256  # more than full queues of requests can cause between two cycles

_REASONS: Final[dict[Reason, str]] = {
    Reason.SHUTDOWN: "SHUTTING_DOWN",
    Reason.DISCONNECTED: "DISCONNECTED BUS",
    Reason.HARDWARE: "SILENT ALARM HOT SETBACK BATTERY",
    Reason.FEEDBACK: (
        "NO_IMU NO_ACTIONS IMU_FROZEN IMU_SLOW GYRO_IN_DEGREES IMU_AT_ODDS NO_GRAVITY "
        "GRAVITY_REMOVED NOT_SETTLED GYRO_BIAS"
    ),
    Reason.BLOCKED: "BLOCKED",
    Reason.LIFTED: "LIFTED",
    Reason.HELD_BACK: "HELD_BACK",
    Reason.GAVE_UP: "GAVE_UP",
    Reason.BUSY: "BUSY LEG_IN_USE JOINT_IN_USE LEGS_TAKEN",
    Reason.FRAME: "BAD_FRAME",
    Reason.POSTURE: (
        "NOT_STANDING LYING UPSIDE_DOWN TILTED FAR_JOINT NO_GET_UP WRONG_POSTURE MOVING HANGING "
        "FEET_ASIDE"
    ),
}
_REASON_OF: Final[dict[FaultKind, Reason]] = {
    FaultKind[kind]: reason for reason, kinds in _REASONS.items() for kind in kinds.split()
}


def reason_of(fault: Fault) -> Reason:
    """Return the one word for a fault or a refusal."""
    return _REASON_OF.get(fault.kind, Reason.INVALID)


@final
class Tasks:
    """`Requests` begins tasks here, and has them reviewed. So does the supervisor, in each cycle.

    `status` is the running task, or else the latest. A request that is over at once leaves a
    running task alone, and then shows only in `changes`.
    """

    def __init__(self, monitor: FaultMonitor, walk_command: WalkCommand) -> None:
        self._monitor, self._walk_command = monitor, walk_command
        self.status = Status(0, "", SUCCEEDED, "")
        self.running = False
        self.count = 0  # the number of the latest task
        # Each status with its cause and remedy, until whoever publishes them takes them away.
        self.changes: list[tuple[Status, str]] = []
        self._course = _OVER
        self._pilot: Pilot | None = None
        self._obstacle: Fault | None = None  # that has spoilt a motion, which still plays on

    def begin(self, task: str, course: Course) -> None:
        """Follow a task through the supervisor's states. It replaces any other."""
        if self.running:
            self._end(CANCELLED, Reason.REPLACED)
        self.count += 1
        self.running, self._course, self._pilot, self._obstacle = True, course, None, None
        self._show(Status(self.count, task, RUNNING, ""), "")

    def begin_piloted(self, task: str, pilot: Pilot) -> None:
        """Hand the walk to a pilot, and follow that."""
        self.begin(task, _OVER)
        self._walk_command.clear()
        self._pilot = self._walk_command.pilot = pilot

    def answer(self, task: str, refusal: Fault | None) -> None:
        """Count a request that is over at once: refused, or with nothing left to do."""
        if refusal is not None:
            self._pass(task, REFUSED, reason_of(refusal), str(refusal))
            return
        fault = self._monitor.contact
        if fault is None:
            self._pass(task, SUCCEEDED, None, "")
        else:
            self._pass(task, FAILED, reason_of(fault), str(fault))

    def give_way(self, task: str) -> None:
        """Count a request that never begins, since another has its place."""
        self._pass(task, CANCELLED, Reason.REPLACED, str(Reason.REPLACED.value))

    def _pass(self, task: str, outcome: str, reason: Reason | None, message: str) -> None:
        self.count += 1
        running, word = self.status, "" if reason is None else reason.name.lower()
        self._show(Status(self.count, task, outcome, word), message)
        if self.running:
            self._show(running, "")

    def cancel(self, number: int, reason: Reason) -> None:
        """End the task with this number, if a pilot is still at work on it."""
        if self._pilot is not None and self.status.number == number:
            self._end(CANCELLED, reason)

    def motion_hindered(self, obstacle: Fault) -> None:
        """A joint that the motion moves is blocked, so it cannot succeed."""
        if self._course == PLAY:
            self._obstacle = obstacle

    def motion_ended(self, ending: Ending | None) -> None:
        """A motion has played to its end, or with None, it was cut short."""
        if self._course == PLAY:
            self._course = _OVER if ending is None else _AFTER_A_MOTION[ending]

    def review(self, state: State, request: Reason | None = None) -> None:
        """End the running task if it is over. `request` has just changed things, if any has."""
        if not self.running:
            return
        if state == State.RELAXING and self._course == RELAX:
            self._course = SINK
        pilot = self._pilot
        if pilot is None:
            under_way = state in self._course[0]
            done = state in self._course[1] and (self._course in (RELAX, SINK) or self._sound())
        else:
            under_way = self._walk_command.pilot is pilot
            done = pilot.finished and not pilot.missed and self._sound()
            done = done and is_engaged(state)
        if done and self._obstacle is not None:
            self._end(FAILED, Reason.BLOCKED, str(self._obstacle))
        elif done:
            self._end(SUCCEEDED, None)
        elif under_way:
            return
        elif request is not None:
            self._end(CANCELLED, request)
        else:
            self._end_unasked(state)

    def _sound(self) -> bool:
        """Tell whether the body can be where the servos are sent."""
        return self._monitor.contact is None and self._monitor.hardware is None

    def _end_unasked(self, state: State) -> None:
        monitor, pilot = self._monitor, self._pilot
        # What the body has met says more than a fault that came with it.
        met = monitor.gave_up or monitor.contact
        fault = met or monitor.blocking_fault()
        if state == State.DISCONNECTED:
            self._end(FAILED, Reason.DISCONNECTED)
        elif pilot is not None and self._walk_command.overridden:
            self._end(CANCELLED, Reason.CMD_VEL)
        elif MODES[state] == Mode.FALLEN and (met is None or met.kind == FaultKind.LIFTED):
            self._end(FAILED, Reason.FELL)
        elif fault is not None:
            reason = reason_of(fault)
            self._end(CANCELLED if reason == Reason.SHUTDOWN else FAILED, reason, str(fault))
        elif pilot is not None and pilot.missed:
            self._end(FAILED, pilot.reason, pilot.explanation)
        else:
            self._end(FAILED, Reason.HELD_BACK)  # the one cause that leaves no fault in force

    def _end(self, outcome: str, reason: Reason | None, message: str = "") -> None:
        if self._pilot is not None and self._walk_command.pilot is self._pilot:
            self._walk_command.pilot = None
        self.running, self._course, self._pilot = False, _OVER, None
        word, wording = ("", "") if reason is None else (reason.name.lower(), str(reason.value))
        self._show(Status(self.status.number, self.status.task, outcome, word), message or wording)

    def _show(self, status: Status, message: str) -> None:
        self.status = status
        self.changes.append((status, message))
        del self.changes[:-_KEPT_CHANGES]

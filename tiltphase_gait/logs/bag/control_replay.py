"""Runs a bag's gait states through the controller, as the live node did or with other values."""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from tiltphase_gait import params
from tiltphase_gait.control.controller import TiltPhaseController
from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.json_text import parse_json
from tiltphase_gait.logs import output
from tiltphase_gait.logs.bag.imu import BagImu
from tiltphase_gait.logs.bag.joint_states import JointStateFormat, NamedValues
from tiltphase_gait.logs.bag.reader import Bag, Format
from tiltphase_gait.logs.command_log import CommandLog
from tiltphase_gait.logs.hardware_log import HardwareLog
from tiltphase_gait.logs.timeline import Timeline
from tiltphase_gait.messages.actions import ACTION_NAMES
from tiltphase_gait.messages.gait_state import STATE_NAMES, GaitState
from tiltphase_gait.messages.pairing import TiltHistory
from tiltphase_gait.nodes.transport.cdr import ImuFormat, ImuSample, stamp_of
from tiltphase_gait.params import CONTROLLER, GAIT, IMU_FILTER, Settings, Value
from tiltphase_gait.progress import warn
from tiltphase_gait.supervisor.modes import Mode

# Topics are recorded as they arrive, so a cycle's other messages may lie this many states later.
_LOOKAHEAD = 200
_MOST_POSTPONED = 5 * _LOOKAHEAD  # which leaves room for several streams of commands
# After so many cycles without our gait's state, another source is that gait, restarted.
_RESTART_CYCLES = 30
_SAME_MOMENT_NS = 10**8  # diagnostics go with a state that is stamped at most this much later
_REVISION = ACTION_NAMES.index("revision")
_UNANSWERED = [math.nan] * len(ACTION_NAMES)


class ControlReplay:
    """Makes the `replay` of a bag that these nodes recorded, for `replay_bag`.

    `prefix` stands before the robot's topics, and `imu` is its raw IMU topic. `refilter` computes
    the attitude anew, in place of the recorded one. `with_joints` also reads the joints.
    """

    def __init__(
        self,
        bag: Bag,
        base: Settings,
        overrides: Mapping[str, Value],
        prefix: str,
        imu: str,
        refilter: bool,
        with_joints: bool,
    ) -> None:
        self._bag, self._base, self._overrides = bag, base, overrides
        self._label = prefix.lstrip("/")  # with which this robot's diagnostics begin
        self._timeline, self._hardware = Timeline(), HardwareLog()
        self._in_force = settings = base.updated(overrides)
        self._controller, self._state = TiltPhaseController(settings), GaitState(settings)
        self._validator, self._tilts = GaitState(settings), TiltHistory(20 * _LOOKAHEAD)
        state, filtered = prefix + "gait/state", prefix + "imu/data"
        refilter |= any(params.declaration_of(name).node == IMU_FILTER for name in overrides)
        # The recorded attitude is exact even if recording began after the filter did.
        self._refilter = filtered not in bag.topics or (refilter and imu != filtered)
        self._imu = None if imu == filtered else BagImu(bag, imu, settings, self._on_doubt)
        self._connect(prefix, imu, with_joints)
        self._has_actions = prefix + "gait/actions" in bag.topics
        # Before gait states named their IMU's publisher, the controller took any.
        self._by_source = "imu_source" in next(bag.messages([state], self._formats))[2].names
        self._state_overrides = [
            (k, float(overrides[n])) for k, n in enumerate(STATE_NAMES) if n in overrides
        ]
        # States that have been read but not replayed: stamp, time of receipt and values.
        self._waiting: deque[tuple[int, int, list[float]]] = deque()
        # Events that wait for the replay to come as far: count of states before, stamp, action.
        self._postponed: deque[tuple[int, int, Callable[[], object]]] = deque()
        self._arrived = self._done = self._received_ns = 0
        self._oddities: Counter[str] = Counter()  # states, by what is wrong with them
        # The recorded messages by their stamps, and the controller's settings by revision.
        self._actions: dict[int, list[float]] = {}
        self._angles: dict[int, NamedValues] = {}
        self._goals: dict[int, NamedValues] = {}
        self._revisions: dict[int, Settings] = {}
        # The publisher id of the gait that the live controller last answered, and in which cycle.
        self._source, self._answered = 0, -_RESTART_CYCLES
        self._previous_t, self._tilt, self._fallen = math.nan, (0.0, 0.0), False
        guessing = self._refilter and f"{prefix}{IMU_FILTER}/parameters" not in bag.topics
        rows, total = self._rows(), bag.count(state)
        self.replay = output.Replay(output.RECORDED, rows, self._timeline, total, guessing)
        self.replay.hardware = self._hardware

    def _connect(self, prefix: str, imu: str, with_joints: bool) -> None:
        """Choose the topics to read, and each one's format and handler."""
        named: dict[str, Callable[[Any], object]] = {
            prefix + "gait/state": self._on_state,
            prefix + "gait/actions": self._on_actions,
        }
        if with_joints:
            named[prefix + "joint_states"] = lambda m: _remember(self._angles, m.stamp_ns, m)
            named[prefix + "joint_commands"] = lambda m: _remember(self._goals, m.stamp_ns, m)
        samples: dict[str, Callable[[Any], object]] = {imu: self._on_raw}
        if not self._refilter:
            samples[prefix + "imu/data"] = self._on_attitude
        name_orders = {prefix + "gait/state": STATE_NAMES, prefix + "gait/actions": ACTION_NAMES}
        self._formats: dict[str, Format] = {t: JointStateFormat(name_orders.get(t)) for t in named}
        self._formats |= dict.fromkeys(samples, ImuFormat())
        self._handlers = named | samples
        self._handlers |= {
            f"{prefix}{IMU_FILTER}/parameters": self._on_filter_parameters,
            f"{prefix}{CONTROLLER}/parameters": self._on_controller_parameters,
            f"{prefix}{GAIT}/parameters": self._on_gait_parameters,
            "/diagnostics": self._on_diagnostics,
        }
        commands = CommandLog(self._timeline)
        for topic, kind, take in (
            ("gait/status", "diagnostic_msgs/msg/DiagnosticStatus", commands.take_status),
            ("joint_trajectory", "trajectory_msgs/msg/JointTrajectory", commands.take_trajectory),
        ):
            if with_joints and self._bag.topics.get(prefix + topic) == kind:
                self._handlers[prefix + topic] = partial(self._on_command, take)

    def _rows(self) -> Iterator[list[float]]:
        """Yield the rows, always `_LOOKAHEAD` states behind the reading of the bag."""
        for topic, received_ns, message in self._bag.messages(self._handlers, self._formats):
            self._received_ns = received_ns
            self._handlers[topic](message)
            if len(self._waiting) > _LOOKAHEAD:
                yield from self._cycle(*self._waiting.popleft())
        while self._waiting:
            yield from self._cycle(*self._waiting.popleft())
        for _, _, action in self._postponed:
            action()
        if self._imu:
            self._imu.finish(self._refilter)
        self._timeline.warn_of_jumps()
        for oddity, count in self._oddities.items():
            warn(f"{self._bag.path}: {count} gait states {oddity}")

    def _cycle(self, stamp: int, received: int, values: list[float]) -> Iterator[list[float]]:
        """Replay one state, and yield its row unless it is another gait's. Times are in ns."""
        state, t = self._state, stamp * 1e-9
        self._done += 1
        for index, value in self._state_overrides:
            values[index] = value
        state.load(values)
        rival = state.source != self._source and self._done - self._answered < _RESTART_CYCLES
        if rival and stamp not in self._actions:
            self._oddities["are of a second source, and are ignored"] += 1
            return
        if recorded := self._actions.pop(stamp, None):
            self._source, self._answered = state.source, self._done
        steady = state.steady_time or math.nan
        self._timeline.advance(state.nominal_dt, t, steady, received * 1e-9)
        if recorded:
            self._adopt(self._revisions.get(int(recorded[_REVISION]), self._in_force))
        elif not self._has_actions and self._revisions:
            self._adopt(self._revisions[min(self._revisions)])
        sample = self._tilts.at(stamp, state.imu_age_ns, state.imu_source)
        # A state that the live controller never answered did not enter its filters either.
        if sample is not None and (recorded or not self._has_actions):
            self._controller.follow(t, state, *sample)
        elif sample is None and state.stepping:
            self._oddities["of the walk lack their IMU sample, and repeat the last actions"] += 1
        self._tilt = sample[0] if sample else self._tilt
        self._follow_hardware(stamp)
        now = state.steady_time or t
        period, self._previous_t = now - self._previous_t, now
        yield [
            *output.control_row(t, state, self._tilt, self._controller),
            state.mode,
            period,
            *output.action_columns_of(recorded or _UNANSWERED),
        ]

    def _follow_hardware(self, stamp: int) -> None:
        """Bring the hardware log and the timeline up to the state with this stamp."""
        later, log, mode = self._postponed, self._hardware, self._state.mode
        while later and (later[0][0] <= self._done or 0 <= stamp - later[0][1] < _SAME_MOMENT_NS):
            later.popleft()[2]()
        angles, goals = self._angles.pop(stamp, None), self._goals.pop(stamp, None)
        if angles and not log.joints:
            log.joints = angles.names
        log.angles, log.torques = [], []
        if angles and angles.names == log.joints:
            log.angles, log.torques = angles.values, angles.efforts
        log.goals = goals.values if goals and goals.names == log.joints else []
        if mode == Mode.FALLEN and not self._fallen:
            text = "the robot fell" if self._done > 1 else "it had fallen before"
            self._timeline.add_event("fall", text)
        # A get-up that fails is no new fall.
        self._fallen = mode == Mode.FALLEN or (self._fallen and mode == Mode.PLAYING)

    def _adopt(self, settings: Settings) -> None:
        """Put settings in force. A change from one recorded revision to another is an event."""
        if settings is not self._in_force:
            if any(self._in_force is known for known in self._revisions.values()):
                self._note_changes("change", self._in_force, settings)
            self._in_force = self.replay.settings = settings
            self._controller.configure(settings)

    def _note_changes(self, kind: str, before: Settings, after: Settings) -> None:
        if changes := after.changes_from(before):
            self._timeline.add_event(kind, ", ".join(f"{k} = {v}" for k, v in changes.items()))

    def _recorded_settings(self, node: str, message: Any) -> tuple[int, Settings] | None:
        """Return the revision and the settings in a `<node>/parameters` message, if readable.

        A parameter that the node did not have yet takes its default, not the robot's value.
        """
        own = [parameter for parameter in params.DECLARED.values() if parameter.node == node]
        values: dict[str, Any] = {parameter.name: parameter.default for parameter in own}
        try:
            record = parse_json(message.data)
            values |= {**record["parameters"]}
            revision, settings = (
                int(record["revision"]),
                self._base.updated(values | {**self._overrides}),
            )
        except (
            ArithmeticError,
            ValueError,
            KeyError,
            TypeError,
            AttributeError,
            TiltphaseError,
        ) as error:
            warn(f"ignoring recorded parameters that cannot be read: {error}")
            return None
        for name in self._overrides:
            if name in values and values[name] != settings[name]:
                self.replay.replaced.setdefault(name, (values[name], settings[name]))
        return revision, settings

    def _on_controller_parameters(self, message: Any) -> None:
        if record := self._recorded_settings(CONTROLLER, message):
            _remember(self._revisions, *record)

    def _on_filter_parameters(self, message: Any) -> None:
        if self._imu and (record := self._recorded_settings(IMU_FILTER, message)):
            self._imu.feed.filter.configure(record[1])

    def _on_gait_parameters(self, message: Any) -> None:
        if record := self._recorded_settings(GAIT, message):
            before, after = self._hardware.settings, record[1]
            self._hardware.settings = after
            if before is not None:
                self._postpone(0, lambda: self._note_changes("gait change", before, after))

    def _postpone(self, stamp_ns: int, action: Callable[[], object]) -> None:
        """Do this when the replay reaches the present message, or else its stamp."""
        self._postponed.append((self._arrived, stamp_ns, action))
        if len(self._postponed) > _MOST_POSTPONED:
            self._postponed.popleft()[2]()

    def _on_diagnostics(self, message: Any) -> None:
        arguments = message.status, self._label, self._timeline
        self._postpone(stamp_of(message), lambda: self._hardware.take_diagnostics(*arguments))

    def _on_command(self, take: Callable[[Any], None], message: Any) -> None:
        self._postpone(0, partial(take, message))

    def _on_doubt(self, text: str) -> None:
        self._postpone(0, lambda: self._timeline.add_warning(text))

    def _on_attitude(self, sample: ImuSample) -> None:
        source = sample.source * self._by_source
        self._tilts.add(sample.stamp_ns, sample.orientation, sample.acceleration, source)

    def _on_raw(self, sample: ImuSample) -> None:
        if self._imu and self._imu.update(sample, self._received_ns) and self._refilter:
            estimate = self._imu.feed.filter
            self._tilts.add(
                sample.stamp_ns, estimate.trunk_to_world, estimate.acceleration_in_trunk
            )

    def _on_state(self, message: NamedValues) -> None:
        values = message.values
        if self._validator.load(values):
            self._arrived += 1
            self._waiting.append((message.stamp_ns, self._received_ns, values))
        else:
            self._oddities["are malformed, and are ignored"] += 1

    def _on_actions(self, message: NamedValues) -> None:
        values = message.values
        if values and math.isfinite(values[_REVISION]):
            _remember(self._actions, message.stamp_ns, values)


def _remember(memory: dict[Any, Any], key: Any, value: Any) -> None:
    """Store a value, and forget the oldest once there are too many."""
    memory[key] = value
    if len(memory) > 4 * _LOOKAHEAD:
        del memory[next(iter(memory))]

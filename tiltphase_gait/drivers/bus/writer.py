"""Writes torque, gains and goals to the servos, in an order that never makes one jump."""

import math
from collections.abc import Iterable

from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.messages.servo_io import Dropout, Readings, ServoCommand
from tiltphase_gait.params import Settings

# The Bus Watchdog of the e-Manual: its unit in s, and what it reads once it has stopped a servo.
_WATCHDOG_UNIT = 0.02
_WATCHDOG_EXPIRED = 255
# The rest are chosen by judgement.
# Sync writes get no answer, so the one that matters most is repeated.
_TORQUE_OFF_REPEATS = 10
_RESTART_CYCLES = 3  # of silence, in which a servo may have restarted
# With this many repeats left, the torque limits that a fade has lowered are put back.
_RESTORING = (7, 4)
# rad/s: of a servo that rejoins after a silence, and of a joint whose offset is being changed.
_REJOINING_SPEED, _OFFSET_SPEED = 1.5, 0.2


class ServoWriter:
    """Carries out each cycle's `ServoCommand` for `ServoBus`, and notices servos that drop out.

    An engagement is one spell with torque: it begins by setting the servos up afresh. After that,
    goals go out in every cycle, and gains and torque limits only when they change.
    """

    def __init__(
        self, link: DataLink, servos: list[FoundServo], readings: Readings, settings: Settings
    ) -> None:
        self._link, self._servos, self._readings = link, servos, readings
        count = len(servos)
        self._all = range(count)
        self._by_goal_register: dict[Register, set[int]] = {}
        for index, found in enumerate(servos):
            self._by_goal_register.setdefault(found.table.goal, set()).add(index)
        self._watchdog = math.ceil(settings.bus.watchdog / _WATCHDOG_UNIT)
        self._dt = settings.gait.nominal_dt
        self._engagement = -1
        self._driving = False  # torque is on, and goals are being sent
        self._off_repeats = 0  # torque-off writes that are still to be sent
        # Of each servo. An engagement fills the empty lists.
        self._powered: list[bool] = []
        self._dropped: list[bool] = []  # silent or limp, so it is sent nothing until it is sound
        self._rejoining: list[bool] = []  # its goal is catching up after that
        # What each was last sent. A negative stiffness or limit forces the next write.
        self._goals: list[float] = []
        self._stiffnesses: list[float] = []
        self._gains = [0] * count
        self._limits = [found.get(found.table.output_limit) for found in servos]
        self._full_limits = [found.full_output for found in servos]
        self._limit_lowered = [0 < self._limits[k] < self._full_limits[k] for k in self._all]
        self.configure(settings)
        self._set_watchdogs(self._all, 0)

    def configure(self, settings: Settings) -> None:
        """Take new joint offsets: at once while limp, and gradually under torque."""
        self._silent_cycles = int(settings.safety.silent_time / self._dt)
        self._offsets = [settings.joint(found.joint).offset for found in self._servos]
        self._offsets_moving = True
        if not self._driving:
            self._move_offsets(math.inf)

    def release(self) -> None:
        """Leave the servos fit for the next program, with torque and goals as they are."""
        self._set_watchdogs(self._all, 0)
        if self._off_repeats > _RESTORING[-1]:
            self._off_repeats = _RESTORING[-1]
            self._switch_off()

    def write(self, command: ServoCommand) -> None:
        """Send one cycle's command. A strength of 0 switches torque off."""
        new_engagement = command.engagement != self._engagement
        self._engagement = command.engagement
        if command.strength <= 0.0:
            if new_engagement or self._driving:
                self._driving, self._off_repeats = False, _TORQUE_OFF_REPEATS
            if self._off_repeats:
                self._switch_off()
        elif new_engagement:
            self._engage(command)
        elif self._driving:
            if self._offsets_moving:
                self._move_offsets(_OFFSET_SPEED * self._dt)
            live = self._live()
            self._write_gains(live, command.stiffnesses)
            self._write_limits(live, command.strength)
            self._write_goals(live, command.goals)

    def _send(self, writes: Iterable[tuple[int, Register | None, int]]) -> None:
        """Write (index, register, value)s, with one packet for each register."""
        packets: dict[Register, dict[int, int]] = {}
        for index, register, value in writes:
            if register:
                packets.setdefault(register, {})[self._servos[index].id] = value
        for register, values in packets.items():
            self._link.sync_write(register, values)

    def _set_watchdogs(self, indices: Iterable[int], value: int) -> None:
        self._send((k, self._servos[k].table.watchdog, value) for k in indices)

    def _set_torque(self, indices: Iterable[int], value: int) -> None:
        self._send((k, self._servos[k].table.torque_enable, value) for k in indices)

    def _engage(self, command: ServoCommand) -> None:
        """Set the servos up and switch them on. Assume nothing of their RAM, which may be wiped."""
        servos, count = self._servos, len(self._servos)
        self._driving, self._off_repeats = True, 0
        self._powered, self._goals = list(command.powered), list(command.goals)
        for found in servos:
            found.latch_turns()
        # One that is restarting has lost its count of turns, and would swing round to its goal.
        missed = self._readings.missed
        self._dropped = [servos[k].multi_turn and missed[k] >= _RESTART_CYCLES for k in self._all]
        self._rejoining = [False] * count
        self._stiffnesses, self._limits = [-1.0] * count, [-1] * count
        live = self._live()
        self._set_watchdogs(self._all, 0)
        self._send((k, servos[k].table.lock, 1) for k in live)
        self._write_gains(live, command.stiffnesses)
        # Any write of a goal, a speed or a limit may switch a servo on, so the goal comes first.
        self._write_goals(live, command.goals)
        self._send((k, register, value) for k in live for register, value in servos[k].assumed())
        self._write_limits(live, command.strength)
        self._set_torque(live, 1)
        self._set_watchdogs(live, self._watchdog)

    def _switch_off(self) -> None:
        self._set_torque(self._all, 0)
        if self._off_repeats in _RESTORING and any(self._limit_lowered):
            servos, alarms = self._servos, self._readings.alarms
            indices = [k for k in self._all if self._limit_lowered[k] and not alarms[k]]
            # An expired watchdog would refuse the limit.
            self._set_watchdogs(indices, 0)
            self._send((k, servos[k].table.output_limit, self._full_limits[k]) for k in indices)
            # In case that has switched one on.
            self._set_torque(indices, 0)
        self._off_repeats -= 1

    def _live(self) -> list[int]:
        """Return the indices of the servos that are to get goals.

        A servo keeps its goals through a silence, until that is long enough to stop the walk. After
        that, a goal would switch a rebooted one on with default gains, wherever it lies.
        """
        missed = self._readings.missed
        if max(missed) > self._silent_cycles:
            for index, found in enumerate(self._servos):
                if missed[index] > self._silent_cycles and found.goal_enables_torque:
                    self._dropped[index] = True
        return [k for k in self._all if self._powered[k] and not self._dropped[k]]

    def _move_offsets(self, most: float) -> None:
        """Move each joint's offset towards its parameter, by at most this many rad."""
        self._offsets_moving = False
        for index, found in enumerate(self._servos):
            before, wanted = found.offset, self._offsets[index]
            found.offset = min(max(wanted, before - most), before + most)
            self._readings.positions[index] -= found.offset - before
            self._offsets_moving |= found.offset != wanted

    def _write_gains(self, live: list[int], stiffnesses: list[float]) -> None:
        if stiffnesses != self._stiffnesses:
            changed = [k for k in live if stiffnesses[k] != self._stiffnesses[k]]
            for k in changed:
                self._stiffnesses[k] = stiffnesses[k]
                self._gains[k] = self._servos[k].gain(stiffnesses[k])
            self._send((k, self._servos[k].table.gain, self._gains[k]) for k in changed)

    def _write_limits(self, live: list[int], strength: float) -> None:
        if strength == 1.0 and self._limits == self._full_limits:
            return  # as in most cycles, whose goals wait for this
        writes = []
        for k in live:
            limit = round(strength * self._full_limits[k])
            # A limit would undo the shutdown by which an MX or AX protects itself.
            if limit != self._limits[k] and not self._readings.alarms[k]:
                self._limits[k], self._limit_lowered[k] = limit, limit < self._full_limits[k]
                writes.append((k, self._servos[k].table.output_limit, limit))
        self._send(writes)

    def _write_goals(self, live: list[int], goals: list[float]) -> None:
        servos, sent, step = self._servos, self._goals, _REJOINING_SPEED * self._dt
        for k in live:
            if self._rejoining[k]:
                sent[k] = min(max(goals[k], sent[k] - step), sent[k] + step)
                self._rejoining[k] = sent[k] != goals[k]
            else:
                sent[k] = goals[k]
        for register, indices in self._by_goal_register.items():
            ticks = {servos[k].id: servos[k].tick(sent[k]) for k in live if k in indices}
            self._link.sync_write(register, ticks)

    def verify(self, index: int) -> None:
        """Compare a servo's freshly read status with what was written to it.

        One that should be limp and is not is switched off again. One that should be driving and is
        not gets a `Dropout` in the readings.
        """
        found, table = self._servos[index], self._servos[index].table
        limit = found.get(table.output_limit)
        if not self._driving:
            self._limit_lowered[index] &= limit != self._full_limits[index]
            weak = self._limit_lowered[index] and not self._readings.alarms[index]
            if self._engagement >= 0 and not self._off_repeats and (found.torque_on or weak):
                self._off_repeats = _TORQUE_OFF_REPEATS
        elif not self._powered[index]:
            return
        elif not found.torque_on or limit == 0 < self._limits[index]:
            self._dropped[index], self._readings.dropouts[index] = True, Dropout.POWER
        elif table.watchdog and found.get(table.watchdog) == _WATCHDOG_EXPIRED:
            self._dropped[index], self._readings.dropouts[index] = True, Dropout.WATCHDOG
        elif found.get(table.gain) != self._gains[index]:
            self._stiffnesses[index], self._readings.dropouts[index] = -1.0, Dropout.GAIN
        elif self._dropped[index]:
            self._dropped[index], self._rejoining[index] = False, True

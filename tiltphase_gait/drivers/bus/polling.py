"""Reads the servos in each cycle: the positions there is time for, and in turn their health."""

import statistics
from collections import deque
from collections.abc import Callable

from tiltphase_gait.drivers.bus.link import DataLink, Reply
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.bus.timing import CycleTiming
from tiltphase_gait.messages.servo_io import Alarm, Readings

# These counts are chosen by judgement.
# Servos that have been silent for long are asked only now and then, so they cannot slow the loop.
SILENT_CYCLES = 50
_RETRY_CYCLES = 10
# A servo silent for this many cycles may have rebooted.
_REBOOT_CYCLES = 5
# Replies for which an alert may go without a known cause, while other servos' are being read.
_MAX_UNEXPLAINED = 50
# A servo that has missed this many group reads in a row is asked alone, and then now and then.
_SUSPECT_CYCLES = 8


class Poller:
    """Fills the `Readings` for `ServoBus`, within the time that a cycle has.

    Servos that can be are read as a group, and the status (torque switch, errors, voltage and
    temperature) of one at a time. The others, the singles, take turns to give their whole status.
    `on_status` is called with the index of each servo whose status has just been read.
    """

    def __init__(
        self,
        link: DataLink,
        servos: list[FoundServo],
        readings: Readings,
        timing: CycleTiming,
        on_status: Callable[[int], None],
    ) -> None:
        self._link, self._servos, self._readings = link, servos, readings
        self._timing, self._on_status = timing, on_status
        self._chain = list(timing.grouped)  # in the order of the group's request
        self._status_turns = deque(timing.grouped)
        self._singles = deque(k for k in range(len(servos)) if k not in timing.grouped)
        self._last_error_bits = [found.error_bits() for found in servos]
        self._unexplained = [0] * len(servos)  # replies in a row with an alert and no cause
        self._calls = 0
        self._heard_alone: int | None = None  # in the last cycle, after the group read had failed
        self._silent_alone: set[int] = set()  # since they last answered
        self._heard: set[int] = set()  # in this cycle
        self._status_wanted: list[int] = []  # out of turn
        for index in range(len(servos)):
            self._update_joint(index)
            self._update_status(index)

    @property
    def voltage(self) -> float:
        """The median of the servos' supply voltages, in V."""
        return statistics.median([found.voltage for found in self._servos])

    def read(self, cycles: int) -> None:
        """Bring the readings up to date, `cycles` after the last time."""
        start, missed = self._link.port.free_at(), self._readings.missed
        self._calls += 1
        self._heard.clear()
        retrying = self._calls % _RETRY_CYCLES == 0
        asked = [k for k in self._chain if retrying or missed[k] <= SILENT_CYCLES]
        if asked:
            self._read_group(asked, retrying)
        if self._singles:
            asked += self._read_singles(start, retrying)
        if len(self._heard) < len(missed):
            # A servo that is only waiting for its turn has missed nothing.
            for index in range(len(missed)):
                if index not in self._heard and (missed[index] or index in asked):
                    missed[index] += cycles

    def _next_for_status(self) -> int:
        if self._status_wanted:
            return self._status_wanted.pop(0)
        self._status_turns.rotate(-1)
        return self._status_turns[0] if self._status_turns else -1

    def _ask_alone(self, index: int, retrying: bool) -> None:
        """Find out whether a servo that misses the group's reads is really silent."""
        if retrying or index not in self._silent_alone:
            self._silent_alone.add(index)
            self._read_status(index)
        if index in self._heard:
            # At the front of the next group, no other can be the cause of its silence.
            self._heard_alone = index
            self._chain.remove(index)
            self._chain.insert(0, index)

    def _make_single(self, index: int) -> None:
        """Read a servo singly from now on, since it answers alone and skips the group's reads."""
        self._chain.remove(index)
        self._status_turns.remove(index)
        self._singles.append(index)

    def _read_group(self, asked: list[int], retrying: bool) -> None:
        link, servos, missed = self._link, self._servos, self._readings.missed
        wanted = {servos[k].id: servos[k].table.motion for k in asked}
        if link.has_bulk_read and (chosen := self._next_for_status()) in asked:
            # That saves the latency of another read.
            wanted[servos[chosen].id] = servos[chosen].table.status
        suspect, self._heard_alone, first = self._heard_alone, None, None
        # Only the plain read shows which servo is at fault.
        if self._timing.fast and suspect is None and not any(missed[k] for k in asked):
            replies = link.fast_read(list(wanted), servos[asked[0]].table.motion)
        else:
            replies = link.group_read(wanted)
            # Each servo waits for the one before it, so the first silent one goes to the back.
            if len(replies) < len(asked):
                first = next(k for k in asked if servos[k].id not in replies)
                self._chain.remove(first)
                self._chain.append(first)
        for index in asked:
            self._store(index, wanted[servos[index].id], replies.get(servos[index].id))
        if first is not None and first == suspect:
            self._make_single(first)
        elif first is not None and missed[first] >= _SUSPECT_CYCLES:
            self._ask_alone(first, retrying)
        status_due = not link.has_bulk_read and self._calls % 2
        if status_due and (chosen := self._next_for_status()) in self._heard:
            self._read_status(chosen)

    def _read_singles(self, start: float, retrying: bool) -> list[int]:
        """Read those whose turn it is, for as long as the cycle has time."""
        timing, missed, now = self._timing, self._readings.missed, self._link.port.io.now
        last_start = start + timing.period - timing.base_time - timing.single_time
        due = [k for k in self._singles if missed[k] <= SILENT_CYCLES]
        if retrying:
            due = [k for k in self._singles if k not in due] + due
        asked: list[int] = []
        for index in due:
            if asked and now() > last_start:
                break
            self._read_status(index)
            self._singles.remove(index)
            self._singles.append(index)
            asked.append(index)
        return asked

    def _read_status(self, index: int) -> None:
        found = self._servos[index]
        self._store(index, found.table.status, self._link.read(found.id, found.table.status))

    def _store(self, index: int, register: Register, reply: Reply | None) -> None:
        if reply is None:
            return
        found, returned = self._servos[index], self._readings.missed[index] >= _REBOOT_CYCLES
        found.store(register, reply.error, reply.data)
        self._heard.add(index)
        self._silent_alone.discard(index)
        self._update_joint(index)
        if register is found.table.status:
            self._update_status(index)
            self._on_status(index)
        elif (returned or self._unexplained[index]) and index not in self._status_wanted:
            self._status_wanted.append(index)

    def _update_joint(self, index: int) -> None:
        """Copy a servo's motion and errors into the readings."""
        found, out = self._servos[index], self._readings
        out.positions[index], out.velocities[index], out.torques[index] = found.joint_state()
        out.missed[index] = 0
        bits, last_bits = found.error_bits(), self._last_error_bits[index]
        reported = out.alarms[index] or out.warnings[index]
        if bits or found.error or last_bits or reported or self._unexplained[index]:
            # A one-byte checksum lets some noise through, so an error must come twice.
            out.alarms[index], out.warnings[index] = found.decode_errors(bits & last_bits)
            self._last_error_bits[index] = bits
            unexplained = found.error and not bits
            self._unexplained[index] = self._unexplained[index] + 1 if unexplained else 0
            if self._unexplained[index] > _MAX_UNEXPLAINED:
                out.alarms[index] = [Alarm.UNKNOWN]

    def _update_status(self, index: int) -> None:
        """Copy its temperature, and whether it has torque."""
        found = self._servos[index]
        self._readings.take_temperature(index, float(found.get(found.table.temperature)))
        # An MX or AX that shuts down keeps its torque switch on, and zeroes its limit.
        self._readings.holding[index] = found.torque_on and found.get(found.table.output_limit) > 0

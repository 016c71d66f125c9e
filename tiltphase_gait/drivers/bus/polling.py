"""Reads the servos in each cycle: the positions there is time for, and in turn their health."""

import statistics
from collections import deque
from collections.abc import Callable

from tiltphase_gait.drivers.bus.link import Link, Reply
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import Register
from tiltphase_gait.drivers.bus.timing import Budget
from tiltphase_gait.supervisor.servo_io import Alarm, Readings

# Servos that have been silent for long are asked only now and then, so they cannot slow the loop.
SILENT_CYCLES = 50
_RETRY_CYCLES = 10
# A servo silent for this many cycles may have rebooted.
_REBOOT_CYCLES = 5
# Replies for which an alert may go without a known cause, while other servos' are being read.
_UNEXPLAINED = 50


class Poller:
    """`on_status` hears the place of each servo whose status registers have just been read."""

    def __init__(
        self,
        link: Link,
        servos: list[FoundServo],
        readings: Readings,
        budget: Budget,
        on_status: Callable[[int], None],
    ) -> None:
        self._link, self._servos, self._readings = link, servos, readings
        self._budget, self._on_status = budget, on_status
        self._chain = list(budget.grouped)
        self._examinees = deque(budget.grouped)
        self._singles = deque(k for k in range(len(servos)) if k not in budget.grouped)
        self._bits = [found.error_bits() for found in servos]
        self._unexplained = [0] * len(servos)
        self._calls = 0
        self._heard: set[int] = set()
        self._suspects: list[int] = []  # whose status is wanted out of turn
        for index in range(len(servos)):
            self._digest(index)
            self._digest_status(index)

    @property
    def voltage(self) -> float:
        return 0.1 * statistics.median([s.get(s.table.voltage) for s in self._servos])

    def read(self, cycles: int) -> None:
        """Bring the readings up to date, `cycles` after the last time."""
        start, missed = self._link.port.free_at(), self._readings.missed
        self._calls += 1
        self._heard.clear()
        retrying = self._calls % _RETRY_CYCLES == 0
        asked = [k for k in self._chain if retrying or missed[k] <= SILENT_CYCLES]
        if asked:
            self._read_group(asked)
        if self._singles:
            asked += self._read_singles(start, retrying)
        if len(self._heard) < len(missed):
            # A servo that is only waiting for its turn has missed nothing.
            for index in range(len(missed)):
                if index not in self._heard and (missed[index] or index in asked):
                    missed[index] += cycles

    def _examinee(self) -> int:
        if self._suspects:
            return self._suspects.pop(0)
        self._examinees.rotate(-1)
        return self._examinees[0]

    def _read_group(self, asked: list[int]) -> None:
        link, servos, missed = self._link, self._servos, self._readings.missed
        wanted = {servos[k].id: servos[k].table.motion for k in asked}
        if link.mixes and (examinee := self._examinee()) in asked:
            # That saves the latency of another read.
            wanted[servos[examinee].id] = servos[examinee].table.status
        # Only the plain read shows which servo is at fault.
        if self._budget.fast and not any(missed[k] for k in asked):
            replies = link.fast_read(list(wanted), servos[asked[0]].table.motion)
        else:
            replies = link.group_read(wanted)
            # Each servo waits for the one before it, so the first silent one goes to the back.
            if len(replies) < len(asked):
                first = next(k for k in asked if servos[k].id not in replies)
                self._chain.remove(first)
                self._chain.append(first)
        for index in asked:
            self._take(index, wanted[servos[index].id], replies.get(servos[index].id))
        if not link.mixes and self._calls % 2 and (examinee := self._examinee()) in self._heard:
            self._read_status(examinee)

    def _read_singles(self, start: float, retrying: bool) -> list[int]:
        """Read those whose turn it is, for as long as the cycle has time."""
        budget, missed, now = self._budget, self._readings.missed, self._link.port.line.now
        last_start = start + budget.period - budget.goals - budget.single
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
        self._take(index, found.table.status, self._link.read(found.id, found.table.status))

    def _take(self, index: int, register: Register, reply: Reply | None) -> None:
        if reply is None:
            return
        found, returned = self._servos[index], self._readings.missed[index] >= _REBOOT_CYCLES
        found.take(register, reply.error, reply.data)
        self._heard.add(index)
        self._digest(index)
        if register is found.table.status:
            self._digest_status(index)
            self._on_status(index)
        elif (returned or self._unexplained[index]) and index not in self._suspects:
            self._suspects.append(index)

    def _digest(self, index: int) -> None:
        found, r = self._servos[index], self._readings
        r.positions[index], r.velocities[index], r.torques[index] = found.joint_state()
        r.missed[index] = 0
        bits = found.error_bits()
        if bits or found.error or self._bits[index] or self._unexplained[index] or r.alarms[index]:
            # A one-byte checksum lets some noise through, so an error must come twice.
            confirmed, self._bits[index] = bits & self._bits[index], bits
            r.alarms[index], r.warnings[index] = found.complaints(confirmed)
            unexplained = found.error and not bits
            self._unexplained[index] = self._unexplained[index] + 1 if unexplained else 0
            if self._unexplained[index] > _UNEXPLAINED:
                r.alarms[index] = [Alarm.UNKNOWN]
        elif r.warnings[index]:
            r.warnings[index] = []

    def _digest_status(self, index: int) -> None:
        found = self._servos[index]
        self._readings.take_temperature(index, float(found.get(found.table.temperature)))
        # An MX or AX that shuts down keeps its torque switch on, and zeroes its limit.
        self._readings.holding[index] = found.torque_on and found.get(found.table.output_limit) > 0

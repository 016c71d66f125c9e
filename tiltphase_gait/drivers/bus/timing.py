"""How a bus's servos can be read, and what a cycle then costs in time."""

from dataclasses import dataclass

from tiltphase_gait.drivers.bus.link import DataLink
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import Register

# Seconds allowed in each cycle for the nodes' own work. An estimate.
_COMPUTING = 0.0025
# Timeouts are set from the latency, and beyond this a single one would cost a whole cycle.
_MAX_LATENCY = 0.005
# Servos without a group read take turns, and a round must be well within `safety.silent_time`.
_LONGEST_ROUND = 0.15
# An adapter whose latency timer is at 1 ms answers well within this.
_GOOD_LATENCY = 0.002
_TIMED_READS, _TRIES = 24, 3
# While running, a reply is awaited for this many seconds, plus this many times the usual latency.
_REPLY_MARGIN, _LATENCY_FACTOR = 0.005, 1.5
LATENCY_REMEDY = (
    "set the USB adapter's latency timer to 1 ms, as the udev rule 99-tiltphase-gait.rules does"
)


@dataclass(frozen=True)
class CycleTiming:
    """What the traffic of one control period takes, in seconds, with no return delays.

    The `Poller` plans its reads by it, and `ServoBus` and `doctor` refuse a bus that is too slow.
    """

    period: float  # of the control loop
    latency: float  # of a reply, beyond its time on the wire
    grouped: list[int]  # the indices of the servos that answer one request together
    fast: bool  # and do so in one shared reply
    base_time: float  # computing, the IMU's read and the goals' write
    group_time: float  # the group's read, with its share of the status reads
    single_time: float  # the read of one servo outside the group
    singles: int  # how many of those there are

    @property
    def singles_per_cycle(self) -> int:
        """How many of the servos outside the group are read in a cycle: at least one."""
        if not self.singles:
            return 0
        room = int((self.period - self.base_time - self.group_time) / self.single_time)
        return min(max(room, 1), self.singles)

    @property
    def cycle(self) -> float:
        """The time for which a cycle with all of its reads is busy."""
        return self.base_time + self.group_time + self.singles_per_cycle * self.single_time

    @property
    def goal_rate(self) -> float:
        """Hz at which goals are sent. A node that is behind reads only in every second cycle."""
        return 1.0 / max(self.period, 0.5 * (self.base_time + self.cycle))

    @property
    def reading_rate(self) -> float:
        """Hz at which the slowest joint is read."""
        reading = self.cycle - self.base_time
        rate = self.goal_rate * min(max((self.period - self.base_time) / reading, 0.5), 1.0)
        return rate * self.singles_per_cycle / self.singles if self.singles else rate

    @property
    def reply_margin(self) -> float:
        """For how long, beyond its wire time, a running robot waits for a reply."""
        return _REPLY_MARGIN + _LATENCY_FACTOR * self.latency

    @property
    def fits(self) -> bool:
        """Whether the bus is quick enough to walk on."""
        keeps_period = self.goal_rate * self.period > 0.999
        reads_often = self.reading_rate * _LONGEST_ROUND > 1
        return keeps_period and reads_often and self.latency <= _MAX_LATENCY

    @property
    def remedy(self) -> str:
        """What to do if it is not."""
        slow_adapter = self.latency > _GOOD_LATENCY
        return LATENCY_REMEDY if slow_adapter else "raise the baud rate of all devices"

    def __str__(self) -> str:
        return (
            f"a reply takes {1000 * self.latency:.1f} ms beyond its wire time, so a cycle is busy "
            f"for {1000 * self.cycle:.1f} of {1000 * self.period:.0f} ms: goals at "
            f"{self.goal_rate:.0f} Hz, joint readings at {self.reading_rate:.0f} Hz"
            + (", with fast sync read" if self.fast else "")
        )


def _wire_time(link: DataLink, register: Register) -> float:
    """Return the seconds that a read of this register and its reply are on the wire."""
    size = link.request_overhead + 2 * link.address_size + link.reply_overhead + register.size
    return size * link.port.byte_time


def measure_latency(link: DataLink, found: FoundServo) -> float:
    """Return the seconds that the adapter adds to a reply.

    It takes a quick one of many reads, since a busy computer slows the others.
    """
    now, times = link.port.io.now, []
    for _ in range(_TIMED_READS):
        start = now()
        if link.read(found.id, link.model_number):
            times.append(now() - start)
    quick = sorted(times)[len(times) // 10] if times else link.port.reply_margin
    return max(quick - _wire_time(link, link.model_number) - found.return_delay, 0.0)


def _group(link: DataLink, servos: list[FoundServo]) -> list[int]:
    """Return the indices of the servos that answer a group read together.

    One that skips it silences those after it, so only the first silent one is left out each time.
    """
    group = [index for index, found in enumerate(servos) if found.table.in_group_reads]
    while group:
        wanted = {servos[index].id: servos[index].table.motion for index in group}
        silent = group
        for _ in range(_TRIES):
            replies = link.group_read(wanted)
            silent = [index for index in silent if servos[index].id not in replies]
            if not silent:
                return group
        group.remove(silent[0])
    return group


def measure_timing(
    link: DataLink, servos: list[FoundServo], imu: Register | None, period: float
) -> CycleTiming:
    """Measure the latency, and try the group reads, which not every firmware has.

    `imu` is the board's register that each cycle reads too, if any. `period` is in seconds.
    """
    latency, byte_time = measure_latency(link, servos[0]), link.port.byte_time
    grouped = _group(link, servos)
    wanted = {servos[index].id: servos[index].table.motion for index in grouped}
    table = servos[grouped[0] if grouped else 0].table
    fast = bool(grouped) and any(link.fast_read(list(wanted), table.motion) for _ in range(_TRIES))

    framing = link.request_overhead + 2 * link.address_size
    base_time = _COMPUTING + byte_time * (framing + sum(s.table.goal.size + 1 for s in servos))
    base_time += latency + _wire_time(link, imu) if imu else 0.0
    # A request names each servo by its id, and a bulk read adds an address and a size. A shared
    # reply adds an error byte, an id and a CRC to each servo's data.
    asking, answering = 3 if link.has_bulk_read else 1, 4 if fast else link.reply_overhead
    size = framing + len(grouped) * (asking + answering + table.motion.size)
    single_time = latency + _wire_time(link, table.status)
    # One servo's status rides in each bulk read, or else is read apart in every second cycle.
    status = table.status.size * byte_time if link.has_bulk_read else 0.5 * single_time
    group_time = latency + size * byte_time + status if grouped else 0.0
    singles = len(servos) - len(grouped)
    return CycleTiming(period, latency, grouped, fast, base_time, group_time, single_time, singles)

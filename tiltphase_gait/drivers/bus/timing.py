"""How a bus's servos can be read, and what a cycle then costs in time."""

from dataclasses import dataclass

from tiltphase_gait.drivers.bus.link import Link
from tiltphase_gait.drivers.bus.servo import FoundServo
from tiltphase_gait.drivers.bus.table import Register

# Allowed in each cycle for the nodes' own work.
_COMPUTING = 0.0025
# Timeouts are set from the latency, and beyond this a single one would cost a whole cycle.
_MAX_LATENCY = 0.005
# Servos without a group read take turns, and a round must be well within `safety.silent_time`.
_LONGEST_ROUND = 0.15
LATENCY_REMEDY = (
    "set the USB adapter's latency timer to 1 ms, as the udev rule 99-tiltphase-gait.rules does"
)


@dataclass(frozen=True)
class Budget:
    """Times are in seconds, with the return delay taken as mended."""

    period: float
    latency: float  # of a reply, beyond its time on the wire
    grouped: list[int]  # the places of the servos that answer one request together
    fast: bool  # and do so in one shared reply
    goals: float  # computing, the IMU's read and the goals' write
    group: float  # their read, with its share of the status reads
    single: float  # the read of one of the others
    singles: int  # how many others there are

    @property
    def singles_per_cycle(self) -> int:
        if not self.singles:
            return 0
        room = int((self.period - self.goals - self.group) / self.single)
        return min(max(room, 1), self.singles)

    @property
    def cycle(self) -> float:
        """The time for which a cycle with all of its reads is busy."""
        return self.goals + self.group + self.singles_per_cycle * self.single

    @property
    def goal_rate(self) -> float:
        """Hz. A node that is behind reads the joints only in every second cycle."""
        return 1.0 / max(self.period, 0.5 * (self.goals + self.cycle))

    @property
    def reading_rate(self) -> float:
        """Hz at which the slowest joint is read."""
        reading = self.cycle - self.goals
        rate = self.goal_rate * min(max((self.period - self.goals) / reading, 0.5), 1.0)
        return rate * self.singles_per_cycle / self.singles if self.singles else rate

    @property
    def fits(self) -> bool:
        keeps_beat = self.goal_rate * self.period > 0.999
        return (
            keeps_beat and self.latency <= _MAX_LATENCY and self.reading_rate * _LONGEST_ROUND > 1
        )

    @property
    def remedy(self) -> str:
        slow_adapter = self.latency > 0.002
        return LATENCY_REMEDY if slow_adapter else "raise the baud rate of all devices"

    def __str__(self) -> str:
        return (
            f"a reply takes {1000 * self.latency:.1f} ms beyond its wire time, so a cycle is busy "
            f"for {1000 * self.cycle:.1f} of {1000 * self.period:.0f} ms: goals at "
            f"{self.goal_rate:.0f} Hz, joint readings at {self.reading_rate:.0f} Hz"
            + ", with fast sync read"
            * self.fast
        )


def _wire_time(link: Link, register: Register) -> float:
    size = link.request_overhead + 2 * link.width + link.reply_overhead + register.size
    return size * link.port.byte_time


def measure_latency(link: Link, found: FoundServo) -> float:
    """Return what the adapter adds to a reply. Taking a quick one ignores a busy computer."""
    now, times = link.port.line.now, []
    for _ in range(24):
        start = now()
        if link.read(found.id, link.model_number):
            times.append(now() - start)
    quick = sorted(times)[len(times) // 10] if times else link.port.patience
    return max(quick - _wire_time(link, link.model_number) - found.return_delay, 0.0)


def survey(link: Link, servos: list[FoundServo], imu: Register | None, period: float) -> Budget:
    """Measure the latency, and try the group reads, which not every firmware has."""
    latency, byte_time = measure_latency(link, servos[0]), link.port.byte_time
    grouped = [index for index, found in enumerate(servos) if found.table.groups]
    wanted = {servos[index].id: servos[index].table.motion for index in grouped}
    if not (wanted and any(link.group_read(wanted) for _ in range(3))):
        grouped = []
    table = servos[grouped[0] if grouped else 0].table
    fast = bool(grouped) and any(link.fast_read(list(wanted), table.motion) for _ in range(3))

    framing = link.request_overhead + 2 * link.width
    goals = _COMPUTING + byte_time * (framing + sum(s.table.goal.size + 1 for s in servos))
    goals += latency + _wire_time(link, imu) if imu else 0.0
    each = (3 if link.mixes else 1) + (4 if fast else link.reply_overhead) + table.motion.size
    single = latency + _wire_time(link, table.status)
    status = table.status.size * byte_time if link.mixes else 0.5 * single
    group = latency + (framing + len(grouped) * each) * byte_time + status if grouped else 0.0
    return Budget(period, latency, grouped, fast, goals, group, single, len(servos) - len(grouped))

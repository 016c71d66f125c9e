"""The gait's cycles on a simulator's clock, which may crawl, race, pause or go back."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

# Up to this many missed periods are made up, as after a tick of a coarse clock.
_MOST_BEHIND = 3
# A cycle waits for an IMU sample from within this share of a period, and for no longer.
_IMU_WINDOW = 0.5
# The rest are real seconds, chosen by judgement. No wait within a cycle is longer than the first. A
# clock that has not moved for the second stands still, which is logged after the third.
_LONGEST_WAIT, _STANDSTILL, _LONG_STANDSTILL = 0.05, 0.5, 2.0
# A slow simulation's robot gets this long to come to rest, which is less than launching allows.
LONGEST_STOP = 10.0


class SimulatedTime:
    """Lays the cycles on a grid of `period_ns` on /clock. It reads no clock itself.

    `ClockWaiter` shows it the clock, and `GaitNode` calls `start_cycle` once `is_due`.
    """

    def __init__(self, period_ns: int) -> None:
        self._period = period_ns
        self.now_ns = 0  # the clock, as last seen; 0 until it has begun
        self.stamp_ns = 0  # of the latest cycle
        self.seconds = 0.0  # the same, on a scale that never goes back
        self._due = 0
        self._rewound = 0  # ns by which the clock has gone back, in all
        self._was_reset = False

    def observe(self, clock_ns: int) -> bool:
        """Take the clock's reading, and tell whether it has moved."""
        back = self.now_ns - clock_ns
        if 0 <= back <= self._period:  # a reset goes back further than a late message does
            return False
        if back > 0:
            self._rewound += back + self._period
            self._was_reset, self._due = True, 0
        self.now_ns = clock_ns
        if not self._due:
            self._due = max(-(-clock_ns // self._period), 1) * self._period
        return True

    def is_due(self) -> bool:
        """Tell whether the clock has reached the next cycle."""
        return 0 < self._due <= self.now_ns

    def awaits_imu(self, imu_stamp_ns: int) -> bool:
        """Tell whether the due cycle's IMU sample may still be on its way through the filter.

        It leaves the simulator together with the clock's tick. Without waiting for it, the
        feedback would be a whole period later.
        """
        window = _IMU_WINDOW * self._period
        return imu_stamp_ns <= self._due - window and self.now_ns < self._due + window

    def is_behind(self) -> bool:
        """Tell whether more than one cycle is due."""
        return self.now_ns >= self._due + self._period

    def start_cycle(self) -> bool:
        """Move `stamp_ns` on to the due cycle, and tell whether a reset came before it."""
        missed = max((self.now_ns - self._due) // self._period - _MOST_BEHIND, 0)
        self.stamp_ns = self._due + missed * self._period
        self._due = self.stamp_ns + self._period
        self.seconds = (self.stamp_ns + self._rewound) * 1e-9
        was_reset, self._was_reset = self._was_reset, False
        return was_reset


class ClockWaiter:
    """Spins a node's executor until something happens, and keeps `clock` up to date meanwhile."""

    def __init__(
        self, node: Any, executor: Any, clock: SimulatedTime, stop: threading.Event
    ) -> None:
        self._node, self._executor, self._clock, self._stop = node, executor, clock, stop
        self._moved_at, self._told = time.monotonic(), False
        self._give_up_at = math.inf

    def _spin(self, timeout: float) -> None:
        self._executor.spin_once(timeout_sec=timeout)
        if self._clock.observe(self._node.get_clock().now().nanoseconds):
            self._moved_at, self._told = time.monotonic(), False

    def until(self, done: Callable[[], bool], seconds: float = math.inf) -> None:
        """Wait within a cycle, for at most some simulated seconds, and briefly if they pause."""
        end, deadline = self._clock.now_ns + seconds * 1e9, time.monotonic() + _LONGEST_WAIT
        while not done() and self._clock.now_ns < end and (left := deadline - time.monotonic()) > 0:
            self._spin(left)

    def until_due(self, imu_stamp_ns: Callable[[], int]) -> bool:
        """Wait for the next cycle and its IMU sample. False if the node is to stop without it."""
        clock = self._clock
        self._spin(0.0)  # even a late cycle serves what is waiting
        while not self._gives_up():
            if clock.is_due():
                self.until(lambda: not (clock.is_due() and clock.awaits_imu(imu_stamp_ns())))
                if clock.is_due():  # unless it was reset meanwhile
                    return True
            self._tell_of_a_standstill()
            self._spin(_LONGEST_WAIT)
        return False

    def _gives_up(self) -> bool:
        if not self._stop.is_set():
            return False
        now = time.monotonic()
        self._give_up_at = min(self._give_up_at, now + LONGEST_STOP)
        return now > min(self._give_up_at, self._moved_at + _STANDSTILL)

    def _tell_of_a_standstill(self) -> None:
        if self._told or time.monotonic() - self._moved_at < _LONG_STANDSTILL:
            return
        self._told, logger = True, self._node.get_logger()
        if self._clock.now_ns:
            logger.info("/clock stands still, and the gait with it")
        else:
            logger.warning("waiting for /clock; start the simulator, or leave use_sim_time out")

"""Turns the stamps of a sample stream, however faulty, into sound time steps."""

from typing import Final, final

# The limits here are chosen by judgement.
# A longer gap, in s, is a jump of the clock or a pause, and is not integrated.
_LONGEST_STEP: Final = 0.1
# A jump back by more than this, in seconds, may be a bag that loops.
_REWIND: Final = 0.5
# A driver may give a burst of samples one stamp. Beyond this many, the stamps are stuck.
_LONGEST_GROUP: Final = 50
# The typical period is a running mean over about this many.
_AVERAGED: Final = 20


@final
class StampClock:
    """Gives `ImuStream` and the replay of a log the time step of each sample.

    Steps add up to the span of the stamps, less any jumps of their clock. `nominal_dt`, in seconds,
    serves until a period has been measured. With `replaying`, every long jump back is a rewind.
    """

    def __init__(self, nominal_dt: float = 0.01, replaying: bool = False) -> None:
        self._nominal_dt, self.replaying = nominal_dt, replaying
        self._first_ns = self._last_ns = self._received_ns = 0
        self._begin()
        self.rewound = False  # the latest stamp began the stream again, so filters should restart
        self.guessed = False  # the latest stamp was useless, so the typical period stood in

    def _begin(self) -> None:
        self.period = self._nominal_dt  # s, the typical one
        self._periods_measured = 0
        self._repeats = 0  # samples since the stamp last advanced
        self._ahead = 0.0  # s given out that no stamp has covered yet

    def step(self, stamp_ns: int, received_ns: int = 0) -> float:
        """Return the seconds since the previous sample, which are always positive and few.

        `received_ns` is the receiver's clock, if known. It stands in for a stamp of zero, and tells
        a clock that was set from a bag that was rewound.
        """
        waited = (received_ns - self._received_ns) * 1e-9
        self._received_ns = received_ns
        self.rewound, self.guessed = False, stamp_ns == 0
        stamp_ns = stamp_ns or received_ns
        if stamp_ns == 0:
            return self.period
        if self._last_ns == 0:
            self._first_ns = self._last_ns = stamp_ns
            return self.period
        gap = (stamp_ns - self._last_ns) * 1e-9
        if -3.0 * self.period <= gap <= 0.0:  # repeated, or slightly out of order
            self.guessed = True
            self._repeats += 1
            # Stamps that are stuck for good leave only the receiver's clock to go by.
            if self._repeats > _LONGEST_GROUP and 0.0 < waited < _LONGEST_STEP:
                self.period += (waited - self.period) / _AVERAGED
            self._ahead += self.period
            return self.period
        samples, self._repeats, self._last_ns = self._repeats + 1, 0, stamp_ns
        longest = max(_LONGEST_STEP, 3.0 * self.period) * samples
        if self._periods_measured == 0:
            longest = max(longest, _REWIND)  # the sensor may be slower than nominal
        if 0.0 < gap <= longest and samples <= _LONGEST_GROUP:
            self._periods_measured += 1
            self.period += (gap / samples - self.period) / min(self._periods_measured, _AVERAGED)
            # Pay back the time that was given out ahead, but never stand still.
            step = gap if self._ahead == 0.0 else max(gap - self._ahead, 0.1 * self.period)
            self._ahead = max(self._ahead + step - gap, 0.0) if step > gap - self._ahead else 0.0
            return step
        self._take_jump(stamp_ns, gap, waited)
        return self.period

    def _take_jump(self, stamp_ns: int, gap: float, waited: float) -> None:
        """Begin again if the stream was rewound. If the receiver jumped too, the clock was set."""
        self._ahead = 0.0
        if gap < -_REWIND and (self.replaying or abs(gap - waited) > _REWIND):
            at_the_start = abs(stamp_ns - self._first_ns) * 1e-9 < _REWIND
            self.rewound = self.replaying or at_the_start or stamp_ns * 1e-9 < _REWIND
        if self.rewound:
            self._first_ns = stamp_ns
            self._begin()

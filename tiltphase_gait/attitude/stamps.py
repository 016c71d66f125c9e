"""Turns the stamps of a sample stream, however faulty, into sound time steps."""

from typing import Final, final

_LONGEST_STEP: Final = 0.1
# A larger jump back is a looping bag or a clock that was set, not a late sample.
_REWIND: Final = 0.5


@final
class StampClock:
    def __init__(self, nominal_dt: float = 0.01) -> None:
        self._nominal_dt = self._typical_dt = nominal_dt
        self._last_ns = 0
        self.rewound = False  # the latest stamp began a new stream, so filters should restart
        self.guessed = False  # the latest stamp was useless, so the typical period stood in

    def step(self, stamp_ns: int) -> float:
        """Return the time since the previous sample, which is always positive and short."""
        dt = (stamp_ns - self._last_ns) * 1e-9
        first = self._last_ns == 0
        self.rewound = stamp_ns != 0 and not first and dt < -_REWIND
        self.guessed = stamp_ns == 0 or (not first and dt <= 0.0 and not self.rewound)
        if self.rewound:
            self._typical_dt = self._nominal_dt
        if not self.guessed:
            self._last_ns = stamp_ns
        if first or self.guessed or not 0.0 < dt <= max(_LONGEST_STEP, 3.0 * self._typical_dt):
            return self._typical_dt
        self._typical_dt += 0.05 * (dt - self._typical_dt)
        return dt

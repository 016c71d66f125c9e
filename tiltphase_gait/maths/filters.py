"""The paper's sliding-window filters, which the corrective actions update once a cycle.

Windows count samples. Each filter keeps more history than it uses, in a ring buffer, so that its
window can change while it runs.
"""

from typing import Final, final

from tiltphase_gait.maths.rotations import Vec2

# Longer than any declared window. Running sums are rebuilt once a lap, so rounding cannot pile up.
_HISTORY: Final = 512
_WRAP: Final = 511  # `index & _WRAP` is `index % _HISTORY`


@final
class MeanFilter:
    """The paper's mean filter: the mean of the latest 2D inputs, for smoothing a tilt.

    Inputs from before a reset count as zeros, so the output fades in.
    """

    def __init__(self) -> None:
        self._x: list[float] = [0.0] * _HISTORY
        self._y: list[float] = [0.0] * _HISTORY
        self._window = 1
        self.reset()

    def reset(self) -> None:
        """Forget all inputs."""
        self._count = 0
        self._sum_x = 0.0
        self._sum_y = 0.0

    def resize(self, window: int) -> None:
        """Average over this many samples from now on, past ones included."""
        if window != self._window:
            self._window = window
            self._rebuild()

    def update(self, u: Vec2) -> Vec2:
        """Take an input, and return the mean."""
        x, y = u
        if self._count >= self._window:
            oldest = (self._count - self._window) & _WRAP
            self._sum_x -= self._x[oldest]
            self._sum_y -= self._y[oldest]
        slot = self._count & _WRAP
        self._x[slot] = x
        self._y[slot] = y
        self._sum_x += x
        self._sum_y += y
        self._count += 1
        if slot == _WRAP:
            self._rebuild()
        window = float(self._window)
        return self._sum_x / window, self._sum_y / window

    def _rebuild(self) -> None:
        self._sum_x = 0.0
        self._sum_y = 0.0
        for index in range(max(0, self._count - self._window), self._count):
            self._sum_x += self._x[index & _WRAP]
            self._sum_y += self._y[index & _WRAP]


@final
class LineFit:
    """The least-squares line through the latest 2D samples, for a smooth value and its rate.

    This is the paper's weighted line of best fit (WLBF) filter, with equal weights. With t̄ and ū
    the means over the window, `value` is ū and `slope` is Σ(t − t̄)(u − ū) / Σ(t − t̄)², per
    second.
    """

    def __init__(self) -> None:
        self._t: list[float] = [0.0] * _HISTORY
        self._x: list[float] = [0.0] * _HISTORY
        self._y: list[float] = [0.0] * _HISTORY
        self._window = 2
        self.reset()

    def reset(self) -> None:
        """Forget all samples."""
        self._count = 0
        self.value: Vec2 = (0.0, 0.0)  # at the mean time of the samples
        self.slope: Vec2 = (0.0, 0.0)
        self._rebuild()

    def resize(self, window: int) -> None:
        """Fit this many samples from the next update on, past ones included."""
        if window != self._window:
            self._window = window
            self._rebuild()

    def update(self, t: float, u: Vec2) -> None:
        """Take the sample u at the time t, in seconds, and refresh `value` and `slope`."""
        if self._count >= self._window:
            oldest = (self._count - self._window) & _WRAP
            self._accumulate(self._t[oldest], self._x[oldest], self._y[oldest], -1.0)
        slot = self._count & _WRAP
        self._t[slot] = t
        self._x[slot] = u[0]
        self._y[slot] = u[1]
        self._count += 1
        # Squared times lose digits quickly, so their origin is kept within a second.
        if self._count == 1 or abs(t - self._origin) > 1.0:
            self._rebuild()
        else:
            self._accumulate(t, u[0], u[1], 1.0)
        n = float(min(self._count, self._window))
        mean_t = self._sum_t / n
        self.value = (self._sum_x / n, self._sum_y / n)
        spread = self._sum_tt - mean_t * self._sum_t
        if spread > 1e-12:  # or else all samples have one time
            self.slope = (
                (self._sum_tx - mean_t * self._sum_x) / spread,
                (self._sum_ty - mean_t * self._sum_y) / spread,
            )
        else:
            self.slope = (0.0, 0.0)

    def _accumulate(self, time: float, x: float, y: float, sign: float) -> None:
        """Add a sample to the running sums, or with a sign of −1 take it out."""
        t = time - self._origin
        self._sum_t += sign * t
        self._sum_tt += sign * t * t
        self._sum_x += sign * x
        self._sum_y += sign * y
        self._sum_tx += sign * t * x
        self._sum_ty += sign * t * y

    def _rebuild(self) -> None:
        self._origin: float = self._t[(self._count - 1) & _WRAP]
        self._sum_t: float = 0.0
        self._sum_tt: float = 0.0
        self._sum_x: float = 0.0
        self._sum_y: float = 0.0
        self._sum_tx: float = 0.0
        self._sum_ty: float = 0.0
        for index in range(max(0, self._count - self._window), self._count):
            slot = index & _WRAP
            self._accumulate(self._t[slot], self._x[slot], self._y[slot], 1.0)


@final
class HoldFilter:
    """The paper's hold filter: the largest of the latest inputs, which are never negative.

    It keeps a corrective action up for a while after its cause has passed.
    """

    def __init__(self) -> None:
        self._x: list[float] = [0.0] * _HISTORY
        self._window = 1
        self.reset()

    def reset(self) -> None:
        """Forget all inputs."""
        self._count = 0
        self._peak = 0.0
        self._peak_index = 0

    def resize(self, window: int) -> None:
        """Hold for this many samples from now on, past ones included."""
        if window != self._window:
            self._window = window
            self._rebuild()

    def update(self, x: float) -> float:
        """Take an input, and return the largest in the window."""
        self._x[self._count & _WRAP] = x
        self._count += 1
        if x >= self._peak:
            self._peak, self._peak_index = x, self._count - 1
        elif self._peak_index < self._count - self._window:
            self._rebuild()
        return self._peak

    def _rebuild(self) -> None:
        self._peak = 0.0
        for index in range(max(0, self._count - self._window), self._count):
            if self._x[index & _WRAP] >= self._peak:
                self._peak, self._peak_index = self._x[index & _WRAP], index

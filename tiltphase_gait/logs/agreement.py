"""Holds a log's gyro against its accelerometer, and finds what would make them agree.

Once the gyro's turn is taken out, the mean acceleration of two moments points the same way, apart
from changes of speed. So an error is a fault only if another reading of the gyro removes it, or if
it is far too large for such changes.
The thresholds were chosen with the twin and BROAD in view.
"""

import heapq
import itertools
import math
from collections.abc import Iterator

import numpy as np

from tiltphase_gait.maths.rotations import Vec3
from tiltphase_gait.robot.urdf import Array

# Samples are summed over blocks of this many seconds, and a window has two halves of these blocks.
_BLOCK, _HALF = 0.04, 12
_MOST_WINDOWS = 24  # those with the most motion are kept
_BATCHES = 8  # in which the causes are tried, to save memory
_LEAST_ERROR = 0.06  # rad, RMS over the windows
# A true cause leaves at most this share of the error for each rad of it, within these bounds. A
# small error has to vanish, since some cause may fit a hand's or a push's jolts by chance.
_LEFT_PER_RADIAN, _LEAST_LEFT, _MOST_LEFT = 0.8, 0.1, 0.35
_AS_GOOD = 1.3  # times the least error, for a simpler cause to be preferred
# With no known cause, the error must be over this, in rad, and so many times the share by which
# the acceleration's size varies. A change of speed would show in that.
_GROSS_ERROR, _UNEXPLAINED = 0.15, 12.0
# Gravity is more than this in any unit, and an acceleration without it is mostly less.
LEAST_GRAVITY = 0.5
# Without gravity, the acceleration's mean is under this share of its mean size. Gravity cancels
# too if the sensor turns by more than so many rad in a window.
_CANCELLED, _FAST_TURN = 0.5, 4.0

_RADIAN = math.degrees(1.0)
_FACTORS = {
    0.0: "the gyro shows turns that gravity does not, as with a large bias, degrees per second, "
    "two different recordings, or a swing on a rope",
    _RADIAN: "the gyro reads 57 times too little, as if it was turned into radians twice",
    1 / _RADIAN: "the gyro reads 57 times too much, as if in degrees per second",
}
_FACTORS |= {
    factor: f"the gyro reads about {max(factor, 1 / factor):g} times too "
    f"{'little' if factor > 1 else 'much'}, or the clock is wrong by as much"
    for size in (2.0, 4.0, 8.0, 1.5, 3.0, 6.0, 10.0, 16.0, 1000.0)
    for factor in (size, 1 / size)
}


def _causes() -> Iterator[tuple[str, Array]]:
    """Yield each fault, the simplest first, with the matrix that would mend the gyro."""
    orders, signs = (
        list(itertools.permutations(range(3))),
        list(itertools.product((1, -1), repeat=3)),
    )
    signs.sort(key=sum, reverse=True)
    for sign in signs[1:]:
        axes = " and ".join(axis for axis, s in zip("xyz", sign, strict=True) if s < 0)
        yield f"the gyro's sign seems reversed on {axes}", np.diag(sign).astype(float)
    for factor, text in _FACTORS.items():
        yield text, factor * np.eye(3)
    for sign, order in itertools.product(signs, orders[1:]):
        axes = ", ".join("-" * (s < 0) + "xyz"[k] for s, k in zip(sign, order, strict=True))
        yield (
            f"the accelerometer's x, y, z seem to be the gyro's {axes}",
            np.diag(sign) @ np.eye(3)[list(order)],
        )


def _turned(vectors: Array, turns: Array) -> Array:
    """Return fixed vectors as a frame sees them after these turns, by Rodrigues's formula."""
    angle = np.linalg.norm(turns, axis=-1, keepdims=True)
    across = np.cross(axis := turns / np.maximum(angle, 1e-12), vectors)
    return np.asarray(
        vectors - np.sin(angle) * across + (1 - np.cos(angle)) * np.cross(axis, across)
    )


def _rms(values: Array) -> Array:
    return np.asarray(np.sqrt(np.mean(values**2, axis=-1)))


def _errors(windows: Array, mends: Array) -> Array:
    """Return the angle between the halves' gravity, for each mend of the gyro and each window."""
    halves = np.zeros((2, len(mends), len(windows), 3))
    for k in range(2 * _HALF):
        half_turn = 0.5 * windows[:, k, :3] @ mends.transpose(0, 2, 1)
        halves = _turned(halves, half_turn)
        halves[k // _HALF] += windows[:, k, 3:]
        halves = _turned(halves, half_turn)
    sine = np.linalg.norm(np.cross(*halves), axis=-1)
    return np.asarray(np.arctan2(sine, (halves[0] * halves[1]).sum(axis=-1)))


class AgreementCheck:
    """Takes each usable sample from `ImuFeed`, and gives its verdict at the end of the log."""

    def __init__(self) -> None:
        self._sums = [0.0] * 7  # the turn, the acceleration times the time, and the time
        self._blocks: list[list[float]] = []
        self._windows: list[tuple[float, int, Array]] = []  # a heap, by their motion
        self._count = self._weightless = 0

    def update(self, dt: float, gyro: Vec3, acceleration: Vec3) -> None:
        """Take a sample, dt seconds after the last. Both vectors are in one frame."""
        self._sums = [
            s + dt * v for s, v in zip(self._sums, (*gyro, *acceleration, 1.0), strict=True)
        ]
        if (time := self._sums[6]) < _BLOCK - 0.25 * dt:
            return
        self._blocks.append([*self._sums[:3], *(value / time for value in self._sums[3:6])])
        self._sums = [0.0] * 7
        if len(self._blocks) == 2 * _HALF:
            self._keep(np.array(self._blocks))
            del self._blocks[:_HALF]

    def restart(self) -> None:
        """Begin a new window, as after a gap."""
        self._sums, self._blocks = [0.0] * 7, []

    def _keep(self, window: Array) -> None:
        first, second = window.reshape(2, _HALF, 6).sum(axis=1).tolist()
        size = np.linalg.norm(window[:, 3:], axis=1).sum()
        self._count += 1
        lasting = math.hypot(*first[3:]) + math.hypot(*second[3:])
        calm = np.abs(window[:, :3]).sum() < _FAST_TURN
        self._weightless += lasting < max(_CANCELLED * size * calm, LEAST_GRAVITY * len(window))
        # About the angle by which the acceleration turns, and a little for the gyro's turn.
        motion = 2 * math.dist(first[3:], second[3:]) / size if size else 0.0
        motion += min(math.hypot(*first[:3]), 1.0) * _LEAST_ERROR
        push = heapq.heappush if len(self._windows) < _MOST_WINDOWS else heapq.heappushpop
        push(self._windows, (motion, self._count, window))

    @property
    def weightless(self) -> bool:
        """Whether the acceleration mostly cancels out, as it cannot with gravity in it."""
        return 2 * self._weightless > self._count

    def disagreement(self) -> str:
        """Return how the sensors disagree, or "" if they do not."""
        if not self._windows:
            return ""
        most = max(motion for motion, _, _ in self._windows)
        # Rest would dilute a short motion's error.
        windows = np.array([window for motion, _, window in self._windows if motion >= 0.25 * most])
        (own,) = _errors(windows, np.eye(3)[None])
        if (error := float(_rms(own))) < _LEAST_ERROR:
            return ""
        causes, mends = zip(*_causes(), strict=True)
        batches = np.array_split(np.array(mends), _BATCHES)
        left = np.concatenate([_rms(_errors(windows, batch)) for batch in batches])
        if left.min() < error * np.clip(_LEFT_PER_RADIAN * error, _LEAST_LEFT, _MOST_LEFT):
            cause = causes[int(np.argmax(left <= _AS_GOOD * left.min() + 0.02 * error))]
        else:
            sizes = np.linalg.norm(windows[:, :, 3:], axis=2)
            gross = own * sizes.mean(axis=1) > _UNEXPLAINED * sizes.std(axis=1)
            if error < _GROSS_ERROR or 2 * gross.sum() <= len(gross):
                return ""
            cause = "the gyro does not show the turns that gravity makes"
        return (
            f"the gyro and the accelerometer disagree, so the tilt is wrong: {cause}; check both "
            "sensors' axes and units"
        )

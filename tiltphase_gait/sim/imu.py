"""The twin's IMU: MuJoCo's exact readings, spoilt as a real chip would spoil them."""

import math

import numpy as np

from tiltphase_gait.maths.rotations import GRAVITY, Vec3
from tiltphase_gait.robot.urdf import Array

# The sensor model of docs/benchmarks.md. Noise is the standard deviation of one sample.
_GYRO_NOISE, _GYRO_BIAS = 0.003, 0.004  # rad/s
_ACCELEROMETER_NOISE = 0.05  # m/s²
_CUTOFF = 45.0  # Hz, of a first-order low-pass filter
# Full scale of the gyro in °/s and of the accelerometer in g, as each `bus.board`'s firmware sets
# it. Without a board, the scales are those of a WitMotion serial IMU.
_BOARD_RANGES = {"opencr": (2000, 2), "cm730": (500, 4), "cm740": (500, 4), "bonn": (250, 4)}
_SERIAL_RANGES = (2000, 16)


class Imu:
    """A gyro and an accelerometer, which `Twin` feeds after each physics step of `timestep` s.

    Arrays hold the gyro's x, y and z in rad/s, and then the accelerometer's in m/s². The bias and
    the noise are drawn from `random`.
    """

    def __init__(
        self, board: str, timestep: float, random: np.random.Generator, gyro_scale: Vec3
    ) -> None:
        gyro, accelerometer = _BOARD_RANGES.get(board, _SERIAL_RANGES)
        self._range = np.repeat([math.radians(gyro), accelerometer * GRAVITY], 3)
        self._smoothing = 1.0 - math.exp(-math.tau * _CUTOFF * timestep)
        self._noise = np.repeat([_GYRO_NOISE, _ACCELEROMETER_NOISE], 3)
        self._bias = np.r_[_GYRO_BIAS * random.choice([-1.0, 1.0], 3), np.zeros(3)]
        self._random, self._scale = random, np.r_[gyro_scale, np.ones(3)]
        self.filtered = np.zeros(6)

    def feed(self, exact: Array) -> None:
        """Pass one step's true values through the low-pass filter."""
        self.filtered += self._smoothing * (exact - self.filtered)

    def sample(self) -> tuple[Vec3, Vec3]:
        """Return the gyro's and the accelerometer's reading, clipped at their full scales."""
        scaled = self._scale * self.filtered
        noisy = scaled + self._bias + self._noise * self._random.standard_normal(6)
        v = np.minimum(np.maximum(noisy, -self._range), self._range).tolist()
        return (v[0], v[1], v[2]), (v[3], v[4], v[5])

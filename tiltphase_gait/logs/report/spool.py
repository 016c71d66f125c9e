"""Rows of numbers that wait on disk, so that a long report needs little memory."""

import tempfile
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Block = NDArray[np.float32]


class Spool:
    """A table of 32-bit floats in a temporary file, for `Report` and its gauges.

    It may begin at a later row than the first, `start`, and reads as NaN before that.
    """

    def __init__(self, names: Sequence[str], start: int = 0) -> None:
        self.names, self._start = list(names), start
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def close(self) -> None:
        """Delete the file."""
        self._file.close()

    def add(self, values: ArrayLike) -> None:
        """Append a row, with a value for each of `names`."""
        self._file.write(np.asarray(values, np.float32).tobytes())

    def read(self, first: int, count: int, names: Sequence[str]) -> Block:
        """Return the named columns of `count` rows, from row `first` on."""
        width, absent = len(self.names), min(max(self._start - first, 0), count)
        self._file.seek(4 * width * max(first - self._start, 0))
        block = np.full((count, width), np.nan, np.float32)
        data = self._file.read(4 * width * (count - absent))
        block[absent:] = np.frombuffer(data, np.float32).reshape(-1, width)
        return block[:, [self.names.index(name) for name in names]]

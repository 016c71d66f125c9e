"""Says how a replay with other parameters differs from the recording."""

from operator import itemgetter

import numpy as np

from tiltphase_gait.logs.output import ACTION_COLUMNS, Replay

_MOST_PARAMETERS, _MOST_ACTIONS = 8, 3
_ROUNDING = 1e-6  # of an action, below which it counts as the same


class WhatIf:
    """Follows the rows for `Report`, and gives the lines with which that opens."""

    def __init__(self, replay: Replay) -> None:
        self._replay, columns = replay, replay.columns
        self._compares = bool(replay.files) and f"recorded_{ACTION_COLUMNS[0]}" in columns
        self._largest = np.zeros(len(ACTION_COLUMNS))
        if self._compares:
            self._replayed = itemgetter(*map(columns.index, ACTION_COLUMNS))
            self._recorded = itemgetter(*(columns.index(f"recorded_{n}") for n in ACTION_COLUMNS))

    def add(self, row: list[float]) -> None:
        """Take the replay's latest row."""
        if self._compares:
            differences = np.abs(np.subtract(self._replayed(row), self._recorded(row)))
            np.fmax(self._largest, differences, out=self._largest)

    def lines(self) -> list[str]:
        """Name the parameter files, the values that they change, and the actions that differ."""
        replay = self._replay
        if not replay.files:
            return []
        lines = [f"Replayed with {', '.join(replay.files)}"]
        if not self._compares:
            return lines
        changes = [f"{name} = {new}, not {old}" for name, (old, new) in replay.replaced.items()]
        more = len(changes) - _MOST_PARAMETERS
        listed = "; ".join(changes[:_MOST_PARAMETERS]) + f"; and {more} more" * (more > 0)
        order = np.argsort(-self._largest, kind="stable")[:_MOST_ACTIONS]
        actions = ", ".join(
            f"{ACTION_COLUMNS[k]} by up to {self._largest[k]:.3g}"
            for k in order
            if self._largest[k] > _ROUNDING
        )
        return [
            *lines,
            f"Unlike the recording: {listed}." if changes else "No recorded parameter is changed.",
            f"The actions that differ most: {actions}." if actions else "The actions are the same.",
            "The robot's motion and its falls are still the recorded ones.",
        ]

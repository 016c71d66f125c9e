"""Tells the publishers on one topic apart, and keeps to one of them.

Humble and Jazzy do not say who sent a message, so ours carry a mark of their own.
"""

import secrets
import zlib

_MARKS = 1 << 24
# Seconds of silence after which a newcomer is the same publisher, restarted.
_RESTART_TIME = 0.3
_RIVAL_TIME = 5.0
_WARNING_TIME = 2.0
_MOST_SOURCES = 64


def new_publisher_id() -> int:
    return 1 + secrets.randbelow(_MARKS - 1)


def publisher_id_of(mark: float, frame: bytes) -> int:
    """Other programs' messages have no mark, and are known by their frame."""
    return round(mark) if 0.5 < mark < _MARKS else _MARKS + zlib.crc32(frame)


def is_ours(source: int) -> bool:
    return 0 < source < _MARKS


class PublisherLock:
    """With `patience`, ours are preferred, and others wait that many seconds for one to appear."""

    def __init__(self, patience: float | None = None) -> None:
        self._patience = patience
        self.source: int | None = None
        self._heard = self._contested = float("-inf")
        self._first_heard: dict[int, float] = {}
        self._challenger: int | None = None
        self._rivals: set[int] = set()

    def contested(self, now: float) -> bool:
        return now - self._contested < _WARNING_TIME

    def reject(self, now: float) -> None:
        """Count a message that is known not to be ours."""
        self._contested = now

    def admit(self, now: float, source: int, idle: bool = True) -> bool:
        """Tell whether to use a message. Unless `idle`, only a restart changes the source."""
        if source == self.source:
            if self._challenger is not None:
                self._rivals.add(self._challenger)
                self._challenger, self._contested = None, now
            self._heard = now
            return True
        if len(self._first_heard) > _MOST_SOURCES:
            self._first_heard, self._rivals = {}, set()
        known_for = now - self._first_heard.setdefault(source, now)
        silence, preferring = now - self._heard, self._patience is not None
        if self.source is None:
            wins = is_ours(source) or known_for >= (self._patience or 0.0)
        elif idle and preferring and is_ours(source) and not is_ours(self.source):
            wins = True
        elif source in self._rivals or (
            preferring and is_ours(self.source) and not is_ours(source)
        ):
            wins = idle and silence > _RIVAL_TIME
        else:
            wins = silence > _RESTART_TIME
        if wins:
            self.source, self._heard = source, now
        self._challenger = None if wins else source
        return wins

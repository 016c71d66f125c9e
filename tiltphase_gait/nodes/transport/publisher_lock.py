"""Tells the publishers on one topic apart, and keeps to one of them.

Humble and Jazzy do not say who sent a message, so ours carry a random publisher id. Messages
and bags call it `source`.
"""

import secrets
import zlib

_OWN_IDS = 1 << 24  # our publishers' ids lie below this, and other programs' from here up
# These times are guesses, in seconds. After the first of silence, a newcomer is taken for the same
# publisher, restarted. One that has published beside it must wait for the second.
_RESTART_TIME, _RIVAL_TIME = 0.3, 5.0
_WARNING_TIME = 2.0  # for which a second publisher is still reported
_MOST_SOURCES = 64  # remembered, which bounds the memory


def new_publisher_id() -> int:
    """Return a random id for one of our publishers."""
    return 1 + secrets.randbelow(_OWN_IDS - 1)


def publisher_id_of(carried: float, frame: bytes) -> int:
    """Return the id that a message carried, or for another program's one made from its frame."""
    return round(carried) if 0.5 < carried < _OWN_IDS else _OWN_IDS + zlib.crc32(frame)


def is_ours(source: int) -> bool:
    """Tell whether a publisher id is one that `new_publisher_id` could have made."""
    return 0 < source < _OWN_IDS


class PublisherLock:
    """Follows one publisher on a topic, for each node's inputs and for replays of bags.

    With `wait_for_ours`, this package's publishers are preferred, and another program's waits that
    many seconds for one to appear. Each `now` is in seconds, on any one clock.
    """

    def __init__(self, wait_for_ours: float | None = None) -> None:
        self._wait_for_ours = wait_for_ours
        self.source: int | None = None
        self._last_heard = self._last_contested = float("-inf")
        self._first_heard: dict[int, float] = {}
        self._challenger: int | None = None  # refused since `source` was last heard
        self._rivals: set[int] = set()  # those that have published while `source` did

    def contested(self, now: float) -> bool:
        """Tell whether a second publisher was heard lately."""
        return now - self._last_contested < _WARNING_TIME

    def reject(self, now: float) -> None:
        """Count a message that is known not to be ours."""
        self._last_contested = now

    def admit(self, now: float, source: int, idle: bool = True) -> bool:
        """Tell whether to use a message. Unless `idle`, only a restart changes `source`."""
        if source == self.source:
            if self._challenger is not None:
                self._rivals.add(self._challenger)
                self._challenger, self._last_contested = None, now
            self._last_heard = now
            return True
        if len(self._first_heard) > _MOST_SOURCES:
            self._first_heard, self._rivals = {}, set()
        known_for = now - self._first_heard.setdefault(source, now)
        wins = self._takes_over(source, known_for, now - self._last_heard, idle)
        if wins:
            self.source, self._last_heard = source, now
        self._challenger = None if wins else source
        return wins

    def _takes_over(self, newcomer: int, known_for: float, silence: float, idle: bool) -> bool:
        """Decide on a publisher first heard `known_for` s ago, after `silence` s from `source`."""
        if self.source is None:
            return is_ours(newcomer) or known_for >= (self._wait_for_ours or 0.0)
        ranks_differ = self._wait_for_ours is not None and is_ours(newcomer) != is_ours(self.source)
        if idle and ranks_differ and is_ours(newcomer):
            return True
        if newcomer in self._rivals or (ranks_differ and not is_ours(newcomer)):
            return idle and silence > _RIVAL_TIME
        return silence > _RESTART_TIME

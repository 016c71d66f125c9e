"""Streams the messages of rosbag2 (mcap or sqlite3, folder or file) and ROS 1 bags."""

import contextlib
import tempfile
from collections.abc import Collection, Generator, Mapping
from pathlib import Path
from typing import Any, Protocol

from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.bag_metadata import BagMetadata
from tiltphase_gait.logs.bag import chunks, storage
from tiltphase_gait.progress import warn

MAX_MESSAGE = 4 << 20  # bytes, on the topics that are read. The largest of ours have about 20 kB.


class Format(Protocol):
    """A quick way for `Bag.messages` to read one kind of message."""

    def unpack(self, data: bytes) -> Any:
        """Return the contents of these CDR bytes, or None if their layout is unknown."""

    def contents(self, message: Any) -> Any:
        """Return the same from a message that was decoded in full."""


class Bag:
    """An open bag, from its folder or one of its files, for the replays.

    `topics` has each one's message type. What is sound is read, and the rest is named in a warning.
    `stack` closes the files.
    """

    def __init__(self, path: Path, stack: contextlib.ExitStack) -> None:
        self.path, self._stack = path, stack
        self._ros1 = path.is_file() and path.suffix.lower() in (".bag", ".active")
        types = get_typestore(Stores.ROS1_NOETIC if self._ros1 else Stores.ROS2_JAZZY)
        self._decode = types.deserialize_ros1 if self._ros1 else types.deserialize_cdr
        self._readers: dict[Path, Any] = {}
        self._warned: set[str] = set()
        # Opened by its folder, a bag can silently give no messages, so its files are opened.
        metadata = BagMetadata(path)
        listed = metadata.stated("relative_file_paths")
        self._open(storage.storage_files(path, listed) if path.is_dir() else [path])
        self.topics: dict[str, str] = {
            connection.topic: connection.msgtype
            for reader in self._readers.values()
            for connection in reader.connections
            if connection.msgcount
        }
        count = sum(reader.message_count for reader in self._readers.values())
        if (stated := metadata.stated("message_count")) not in ([], [str(count)]):
            warn(f"{path} states {stated[0]:.20} messages, but holds {count}")

    def _scratch(self) -> Path:
        return Path(self._stack.enter_context(tempfile.TemporaryDirectory()))

    def _open(self, files: list[Path]) -> None:
        problems = []
        for file in files:
            try:
                self._readers[file] = self._stack.enter_context(
                    rosbag1.Reader(chunks.checked(file))
                    if self._ros1
                    else rosbag2.Reader(chunks.checked(storage.readable(file, self._scratch)))
                )
            # A damaged file can raise anything in its reader.
            except Exception as error:
                problems.append(f"{file} cannot be read as a bag: {error}")
        if not self._readers:
            raise TiltphaseError(problems[0])
        for problem in problems:
            warn(f"{problem}; replaying the rest")

    def count(self, topic: str) -> int:
        """Return how many messages a topic has."""
        readers = self._readers.values()
        return sum(c.msgcount for r in readers for c in r.connections if c.topic == topic)

    def _read(self, data: bytes, kind: str, layout: Format | None) -> Any:
        if not self._ros1 and data[:4] == storage.ZSTD_MAGIC:
            data = storage.unpacked_message(data, MAX_MESSAGE + 1)
        if len(data) > MAX_MESSAGE:
            raise TiltphaseError(f"a message is larger than the limit of {MAX_MESSAGE >> 20} MB")
        if layout is None:
            return self._decode(data, kind)
        quick = None if self._ros1 else layout.unpack(data)
        return quick or layout.contents(self._decode(data, kind))

    def messages(
        self, topics: Collection[str], formats: Mapping[str, Format]
    ) -> Generator[tuple[str, int, Any], None, None]:
        """Yield topic, time of receipt in ns, and the message or its format's contents."""
        total, problems = 0, []
        for file, reader in self._readers.items():
            connections = [c for c in reader.connections if c.topic in topics]
            count, cause = 0, "they are missing"
            try:
                for each, received, data in reader.messages(connections) if connections else ():
                    try:
                        message = self._read(data, each.msgtype, formats.get(each.topic))
                    except Exception as error:
                        cause = f"{each.topic}: {error}"
                        continue
                    count += 1
                    yield each.topic, received, message
            except Exception as error:
                cause = str(error)
            total += count
            if count < (stated := sum(c.msgcount for c in connections)):
                problems.append(
                    f"{file} is damaged: {count} of {stated} messages could be read ({cause})"
                )
        if problems and not total:
            raise TiltphaseError(problems[0])
        for problem in problems:
            if problem not in self._warned:
                self._warned.add(problem)
                warn(problem)

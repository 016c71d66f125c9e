"""Writes a rosbag2 folder: one MCAP file, and the metadata.yaml that `ros2 bag` reads."""

import importlib
import re
from pathlib import Path
from typing import Any

import yaml

from tiltphase_gait.nodes.recording.mcap import McapWriter

# The newest layout that Humble knows.
_METADATA_VERSION = 5
# rclpy names types as IDL does, and a .msg file differs in these.
_MSG_TYPES = {"boolean": "bool", "octet": "byte", "float": "float32", "double": "float64"}
_FOREVER = {"sec": 9223372036, "nsec": 854775807}  # 2⁶³ − 1 ns, which rmw takes for infinite
# Reliable and transient local, in rmw's numbers. A player then latches the topic again.
_LATCHED = {
    "history": 1,
    "depth": 10,
    "reliability": 1,
    "durability": 1,
    "deadline": dict(_FOREVER),
    "lifespan": dict(_FOREVER),
    "liveliness": 1,
    "liveliness_lease_duration": dict(_FOREVER),
    "avoid_ros_namespace_conventions": False,
}


def _definition(kind: Any) -> str:
    """Return a message class's .msg text, followed by those of the types in it."""
    texts, nested = [], [""]
    # The list grows as types are met. Its first, nameless entry is the message itself.
    for name in nested:
        lines = ["=" * 80, f"MSG: {name}"] if name else []
        if name:
            package, _, stem = name.partition("/")
            kind = getattr(importlib.import_module(f"{package}.msg"), stem)
        for field, idl in kind.get_fields_and_field_types().items():
            base, bracket, size = re.sub(r"sequence<(.+)>", r"\1[]", idl).partition("[")
            lines.append(f"{_MSG_TYPES.get(base, base)}{bracket}{size} {field}")
            if "/" in base and base not in nested:
                nested.append(base)
        texts += lines
    return "\n".join(texts) + "\n"


class BagWriter(McapWriter):
    """Writes a new bag for `RecorderNode`, into a folder that is absent or empty."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._file = folder / f"{folder.resolve().name}.mcap"
        super().__init__(self._file)
        self._topics: dict[int, dict[str, str]] = {}

    def add_topic(self, topic: str, kind: Any, latched: bool = False) -> int:
        """Return the channel for a topic whose messages are of this class."""
        name = f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
        qos = yaml.safe_dump([_LATCHED], sort_keys=False) if latched else ""
        channel = self.add_channel(topic, name, _definition(kind), qos)
        self._topics[channel] = {
            "name": topic,
            "type": name,
            "serialization_format": "cdr",
            "offered_qos_profiles": qos,
        }
        return channel

    def _extent(self) -> dict[str, object]:
        return {
            "starting_time": {"nanoseconds_since_epoch": self.first_ns},
            "duration": {"nanoseconds": self.last_ns - self.first_ns},
            "message_count": sum(self.counts.values()),
        }

    def close(self) -> None:
        """Finish the MCAP file, and write metadata.yaml beside it."""
        super().close()
        information = {
            "version": _METADATA_VERSION,
            "storage_identifier": "mcap",
            **self._extent(),
            "topics_with_message_count": [
                {"topic_metadata": topic, "message_count": self.counts[channel]}
                for channel, topic in self._topics.items()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._file.name],
            "files": [{"path": self._file.name, **self._extent()}],
        }
        text = yaml.safe_dump({"rosbag2_bagfile_information": information}, sort_keys=False)
        self._file.with_name("metadata.yaml").write_text(text, encoding="utf-8")

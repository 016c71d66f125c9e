"""What a rosbag2's metadata.yaml says. A recorder that was killed leaves none."""

from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.text import decode, errors_at, read_bounded
from tiltphase_gait.files.yaml_entries import Entry, entries, leaves
from tiltphase_gait.progress import warn

MAX_BYTES = 1 << 20
MAX_ENTRIES = 25_000  # enough for about 1000 topics


class BagMetadata:
    """Tells the replays a bag's parts, topics and count of messages, as far as they are stated."""

    def __init__(self, folder: Path) -> None:
        self._entries: dict[str, Entry] = {}
        self.topics: list[str] | None = None
        if not (file := folder / "metadata.yaml").is_file():
            return
        try:
            text = decode(read_bounded(file, MAX_BYTES, TiltphaseError))
            with errors_at(file):
                found = entries(text, MAX_ENTRIES)
                self._entries = {entry.keys[1]: entry for entry in found if len(entry.keys) == 2}
                if "topics_with_message_count" in self._entries:
                    self.topics = [
                        leaf.node.value
                        for topic in leaves(self._items("topics_with_message_count"), MAX_ENTRIES)
                        for leaf in topic
                        if leaf.keys == ("topic_metadata", "name") and leaf.node.id == "scalar"
                    ]
        except TiltphaseError as error:
            warn(f"the bag's metadata is passed over: {error}")

    def _items(self, key: str) -> list[Entry]:
        if not (entry := self._entries.get(key)):
            return []
        nodes = entry.node.value if entry.node.id == "sequence" else [entry.node]
        return [entry._replace(node=node) for node in nodes]

    def stated(self, key: str) -> list[str]:
        """Return a key's value, or the values in its list."""
        nodes = (item.node for item in self._items(key))
        return list(dict.fromkeys(node.value for node in nodes if node.id == "scalar"))

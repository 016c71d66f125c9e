"""The processes of replay.launch.py, which publish nothing where a robot listens."""

import difflib
from dataclasses import replace
from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files.bag_metadata import BagMetadata
from tiltphase_gait.nodes.launch.description import REPLAY, Description, Process
from tiltphase_gait.params import CONTROLLER, IMU_FILTER, Value

# The recorded imu/data and gait/actions stay out, or they would mix with the new ones.
_INPUTS = ("imu/data_raw", "gait/state")


def _recorded_names(description: Description, *names: str) -> list[str]:
    prefix = ("/" + description.namespace.strip("/")).rstrip("/")
    return [f"{prefix}/{name}" for name in names]


def matched_to(bag: Path, description: Description) -> Description:
    """Check the bag, and take the namespace of its one robot if none was given."""
    if not bag.exists():
        raise TiltphaseError(f"{bag} does not exist; give the folder of a bag")
    topics, (wanted,) = BagMetadata(bag).topics, _recorded_names(description, _INPUTS[0])
    if topics is None or wanted in topics:
        return description
    found = [topic for topic in topics if topic.endswith("/" + _INPUTS[0])]
    if len(found) == 1 and not description.namespace:
        return replace(description, namespace=found[0].removesuffix("/" + _INPUTS[0]))
    close = found or difflib.get_close_matches(wanted, topics, cutoff=0.0)
    raise TiltphaseError(f"{bag} has no {wanted}, but {', '.join(close)}; check namespace:=")


def nodes(description: Description, own_player: bool) -> list[Process]:
    """Return the filter's and the controller's processes.

    With `own_player` they listen to the one that `player` describes, and otherwise where the user's
    own player publishes.
    """
    moved = {"/diagnostics": f"{REPLAY}/diagnostics"}
    if own_player:
        moved["/clock"] = f"{REPLAY}/clock"
    else:
        moved |= dict(zip(_INPUTS, _recorded_names(description, *_INPUTS), strict=True))
    from_the_bag: dict[str, Value] = {"imu.source": "topic", "topics.enabled": False}
    arguments = description.node_arguments({"use_sim_time": True, **from_the_bag})
    arguments += [word for old, new in moved.items() for word in ("-r", f"{old}:={new}")]
    return [Process(name, arguments) for name in (IMU_FILTER, CONTROLLER)]


def player(description: Description, bag: Path, loop: bool) -> list[str]:
    """Return the command that plays a bag's inputs, and its clock, below the replay's namespace."""
    topics = _recorded_names(description, *_INPUTS, "joint_states")
    command = ["ros2", "bag", "play", str(bag), "--clock", "100", "--delay", "2"]
    command += ["--loop"] if loop else []
    rules = [f"{topic}:={REPLAY}{topic}" for topic in (*topics, "/clock")]
    return [*command, "--topics", *topics, "--remap", *rules, f"__ns:={REPLAY}"]

"""Starts the replay of whatever a path holds."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.logs.bag.storage import COMPRESSED, STORAGE
from tiltphase_gait.logs.csv.opening import NO_HINTS, LogHints, open_table, tables_in
from tiltphase_gait.logs.csv.replay import replay_table
from tiltphase_gait.logs.output import Replay
from tiltphase_gait.progress import warn
from tiltphase_gait.robot.loading import robot_settings

_BAG_SUFFIXES = (*STORAGE, *COMPRESSED, ".bag", ".active")


def _is_bag(path: Path) -> bool:
    """Tell a bag from a CSV log. A folder is a phone's export only if it has tables and no bag."""
    if not path.is_dir():
        return path.suffix.lower() in _BAG_SUFFIXES
    return any(file.suffix.lower() in _BAG_SUFFIXES for file in path.iterdir()) or not tables_in(
        path
    )


@contextlib.contextmanager
def open_replay(
    path: Path,
    robot: str | None,
    params: Sequence[Path],
    imu_topic: str | None = None,
    namespace: str | None = None,
    with_joints: bool = False,
    hints: LogHints = NO_HINTS,
) -> Iterator[Replay]:
    """Yield the replay of a bag or a CSV log, with a robot's parameters and files on top.

    `imu_topic` chooses among several IMUs. `namespace` chooses a robot in a team's files, by
    default the one that was recorded. `with_joints` also reads a bag's joints, for the report.
    `hints` say what a CSV log does not.
    """
    if not path.exists():
        raise TiltphaseError(f"{path} does not exist; give a bag or a CSV file")
    if path.name == "metadata.yaml":
        path = path.parent
    with contextlib.ExitStack() as stack:
        if _is_bag(path):
            if any(hints):
                raise TiltphaseError("--rate and --gyro-unit are for CSV logs; leave them out")
            # A CSV log needs no rosbags.
            from tiltphase_gait.logs.bag.reader import Bag
            from tiltphase_gait.logs.bag.replay import imu_topic_of, replay_bag, robot_prefix

            bag = Bag(path, stack)
            topic = imu_topic_of(bag, imu_topic, namespace)
            if namespace is None:
                namespace = (robot_prefix(bag, topic) or "").strip("/") or None
            base = robot_settings(robot, (), namespace)
            overrides = parameter_files.read_all(params, namespace)
            replay = replay_bag(bag, base, overrides, topic, bool(imu_topic), with_joints)
            settings = base.updated(overrides)
        else:
            settings = robot_settings(robot, params, namespace)
            replay = replay_table(stack.enter_context(open_table(path, imu_topic, hints)), settings)
        replay.settings, replay.files = settings, [Path(file).name for file in params]
        if replay.filters and not robot and not settings.attitude.acceleration_time_constant:
            warn(
                "no --robot was given, so this is the authors' filter, which can be several "
                "degrees off in motion; --robot op3, or your own, gives the one that robots use"
            )
        yield replay

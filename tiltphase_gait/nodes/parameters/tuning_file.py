"""The file into which a live tuning is saved."""

import os
from collections.abc import Sequence
from pathlib import Path

from tiltphase_gait.errors import TiltphaseError
from tiltphase_gait.files import parameter_files
from tiltphase_gait.files.text import keep_backup, numbered_copy
from tiltphase_gait.params import Settings, Value, declaration_of
from tiltphase_gait.robot.loading import robot_files, robot_settings


def default_path(robot_name: str, namespace: str = "", target: str = "") -> Path:
    """Return a file under ~/.ros that no other namespace, twin or replay shares."""
    folder = Path(os.environ.get("ROS_HOME") or "~/.ros", "tiltphase_gait", namespace.strip("/"))
    name = "_".join(filter(None, (robot_name, target, "tuning.yaml")))
    return (folder / name).expanduser().absolute()


def _is_safety_limit(name: str) -> bool:
    return name.startswith("safety.") or name == "command.timeout"


class TuningFile:
    """Writes what differs from a robot's own parameters to `path`, for `TuningSaver`.

    `params` are the files that were loaded on top of the robot's own. Their values are saved too.
    """

    def __init__(self, path: Path, robot: str, params: Sequence[str], namespace: str) -> None:
        self.path, self._namespace = path, namespace
        own = robot_files(robot)[1]
        self._robot_name = own.stem
        self._base = robot_settings(robot, namespace=namespace)
        self._loaded = [file.resolve() for file in (own, *map(Path, params))]
        # Saved over the robot's own file, differences alone would lose its wiring.
        sources = self._loaded if path.resolve() == self._loaded[0] else self._loaded[1:]
        self._from_files = parameter_files.read_all(sources, namespace)

    def _stored(self, path: Path) -> dict[str, Value]:
        try:
            return parameter_files.read(path, self._namespace) if path.is_file() else {}
        except TiltphaseError:
            return {}

    def unused(self, settings: Settings, path: Path) -> bool:
        """Tell whether a file holds a tuning that was not loaded, and is not in force."""
        differs = any(settings[name] != value for name, value in self._stored(path).items())
        return differs and path.resolve() not in self._loaded

    def save(self, settings: Settings) -> list[str]:
        """Write the file, and keep the earlier one. Returns what the user should be told."""
        values = dict(self._from_files)
        # A port given on the command line is no tuning. A slider that was dragged back is.
        for name in [*values, *settings.changes_from(self._base)]:
            if not declaration_of(name).read_only:
                values[name] = settings[name]
        # A limit that was lifted for one trial must not stay lifted unseen.
        stored, withheld = self._stored(self.path), []
        for name in [name for name in values if _is_safety_limit(name)]:
            if values[name] not in (stored.get(name), self._base[name]):
                withheld.append(f"{name}: {values.pop(name)}")
                values |= {name: stored[name]} if name in stored else {}
        lines, notes = [f"Differences from the parameters of {self._robot_name}."], []
        if withheld:
            lines += ["Safety limits are not saved. To keep one, add it below:", *withheld]
            notes += [f"not saved, as they are safety limits: {', '.join(withheld)}"]
        comment = "\n".join(lines)
        if self.path.is_file():
            if self.path.read_bytes() == parameter_files.dump(values, comment).encode():
                return notes
            keep_backup(self.path)
            kept = numbered_copy(self.path, self.path)
            if lost := [name for name in stored if name not in values]:
                notes += [f"the earlier tuning also set {', '.join(lost[:5])}; it is now {kept}"]
        parameter_files.write(self.path, values, comment)
        return notes

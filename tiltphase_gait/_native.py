"""Decides whether the modules that mypyc compiled may be used. setup.py reads this file too."""

import hashlib
import importlib.util
import json
import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

PACKAGE = Path(__file__).parent
MANIFEST = "_compiled.json"
_CORE = "maths kinematics messages attitude control gait estimation motion supervisor"
_PER_CYCLE = (*(f"{folder}/**/*.py" for folder in _CORE.split()), "drivers/*/packets.py")


def fingerprints(package: Path = PACKAGE) -> dict[str, str]:
    """Return the hash of each source file that gets compiled, by its path in the package."""
    return {
        path.relative_to(package).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for pattern in _PER_CYCLE
        for path in sorted(package.glob(pattern))
        if path.name != "__init__.py"
    }


def _why_interpreted() -> str:
    if os.environ.get("TILTPHASE_INTERPRETED", "0") not in ("", "0"):
        return "TILTPHASE_INTERPRETED is set"
    try:
        built = json.loads((PACKAGE / MANIFEST).read_text())
    except (OSError, ValueError):
        return "it has not been compiled"
    if "failure" in built:
        return str(built["failure"])
    if built.get("python") != sys.implementation.cache_tag:
        return "it was compiled for another Python"
    # The modules call each other directly, so one stale module spoils them all.
    if built.get("sources") != fingerprints():
        return "its source has changed since it was compiled"
    return ""


class _SourceFirst:
    """Python prefers an extension module to the source beside it. This reverses that."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != "tiltphase_gait" or not module:
            return None
        source = PACKAGE / (module.replace(".", "/") + ".py")
        return importlib.util.spec_from_file_location(name, source) if source.is_file() else None


def choose() -> str:
    """Keep stale compiled modules from loading. Returns why the core is interpreted, if it is."""
    reason = _why_interpreted()
    if reason:
        sys.meta_path.insert(0, _SourceFirst())
    return reason

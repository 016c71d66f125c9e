"""Lets a class of the core be tested among stand-ins, which the compiled core would refuse."""

import importlib.util
from pathlib import Path
from unittest import mock

import tiltphase_gait


def interpreted(name):
    """Return a module of the package, such as `supervisor/reactions`, run from its source."""
    path = Path(tiltphase_gait.__file__).parent / f"{name}.py"
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def stand_in(kind, **attributes):
    """Return something with only the methods of a class, which notes their calls."""
    return mock.Mock(
        spec=[name for name in dir(kind) if callable(getattr(kind, name))], **attributes
    )

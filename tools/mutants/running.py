"""Runs pytest on a copy of the checkout, each time in a child forked from this warm process."""

import compileall
import contextlib
import importlib.util
import json
import os
import py_compile
import resource
import shutil
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pytest

# The package itself is imported only in the children, so that each sees its own mutant.
_LIBRARIES = ("numpy", "yaml", "mujoco", "hypothesis.strategies", "dynamixel_sdk", "transforms3d")
_LEFT_BEHIND = (".*", "__pycache__", "*.so", "_compiled.json", "*.egg-info", "build", "install")
_MEMORY = 4 << 30  # bytes, for a mutant that fills a list for ever
# A test hangs if it takes so many times its usual CPU time, plus so many seconds.
_HANG_FACTOR, _HANG_MARGIN = 3.0, 8.0
# One that blocks uses no CPU, so the clock has a limit too. It allows for a busy machine.
_CLOCK_FACTOR = 10.0
Tell = Callable[[Any], None]


class Failure(NamedTuple):
    """The first test that did not pass, and the name of its exception, or "hang" or "crash"."""

    test: str
    cause: str


@contextlib.contextmanager
def working_copy(checkout: Path) -> Iterator[None]:
    """Change into a temporary copy of the checkout, from which the core runs interpreted."""
    with tempfile.TemporaryDirectory(prefix="mutants-") as folder:
        copy = Path(folder, "checkout").resolve()
        shutil.copytree(checkout, copy, ignore=shutil.ignore_patterns(*_LEFT_BEHIND))
        compileall.compile_dir(copy, quiet=2)
        paths = [str(copy), *filter(None, [os.environ.get("PYTHONPATH")])]
        os.environ.update(PYTHONPATH=os.pathsep.join(paths), TILTPHASE_INTERPRETED="1")
        os.environ.update(OPENBLAS_NUM_THREADS="1", PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
        os.environ.update(PYTEST_DEBUG_TEMPROOT=folder, PYTHONDONTWRITEBYTECODE="1")
        sys.path.insert(0, str(copy))
        for name in _LIBRARIES:
            importlib.import_module(name)
        sys.dont_write_bytecode = True
        os.chdir(copy)
        try:
            yield
        finally:
            os.chdir(checkout)


@contextlib.contextmanager
def replaced(path: Path, source: str) -> Iterator[None]:
    """Give a file of the copy another source for a while."""
    original = path.read_text(encoding="utf-8")
    # Python would trust cached bytecode of the same second and the same size.
    Path(importlib.util.cache_from_source(str(path))).unlink(missing_ok=True)
    path.write_text(source, encoding="utf-8")
    try:
        yield
    finally:
        path.write_text(original, encoding="utf-8")
        py_compile.compile(str(path))


def in_child(work: Callable[[Tell], object]) -> tuple[list[Any], int, str]:
    """Return what `work` told, the signal that ended it or 0, and its output."""
    with tempfile.TemporaryFile("w+") as told, tempfile.TemporaryFile("w+") as output:
        sys.stdout.flush()
        if (child := os.fork()) == 0:
            try:
                os.setsid()
                os.dup2(output.fileno(), 1)
                os.dup2(output.fileno(), 2)
                resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY))
                work(lambda value: print(json.dumps(value), file=told, flush=True))
            except BaseException:
                traceback.print_exc()
            finally:
                sys.stdout.flush()
                os._exit(0)
        try:
            status = os.waitpid(child, 0)[1]
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child, signal.SIGKILL)
        told.seek(0)
        output.seek(0)
        return [json.loads(line) for line in told], os.WTERMSIG(status), output.read()


def run_pytest(files: Sequence[str], plugin: object) -> int:
    """Run those tests of some files that need no clock and are not marked slow."""
    options = ["-qx", "--assert=plain", "--tb=short", "-p", "no:cacheprovider"]
    return pytest.main([*options, "-m", "not live and not slow", *files], [plugin])


def _allow(seconds: float) -> None:
    """Let a signal end this process if it hangs."""
    limit = _HANG_FACTOR * seconds + _HANG_MARGIN
    signal.setitimer(signal.ITIMER_PROF, limit)
    signal.setitimer(signal.ITIMER_REAL, _CLOCK_FACTOR * limit)


class _InOrder:
    """A pytest plugin that runs the given tests in their order, and ends at the first failure."""

    def __init__(self, tests: Mapping[str, float], tell: Tell) -> None:
        self._tests, self._tell = tests, tell

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self._tests if name in by_name]

    def pytest_runtest_logstart(self, nodeid):
        self._tell([nodeid, "crash"])
        _allow(self._tests[nodeid])

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item, call):
        report = yield
        if report.failed:
            self._tell([item.nodeid, call.excinfo.typename if call.excinfo else "unexpected pass"])
            os._exit(0)
        return report


def first_failure(tests: Mapping[str, float]) -> Failure | None:
    """Run tests, given with their usual CPU seconds, until one fails or hangs."""

    def work(tell: Tell) -> None:
        files = list(dict.fromkeys(name.partition("::")[0] for name in tests))
        tell([files[0], "collection"])
        _allow(len(files))
        if run_pytest(files, _InOrder(tests, tell)) == pytest.ExitCode.OK:
            tell(None)

    told, ending, _ = in_child(work)
    if ending in (signal.SIGPROF, signal.SIGALRM):
        return Failure(told[-1][0], "hang")
    return Failure(*told[-1]) if told[-1] else None


def can_import(path: str) -> bool:
    """Tell whether the module in a file can be imported."""

    def work(tell: Tell) -> None:
        _allow(0.0)
        importlib.import_module(path.removesuffix(".py").replace("/", "."))
        tell(True)

    return bool(in_child(work)[0])

"""Measures which lines each test runs, and chooses the tests that could notice a mutant."""

import hashlib
import json
import os
import signal
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import coverage
import parso
import pytest

from mutants.operators import defined_on_import
from mutants.running import Tell, in_child, run_pytest
from mutants.sample import Site

LONGEST_TEST = 12.0  # CPU seconds while its lines are traced, which about doubles them
IMPORTING = ""  # coverage's name for what runs outside any test
_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "tiltphase_gait")
# How much likelier such tests are to catch a mutant. These are guesses, and only set the order.
_SAME_NAME, _SAME_FOLDER, _RECORDED = 10.0, 4.0, 20.0


def _digest(paths: Iterable[Path | str]) -> str:
    digest = hashlib.sha256()
    for path in map(Path, paths):
        digest.update(str(path).encode() + (path.read_bytes() if path.is_file() else b""))
    return digest.hexdigest()


class _Tracing:
    """A pytest plugin that notes each test's lines and CPU time, and skips one that is too long."""

    def __init__(self) -> None:
        self.tracer = coverage.Coverage(None, include=[f"{Path.cwd()}/*"], config_file=False)
        self.seconds: dict[str, float] = {}
        self.too_long: list[str] = []
        self._fixtures: dict[str, list[str]] = {}
        self._test = self._context = IMPORTING
        signal.signal(signal.SIGPROF, self._give_up)

    def _give_up(self, *_: object) -> None:
        self.too_long.append(self._test)
        pytest.skip("too long")

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef):
        """A fixture that is made once runs its lines for every test that takes it."""
        outer, self._context = self._context, fixturedef.argname
        self.tracer.switch_context(self._context)
        try:
            return (yield)
        finally:
            self._context = outer
            self.tracer.switch_context(outer)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self):
        signal.setitimer(signal.ITIMER_PROF, LONGEST_TEST)
        try:
            return (yield)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0.0)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        self._context = self._test = item.nodeid
        self._fixtures[item.nodeid] = item.fixturenames
        self.tracer.switch_context(item.nodeid)
        start = time.process_time() + os.times().children_user
        result = yield
        self.seconds[item.nodeid] = time.process_time() + os.times().children_user - start
        return result

    def lines(self) -> dict[str, dict[str, list[int]]]:
        """Return the lines of each file that each test ran, and those run on import."""
        data, by_context = self.tracer.get_data(), defaultdict(lambda: defaultdict(set))
        for file in data.measured_files():
            path = Path(file).relative_to(Path.cwd()).as_posix()
            for line, contexts in data.contexts_by_lineno(file).items():
                for context in contexts:
                    by_context[context][path].add(line)
        result = {}
        for test in {IMPORTING, *self.seconds} - set(self.too_long):
            parts = [by_context[context] for context in (test, *self._fixtures.get(test, ()))]
            result[test] = {
                path: sorted(set().union(*(part.get(path, ()) for part in parts)))
                for path in set().union(*parts)
            }
        return result


def _measure(file: str) -> dict[str, Any]:
    """Run a file's tests unmutated. They must pass."""

    def work(tell: Tell) -> None:
        tracing = _Tracing()
        tracing.tracer.start()
        code = run_pytest([file], tracing)
        tracing.tracer.stop()
        if code in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
            tell({"seconds": tracing.seconds, "lines": tracing.lines(), "long": tracing.too_long})

    told, _, output = in_child(work)
    if not told:
        sys.exit(f"{output}\n{file} fails without any mutant; mend that first")
    ran = {path for test, lines in told[0]["lines"].items() if test for path in lines}
    return told[0] | {"ran": sorted(ran), "digest": _digest(sorted(ran))}


def _measured(files: Sequence[str]) -> Iterator[dict[str, Any]]:
    """Yield each file's measurement. One is kept until it, the data or code that it ran changes."""
    folders = ("config", "urdf", "test/data", "test/release/data")
    data = [path for folder in folders for path in Path(folder).rglob("*") if path.suffix != ".pyc"]
    common = _digest(sorted(data)) + hashlib.sha256(Path(__file__).read_bytes()).hexdigest()
    _CACHE.mkdir(parents=True, exist_ok=True)
    for file in files:
        kept = _CACHE / f"coverage-{_digest([file, common])}.json"
        entry = json.loads(kept.read_text()) if kept.exists() else None
        if not entry or entry["digest"] != _digest(entry["ran"]):
            entry = _measure(file)
            kept.write_text(json.dumps(entry))
            print(f"measured {file}: {sum(entry['seconds'].values()):.0f} s", file=sys.stderr)
        yield entry


class Covering:
    """Which tests run which lines of the package."""

    def __init__(self, test_files: Sequence[str], sources: dict[str, str]) -> None:
        self.seconds: dict[str, float] = {}
        self.too_long: list[str] = []
        self._tests: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
        for entry in _measured(test_files):
            self.too_long += entry["long"]
            for test, files in entry["lines"].items():
                self.seconds[test] = entry["seconds"].get(test, 0.0)
                # Only the files that its tests ran are known to be as they were.
                for path in set(files) & set(entry["ran"]):
                    for line in files[path]:
                        self._tests[path][line].add(test)
        self.seconds.pop(IMPORTING, None)
        self._names = {path: parso.parse(text).get_used_names() for path, text in sources.items()}

    def _running(self, path: str, lines: Iterable[int]) -> set[str]:
        return set().union(*(self._tests[path].get(line, ()) for line in lines))

    def _using(self, names: frozenset[str]) -> set[str]:
        """Return the tests that run a line with any of these names, or with one made from them."""
        tests, waiting, seen = set[str](), list(names), set(names)
        while waiting:
            name = waiting.pop()
            for path, used in self._names.items():
                for leaf in used.get(name, ()):
                    tests |= self._running(path, [leaf.line])
                    if leaf.search_ancestor("expr_stmt"):
                        waiting += defined_on_import(leaf) - seen
                        seen.update(waiting)
        return tests

    def tests_for(self, site: Site) -> dict[str, float]:
        """Return the tests that reach a site, with their seconds: likeliest and cheapest first."""
        tests, file = self._running(site.path, site.statement), Path(site.path)
        folder = f"test/{file.parts[1]}/"
        if site.defines or IMPORTING in tests:
            # A table may be read by a test itself, or by a loop that never names the entry.
            tests |= self._using(site.defines) | self._running(site.path, self._tests[site.path])
            tests |= {test for test in self.seconds if test.startswith((folder, "test/release/"))}
        ranks, repeats = {}, Counter[str]()
        for test in sorted(tests - {IMPORTING}, key=lambda test: (self.seconds[test], test)):
            odds = _SAME_FOLDER if test.startswith(folder) else 1.0
            odds *= _SAME_NAME if f"/test_{file.stem}.py" in test else 1.0
            odds *= _RECORDED if "test_recorded_inputs" in test else 1.0
            # Another case of a test that has passed is less likely to fail.
            repeats[test.partition("[")[0]] += 1
            ranks[test] = self.seconds[test] * repeats[test.partition("[")[0]] ** 0.5 / odds
        return {test: self.seconds[test] for test in sorted(ranks, key=ranks.get)}

    def uncovered(self, path: str) -> list[int]:
        """Return the first lines of those statements in a file's functions that no test runs."""
        reader, file = coverage.Coverage(None, config_file=False), str(Path(path).resolve())
        reader.get_data().add_lines({file: list(self._tests[path])})
        module = parso.parse(Path(path).read_text(encoding="utf-8"))
        lines = module.get_code().split("\n")

        def in_function(line: int) -> bool:
            column = len(lines[line - 1]) - len(lines[line - 1].lstrip()) + 1
            return not defined_on_import(module.get_leaf_for_position((line, column)))

        return list(filter(in_function, reader.analysis2(file)[3]))

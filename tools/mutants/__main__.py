"""Draws seeded mutants of the core and the drivers, and lists those that the tests let through."""

import argparse
import difflib
import functools
import itertools
import os
import signal
import sys
from collections import Counter
from pathlib import Path

from mutants import operators, running
from mutants.covering import LONGEST_TEST, Covering
from mutants.running import Failure
from mutants.sample import Site, drawn, within

CHECKOUT = Path(__file__).resolve().parents[2]
MUTATED = (
    *("params", "maths", "kinematics", "messages", "attitude", "control", "gait", "estimation"),
    *("motion", "supervisor", "drivers"),
)
# Beside their own tests, those of their nearest callers.
TESTED = (*MUTATED, "files", "robot", "bringup", "sim", "release", "test_interface.py")
# Collecting every test first would cost more than running the few that usually catch a mutant.
FIRST_ROUND = 2.0  # s
# Such a mutant, as `"a" - "b"`, is no plausible slip. Another is drawn in its place.
NONSENSE = {
    operators.ARITHMETIC: ("TypeError",),
    operators.DELETION: ("NameError", "UnboundLocalError", "AttributeError"),
}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="mutants", description=__doc__)
    add = parser.add_argument
    add("files", nargs="*", help="only these folders, files or lines, as gait/walker.py:120")
    add("--seed", type=int, default=1)
    add("--count", type=int, default=100, help="of mutants (default: %(default)s)")
    add(
        "--seconds",
        type=float,
        default=40.0,
        help="of tests for each mutant, after which it has survived (default: %(default)s)",
    )
    add(
        "--tests",
        type=lambda text: tuple(text.split(",")),
        default=TESTED,
        help="only these folders or files of test/, separated by commas",
    )
    add("--uncovered", action="store_true", help="instead, list the lines that no test runs")
    return parser.parse_args()


def _files(root: str, places: tuple[str, ...], pattern: str) -> list[str]:
    paths = [Path(root, place) for place in places]
    found = [file for path in paths for file in ([path] if path.is_file() else path.rglob(pattern))]
    return sorted(file.as_posix() for file in found)


@functools.cache
def _confirm(test: str, seconds: float) -> None:
    """A test proves something only if it passes by itself, now, on the code as it is."""
    if running.first_failure({test: seconds}):
        sys.exit(f"{test} fails by itself without any mutant; mend that first")


def _try(site: Site, source: str, tests: dict[str, float], seconds: float) -> Failure | int | None:
    """Return the failure, the number of tests that passed, or None for a mutant of nonsense."""
    totals = dict(zip(tests, itertools.accumulate(tests.values(), initial=0.0), strict=False))
    failure, passed = None, 0
    with running.replaced(Path(site.path), source):
        if (site.defines or not tests) and not running.can_import(site.path):
            return None
        for start, end in ((0.0, min(FIRST_ROUND, seconds)), (FIRST_ROUND, seconds)):
            batch = {test: tests[test] for test in tests if start <= totals[test] < end}
            if batch and (failure := running.first_failure(batch)):
                break
            passed += len(batch)
        if not failure:
            return passed
        if failure.cause == "collection" and not running.can_import(site.path):
            return None
    if failure.cause in NONSENSE.get(site.kind, ()):
        return None
    culprit = next(test for test in batch if test == failure.test or failure.test not in batch)
    _confirm(culprit, tests[culprit])
    return failure


def _diff(before: str, after: str) -> str:
    lines = list(difflib.unified_diff(before.split("\n"), after.split("\n"), n=0, lineterm=""))
    return "\n".join(f"    {line[0]} {line[1:].strip()}" for line in lines[3:])


def _sample(args: argparse.Namespace, sources: dict[str, str], covering: Covering) -> None:
    sites = [site for path, text in sources.items() for site in operators.sites_of(path, text)]
    sites = [site for site in sites if within(site.path, site.line, args.files)]
    if not sites:
        sys.exit(f"nothing to mutate in {' '.join(args.files)}; try one of {', '.join(MUTATED)}")
    tried, caught, survivors, nonsense = Counter[str](), Counter[str](), [], 0
    for site, variant in drawn(sites, args.seed):
        if tried.total() == args.count:
            break
        source, tests = operators.mutated(sources[site.path], variant), covering.tests_for(site)
        outcome = _try(site, source, tests, args.seconds)
        if outcome is None:
            nonsense += 1
            continue
        tried[site.kind] += 1
        title = f"{site.path}:{site.line}: {site.kind}"
        if isinstance(outcome, Failure):
            caught[site.kind] += 1
            verdict = f"{outcome.cause} in {outcome.test:.100}"
        else:
            verdict = f"survived {outcome} of the {len(tests)} tests that reach it"
            survivors.append((site, f"{title}, {verdict}\n{_diff(sources[site.path], source)}"))
        print(f"{tried.total()}/{args.count} {title}, {verdict}", file=sys.stderr)

    for _, text in sorted(survivors, key=lambda entry: (entry[0].path, entry[0].line)):
        print(f"\n{text}")
    print()
    for kind, count in tried.most_common():
        print(f"{kind:<20}{caught[kind]:4} of {count}")
    print(f"\nCaught {caught.total()} of {tried.total()}: seed {args.seed}, {len(sites)} sites.")
    print(f"{nonsense} more could not even run, and were replaced by the next draw.")
    print(f"Each had {args.seconds:g} s of tests. Retry a survivor's line with more --seconds.")


def _list_uncovered(args: argparse.Namespace, sources: dict[str, str], covering: Covering) -> None:
    count = 0
    for path, text in sources.items():
        for line in covering.uncovered(path):
            if within(path, line, args.files):
                count += 1
                print(f"{path}:{line}: {text.splitlines()[line - 1].strip()}")
    print(f"\nNo test runs these {count} statements.")


def main() -> None:
    args = _arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the copy is removed
    with running.working_copy(CHECKOUT):
        paths = _files("tiltphase_gait", ("",), "*.py")
        package = {path: Path(path).read_text(encoding="utf-8") for path in paths}
        if not (test_files := _files("test", args.tests, "test_*.py")):
            sys.exit(f"test/ has no tests in {', '.join(args.tests)}")
        covering = Covering(test_files, package)
        sources = {path: package[path] for path in _files("tiltphase_gait", MUTATED, "*.py")}
        (_list_uncovered if args.uncovered else _sample)(args, sources, covering)
    print(
        f"{len(covering.seconds)} tests were at hand, interpreted: {', '.join(args.tests)}.\n"
        f"Left out are those marked live or slow, and {len(covering.too_long)} that take over "
        f"{LONGEST_TEST:g} s. This took {sum(os.times()[:4]) / 60:.1f} core-minutes."
    )


main()

"""`make mutants` draws fairly, and breaks what it says that it breaks."""

from collections import Counter

import pytest
from mutants.sample import Site, drawn, within

SOURCE = '''"""A docstring with 1 + 1."""
LIMIT: int | None = 3


class Counter:
    def __init__(self) -> None:
        self.total = LIMIT

    def add(self, values: list[int] | None) -> int | None:
        largest = max(values)
        if largest in values and True:
            largest = -largest
        elif largest < self.total:
            self.total += largest
        return largest
'''


def sites(path, count, text="x = {}"):
    return [
        Site(path, line, 0, text.format(line), "number", ((0, 0), (0, 1)), range(line, line + 1))
        for line in range(count)
    ]


def test_each_site_is_as_likely_as_any_other():
    # The lines of the large file are all alike.
    population = sites("small.py", 2) + sites("large.py", 8, "x = 1")
    firsts = [drawn(population, seed)[0] for seed in range(2000)]
    counts = Counter(site for site, _ in firsts)
    assert all(150 < counts[site] < 250 for site in population)
    assert 900 < sum(variant == (0, 0) for _, variant in firsts) < 1100


def test_a_seed_draws_each_site_once_and_keeps_its_order_when_other_files_change():
    population = sites("a.py", 50)
    order = drawn(population, 7)
    assert {site for site, _ in order} == set(population)
    assert order != drawn(population, 8)
    assert [pair for pair in drawn(sites("b.py", 9) + population, 7) if pair in order] == order


def test_a_filter_names_a_whole_folder_file_or_line():
    def taken(*filters):
        return within("tiltphase_gait/gait/walker.py", 12, filters)

    assert taken() and taken("maths", "gait/") and taken("gait/walker.py") and taken("walker.py:12")
    assert not any(map(taken, ("ait", "walker.py:1", "walker.py:120", "maths")))


def test_each_kind_changes_one_line_and_no_annotation_or_docstring():
    operators = pytest.importorskip(
        "mutants.operators", reason="`make mutants` installs Cosmic Ray"
    )
    found, changed = operators.sites_of("counter.py", SOURCE), []
    for site in found:
        for variant in site.variants:
            pairs = zip(
                SOURCE.split("\n"), operators.mutated(SOURCE, variant).split("\n"), strict=True
            )
            ((line, text),) = [(k, new) for k, (old, new) in enumerate(pairs, 1) if old != new]
            assert line == site.line
            changed.append((line, text.strip()))
    assert sorted(changed) == [
        (2, "LIMIT: int | None = 2"),
        (2, "LIMIT: int | None = 4"),
        (10, "largest = min(values)"),
        (11, "if largest in values and False:"),
        (11, "if largest in values or True:"),
        (11, "if largest not in values and True:"),
        (11, "if not (largest in values and True):"),
        (12, "largest = largest"),
        (12, "pass"),
        (13, "elif largest > self.total:"),
        (13, "elif not (largest < self.total):"),
        (14, "pass"),
        (14, "self.total -= largest"),
    ]
    assert [site.defines for site in found if site.defines] == [{"LIMIT"}]

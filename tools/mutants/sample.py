"""The places where the code can be broken, and the seeded order in which they are drawn."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Site:
    """One place, such as an operator or a statement, with one kind of breakage."""

    path: str  # from the root of the checkout
    line: int
    column: int
    text: str  # of that line
    kind: str
    # Each way to break it: an index into `operators.OPERATORS`, and the occurrence in the file.
    variants: tuple[tuple[int, int], ...]
    statement: range  # the lines that run with it
    # For what runs on import: the names that it defines. For a default argument, its function's.
    defines: frozenset[str] = frozenset()


def drawn(sites: Iterable[Site], seed: int) -> list[tuple[Site, tuple[int, int]]]:
    """Shuffle the sites uniformly, and choose a variant of each.

    A site's rank is a hash of the seed and of its own line's text. So a seed draws the same
    mutants after other lines have changed, and a larger sample begins with the smaller one.
    """
    ranked, seen = [], Counter[str]()
    for site in sites:
        name = f"{seed} {site.path} {site.text} {site.column} {site.kind}"
        seen[name] += 1
        rank = int.from_bytes(hashlib.sha256(f"{name} {seen[name]}".encode()).digest(), "big")
        ranked.append((rank, site, site.variants[rank % len(site.variants)]))
    return [(site, variant) for _, site, variant in sorted(ranked, key=lambda entry: entry[0])]


def within(path: str, line: int, filters: Sequence[str]) -> bool:
    """Tell whether any filter names the line's folder, file or `file:line`. None means all."""
    place = f"/{path}:{line}/"
    wanted = [f"/{word.strip('/')}{end}" for word in filters for end in "/:"]
    return not filters or any(word in place for word in wanted)

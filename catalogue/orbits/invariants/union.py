"""The properties of a graph, from those of its components."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from itertools import combinations_with_replacement, product
from math import comb, factorial, prod
from typing import Any, NamedTuple

from catalogue.orbits.invariants.record import CUTS_REACH, Bounds, Invariants, Witness
from catalogue.orbits.widths.witnesses import WITNESS_FIELDS, Tree, renamed

MAX_LISTED_MERS = 1000


class Component(NamedTuple):
    """Components of one orbit have the same `orbit`, which is None if that cannot be told."""

    orbit: Hashable | None
    invariants: Invariants


class Union:
    """A member is given by the roles of each component."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._parts = parts = [component.invariants for component in components]
        self._qubits = sum(len(part.shallow[0].roles) for part in parts)
        self._is_sorted = len(parts) == 1 or all(c.orbit is not None for c in components)
        self._widths = [name for name in WITNESS_FIELDS if all(name in p.widths for p in parts)]
        self._alike: dict[Hashable, list[int]] = defaultdict(list)
        for index, component in enumerate(components):
            self._alike[component.orbit].append(index)

    def bounds(self) -> dict[str, Bounds]:
        parts = self._parts
        depths = zip((0, 0), *(part.min_depth for part in parts), strict=True)
        schmidts = zip((0, 0), *(part.schmidt for part in parts), strict=True)
        found = {"min_depth": Bounds(*map(_most, depths)), "schmidt": Bounds(*map(sum, schmidts))}
        if parts:
            found["distance"] = Bounds(*map(min, zip(*(p.distance for p in parts), strict=True)))
        for name in self._widths:
            ends = zip((0, 0), *(part.widths[name].bounds for part in parts), strict=True)
            found[name] = Bounds(*map(_most, ends))
        return found

    def values(self) -> dict[str, Any]:
        parts, bounds = self._parts, self.bounds()
        is_tight = all(part.is_schmidt_tight for part in parts)
        depths = _all(part.mer_depth for part in parts)
        mer_depth = None if depths is None else _most(depths)
        enumerators = _all(part.weight_enumerator for part in parts)
        is_frontier = all(part.is_frontier for part in parts)
        return {
            "distance": bounds["distance"].value if parts else None,
            "two_colourable": self.bipartite() is not None,
            "min_depth": bounds["min_depth"].value,
            "edges_at_min_depth": sum(w.edges for w in self.shallowest()) if is_frontier else None,
            "mer_depth": mer_depth,
            "mers_of_that_depth": None if mer_depth is None else self._mers_within(mer_depth),
            "mer_count": self._mers_within(self._qubits),
            "schmidt_lower": bounds["schmidt"].lower if is_tight else None,
            "schmidt_upper": bounds["schmidt"].upper if is_tight else None,
            "orbit_size": self._choices([part.orbit_size for part in parts]),
            "automorphisms": self._automorphisms(),
            "weight_enumerator": None if enumerators is None else reduce(_times, enumerators, [1]),
            "rank_indices": self._rank_indices(),
            **{name: bounds[name].value for name in self._widths},
        }

    def width_witnesses(self, vertices: Sequence[Sequence[int]]) -> dict[str, Tree]:
        """With these vertices for each component. They follow each other, which adds no rank."""
        return {
            name: [
                item
                for part, own in zip(self._parts, vertices, strict=True)
                for item in renamed(part.widths[name].witness, own)
            ]
            for name in self._widths
        }

    def shallowest(self) -> list[Witness]:
        """Each component may use as many layers as the deepest one needs."""
        depth = self.bounds()["min_depth"].upper
        return [[w for w in part.shallow if w.depth <= depth][-1] for part in self._parts]

    def bipartite(self) -> list[str] | None:
        return _all(part.bipartite for part in self._parts)

    def mers(self) -> list[list[Witness]] | None:
        """One of each up to isomorphism; None if they are unknown or too many."""
        count = self._mers_within(self._qubits)
        if count is None or (count > MAX_LISTED_MERS and len(self._parts) > 1):
            return None
        groups = list(self._alike.values())
        choices = (
            combinations_with_replacement(self._parts[group[0]].mers or (), len(group))
            for group in groups
        )
        places = [index for group in groups for index in group]
        found = [
            [mer for _, mer in sorted(zip(places, sum(choice, ()), strict=True))]
            for choice in product(*choices)
        ]
        return sorted(found, key=lambda mers: _most(mer.depth for mer in mers))

    def _mers_within(self, depth: int) -> int | None:
        lists = (part.mers for part in self._parts)
        return self._choices([m if m is None else sum(w.depth <= depth for w in m) for m in lists])

    def _choices(self, counts: list[int | None]) -> int | None:
        """The ways to choose one of so many for each component, where like ones have no order."""
        if (known := _all(counts)) is None or not self._is_sorted:
            return None
        return prod(comb(known[g[0]] + len(g) - 1, len(g)) for g in self._alike.values())

    def _automorphisms(self) -> int | None:
        orders = _all(part.automorphisms for part in self._parts)
        if orders is None or not self._is_sorted:
            return None
        return prod(orders) * prod(factorial(len(group)) for group in self._alike.values())

    def _rank_indices(self) -> list[list[int]] | None:
        """For each smaller side from n // 2 down to 2, the cuts by rank, from full down to 1."""
        n, tables = self._qubits, _all(part.cut_ranks for part in self._parts)
        if tables is None or n > CUTS_REACH:
            return None
        cuts = Counter({(0, 0): 1})
        for table in tables:
            before, cuts = cuts, Counter()
            for ((size, rank), count), (more, row) in product(before.items(), enumerate(table)):
                for added, ways in enumerate(row):
                    cuts[size + more, rank + added] += count * ways
        return [
            [cuts[size, rank] // (2 if 2 * size == n else 1) for rank in range(size, 0, -1)]
            for size in range(n // 2, 1, -1)
        ]


def _all[T](values: Iterable[T | None]) -> list[T] | None:
    found = list(values)
    return None if None in found else [value for value in found if value is not None]


def _most(values: Iterable[int]) -> int:
    return max(values, default=0)


def _times(first: list[int], second: list[int]) -> list[int]:
    found = [0] * (len(first) + len(second) - 1)
    for (i, a), (j, b) in product(enumerate(first), enumerate(second)):
        found[i + j] += a * b
    return found

"""The names and the class number of an entry's orbit, whichever member was asked for.

A name is given only with a proof: an equal label or orbit key, an isomorphism, or complementations
that lead to the named graph. The invariants here only spare the work of trying.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache
from math import isqrt

from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6, to_graph6
from catalogue.core.states.classes import GRAPH6_OF_CLASS
from catalogue.core.states.families import FAMILIES
from catalogue.core.states.names import Name
from catalogue.orbits.corners import straightened
from catalogue.orbits.equivalence import roles_between
from catalogue.orbits.trees import guess_branching
from catalogue.orbits.twins import Qubit, contract
from catalogue.service.names.orbit_keys import orbit_key_of
from catalogue.solvers.answers.answer import Entry
from catalogue.storage.records import label_of

_LARGEST_CLASS = 8
# Up to these sizes, the key of a core and a test of equivalence take a fraction of a second.
_QUICK_CORE, _QUICK_EQUIVALENCE = 32, 256
_CHEAP_WEIGHTS = (3, 4)
# Up to this size, loading Numba for a key would take far longer than all the rest.
_SMALL = 16


def class_number(entry: Entry) -> int | None:
    """The number by which papers cite a connected orbit on 2 to 8 qubits. It goes by the label."""
    return classes_by_label().get(entry.label or "") if entry.qubits <= _LARGEST_CLASS else None


def names_of(entry: Entry) -> list[str]:
    """Every name of a state in the entry's orbit, each in one spelling, in `mer names`' order.

    An orbit without a key gets only the names that its input or best graph shows it to have.
    """
    best = _Member(from_graph6(entry.mer))
    given = best if entry.input == entry.mer else _Member(from_graph6(entry.input))
    names = [
        str(name)
        for name in _candidates(entry, best)
        if _has_fitting_edges(name, entry) and _lies_in(_member_named(name), entry, given, best)
    ]
    number = class_number(entry)
    return names if number is None else [*names, f"class:{number}"]


class _Member:
    """A graph, and what has been computed of it so far."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.parts = [part for _, part in graph.split()]
        self._counts: dict[int, int | None] = {}

    @cached_property
    def cores(self) -> list[tuple[Graph, list[Qubit]]]:
        return [contract(part) for part in self.parts]

    @cached_property
    def core_colours(self) -> list[list[list[int]]]:
        return sorted(sorted(sorted(qubit.colours) for qubit in core) for _, core in self.cores)

    @cached_property
    def degrees(self) -> list[int]:
        return sorted(map(int.bit_count, self.graph.rows))

    @cached_property
    def canonical(self) -> str:
        return canonical(self.graph).graph6

    @cached_property
    def light_weights(self) -> Counter[int]:
        """How many stabilizers have each of the cheap weights, by plain Python."""
        most = max(_CHEAP_WEIGHTS)
        products = [(0, 0)]
        for v, row in enumerate(self.graph.rows):
            products += [(x | 1 << v, z ^ row) for x, z in products if x.bit_count() < most]
        return Counter(w for x, z in products if (w := (x | z).bit_count()) <= most)

    def stabilizer_count(self, weight: int) -> int | None:
        """Of the first component's core; None if they are too many."""
        from catalogue.core.states.stabilizers import stabilizers_of_weight  # Loads Numba.

        if weight not in self._counts:
            found = stabilizers_of_weight(self.cores[0][0], weight)
            self._counts[weight] = None if found is None else len(found)
        return self._counts[weight]

    @cached_property
    def orbit_key(self) -> str | None:
        from catalogue.orbits.keys import orbit_key  # Loads Numba.

        keys = [(key.version, to_graph6(key.graph)) for key in map(orbit_key, self.parts) if key]
        return orbit_key_of(len(self.graph), keys) if len(keys) == len(self.parts) else None


@lru_cache(maxsize=512)
def _member_named(name: Name) -> _Member:
    return _Member(name.state()[0])


@cache
def classes_by_label() -> dict[str, int]:
    return {label_of(graph6).name: number for number, graph6 in GRAPH6_OF_CLASS.items()}


def _lies_in(named: _Member, entry: Entry, given: _Member, best: _Member) -> bool:
    if named.graph in (given.graph, best.graph):
        return True
    if named.graph.edge_count < entry.lower_bound or named.core_colours != best.core_colours:
        return False
    if entry.qubits <= _SMALL:
        if named.light_weights != best.light_weights:
            return False
    elif entry.orbit_key is not None and sum(len(core) for core, _ in best.cores) <= _QUICK_CORE:
        return named.orbit_key == entry.orbit_key
    if named.degrees == given.degrees and named.canonical == entry.canonical:
        return True
    if named.degrees == best.degrees:
        straight = _Member(straightened(best.graph, named.graph))
        if named.canonical == straight.canonical:
            return True
    if entry.orbit_key is not None:
        alike = (named.stabilizer_count(w) == best.stabilizer_count(w) for w in _CHEAP_WEIGHTS)
        return (entry.qubits <= _SMALL or all(alike)) and named.orbit_key == entry.orbit_key
    return entry.qubits <= _QUICK_EQUIVALENCE and bool(roles_between(best.graph, named.graph))


def _has_fitting_edges(name: Name, entry: Entry) -> bool:
    """Tells apart the grids of one size, whose keys are dear, by the fewest edges in their orbits.

    A ladder can lose two edges, and the solvers find every other grid to be an MER.
    """
    if name.word != "grid":
        return True
    edges = sum(entry.qubits // side * (side - 1) for side in name.numbers)
    is_ladder = name.numbers[0] == len(name.numbers) == 2
    return entry.lower_bound <= edges <= entry.mer_edges + 2 * is_ladder


def _candidates(entry: Entry, best: _Member) -> Iterator[Name]:
    """The names on as many qubits, without the grids and trees that are paths or stars."""
    n = entry.qubits
    for word, family in FAMILIES.items():
        choices: list[tuple[int, ...]]
        if word == "grid":
            choices = _sides(n)
        elif word == "tree":
            branching = guess_branching(best.cores[0][1]) if len(best.parts) == 1 else None
            is_proper = (
                branching and len(branching) > 1 and (branching[0] > 2 or max(branching[1:]) > 1)
            )
            choices = [branching] if branching and is_proper else []
        elif word == "heavy-hex":
            choices = [(isqrt(2 * n // 5) + 1,)] if n > 1 else []
        elif word == "class":
            choices = [(k,) for k in GRAPH6_OF_CLASS if entry.label is None and n <= _LARGEST_CLASS]
        else:
            choices = [(), *((k,) for k in sorted({n, n // 2, isqrt(n), isqrt(n // 2)}))]
        for numbers in choices:
            if family.accepts(*numbers) and family.qubits(*numbers) == n:
                yield Name(word, numbers)


def _sides(n: int) -> list[tuple[int, ...]]:
    """The ways to write n as a product of two or three rising factors above 1."""

    def pairs(product: int, least: int) -> list[tuple[int, ...]]:
        return [(a, product // a) for a in range(least, isqrt(product) + 1) if product % a == 0]

    return pairs(n, 2) + [(a, *pair) for a, rest in pairs(n, 2) for pair in pairs(rest, a)]

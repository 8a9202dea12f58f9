"""The names of an orbit, against trying every name."""

from collections import defaultdict
from dataclasses import replace
from itertools import combinations_with_replacement
from math import prod

import networkx as nx
import pytest

from catalogue.core.graphs.graph6 import to_graph6
from catalogue.formats.graph_like import as_named_graph
from catalogue.service.names.orbit_names import class_number, names_of
from tests.support import plain

MOST = 12


def branchings(qubits):
    """Of every evenly branching tree of this size."""
    if qubits == 1:
        return [()]
    roots = (b for b in range(1, qubits) if (qubits - 1) % b == 0)
    return [(b, *rest) for b in roots for rest in branchings((qubits - 1) // b)]


def graph_of(name):
    return plain.from_g6(as_named_graph(name).graph6)


def spelt(word, numbers):
    return f"{word}:{'x'.join(map(str, numbers))}"


def small_names():
    names = ["petersen", "five-qubit", "steane", "shor", "surface:2", "surface:3", "toric:2"]
    names += ["bell", "hexacode", "dodecacode"]
    for word, least in {"ghz": 2, "path": 1, "ring": 3, "complete": 1}.items():
        names += [f"{word}:{n}" for n in range(least, MOST + 1)]
    names += [f"repeater:{n}" for n in (2, 4, 6)] + [f"class:{k}" for k in range(1, 147)]
    for count in (2, 3):
        sides = combinations_with_replacement(range(2, MOST), count)
        names += [spelt("grid", s) for s in sides if prod(s) <= MOST]
    for n in range(2, MOST + 1):
        seen = [nx.path_graph(n), nx.star_graph(n - 1)]
        for name in (spelt("tree", b) for b in reversed(branchings(n))):
            if not any(nx.is_isomorphic(graph_of(name), other) for other in seen):
                seen.append(graph_of(name))
                names.append(name)
    return names


def test_scrambled_members_get_all_the_names_of_their_orbit_and_no_other(catalogue):
    names, by_orbit = small_names(), defaultdict(set)
    for name, entry in zip(names, catalogue.lookup_many(names), strict=True):
        by_orbit[entry.orbit].add(name)
    graphs = [plain.scrambled(graph_of(name), seed) for seed, name in enumerate(names)]
    graphs += [plain.random_graph(seed, 0, 10) for seed in range(40)]
    graphs += list(nx.nonisomorphic_trees(9))
    for entry in catalogue.lookup_many(graphs):
        assert sorted(names_of(entry)) == sorted(by_orbit[entry.orbit]), entry.input
        classes = [int(name[6:]) for name in by_orbit[entry.orbit] if name.startswith("class:")]
        assert [class_number(entry)] == (classes or [None])


@pytest.mark.parametrize(
    "name",
    [
        *("class:120", "tree:3x1x4x2", "tree:1x1x1x1x1x2x3", "ring:40", "repeater:20"),
        *("grid:2x20", "grid:6x6", "grid:4x9", "grid:2x2x5", "surface:5", "toric:3"),
        *("heavy-hex:3", "heavy-hex:5"),
    ],
)
def test_an_orbit_needs_no_solving_to_be_named(name, catalogue):
    entry = catalogue.lookup(plain.scrambled(graph_of(name), 1), solve=False)
    assert names_of(entry) == [name]


def test_without_a_key_only_what_is_proved_is_named(catalogue):
    def names(graph):
        return names_of(replace(catalogue.lookup(graph, solve=False), orbit_key=None))

    grid = as_named_graph("grid:5x7").graph
    assert names(to_graph6(grid, [*range(1, 35), 0])) == ["grid:5x7"]
    assert names(to_graph6(grid.after([8, 9, 20]))) == ["grid:5x7"]
    twisted = grid.after([0, 1, 0, 34, 27, 34])  # Another MER.
    assert names(to_graph6(twisted, [*range(1, 35), 0])) == ["grid:5x7"]
    rewired = graph_of("grid:5x7")  # With the same degrees.
    rewired.remove_edges_from([(8, 9), (24, 25)])
    rewired.add_edges_from([(8, 24), (9, 25)])
    assert names(rewired) == names_of(catalogue.lookup(rewired, solve=False)) == []


@pytest.mark.parametrize(
    ("name", "qubits", "distance", "automorphisms"),
    [("bell", 2, 2, 12), ("hexacode", 6, 4, 2160), ("dodecacode", 12, 6, 648)],
)
def test_the_famous_states_have_their_parameters(name, qubits, distance, automorphisms, catalogue):
    found = catalogue.describe(plain.scrambled(graph_of(name), 1), time_limit=600)
    assert (found.qubits, found.distance, found.automorphisms) == (qubits, distance, automorphisms)
    assert name in found.names

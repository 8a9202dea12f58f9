"""The table for small chips, and the bounds, which it tests in turn."""

import itertools
import random
from math import comb, factorial

import networkx as nx
import pytest

from catalogue.core.errors import InconsistencyError, InputError
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.graphs.shapes import grid, path, ring
from catalogue.formats.named import NamedGraph
from catalogue.synthesis.chips.bounds import bounds_fixed
from catalogue.synthesis.chips.bounds.bounds import chip_bound
from catalogue.synthesis.chips.table import table_orbits
from catalogue.synthesis.chips.table.table import exact_count, exact_on_chip
from tests.support import plain, plain_gates
from tests.support.plain_gates import ours
from tests.support.sampling import many, thorough


@pytest.mark.parametrize("chip", [nx.path_graph(5), nx.star_graph(4), nx.bull_graph()])
def test_the_table_agrees_with_a_plain_search(chip):
    distances = plain_gates.distances(5, [*chip.edges])
    for edges in random.Random(0).sample(sorted(distances, key=sorted), 60):
        state = Graph.from_edges(5, map(tuple, edges))
        assert exact_on_chip(state, ours(chip), range(5)).cost == distances[edges]
        moved = (
            frozenset(frozenset(to[v] for v in edge) for edge in edges)
            for to in itertools.permutations(range(5))
        )
        assert exact_on_chip(state, ours(chip)).cost == min(map(distances.get, moved))


@pytest.mark.parametrize("most", [7, pytest.param(8, marks=thorough)])
def test_so_many_numbered_orbits_hold_every_graph(most):
    """Each class is spread over as many numbered orbits as its symmetries leave."""
    connected, graphs = {1: 1}, {1: 1}
    for number in range(1, {7: 45, 8: 146}[most] + 1):
        state = NamedGraph.from_text(f"class:{number}").graph
        n, graph = len(state), nx.Graph(state.edges())
        orbit, degrees = plain.labelled_orbit(graph), sorted(dict(graph.degree).values())
        others = (nx.Graph(map(tuple, edges)) for edges in orbit if len(edges) == graph.size())
        alike = sum(
            sorted(dict(other.degree).values()) == degrees and nx.is_isomorphic(graph, other)
            for other in others
        )
        count = factorial(n) // (alike * sum(1 for _ in nx.vf2pp_all_isomorphisms(graph, graph)))
        connected[n], graphs[n] = connected.get(n, 0) + count, graphs.get(n, 0) + count * len(orbit)

    def in_all(parts, n):
        ways = (comb(n - 1, k - 1) * parts[k] * in_all(parts, n - k) for k in range(1, n + 1))
        return sum(ways) if n else 1

    for n in range(2, most + 1):
        assert in_all(graphs, n) == 2 ** comb(n, 2)
        assert in_all(connected, n) == table_orbits.NUMBERED_ORBITS[n]


def test_fingerprints_that_merge_orbits_are_refused(monkeypatch):
    monkeypatch.setitem(table_orbits.NUMBERED_ORBITS, 4, 19)
    with pytest.raises(InconsistencyError, match="18 fingerprints do not tell 19 orbits apart"):
        table_orbits.Orbits(4)


def test_the_published_counts_agree(reference):
    for row in reference("chips-exact.tsv"):
        state, chip = from_graph6(row["graph6"]), from_graph6(row["chip_graph6"])
        assert exact_on_chip(state, chip, range(len(state))).cost == int(row["fixed_gates"])
        assert exact_on_chip(state, chip).cost == int(row["free_gates"])


def test_no_bound_is_above_the_minimum():
    met = 0
    for seed in many(600):
        rng = random.Random(seed)
        size = rng.randint(3, 7)
        chip = rng.choice([nx.path_graph(size), nx.random_labeled_tree(size, seed=seed)])
        chip.add_edges_from(rng.sample(range(size), 2) for _ in range(rng.choice([0, 0, 1, 4])))
        chip.remove_edges_from(rng.sample([*chip.edges], rng.random() < 0.2))
        state = ours(nx.gnp_random_graph(rng.randint(2, size), rng.uniform(0.1, 0.7), seed))
        for placement in (None, rng.sample(range(size), len(state))):
            try:
                least = exact_count(state, ours(chip), placement)
            except InputError:
                continue
            bound = chip_bound(state, ours(chip), placement)
            assert bound <= least
            met += bound == least
    assert met > len(many(600))


def test_cuts_add_up_along_a_line_and_across_a_grid():
    assert chip_bound(ring(30), path(30), range(30)) == 1 + 2 * 27 + 1
    assert chip_bound(ring(12), path(40)) == 1 + 2 * 9 + 1
    assert chip_bound(path(2), grid(9, 9), [0, 80]) == 16


def test_any_weights_give_a_true_bound(monkeypatch):
    state, rng = ring(7), random.Random(0)
    least = exact_count(state, path(7), range(7))
    monkeypatch.setattr(
        bounds_fixed, "_weights", lambda demands, _: [rng.getrandbits(32) for _ in demands]
    )
    assert all(bounds_fixed.program_bound(state, path(7)) <= least for _ in range(50))

import json
import random

import networkx as nx
import pytest

from catalogue.census.counting import checked_batches
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.shapes import grid, path
from catalogue.orbits.invariants.computing import widths_of
from catalogue.orbits.widths import tree
from catalogue.orbits.widths.witnesses import shown_width
from tests.support import plain, plain_gates
from tests.support.plain_gates import ours, tree_width
from tests.support.sampling import many, thorough


@pytest.mark.parametrize("n", [*range(2, 8), *(pytest.param(n, marks=thorough) for n in (8, 9))])
def test_both_widths_agree_with_plain_code_on_every_orbit(n):
    orbits = [Graph(tuple(rows)) for batch in checked_batches(n) for rows in batch.graphs.tolist()]
    assert len(orbits) == (1, 1, 2, 4, 11, 26, 101, 440)[n - 2]
    for seed, orbit in enumerate(orbits):
        graph = plain.scrambled(nx.Graph(orbit.edges()), seed)
        found = widths_of(ours(graph))
        for name in ("rank_width", "linear_rank_width"):
            width = getattr(plain_gates, name)(graph)
            assert found[name].bounds == (width, width)
            assert tree_width(graph, found[name].witness) == width


def test_a_width_above_the_bound_from_sizes_is_found():
    """The Petersen graph has the rank-width 3, and the ring gives each size a narrower cut."""
    graph = nx.disjoint_union(nx.petersen_graph(), nx.cycle_graph(8))
    graph.add_edge(0, 10)
    found = tree.narrowest_tree(ours(graph), range(18))
    assert found.lower == found.upper == tree_width(graph, found.tree) == 3


@pytest.mark.parametrize("seed", many(24))
def test_twins_and_leaves_keep_the_width_exact(seed):
    rng, graph = random.Random(seed), plain.connected_graph(seed, 5, 8)
    width = plain_gates.rank_width(graph)
    for new in range(len(graph), 40):
        v = rng.randrange(new)
        graph.add_edges_from((new, u) for u in rng.choice([[v], [*graph[v]], [v, *graph[v]]]))
    graph = plain.scrambled(graph, seed)
    found = tree.narrowest_tree(ours(graph), range(40))
    assert found.lower == found.upper == tree_width(graph, found.tree) == width


@pytest.mark.parametrize("seed", many(24))
def test_the_bounds_for_large_graphs_hold_on_small_ones(seed, monkeypatch):
    graph = plain.connected_graph(seed, 9, 13)
    exact = widths_of(ours(graph))
    monkeypatch.setattr(tree, "EXACT_CORE", 0)
    (lower, upper), witness = widths_of(ours(graph))["rank_width"]
    assert lower <= exact["rank_width"].bounds.value <= upper == tree_width(graph, witness)
    assert upper <= exact["linear_rank_width"].bounds.value
    assert widths_of(ours(plain.scrambled(graph, seed)))["rank_width"].bounds.lower == lower


def test_a_grid_has_one_less_than_its_side():
    """As Jelínek proved (2010)."""
    assert tree.narrowest_tree(grid(4, 4), range(16))[1:] == (3, 3)


def test_the_longest_path_has_a_tree_that_json_can_hold():
    found = tree.narrowest_tree(path(1024), range(1024))
    assert shown_width(path(1024), "rank_width", json.loads(json.dumps(found.tree))) == 1


@pytest.mark.parametrize("seed", many(40))
def test_any_tree_is_replayed_as_plain_code_does(seed):
    rng, graph = random.Random(seed), plain.random_graph(seed, 4, 14)
    items = rng.sample(list(graph), len(graph))
    while len(items) > 3:
        at = rng.randrange(len(items) - 2)
        end = at + rng.randint(2, 3)
        items[at:end] = [items[at:end]]
    assert shown_width(ours(graph), "rank_width", items) == tree_width(graph, items)
    assert shown_width(ours(graph), "linear_rank_width", items) is None


def test_a_list_that_holds_itself_is_no_tree():
    endless = [0, 1]
    endless.append(endless)
    assert shown_width(path(2), "rank_width", endless) is None

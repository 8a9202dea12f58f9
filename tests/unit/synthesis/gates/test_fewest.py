import random

import networkx as nx
import pytest

from catalogue import circuit
from catalogue.core.graphs.graph import disjoint_union
from catalogue.core.graphs.shapes import ring
from catalogue.core.options import SolveOptions
from catalogue.core.states.pauli_gates import gates_of, product_after
from catalogue.synthesis.gates.bound import twin_bound, width_bound
from catalogue.synthesis.gates.search import fewest
from catalogue.synthesis.gates.spiders import tree_layers
from catalogue.synthesis.gates.table import fewest_gate_count
from tests.support import plain
from tests.support.plain_gates import ours, rank_width


def test_the_bounds_hold_for_every_graph_of_the_atlas_and_are_met_at_rank_width_one():
    for graph in nx.graph_atlas_g()[3:]:
        if graph.edges:
            state, tree = ours(graph), len(graph) - nx.number_connected_components(graph)
            assert tree <= twin_bound(state) <= width_bound(state) <= fewest_gate_count(state)
            assert (twin_bound(state) == tree) == (fewest_gate_count(state) == tree)


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_is_no_more_than_the_rank_width_gives(seed):
    graph = nx.gnp_random_graph(9, 0.5, seed) if seed else nx.petersen_graph()
    assert width_bound(ours(graph)) <= len(graph) + rank_width(graph) - 2
    assert seed or width_bound(ours(graph)) == 11


def test_each_ring_adds_a_gate_to_the_bound():
    assert twin_bound(disjoint_union([ring(5), ring(4), ring(30)])) == 5 + 3 + 30


@pytest.mark.parametrize("seed", range(20))
def test_twins_and_leaves_take_the_gates_of_a_tree(seed):
    rng, graph = random.Random(seed), nx.path_graph(2)
    for new in range(2, rng.randint(3, 70)):
        v = rng.randrange(new)
        graph.add_edges_from((new, u) for u in rng.choice([[v], [*graph[v]], [v, *graph[v]]]))
    layers = tree_layers(state := ours(plain.scrambled(graph, seed, 10)))
    product_after(state, gates_of(layers))
    assert sum(map(len, layers)) == len(graph) - 1
    assert tree_layers(ring(5 + seed)) is None


@pytest.mark.parametrize(("state", "depth"), [("ghz:12", 4), ("ghz:64", 6), ("FzH[w", 3)])
def test_among_equal_counts_there_are_few_layers(state, depth):
    found = circuit(state, optimize="gates")
    assert (found.gate_depth, found.gates_certified) == (depth, True)


def test_a_small_state_ends_long_before_its_budget():
    heard = []
    effort = SolveOptions(time_limit=0, work_limit=10**9, on_progress=heard.append)
    fewest(ours(nx.gnp_random_graph(11, 0.5, 1)), effort)
    assert 0 < max(progress.done for progress in heard) < 1e-4

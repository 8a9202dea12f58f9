import networkx as nx
import numpy as np
import pytest

from catalogue import solve
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.solvers.costs import Costs
from catalogue.solvers.walk import walk
from tests.support import plain
from tests.support.sampling import some


@pytest.mark.parametrize("seed", range(60))
def test_the_walk_finds_the_least_weight(seed, monkeypatch):
    monkeypatch.setattr(walk, "_WEIGHTED_PIECE_LEVELS", 13 if seed % 5 else 4)
    graph = plain.random_graph(seed, 2, 9)
    weights = plain.random_weights(seed, len(graph))
    orbit = plain.labelled_orbit(graph)
    answer = solve(graph, weights=weights, time_limit=0)
    plain.check_answer(answer.to_dict())
    least = min(plain.weight_of(edges, weights) for edges in orbit)
    assert answer.weight_certified
    assert answer.weight_lower_bound <= answer.weight == pytest.approx(least)
    assert answer.weight_lower_bound == pytest.approx(least)
    assert plain.weight_of(answer.mer_edge_list(), weights) == pytest.approx(least)
    assert answer.lower_bound == min(map(len, orbit))


def test_equal_weights_give_the_mer():
    graph = nx.gnp_random_graph(14, 0.5, 1)
    answer = solve(graph, weights=np.full((14, 14), 0.1), time_limit=0)
    assert answer.certified
    assert answer.weight == answer.weight_lower_bound == solve(graph).mer_edges / 10


@pytest.mark.parametrize("n", [8, 17, 25, 32])
def test_the_cost_tables_cover_every_row(n):
    graph = from_graph6(plain.to_g6(nx.gnp_random_graph(n, 0.5, n)))
    upper = np.triu(np.random.default_rng(n).integers(-9, 9, (n, n)), 1)
    costs = Costs.of((upper + upper.T).astype(float))
    step = next(walk.walk(graph, costs))
    assert step.cost == costs.of_graph(graph.after(step.sequence)) < costs.of_graph(graph)


@pytest.mark.parametrize("method", ["auto", "anneal", "sa"])
@pytest.mark.parametrize("n", [33, 65, 130])
def test_larger_graphs_are_annealed(n, method):
    graph, weights = nx.gnp_random_graph(n, 0.8, n), plain.random_weights(n, n)
    answer = solve(graph, weights=weights, method=method, time_limit=0.2)
    plain.check_answer(answer.to_dict())
    assert answer.weight == pytest.approx(plain.weight_of(answer.mer_edge_list(), weights))
    assert answer.weight_lower_bound < answer.weight < answer.input_weight
    assert not answer.weight_certified


@pytest.mark.parametrize("huge", [-1e9, 1e30, *some([1e15, 1e9, -1e12])])
def test_a_huge_weight_never_gives_a_false_proof(huge):
    graph = plain.connected_graph(4, 7, 7)
    weights = plain.random_weights(2, 7) | {(0, 1): huge}
    least = min(plain.weight_of(edges, weights) for edges in plain.labelled_orbit(graph))
    for method, seconds in (("walk", 0), ("sa", 600), ("ilp", 0), ("ilp", 600)):
        answer = solve(graph, weights=weights, method=method, time_limit=seconds)
        assert answer.weight_lower_bound <= least
        assert not answer.weight_certified or answer.weight == least


@pytest.mark.parametrize("huge", [1e18, -1e30])
def test_a_huge_weight_that_every_graph_has_hides_no_gap(huge):
    graph = nx.disjoint_union(nx.complete_graph(5), nx.path_graph(2))
    answer = solve(graph, weights={(5, 6): huge}, method="ilp", time_limit=0)
    assert (answer.mer_edges, answer.weight_certified) == (11, False)

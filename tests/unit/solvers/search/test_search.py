import math

import networkx as nx
import numpy as np
import pytest

from catalogue import InconsistencyError, InputError, bounded_degree, erdos_renyi, solve
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.solvers.bounds import candidates
from catalogue.solvers.search import search, search_pass, symmetry
from catalogue.solvers.search.branch import Branch
from catalogue.solvers.state import SolverState
from tests.support import plain
from tests.support.sampling import some


def searched(graph6, report=None, branch=None):
    """The search alone: from the input as its upper bound, and connectivity as its lower."""
    state = SolverState(from_graph6(graph6), 1e6, report)
    search.Search(state, candidates.Candidates(state), branch).run(math.inf)
    return state.solution()


def walked(graph):
    answer = solve(graph, method="walk", time_limit=600)
    assert answer.certified
    return answer.mer_edges


def symmetric_graph(seed):
    """A circulant, at times with a pendant or a twin on each vertex."""
    n, extra = 5 + seed % 10, seed // 10 % 4
    offsets = [1, *(step for step in range(2, n // 2 + 1) if seed // 10 >> step - 2 & 1)]
    graph = nx.circulant_graph(n, offsets)
    if n <= 7 and seed >= 40 and extra:
        hubs = (lambda v: [v], lambda v: graph[v], lambda v: [v, *graph[v]])[extra - 1]
        for v in range(n):
            graph.add_edges_from([(n + v, u) for u in hubs(v)])
    return plain.scrambled(graph, seed)


def mixed_graph(seed, least=2):
    return symmetric_graph(seed // 5) if seed % 5 == 0 else plain.connected_graph(seed, least, 14)


@pytest.mark.parametrize("block", range(12))
def test_the_search_agrees_with_the_walk(block, monkeypatch):
    """Short lists leave more to the bound on heavy generators, and to the finishing walk."""
    short_list, above_mean = [(1500, 0.8), (0, 0), (0, -1)][block % 3]
    monkeypatch.setattr(search, "_SHORT_LIST", short_list)
    monkeypatch.setattr(search, "_ABOVE_MEAN", above_mean)
    if block % 2:
        monkeypatch.setattr(search, "_WORK_WITHOUT_SYMMETRIES", 0)
    for seed in some(range(300 * block, 300 * block + 300)):
        graph = plain.to_g6(mixed_graph(seed, 2 if block < 2 else 8))
        found = searched(graph)
        assert found.lower_bound == found.mer.edge_count == walked(graph), seed


@pytest.mark.parametrize("block", range(4))
def test_disconnected_graphs_and_64_bit_rows(block, monkeypatch):
    monkeypatch.setattr(search_pass, "_NARROW_QUBITS", 0)
    monkeypatch.setattr(search, "_WORK_WITHOUT_SYMMETRIES", 0)
    for seed in some(range(50 * block, 50 * block + 50)):
        graph = plain.random_graph(seed, 10, 16) if block else symmetric_graph(seed + 50)
        answer = solve(graph, method="search", time_limit=600)
        plain.check_answer(answer.to_dict())
        assert (answer.mer_edges, answer.certified, answer.method) == (
            walked(graph),
            True,
            "search",
        )


@pytest.mark.parametrize(
    ("graph", "least"),
    [
        (erdos_renyi(17, 0.5), None),
        (bounded_degree(19, 6), 32),
        (erdos_renyi(19, 0.3), 34),
        (erdos_renyi(18, 0.5), 43),
        (erdos_renyi(20, 0.5), 55),
    ],
)
def test_it_agrees_with_the_walk_past_sixteen(graph, least):
    """Where the walk takes long, `least` is what it found."""
    answer = solve(graph, method="search", time_limit=600)
    assert (answer.mer_edges, answer.certified) == (least or walked(graph), True)


@pytest.mark.parametrize("seed", range(16))
def test_at_every_point_the_minimum_lies_between_the_bounds(seed, monkeypatch):
    monkeypatch.setattr(search, "_WORK_A_SLICE", 50)
    graph, reports = plain.to_g6(plain.connected_graph(4 * seed, 12, 15)), []
    least = walked(graph)
    assert searched(graph, reports.append).lower_bound == least
    assert all(report.bound <= least <= report.best for report in reports)
    assert [r.bound for r in reports] == sorted(r.bound for r in reports)


def test_a_pass_that_outruns_its_forecast_gives_way_to_smaller_steps(monkeypatch):
    monkeypatch.setattr(search.Search, "_forecast", lambda *_: 1e-9)
    monkeypatch.setattr(search, "_NEAR", 1000)
    monkeypatch.setattr(search, "_WORK_A_SLICE", 50)
    graph, reports = erdos_renyi(16, 0.5), []
    assert searched(graph, reports.append).lower_bound == walked(graph)
    assert len({report.bound for report in reports}) > 3


def test_reaching_the_cap_on_memory_proves_nothing(monkeypatch):
    monkeypatch.setattr(candidates, "_MAX_ENTRIES", 5)
    graph = erdos_renyi(17, 0.5)
    assert searched(graph).lower_bound < walked(graph)


@pytest.mark.parametrize("block", range(4))
def test_the_least_bound_of_all_branches_is_the_minimum(block, monkeypatch):
    """Also when the branches list to different weights, as they do under different targets."""
    for seed in some(range(60 * block, 60 * block + 60)):
        graph, count = plain.to_g6(mixed_graph(seed, 11)), 2 + seed % 7
        branches = [Branch(index, count) for index in range(count)]
        best = []
        for branch in branches:
            monkeypatch.setattr(search, "_SHORT_LIST", 1500 * ((seed + branch.index) % 3 > 0))
            found = searched(graph, branch=branch)
            assert found.evidence == "connectivity"
            best.append(found.mer.edge_count)
            branch.lower_bound = max(branch.lower_bound, found.lower_bound)
        assert min(b.lower_bound for b in branches) == min(best) == walked(graph), seed


@pytest.mark.parametrize(
    ("graph", "bounds"),
    [
        (erdos_renyi(16, 0.5), "31 32 33 34 32 31 31 31 32 31 35 31 34 32 34 32"),
        (
            plain.to_g6(nx.circulant_graph(15, [1, 3, 4])),
            "31 31 29 29 29 29 29 29 31 34 29 31 29 29 29 29",
        ),
    ],
)
def test_branches_keep_their_meaning(graph, bounds):
    """Stored branches are combined with later ones. If this changes, raise BRANCH_VERSION."""
    branches = [Branch(index, 16) for index in range(16)]
    for branch in branches:
        searched(graph, branch=branch)
    assert [str(branch.lower_bound) for branch in branches] == bounds.split()


def test_symmetries_are_found_through_a_scramble():
    """The 5-cycle's code has 120 automorphisms, and all its 30 lightest pairs are alike."""
    state = SolverState(from_graph6(plain.to_g6(plain.scrambled(nx.cycle_graph(5), 3))), 60)
    lists = candidates.Candidates(state)
    assert lists.extend_to(3, 60)
    found = symmetry.symmetries(state.graph, np.zeros(0, dtype=int))
    assert symmetry.pair_classes(lists.levels[3], found).tolist() == [[0, 0, 0]] * 10


def test_a_false_symmetry_is_an_error(monkeypatch):
    def swap_two_paulis(_adjacency, cells):
        return [[1, 0, *range(2, sum(cells))]]

    monkeypatch.setattr("catalogue.core.graphs.nauty.automorphisms", swap_two_paulis)
    with pytest.raises(InconsistencyError, match="no symmetry"):
        symmetry.symmetries(from_graph6(erdos_renyi(12, 0.5)), np.zeros(0, dtype=int))


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(6, 6),
        nx.cycle_graph(45),
        nx.cycle_graph(64),
        nx.random_regular_graph(3, 40, seed=1),
        nx.random_labeled_tree(64, seed=1),
        nx.complete_bipartite_graph(16, 16),
        nx.grid_2d_graph(10, 10),
        nx.grid_graph((5, 5, 5)),
        nx.random_labeled_tree(300, seed=1),
    ],
)
def test_scrambled_sparse_graphs_are_certified(graph):
    answer = solve(plain.scrambled(graph, 1), time_limit=600)
    plain.check_answer(answer.to_dict())
    assert answer.certified
    assert answer.mer_edges <= graph.size()


def test_what_the_search_does_not_take():
    with pytest.raises(InputError, match="up to 64"):
        solve(nx.cycle_graph(65), method="search")
    with pytest.raises(InputError, match="no weights"):
        solve("Bw", method="search", weights={(0, 1): 2})

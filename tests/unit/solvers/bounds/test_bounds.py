import itertools

import networkx as nx
import numpy as np
import pytest

from catalogue import solve
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.solvers.bounds import candidates
from catalogue.solvers.bounds.bounder import basis_bound
from catalogue.solvers.bounds.light_start import offer_start, votes
from catalogue.solvers.bounds.packing import Packing
from catalogue.solvers.state import SolverState
from tests.support import plain


def listed(graph, heaviest):
    state = SolverState(from_graph6(plain.to_g6(graph)), 1e6)
    lists = candidates.Candidates(state)
    assert lists.extend_to(heaviest, 1e6)
    return state, lists


def always_grow(monkeypatch):
    monkeypatch.setattr(candidates, "_SET_UP", 0)
    monkeypatch.setattr(candidates, "_A_STEP", 1e-12)
    monkeypatch.setattr(candidates, "_STEPS_A_SLICE", 1000)


def plain_candidates(graph):
    """Every stabilizer as a set of points, less the products and those that twins rule out."""
    found = []
    for size in range(1, len(graph) + 1):
        for chosen in itertools.combinations(graph, size):
            paulis = {v: (v in chosen) + 2 * (len(set(graph[v]) & set(chosen)) % 2) for v in graph}
            found.append(frozenset(3 * v + pauli - 1 for v, pauli in paulis.items() if pauli))
    never = {max(points) for points in found if len(points) == 2}
    return {s for s in found if len(s & never) < 2 and not any(t < s for t in found)}


@pytest.mark.parametrize("growing", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_candidates_are_those_of_the_plain_listing(seed, growing, monkeypatch):
    if growing:
        always_grow(monkeypatch)
    graph = plain.connected_graph(seed, 3, 9)
    _, lists = listed(graph, len(graph))
    rows = [frozenset(row) for level in lists.levels for row in level.points.tolist()]
    assert len(rows) == len(set(rows))
    assert set(rows) == plain_candidates(graph)


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(9, 8),
        nx.random_labeled_tree(130, seed=2),
        nx.triangular_lattice_graph(5, 20),
    ],
)
def test_growing_along_a_better_graph_lists_the_same(graph, monkeypatch):
    graph = plain.scrambled(graph, 1)
    monkeypatch.setattr(candidates, "_SET_UP", 1e30)
    state, expected = listed(graph, 5)
    offer_start(state, votes(len(graph), expected.levels))
    assert state.cost < graph.size()
    always_grow(monkeypatch)
    monkeypatch.setattr(candidates, "stabilizers_of_weight", lambda *_: np.zeros((0, 1), int))
    grown = candidates.Candidates(state)
    assert grown.extend_to(5, 1e6)
    assert grown.ranks == expected.ranks
    for ours, theirs in zip(grown.levels, expected.levels, strict=True):
        assert ours.points.tolist() == theirs.points.tolist()


@pytest.mark.parametrize("block", range(4))
def test_no_bound_passes_the_minimum_whatever_the_multipliers(block):
    rng, sharper = np.random.default_rng(block), 0
    for seed in range(25 * block, 25 * block + 25):
        graph = plain.connected_graph(seed, 5, 12)
        n, least = len(graph), solve(graph, method="walk").mer_edges
        state, lists = listed(graph, 5)
        for end in range(3, 7):
            program = Packing(n, lists.levels[:end])
            while not program.is_solved:
                program.advance(40)
                assert program.bound() <= least
                offer_start(state, program.roles())
            assert basis_bound(n, lists.ranks[:end]) <= least
            sharper += program.bound() > basis_bound(n, lists.ranks[:end])
            wild = rng.choice([0, 0, 0.3, 1, -5, np.nan, np.inf], len(program._limits))
            assert program.bound_from(wild) <= least
        assert state.solution().mer.edge_count >= least
    assert sharper


@pytest.mark.parametrize("graph", [nx.cycle_graph(200), nx.hexagonal_lattice_graph(6, 6)])
def test_light_stabilizers_undo_a_scramble(graph):
    state, lists = listed(plain.scrambled(graph, 5), 4)
    offer_start(state, votes(len(graph), lists.levels))
    assert state.solution().mer.edge_count == graph.size()


def test_the_program_closes_a_gap_that_the_basis_leaves():
    grid = nx.grid_2d_graph(10, 10)
    _, lists = listed(plain.numbered(grid), 5)
    answer = solve(grid, time_limit=600)
    assert basis_bound(100, lists.ranks) == 178
    assert (answer.lower_bound, answer.certified, answer.evidence) == (180, True, "packing")

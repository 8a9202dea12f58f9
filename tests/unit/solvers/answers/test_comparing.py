import random

import networkx as nx
import numpy as np
import pytest

from catalogue import equivalent
from tests.support import plain

GATES = {
    "H": np.array([[1, 1], [1, -1]]) / 2**0.5,
    "S": np.diag([1, 1j]),
    "S_DAG": np.diag([1, -1j]),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
    "SQRT_X": np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2,
    "SQRT_X_DAG": np.array([[1 - 1j, 1 + 1j], [1 + 1j, 1 - 1j]]) / 2,
}


def state_of(graph):
    bits = np.indices((2,) * len(graph))
    parity = sum((bits[u] * bits[v] for u, v in graph.edges), bits[0] * 0)
    return (-1.0) ** parity / 2 ** (len(graph) / 2)


def complemented(graph, seed):
    return plain.replay(graph, random.Random(seed).choices(list(graph), k=2 * len(graph)))


@pytest.mark.parametrize("seed", range(60))
def test_both_answers_agree_with_brute_force(seed):
    a = plain.random_graph(seed, 4, 7)
    b = plain.scrambled(a if seed % 3 else plain.random_graph(seed + 100, len(a), len(a)), seed)
    orbit = plain.labelled_orbit(a)
    found = equivalent(a, b)
    assert found.equivalent == (plain.edge_set(b) in orbit)
    members = (nx.compose(nx.empty_graph(len(a)), nx.Graph(map(tuple, e))) for e in orbit)
    assert found.same_orbit == any(nx.is_isomorphic(member, b) for member in members)
    if found.same_orbit:
        renamed = nx.relabel_nodes(b, found.relabelling)
        assert plain.edge_set(plain.replay(a, found.lc_sequence)) == plain.edge_set(renamed)


@pytest.mark.parametrize("seed", range(40))
def test_the_gates_give_the_very_state(seed):
    a = plain.random_graph(seed, 1, 9)
    b = complemented(a, seed)
    state = state_of(a)
    for qubit, word in equivalent(a, b).gates.items():
        for gate in word:
            state = np.moveaxis(np.tensordot(GATES[gate], state, (1, qubit)), 0, qubit)
    assert abs(np.vdot(state_of(b), state)) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(12))
def test_large_graphs(seed):
    a = plain.random_graph(seed, 30, 70) if seed else nx.complete_graph(200)
    b = plain.replay(a, random.Random(seed).choices(list(a), k=20))
    found = equivalent(a, b)
    assert plain.edge_set(plain.replay(a, found.lc_sequence)) == plain.edge_set(b)
    assert found.equivalent


def test_orbits_without_keys_are_never_called_different(monkeypatch):
    monkeypatch.setattr("catalogue.orbits.keys.orbit_key", lambda _graph: None)
    graph = nx.gnp_random_graph(12, 0.5, 1)
    assert equivalent(graph, plain.scrambled(graph, 1)).same_orbit is None
    assert equivalent(graph, plain.scrambled(graph, 1, steps=0)).same_orbit is True
    assert equivalent(graph, nx.path_graph(11)).same_orbit is False


def test_vertices_are_matched_by_name():
    a = nx.path_graph("abcd")
    assert equivalent(a, nx.path_graph("dcba")).gates == {name: [] for name in "abcd"}
    assert equivalent(a, "Ch").equivalent
    for other in ("acbd", "abce", range(4)):
        found = equivalent(a, nx.path_graph(other))
        assert (found.equivalent, found.same_orbit, found.gates) == (False, True, None)

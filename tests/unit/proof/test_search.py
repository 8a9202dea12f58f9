"""The checker's search and its symmetries, against whole orbits."""

import itertools
import os
import random

import networkx as nx
import numpy as np
import pynauty
import pytest

from catalogue import solve
from catalogue.proof import graphs, nodes, search, symmetries, threads
from catalogue.proof.candidates import candidates, grown
from catalogue.proof.walk import walk
from tests.support import plain
from tests.unit.proof.test_claims import check_exact


def ignore(_done):
    pass


def rows_of(graph):
    return graphs.decode(plain.to_g6(graph))


def ring_with(n, *edges):
    graph = nx.cycle_graph(n)
    graph.add_edges_from(edges)
    return rows_of(graph)


def listed_of(rows, heaviest):
    return candidates(len(rows), grown(rows, heaviest, ignore), ignore)


def shape(rows):
    return pynauty.certificate(
        pynauty.Graph(len(rows), adjacency_dict=dict(enumerate(map(graphs.bits, rows))))
    )


def symmetric_graph(seed, least, most):
    """Connected, and kept by a random permutation with short cycles, or by a rotation."""
    rng = random.Random(seed)
    while True:
        n = rng.randint(least, most)
        length = rng.choice([2, 2, 3, 4, n // 2, n])
        moved = n - n % length
        image = [v - v % length + (v + 1) % length if v < moved else v for v in range(n)]
        graph = nx.empty_graph(n)
        for _ in range(rng.randint(2, 1 + n * n // (3 * length))):
            u, v = rng.sample(range(n), 2)
            for _ in range(length):
                graph.add_edge(u := image[u], v := image[v])
        if nx.is_connected(graph):
            return plain.scrambled(graph, seed)


def reached(rows, heaviest, edges, workers, uses_symmetries=True):
    """The graphs with under `edges` edges to which the search leads."""
    listed = listed_of(rows, heaviest)
    classes = symmetries.pair_classes(rows, listed, ignore) if uses_symmetries else {}
    root = search.Stack(rows, listed, heaviest + 1, edges, classes)
    for roles in filter(None, threads.open_roles(root, workers, ignore)):
        yield from (graph for graph, _ in walk(rows, *roles) if graphs.edges(graph) < edges)


@pytest.fixture(autouse=True)
def _eager_threads(monkeypatch):
    monkeypatch.setattr(search, "_SLICE", 3000)
    monkeypatch.setattr(threads, "_ALONE", 0)


@pytest.mark.parametrize("workers", [1, 3])
def test_it_reaches_every_sparse_graph_up_to_isomorphism(workers):
    with_symmetries = without = 0
    for seed in range(50):
        rows = rows_of((symmetric_graph if seed % 4 else plain.connected_graph)(seed, 5, 8))
        orbit = {tuple(graph) for graph, _ in walk(rows, 0, 0)}
        edges, heaviest = min(map(graphs.edges, orbit)) + 1 + seed % 3, 3 + seed % 5
        wanted = {shape(graph) for graph in orbit if graphs.edges(graph) < edges}
        few, many = (list(reached(rows, heaviest, edges, workers, use)) for use in (True, False))
        assert set(map(shape, few)) == set(map(shape, many)) == wanted, seed
        with_symmetries, without = with_symmetries + len(few), without + len(many)
    assert with_symmetries < without / 1.5


@pytest.mark.parametrize("cores", [1, 3])
def test_on_symmetric_graphs_it_proves_the_minimum_and_refutes_one_more(cores, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _pid: set(range(cores)), raising=False)
    for seed in range(100 * cores, 100 * cores + 80):
        graph = symmetric_graph(seed, 8, 14)
        check_exact(graph, solve(graph, method="walk").mer_edges)


@pytest.mark.parametrize("n", [31, 32, 33, 63, 64])
def test_it_uses_the_highest_bits_of_its_masks(n):
    for seed in range(3):
        rows = rows_of(plain.scrambled(nx.cycle_graph(n), seed))
        assert len(set(symmetries.pair_classes(rows, listed_of(rows, 3), ignore).values())) == 2
        for uses_symmetries in (True, False):
            assert graphs.edges(next(reached(rows, 3, n + 1, 1, uses_symmetries))) == n
            assert not list(reached(rows, 3, n, 1, uses_symmetries))


def test_elimination_weighs_the_graph_that_the_walk_reaches():
    weigh, weights = nodes.compiled("(int64[::1], int64, int64, int64[:, ::1])"), set()
    weight_with = weigh(nodes._weight_with.py_func)
    for seed in range(200):
        rows = rows_of(plain.connected_graph(seed, 2, 20))
        n, rng = len(rows), random.Random(seed)
        paulis = [rng.randint(1, 3) for _ in rows]
        x, z = (sum((p >> bit & 1) << q for q, p in enumerate(paulis)) for bit in (0, 1))
        [expected] = [2 * graphs.edges(graph) + n for graph, _ in walk(rows, x, z)] or [-1]
        assert weight_with(np.array(rows), x, z, np.empty((3, n), dtype=np.int64)) == expected
        weights.add(expected)
    assert -1 in weights
    assert len(weights) > 20


def classes_with(monkeypatch, rows, listed, hints):
    monkeypatch.setattr(symmetries, "hints", lambda _n, _listed: hints)
    return symmetries.pair_classes(rows, listed, ignore)


def renumbering(order):
    return [3 * q + pauli for q in order for pauli in range(3)]


def test_a_wrong_hint_is_left_out(monkeypatch):
    rows = rows_of(nx.cycle_graph(7))
    listed, turn = listed_of(rows, 4), renumbering([1, 2, 3, 4, 5, 6, 0])
    right = classes_with(monkeypatch, rows, listed, [turn])
    assert 7 * len(set(right.values())) == len(right) > 0
    wrong = [[], turn[:-3], [*turn, 21, 22, 23], [0] * 21, [-1, *turn[1:]]]
    for i, j in itertools.combinations(range(21), 2):
        wrong.append(hint := turn.copy())
        hint[i], hint[j] = hint[j], hint[i]
    assert classes_with(monkeypatch, rows, listed, wrong) == {}
    assert classes_with(monkeypatch, rows, listed, [*wrong, turn]) == right


def test_a_hint_has_to_keep_the_state_and_not_just_the_list(monkeypatch):
    """Up to weight 2, the list shows only the two leaves, and not the chord."""
    for chord, is_symmetry in (((1, 5), True), ((1, 4), False)):
        rows = ring_with(7, (0, 7), (6, 8), chord)
        listed, mirror = listed_of(rows, 2), renumbering([6, 5, 4, 3, 2, 1, 0, 8, 7])
        points = [symmetries._points(s.x, s.z) for s in listed]
        assert symmetries._moved_pairs(listed, points, mirror)
        assert bool(classes_with(monkeypatch, rows, listed, [mirror])) == is_symmetry


def test_a_symmetry_that_breaks_the_rule_on_twins_is_left_out(monkeypatch):
    rows = ring_with(5, (1, 5), (4, 5))
    exchange = renumbering([5, 1, 2, 3, 4, 0])
    assert symmetries._is_symmetry(rows, exchange)
    assert classes_with(monkeypatch, rows, listed_of(rows, 4), [exchange]) == {}


def test_random_hints_change_no_verdict(monkeypatch):
    rng, honest = random.Random(0), symmetries.hints

    def hints(n, listed):
        found = [hint for hint in honest(n, listed) if rng.random() < 0.7]
        for hint in found.copy() or [renumbering(range(n))]:
            q = 3 * rng.randrange(n)
            found.append([*hint[:q], *rng.sample(hint[q : q + 3], 3), *hint[q + 3 :]])
        return [*found, renumbering(rng.sample(range(n), n))]

    monkeypatch.setattr(symmetries, "hints", hints)
    for seed in range(60):
        graph = symmetric_graph(seed, 6, 12)
        check_exact(graph, solve(graph, method="walk").mer_edges)

import random

import networkx as nx
import pytest

from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import Transform
from catalogue.core.states.names import parse_name
from catalogue.core.states.pauli_gates import (
    Gate,
    gates_of,
    packed_in_layers,
    product_after,
    pulled_back,
)
from catalogue.synthesis.gates import beam
from catalogue.synthesis.gates.beam_states import SCORE
from catalogue.synthesis.gates.starts import Start
from tests.support import plain


def scrambled(graph, seed):
    return from_graph6(plain.to_g6(plain.scrambled(graph, seed)))


def searched(start, kind, width, seed, layered=False, most=10_000):
    rng = random.Random(seed)
    origin, way = (
        (start.graph, start.way) if kind == "graph" else start.basis(kind, rng, lambda: True)
    )
    found = beam.Beam(origin, width, 0.5, seed, layered=layered).run(lambda steps: steps < most)
    return pulled_back(found, way)


@pytest.mark.parametrize("seed", range(12))
def test_every_kind_of_search_disentangles_what_earlier_gates_leave(seed):
    n = (9, 20, 70)[seed % 3]
    shape = nx.bipartite.random_graph(n // 2, n - n // 2, 5 / n, seed)
    graph = scrambled(shape if seed % 2 else nx.gnp_random_graph(n, 4 / n, seed), seed)
    rng = random.Random(seed)
    for count in (0, 3):
        pairs = [rng.sample(range(n), 2) for _ in range(count)]
        kept = [Gate(u, rng.randint(1, 3), v, rng.randint(1, 3)) for u, v in pairs]
        start = Start.after(graph, kept).annealed(0.02, seed)
        for kind in start.kinds:
            for layered in (False, True):
                gates = kept + searched(start, kind, 3, seed, layered)
                layers = packed_in_layers(gates)
                assert product_after(graph, gates_of(layers)) == product_after(graph, gates)
                assert all(len({q for g in x for q in (g.u, g.v)}) == 2 * len(x) for x in layers)
        product_after(graph, kept + searched(start, "graph", 2, seed, most=4))


@pytest.mark.parametrize("seed", range(6))
def test_a_step_on_a_graph_foresees_the_best_change_of_the_score(seed, monkeypatch):
    monkeypatch.setattr(beam, "_NOISE", 0)
    graph = plain.connected_graph(seed, 8, 12)
    search = beam.Beam(from_graph6(plain.to_g6(graph)), 1, 0.5, 0, layered=False)

    def score(edges):
        return sum(search._costs[1 + sum(v in edge for edge in edges)] for v in graph)

    edges, scores = plain.edge_set(graph), []
    for u in graph:
        for v in set(graph) - {u}:
            pair, others = {frozenset((u, v))}, {frozenset((u, w)) for w in graph[v] if w != u}
            scores += [score(edges ^ change) for change in (pair, others, pair ^ others)]
    search._step()
    assert search._work.best[0, 0] == min(scores) - score(edges)
    assert search._old.facts[0, SCORE] <= min(scores)


def test_a_hurried_search_is_still_right(monkeypatch):
    monkeypatch.setattr(beam, "_HURRY_WORK", 0)
    graph = scrambled(nx.gnp_random_graph(70, 0.5, 1), 0)
    gates = searched(Start(graph, Transform.relabelling(range(70))), "graph", 1, 0)
    product_after(graph, gates)
    assert len(gates) < graph.edge_count


def test_the_sparse_checks_of_a_code_are_found_behind_any_of_its_graphs():
    graph = parse_name("toric:4").state()[0]
    member = scrambled(nx.Graph(graph.edges()), 1)
    start = Start(member, Transform.relabelling(range(32)))
    basis, _ = start.basis("basis", random.Random(0), lambda: True)
    assert {((row | row >> 32) % (1 << 32)).bit_count() for row in basis.rows} == {4}

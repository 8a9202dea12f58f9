import random

import numpy as np
import pytest

from catalogue.census.counting import batches_below
from catalogue.core.graphs.canonical import canonical
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.core.states.clifford import reach
from catalogue.orbits.augmentation.children import NO_QUBITS
from catalogue.solvers.roles.roles import minima_of
from catalogue.solvers.walk.walk import all_minima
from tests.support import plain
from tests.support.sampling import many


def agree_with_the_walk(graphs):
    rows = np.array([graph.rows for graph in graphs])
    one, every = minima_of(rows), minima_of(rows, every=True)
    assert one.counts.tolist() == [1] * len(graphs)
    ends = every.counts.cumsum()
    for at, graph in enumerate(graphs):
        _, walked = all_minima(graph)
        assert one.edges[at] == every.edges[at] == walked[0].edge_count
        own = slice(ends[at] - every.counts[at], ends[at])
        found = [Graph(tuple(rows)) for rows in every.graphs[own].tolist()]
        assert found == [reach(graph, roles)[0] for roles in every.roles[own].tolist()]
        assert reach(graph, one.roles[at].tolist())[0].rows == tuple(one.graphs[at])
        assert {canonical(g).graph6 for g in found} == {canonical(g).graph6 for g in walked}


@pytest.mark.parametrize("qubits", range(1, 10))
def test_every_small_orbit_has_the_walks_minima(qubits):
    for batch in batches_below(NO_QUBITS, qubits):
        agree_with_the_walk([Graph(tuple(rows)) for rows in batch.graphs.tolist()])


@pytest.mark.parametrize("seed", many(160))
def test_so_has_a_scrambled_graph_of_any_density(seed):
    graph = from_graph6(plain.to_g6(plain.connected_graph(seed, 9, 13 if seed % 20 else 16)))
    agree_with_the_walk([graph.after(random.Random(seed).choices(range(len(graph)), k=30))])


def test_so_have_states_whose_light_stabilizers_find_no_room():
    """Small sets of twins on a dense core have many light stabilizers, and heavy generators."""
    generator, graphs = random.Random(0), []
    while len(graphs) < 40:
        home = [generator.randrange(7) for _ in range(12)]
        core = {(u, v) for v in range(7) for u in range(v + 1) if generator.random() < 0.5}
        pairs = [(u, v) for v in range(12) for u in range(v)]
        edges = [(u, v) for u, v in pairs if tuple(sorted((home[u], home[v]))) in core]
        if len((graph := Graph.from_edges(12, edges)).components()) == 1:
            graphs.append(graph)
    agree_with_the_walk(graphs)

import random

import numpy as np
import pytest

from catalogue.census.counting import checked_batches
from catalogue.core.graphs.graph import Graph
from catalogue.core.graphs.graph6 import from_graph6
from catalogue.orbits.keys import orbit_key
from catalogue.orbits.small_keys import keys_of
from tests.support import plain
from tests.support.sampling import many


def agree_with_single_keys(graphs):
    found = keys_of(np.array([graph.rows for graph in graphs])).tolist()
    assert [Graph(tuple(rows)) for rows in found] == [orbit_key(graph).graph for graph in graphs]


@pytest.mark.parametrize("qubits", range(1, 10))
def test_every_small_orbit_has_its_key(qubits):
    generator = random.Random(qubits)
    graphs = [Graph(tuple(g)) for batch in checked_batches(qubits) for g in batch.graphs.tolist()]
    agree_with_single_keys([g.after(generator.choices(range(qubits), k=20)) for g in graphs])


def test_so_have_larger_graphs_of_any_density():
    for seed in many(300):
        agree_with_single_keys([from_graph6(plain.to_g6(plain.connected_graph(seed, 10, 16)))])

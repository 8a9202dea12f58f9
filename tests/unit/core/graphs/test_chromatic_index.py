import networkx as nx
import pytest

from catalogue.core.graphs.chromatic_index import chromatic_index
from catalogue.core.graphs.graph6 import from_graph6
from tests.support import plain, plain_invariants


def index(graph):
    return chromatic_index(from_graph6(plain.to_g6(plain.numbered(graph))))


def test_it_agrees_with_plain_code_on_every_graph_of_up_to_six_vertices():
    for graph in nx.graph_atlas_g()[:209]:
        assert index(graph) == plain_invariants.chromatic_index(graph)


@pytest.mark.parametrize(
    ("graph", "layers"),
    [
        (nx.petersen_graph(), 4),
        (nx.petersen_graph().subgraph(range(9)), 4),
        (nx.complete_graph(15), 15),
        (nx.complete_graph(16), 15),
        (nx.random_regular_graph(6, 15, 1), 7),
        (nx.hypercube_graph(4), 4),
    ],
)
def test_known_graphs(graph, layers):
    assert index(graph) == layers
